"""A user's polynomial in one variable, or quotient of such. Nothing reaches `eval`."""

import operator
import re
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Any, SupportsIndex, TypeAlias

import numpy as np

from dynalg._kernels.runner import Ints
from dynalg._notation.expressions import PREFIX, evaluated
from dynalg._numbers.integers import whole
from dynalg._numbers.multiset import power
from dynalg._runtime.digits import from_digits, to_digits
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import shown
from dynalg._runtime.watch import checkpoint

Given: TypeAlias = str | Mapping[SupportsIndex, SupportsIndex] | Iterable[SupportsIndex]
Terms: TypeAlias = dict[int, int]  # Each exponent's coefficient, which is not 0.
Make: TypeAlias = Callable[[list[int]], Any]  # Turns coefficients into one of FLINT's polynomials.

_FEW_TERMS = 16  # A formula is multiplied out only while it has no more than so many.
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_BINDINGS = {"+": 1, "-": 1, "*": 2, "/": 2, "^": PREFIX + 1, "~": PREFIX + 1}  # x~2 is x^-2.
_POWERS = ("^", "~")
_TERM = r" *[0-9]+(?:\^[0-9]+)? *"
_EXPONENT = re.compile(rf"\^ *\((-?{_TERM}(?:[-+]{_TERM})*)\)")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹−·×{}", "0123456789-**()")


class Written:
    """A formula such as ``3x(x - 1)`` or ``x + 1/x``, in postfix order. It is never expanded."""

    def __init__(self, text: str) -> None:
        self.text, self._steps = text, _steps(text)
        self.divides = bool({"/", "~"} & set(self._steps))

    def terms(self, modulus: int) -> Terms | None:
        """Multiply it out, if that gives few terms. An exponent may be negative."""
        return _terms(self._steps, modulus)

    def values(self, points: Ints, modulus: int) -> Ints:
        """Evaluate a polynomial."""
        return _values(self._steps, points, modulus)

    def fraction(self, make: Make, field: int | None) -> tuple[Any, Any]:
        """Return a numerator and a denominator, or the same function on a `field`."""
        steps = self._steps[:]
        for at, (k, step) in enumerate(pairwise(self._steps)):
            if field and step == "^":
                steps[at] = reduced(int(k), field)
        return _fraction(steps, make)


class Coefficients:
    """A polynomial that is given term by term. It answers as `Written` does."""

    divides = False

    def __init__(self, terms: Terms) -> None:
        self._terms = terms

    def terms(self, modulus: int) -> Terms | None:
        return _collected(self._terms.items(), modulus)

    def values(self, points: Ints, modulus: int) -> Ints:
        """By Horner's rule, with a power for each gap."""
        total = np.zeros_like(points)
        for high, low in pairwise([*sorted(self._terms, reverse=True), 0]):
            checkpoint()
            total = (total + self._terms[high] % modulus) % modulus
            if high > low:
                total = total * power(points, high - low, lambda a, b: a * b % modulus) % modulus
        return total

    def fraction(self, make: Make, field: int | None) -> tuple[Any, Any]:
        terms = [(reduced(k, field) if field else k, c) for k, c in self._terms.items()]
        degree = max([k for k, _ in terms], default=0)
        require("states", degree + 1, "a power")
        coefficients = [0] * (degree + 1)
        for k, c in terms:
            coefficients[k] += c
        return make(coefficients), make([1])


Formula: TypeAlias = Written | Coefficients


def formula_in(given: Given) -> Formula:
    """Read text, exponents with their coefficients, or coefficients from the constant term up."""
    if isinstance(given, str):
        return Written(given)
    if not isinstance(given, Iterable):
        raise TypeError(f'a formula is text, as "x^2+1", or its coefficients, not {given!r:.40}')
    pairs = list(given.items() if isinstance(given, Mapping) else enumerate(given))
    if isinstance(given, set) or not all(isinstance(c, SupportsIndex) for _, c in pairs):
        raise TypeError(
            "the coefficients are a list of integers, from the constant term up, or a dict from "
            "exponents to integers"
        )
    return Coefficients({whole(k, "an exponent"): operator.index(c) for k, c in pairs if c})


def reduced(exponent: int, field: int) -> int:
    """Return the least exponent that gives the same function on a field."""
    return (exponent - 1) % (field - 1) + 1 if exponent > 0 else exponent


def on_field(terms: Terms, p: int, field: int) -> Terms:
    """Return the polynomial of least degree that is the same function on a field."""
    return _collected([(reduced(k, field), c) for k, c in terms.items()], p)


def _collected(terms: Iterable[tuple[int, int]], modulus: int) -> Terms:
    found: Terms = {}
    for k, c in terms:
        found[k] = (found.get(k, 0) + c) % modulus
    return {k: c for k, c in found.items() if c}


class _ManyTermsError(Exception):
    """The formula is no short sum of powers."""


