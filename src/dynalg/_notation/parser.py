"""Parse the notation, and evaluate it. Neither step recurses, and nothing reaches `eval`."""

import re
from collections.abc import Container, Mapping, Sequence
from operator import mul, sub
from typing import Any, SupportsIndex, TypeAlias

from dynalg._algebra.equation import Equation, PartOf, Statement
from dynalg._algebra.forest import Forest
from dynalg._algebra.monomial import in_order
from dynalg._algebra.polynomial import (
    Polynomial,
    RunningSum,
    as_constant,
    forest_from,
    from_terms,
    terms_of,
    unknown,
)
from dynalg._algebra.system import C, System, fixed_points
from dynalg._notation import literals
from dynalg._notation.tokens import Token, fault, number_in, place, plain_name, tokens
from dynalg._numbers.multiset import add_to, power
from dynalg._runtime.errors import InputError, LimitError, ParseError, located
from dynalg._runtime.limits import require
from dynalg._runtime.messages import shown
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint

Expression: TypeAlias = System | Forest | Polynomial
Written: TypeAlias = list[list[tuple[Any, int]]]  # A sum of products of powers.
_Entry: TypeAlias = "Expression | RunningSum | _RunningProduct"  # On the stack of the evaluation.

_SIGNS = {"equals", "within", "holds"}
_BINDING = dict.fromkeys(_SIGNS, 1) | {"plus": 2, "minus": 2, "times": 3, "over": 3, "power": 4}
_ATOMS = {"number", "cycle", "name", "list", "trees", "empty"}
_CLOSER = {"(": ")", "{": "}", "[": "]"}
_LIKE_A_POWER = re.compile(r"X([2-9]|[0-9]{2})[0-9]*")


@public
def parse(text: str, /, **names: Expression | SupportsIndex) -> Any:
    """Read a system, a forest, a polynomial or equations, in plain notation or in LaTeX.

    Args:
        text: The notation. X, Y and Z, with or without a subscript, are unknowns unless bound. In
            an equation or an inequality, what is subtracted moves to the other side.
        **names: A value for each other name in the text.

    Returns:
        A `System`, a `Forest`, a `Polynomial`, an `Equation` or a `PartOf`. Several equations,
        with ``;`` between them, give a list.

    Raises:
        InputError: If the text is malformed or has no value, as ``C2 - C3``. It names the place.
        NoSolution: If a ``/`` has no quotient.
        LimitError: If a value, or the depth of brackets, passes `limits`.

    Example:
        >>> parse(r"C_2 X^2 + (C_4 + \\cycle{6}) X")
        C2*X^2 + (C4 + C6)*X
        >>> parse("A^2 + 1", A=C(3))
        1 + 3C3
        >>> parse("X + Y = C2; 2 >= XY")
        [X + Y = C2, X*Y <= 2]
        >>> parse("(X - 2)(X - 3) = 0")
        X^2 + 6 = 5X
    """
    if not isinstance(text, str):
        raise TypeError(f"parse reads a str, not {type(text).__name__}")
    formula = Formula(text)
    values = {
        checked_name(name): value if isinstance(value, Polynomial) else as_constant(value)
        for name, value in names.items()
    }
    if not formula.is_equation:
        return formula.sides(values)[0]
    found = formula.statements(values)
    return found if len(found) > 1 else found[0]


def checked_name(text: str, use: str = "bound") -> str:
    """Return the one spelling of a name that is to be bound, or to be an unknown."""
    name = plain_name(text)
    if name is None:
        raise InputError(
            f"{text!r:.40} cannot be {use}: a name is one letter other than C, "
            "perhaps with a subscript, as in A or A_1"
        )
    return name


