"""Read a polynomial in one variable, or a quotient of such. Nothing reaches `eval`."""

import operator
import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from dynalg._families.fields import Quotient
from dynalg._families.modular import Modular
from dynalg._kernels.runner import Ints
from dynalg._notation.expressions import PREFIX, evaluated
from dynalg._numbers.multiset import power
from dynalg._runtime.digits import from_digits, to_digits
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import shown
from dynalg._runtime.watch import checkpoint

_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_BINDINGS = {"+": 1, "-": 1, "*": 2, "/": 2, "^": PREFIX + 1, "~": PREFIX + 1}  # x~2 is x^-2.
_POWERS = ("^", "~")
_TERM = r" *[0-9]+(?:\^[0-9]+)? *"
_EXPONENT = re.compile(rf"\^ *\((-?{_TERM}(?:[-+]{_TERM})*)\)")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹−·×{}", "0123456789-**()")


def polynomial_in(text: str) -> Modular:
    """Read ``x^2 + 1``, ``3x(x - 1)`` and the like."""
    if {"/", "~"} & set(steps := _steps(text)):
        raise InputError(f"{shown(text)} is not a polynomial; a quotient needs --field, not --mod")
    return partial(_values, steps)


def quotient_in(text: str, field: int | None = None) -> Quotient:
    """Read a formula that may also divide, such as ``x + 1/x``.

    If only its values on a `field` matter, and it does not divide, its exponents are reduced.
    """
    steps = _steps(text)
    for at, (k, step) in enumerate(pairwise(steps)) if not {"/", "~"} & set(steps) else ():
        if step == "^" and isinstance(k, int) and 1 < (field or 0) <= k:
            steps[at] = (k - 1) % ((field or 0) - 1) + 1
    return partial(_fraction, steps)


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
        plain = re.sub(r"(?<=[\w)]) *(?=[A-Za-z(])", "*", plain)
        steps = _postfix(re.findall(r"[0-9]+|\S", plain))
        if steps and all(
            isinstance(last, int) for last, step in pairwise(steps) if step in _POWERS
        ):
            return steps
    raise InputError(
        f"{shown(text)} is not a polynomial in one letter with whole coefficients and exponents, "
        'such as "x^3 - 2x + 1"'
    )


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


def _fraction(steps: list[int | str], make: Callable[[list[int]], Any]) -> tuple[Any, Any]:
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