def _terms(steps: list[int | str], modulus: int) -> Terms | None:
    def times(a: Terms, b: Terms) -> Terms:
        checkpoint()
        if len(a) * len(b) > _FEW_TERMS**2:
            raise _ManyTermsError
        return _collected([(i + j, a[i] * b[j]) for i in a for j in b], modulus)

    def inverse(a: Terms) -> Terms:
        if len(a) != 1:
            raise _ManyTermsError
        return {-k: pow(c, -1, modulus) for k, c in a.items()}

    stack: list[Terms] = []
    try:
        for before, step in pairwise([0, *steps]):
            if isinstance(step, int) or step == "x":
                stack.append(_collected([(0, step) if isinstance(step, int) else (1, 1)], modulus))
                continue
            a, b = stack[-2:]
            if step in _POWERS:
                base = a if step == "^" else inverse(a)
                found = power(base, int(before), times) if before else {0: 1}
            elif step in "*/":
                found = times(a, b if step == "*" else inverse(b))
            else:
                signed = [(k, c if step == "+" else -c) for k, c in b.items()]
                found = _collected([*a.items(), *signed], modulus)
            stack[-2:] = [found]
    except _ManyTermsError:
        return None
    return stack[0]


def _exponent(found: re.Match[str]) -> str:
    """Work out one such as ``^(2^3 + 1)``."""
    value = 0
    for sign, base, k in re.findall(r"([-+]?)([0-9]+)(?:\^([0-9]+))?", found[1].replace(" ", "")):
        require("digits", len(base) * from_digits(k or "1"), "an exponent")
        value += int(f"{sign}1") * from_digits(base) ** from_digits(k or "1")
    return "^~"[value < 0] + to_digits(abs(value))


def _steps(text: str) -> list[int | str]:
    plain = re.sub(r"[⁰¹²³⁴-⁹]+", r"^\g<0>", text).translate(_RAISED).replace("**", "^").strip()
    letters = set(re.findall(r"[A-Za-z]+", plain))
    if re.fullmatch(r"[-+*/^() 0-9A-Za-z]+", plain) and len("".join(letters)) < 2:
        plain = re.sub(r"\^ *-", "~", _EXPONENT.sub(_exponent, plain))
        tokens = re.findall(r"[0-9]+|\S", re.sub(r"(?<=[\w)]) *(?=[A-Za-z(])", "·", plain))
        if _has_loose_divisor(tokens):
            raise InputError(
                f"in {shown(text)}, a/bx could be a/(bx) or (a/b)x; write the brackets"
            )
        steps = _postfix(["*" if token == "·" else token for token in tokens])
        if steps and all(
            isinstance(last, int) for last, step in pairwise(steps) if step in _POWERS
        ):
            return steps
    raise InputError(
        f"{shown(text)} is not a polynomial in one letter with whole coefficients and exponents, "
        'such as "x^3 - 2x + 1"'
    )


def _has_loose_divisor(tokens: list[str]) -> bool:
    """Tell whether a juxtaposition, marked by a dot, follows a divisor."""
    last = [""]  # The last operator but a power, at each depth of brackets.
    for before, token in pairwise(["(", *tokens]):
        if token == "·" and last[-1] == "/":
            return True
        if token in "()":
            last = [*last, ""] if token == "(" else last[:-1] or [""]
        elif token in "+-*/" and (before.isalnum() or before == ")"):
            last[-1] = token
    return False


def _postfix(tokens: list[str]) -> list[int | str] | None:
    """Put each operator after its operands, if the syntax is right."""
    steps: list[int | str] = []

    def append(symbol: str, operands: list[None]) -> None:
        if not operands:
            steps.append(from_digits(symbol) if symbol.isdigit() else "x")
        elif len(operands) == 1:  # A sign is a factor.
            steps.extend([int(symbol + "1"), "*"])
        else:
            steps.append(symbol)

    try:
        evaluated(tokens, ["+", "-"], _BINDINGS, append, from_right=_POWERS)
    except InputError:
        return None
    return steps


def _values(steps: list[int | str], points: Ints, q: int) -> Ints:
    stack: list[Any] = []
    for step in steps:
        checkpoint()
        if isinstance(step, int) or step == "x":
            stack.append(points if step == "x" else step)
        elif step == "^":
            base, exponent = stack[-2:]
            stack[-2:] = [power(base % q, exponent, lambda a, b: a * b % q) if exponent else 1]
        else:
            left, right = (x % q if isinstance(x, int) else x for x in stack[-2:])
            stack[-2:] = [_OPERATIONS[step](left, right) % q]
    return np.full_like(points, stack[0] % q)


def _fraction(steps: list[int | str], make: Make) -> tuple[Any, Any]:
    stack: list[tuple[Any, Any]] = []
    for step, before in zip(steps, [0, *steps], strict=False):
        checkpoint()
        if isinstance(step, int) or step == "x":
            stack.append((make([step] if isinstance(step, int) else [0, 1]), make([1])))
            continue
        (a, b), (c, d) = stack[-2:]
        if step in _POWERS:
            a, b = (a, b) if step == "^" else (b, a)
            require("states", 1 + (k := int(before)) * max(a.degree(), b.degree()), "a power")
            stack[-2:] = [(power(a, k, operator.mul), power(b, k, operator.mul)) if k else (d, d)]
        elif step in "+-":
            stack[-2:] = [(_OPERATIONS[step](a * d, b * c), b * d)]
        else:
            stack[-2:] = [(a * c, b * d) if step == "*" else (a * d, b * c)]
        if not stack[-1][1]:  # A later step must not hide a division by 0.
            break
    return stack[-1]