class Formula:
    """An expression, or equations, put into postfix order by the shunting-yard algorithm."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._steps: list[Token] = []
        self._waiting: list[Token] = []
        self._depth = 0
        self._signs: list[str] = []
        self._ended = 0  # Equations that a semicolon has closed.
        self.names: dict[str, int] = {}  # Where each name first stands.
        self._negations: list[Token] = []
        after_value = False
        for token in tokens(text):
            after_value = self._after_value(token) if after_value else self._before_value(token)
        if self._negations and not self._signs:
            raise self._fault(self._negations[0], "there are no negative systems")
        subscripted = [at for name, at in self.names.items() if name.startswith("X_")]
        if all(powers := [_LIKE_A_POWER.match(text, at) for at in subscripted]):
            for found in filter(None, powers):  # With no X1, X2 is more likely a slip for X^2.
                number = found[0][1:]
                cause = f"write X^{number} for a power of X, or X_{number} for another unknown"
                raise fault(text, found.start(), cause)

    @property
    def is_equation(self) -> bool:
        """Whether it has a sign between two sides."""
        return bool(self._signs)

    @property
    def is_like_a_name(self) -> bool:
        """Whether it has a / or a letter other than C and X, as most names of files do."""
        return bool(self.names.keys() - {"X"}) or any(s.kind == "over" for s in self._steps)

    def _fault(self, token: Token, cause: str) -> ParseError:
        return fault(self._text, token.at, cause)

    def _before_value(self, token: Token) -> bool:
        if token.kind in ("open", "cycle_of"):
            self._depth += 1
            require("nesting", self._depth, "the expression")
            self._waiting.append(token)
            return False
        if token.kind == "end" and self._ended == len(self._signs) > 0 and not self._waiting:
            return True
        if token.kind == "minus":  # It is read as 0 minus what follows.
            if self._waiting and _BINDING.get(self._waiting[-1].kind, 0) >= _BINDING["minus"]:
                raise self._fault(token, "there are no negative systems")
            self._negations.append(token)
            self._steps.append(token._replace(kind="empty"))
            self._waiting.append(token)
            return False
        if token.kind not in _ATOMS:
            raise self._fault(token, "expected a value, such as 2, C3, [1,0,0], X or a name")
        if token.kind == "name":
            if token.text[0] == "C":
                raise self._fault(token, "C needs a length, as in C6, C_{12} or C(10^40)")
            token = token._replace(text=plain_name(token.text) or token.text)
            self.names.setdefault(token.text, token.at)
        self._steps.append(token)
        return True

    def _after_value(self, token: Token) -> bool:
        if token.kind in _SIGNS:
            if len(self._signs) > self._ended or self._depth:
                raise self._fault(
                    token,
                    "an equation has one = sign or <=, outside all brackets; write a chain as A <= "
                    "X; X <= B",
                )
            self._signs.append(token.kind)
        if token.kind == "also" or (token.kind == "end" and self._ended):
            self._close(token)
            self._ended += 1
            if self._ended > len(self._signs):
                raise self._fault(token, "each piece between ; signs needs an = or a <=")
            return False
        if token.kind in _BINDING:
            self._operator(token)
            return False
        if token.kind == "raised":
            self._operator(token._replace(kind="power"))
            return self._before_value(token._replace(kind="number"))
        if token.kind in ("close", "end"):
            self._close(token)
            return True
        if token.kind == "trees" and self._steps[-1].kind in ("cycle", "cycle_of"):
            self._steps.append(token._replace(kind="hang"))
            return True
        if token.kind == "number":
            raise self._fault(token, "a number after another value needs a + or a * before it")
        before = (other for other in reversed(self._waiting) if other.kind != "power")
        if next(before, token).kind == "over":
            raise self._fault(token, "A/BX could be A/(BX) or (A/B)X; write the brackets")
        self._operator(token._replace(kind="times", text=""))
        return self._before_value(token)

    def _operator(self, token: Token) -> None:
        least = _BINDING[token.kind] + (token.kind == "power")
        while self._waiting and _BINDING.get(self._waiting[-1].kind, 0) >= least:
            self._steps.append(self._waiting.pop())
        self._waiting.append(token)

    def _close(self, token: Token) -> None:
        while self._waiting and self._waiting[-1].kind in _BINDING:
            self._steps.append(self._waiting.pop())
        if not self._waiting:
            if token.kind == "close":
                raise self._fault(token, "this bracket closes nothing")
            return
        opener = self._waiting.pop()
        if token.text != (closer := _CLOSER[opener.text[-1]]):
            raise self._fault(opener, f"this bracket needs its {closer}")
        self._depth -= 1
        if opener.kind == "cycle_of":
            self._steps.append(opener)

    def require_names(self, bound: Container[str], declared: Sequence[str] | None = None) -> None:
        """Refuse a name that is neither bound nor an unknown. `declared` is from --for."""
        if loose := [name for name in self.names if name not in bound and name[0] not in "XYZ"]:
            cause = f"the name {loose[0]} is not bound; add {loose[0]}=..."
            if declared is not None:
                cause += f", or name the unknowns with --for {shown(','.join([*declared, *loose]))}"
            raise fault(self._text, self.names[loose[0]], cause)

    def statements(self, values: Mapping[str, Expression]) -> list[Statement]:
        """Evaluate each equation."""
        sides = self.sides(values)
        return [
            Equation(a, b) if sign == "equals" else PartOf(*(a, b) if sign == "within" else (b, a))
            for sign, a, b in zip(self._signs, sides[::2], sides[1::2], strict=True)
        ]

    def as_written(self, values: Mapping[str, Expression]) -> list[tuple[Written, Written]]:
        """Return the sides of `statements`, with their outer sums and products not worked out."""
        try:
            return self._as_written(values)
        except InputError:  # Something has moved to the other side.
            return [([[(s.left, 1)]], [[(s.right, 1)]]) for s in self.statements(values)]

    def _as_written(self, values: Mapping[str, Expression]) -> list[tuple[Written, Written]]:
        stack: list[_Entry] = []
        shapes: list[Written] = []  # An empty one stands for the entry's whole value.

        def written(at: int, as_factor: bool = False) -> Written:
            is_whole = not shapes[at] or (as_factor and len(shapes[at]) > 1)
            return [[(_value(stack[at]), 1)]] if is_whole else shapes[at]

        for step in [step for step in self._steps if step.kind not in _SIGNS]:
            shape: Written = []
            if step.kind == "plus":
                shape = written(-2)
                shape += written(-1)
            elif step.kind == "power":
                shape = [[(_value(stack[-2]), _integer(_value(stack[-1]), "an exponent"))]]
            elif step.kind == "times" and (step.text or not _is_count(stack[-2])):
                shape = written(-2, as_factor=True)
                shape[0] += written(-1, as_factor=True)[0]
            _run(step, stack, values, signed=False)
            shapes[len(stack) - 1 :] = [shape]
        sides = list(map(written, range(len(shapes))))
        pairs = zip(self._signs, sides[::2], sides[1::2], strict=True)
        return [(b, a) if sign == "holds" else (a, b) for sign, a, b in pairs]

    def sides(self, values: Mapping[str, Expression]) -> list[Expression]:
        """Evaluate: one value for an expression, two for each equation."""
        self.require_names(values)
        stack: list[_Entry] = []
        for step in self._steps:
            checkpoint()
            try:
                _run(step, stack, values, self.is_equation)
            except (InputError, LimitError):
                with located(f"{place(self._text, step.at)}: "):  # Finding the place is slow.
                    raise
        for at in range(0, len(stack) - 1, 2):
            if _is_signed(stack[at]) or _is_signed(stack[at + 1]):
                (a, b), (c, d) = _sum(stack[at]).halves(), _sum(stack[at + 1]).halves()
                stack[at : at + 2] = RunningSum(a, d), RunningSum(c, b)
        return list(map(_value, stack))


class _RunningProduct:
    """A product whose unknowns are kept aside, so that a long monomial is built only once."""

    def __init__(self, first: Expression) -> None:
        self.rest: Expression = System(1)
        self.exponents: dict[str, int] = {}
        self.multiply(first)

    def multiply(self, factor: Expression) -> None:
        if len(terms := terms_of(factor)) == 1 and () not in terms:
            ((monomial, factor),) = terms.items()
            add_to(self.exponents, dict(monomial))
        self.rest = mul(*_alike(self.rest, factor))

    def value(self) -> Expression:
        monomial = tuple([(name, self.exponents[name]) for name in in_order(self.exponents)])
        return from_terms({monomial: 1}) * self.rest if monomial else self.rest


def _value(entry: _Entry) -> Expression:
    if _is_signed(entry):
        raise InputError(
            "cannot subtract here: a quotient, an exponent or a length cannot take a difference "
            "that may be negative"
        )
    return entry.value() if isinstance(entry, RunningSum | _RunningProduct) else entry


def _sum(entry: _Entry) -> RunningSum:
    return entry if isinstance(entry, RunningSum) else RunningSum(_value(entry))


def _is_signed(entry: _Entry) -> bool:
    return isinstance(entry, RunningSum) and entry.is_signed


def _signed_product(left: RunningSum, right: RunningSum) -> RunningSum:
    (a, b), (c, d) = left.halves(), right.halves()
    total = RunningSum(mul(*_alike(a, c)), mul(*_alike(b, d)))
    total.subtract(RunningSum(mul(*_alike(a, d)), mul(*_alike(b, c))))
    return total


def _run(step: Token, stack: list[_Entry], values: Mapping[str, Expression], signed: bool) -> None:
    """Take one step. Only a `signed` evaluation may subtract what is not there."""
    if step.kind in _ATOMS:
        stack.append(_atom(step, values))
    elif step.kind == "cycle_of":
        stack.append(C(_integer(_value(stack.pop()), "a cycle's length")))
    elif step.kind == "hang":
        stack.append(literals.component_literal(as_constant(stack.pop()).size, step.text))
    elif step.kind not in _SIGNS:
        stack[-2:] = [_combined(step.kind, stack[-2], stack[-1], signed)]


def _combined(operator: str, left: _Entry, right: _Entry, signed: bool) -> _Entry:
    if operator in ("plus", "minus"):
        total, term = _sum(left), _sum(right)
        if operator == "plus":
            total.add(term)
        elif signed or total.holds(term):
            total.subtract(term)
        else:
            sub(*_alike(_value(left), _value(right)))  # This raises the error that says why.
        return total
    if operator == "times" and (_is_signed(left) or _is_signed(right)):
        return _signed_product(_sum(left), _sum(right))
    if operator == "power" and _is_signed(left):
        exponent = _integer(_value(right), "an exponent")
        unsigned = RunningSum(*_sum(left).halves()).value() ** exponent  # It checks the limits.
        return power(_sum(left), exponent, _signed_product) if exponent else unsigned
    if operator == "times":
        product = left if isinstance(left, _RunningProduct) else _RunningProduct(_value(left))
        product.multiply(_value(right))
        return product
    left, right = _value(left), _value(right)
    if operator == "power":
        return left ** _integer(right, "an exponent")
    if not isinstance(left, System) or not isinstance(right, System):
        raise InputError("/ divides systems only; multiply the other side instead")
    return left / right


def _atom(token: Token, values: Mapping[str, Expression]) -> Expression:
    match token.kind:
        case "number":
            return System(number_in(token.text))
        case "cycle":
            return C(number_in(token.text))
        case "list":
            return literals.successor_list(token.text)
        case "trees":
            return literals.forest_literal(token.text)
        case "empty":
            return System(0)
    return values[token.text] if token.text in values else unknown(token.text)


def _is_count(entry: _Entry) -> bool:
    value = None if isinstance(entry, _RunningProduct) and entry.exponents else _value(entry)
    return isinstance(value, System) and fixed_points(value) is not None


def _integer(value: Expression, what: str) -> int:
    number = fixed_points(value) if isinstance(value, System) else None
    if number is None:
        raise InputError(f"{what} must be a whole number, not {value!r:.60}")
    return number


def _alike(left: Expression, right: Expression) -> tuple[Any, Any]:
    """Bring two operands to types that combine."""
    if isinstance(left, Polynomial) or isinstance(right, Polynomial):
        return left if isinstance(left, Polynomial) else Polynomial({0: left}), right
    if isinstance(left, Forest) or isinstance(right, Forest):
        return forest_from(left), forest_from(right)
    return left, right
