"""Polynomials in one unknown, over systems or over forests."""

from collections.abc import Mapping
from typing import Any, SupportsIndex, TypeAlias, final, overload

from dynalg._algebra import printing
from dynalg._algebra.forest import Forest
from dynalg._algebra.system import C, System, SystemLike, fixed_points, operand
from dynalg._algebra.value import Value
from dynalg._runtime.digits import to_digits
from dynalg._runtime.errors import InputError
from dynalg._runtime.watch import checkpoint
from dynalg._trees import growth
from dynalg._trees.integers import minimal_under_division, whole
from dynalg._trees.multiset import power

Constant: TypeAlias = System | Forest
Operand: TypeAlias = "Polynomial | Forest | SystemLike"


@final
class Polynomial(Value):
    """A polynomial ``{degree: coefficient}``, usually built from `X`. Call it to evaluate it.

    The coefficients are all systems or all forests; integers serve as either.

    >>> P = C(2) * X**2 + (C(4) + C(6)) * X
    >>> P(4 + C(3))
    16C2 + 4C4 + 18C6 + C12
    >>> P.seeds, P.is_pseudo_injective
    ((2,), True)
    """

    __module__ = "dynalg"
    __slots__ = ("_terms",)
    _terms: dict[int, Any]  # By falling degree, with no zero.

    def __new__(cls, coefficients: Mapping[int, Forest | SystemLike]) -> "Polynomial":
        if not isinstance(coefficients, Mapping):
            raise TypeError("a Polynomial is built from a dict {degree: coefficient}")
        terms = {whole(i, "a degree"): as_constant(value) for i, value in coefficients.items()}
        if any(isinstance(value, Forest) for value in terms.values()):
            terms = {i: forest_from(value) for i, value in terms.items()}
        new = object.__new__(cls)
        ordered = {i: terms[i] for i in sorted(terms, reverse=True) if terms[i]}
        object.__setattr__(new, "_terms", ordered)
        return new

    @property
    def degree(self) -> int:
        """The highest degree with a coefficient that is not 0, and 0 if there is none."""
        return next(iter(self._terms), 0)

    @property
    def coefficients(self) -> dict[int, Constant]:
        """``{degree: coefficient}``, by falling degree, without the zeros."""
        return dict(self._terms)

    @property
    def _over_forests(self) -> bool:
        return any(isinstance(value, Forest) for value in self._terms.values())

    @property
    def seeds(self) -> tuple[int, ...]:
        """The cycle lengths of the non-constant coefficients that no other such length divides."""
        if self._over_forests:
            raise InputError("forests have no cycles, so a polynomial over forests has no seeds")
        return minimal_under_division(
            length for i, value in self._terms.items() if i for _, length in value._parts
        )

    @property
    def is_injective(self) -> bool:
        """Whether P(X) = P(Y) implies X = Y: a non-constant coefficient has a fixed point."""
        return self.seeds == (1,)

    @property
    def is_pseudo_injective(self) -> bool:
        """Whether there is exactly one seed. Injective polynomials have the one seed 1."""
        return len(self.seeds) == 1

    def collision(self) -> tuple[System, System] | None:
        """Return two different permutations with the same image, or `None` if P is injective.

        They are the positive and negative parts of Π(a − C_a) over the seeds a.

        >>> ((C(2) + C(3)) * X).collision()
        (6 + C6, 3C2 + 2C3)
        """
        if self.is_injective:
            return None
        plus, minus = System(1), System(0)
        for seed in self.seeds:
            plus, minus = seed * plus + C(seed) * minus, seed * minus + C(seed) * plus
        shared = [min(n, minus.cycles().get(k, 0)) * C(k) for k, n in plus.cycles().items()]
        return plus - sum(shared), minus - sum(shared)

    @overload
    def __call__(self, value: "Polynomial") -> "Polynomial": ...
    @overload
    def __call__(self, value: Forest) -> Forest: ...
    @overload
    def __call__(self, value: SystemLike) -> System: ...
    def __call__(self, value: Operand) -> "Polynomial | Constant":
        point: Any = value if isinstance(value, Polynomial) else as_constant(value)
        terms = self._terms
        if isinstance(point, Forest):
            terms = {i: forest_from(coefficient) for i, coefficient in terms.items()}
        elif self._over_forests and isinstance(point, System):
            point = forest_from(point)
        total: Polynomial | Constant = point * 0
        for i, coefficient in terms.items():
            total += coefficient * point**i
        return total

    def __add__(self, other: Operand) -> "Polynomial":
        if (pair := self._with(other)) is None:
            return NotImplemented
        left, right = pair
        return Polynomial({i: left.get(i, 0) + right.get(i, 0) for i in left | right})

    __radd__ = __add__

    def __sub__(self, other: Operand) -> "Polynomial":
        if (pair := self._with(other)) is None:
            return NotImplemented
        left, right = pair
        return Polynomial(left | {i: left.get(i, part * 0) - part for i, part in right.items()})

    def __mul__(self, other: Operand) -> "Polynomial":
        if (pair := self._with(other)) is None:
            return NotImplemented
        left, right = pair
        terms: dict[int, Any] = {}
        for i, a in left.items():
            for j, b in right.items():
                checkpoint()
                terms[i + j] = a * b + terms.get(i + j, 0)
        return Polynomial(terms)

    __rmul__ = __mul__

    def __pow__(self, exponent: SupportsIndex) -> "Polynomial":
        exponent = whole(exponent, "an exponent")
        if exponent == 0:
            return Polynomial({0: 1})
        growth.check_product(self.degree * exponent, 1)
        if len(self._terms) < 2:
            return Polynomial({i * exponent: value**exponent for i, value in self._terms.items()})
        values = self._terms.values()
        size = sum([value._count() if self._over_forests else value.size for value in values])
        growth.check_power(size, sum([value._variety() for value in values]), exponent)
        return power(self, exponent, Polynomial.__mul__)

    def _with(self, other: object) -> tuple[dict[int, Any], dict[int, Any]] | None:
        """Return the terms of both operands, over the same kind of coefficient."""
        if not isinstance(other, Polynomial):
            if not isinstance(other, Forest) and (other := operand(other)) is None:
                return None
            other = Polynomial({0: other})
        if self._over_forests == other._over_forests:
            return self._terms, other._terms
        left, right = ({i: forest_from(v) for i, v in p._terms.items()} for p in (self, other))
        return left, right

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial):
            return self.degree == 0 and (self._terms.get(0, System(0)) == other) is True
        try:
            pair = self._with(other)
        except InputError:
            return False
        return pair is not None and pair[0] == pair[1]

    def __hash__(self) -> int:
        return hash(tuple(self._terms.items()) if self.degree else self._terms.get(0, 0))

    def __bool__(self) -> bool:
        return bool(self._terms)

    def _text(self, texts: Mapping[int, str], latex: bool = False) -> str:
        terms = []
        for i, text in texts.items():
            if i:
                raised = f"X^{{{to_digits(i)}}}" if latex else f"X^{to_digits(i)}"
                if self._terms[i] == 1:
                    text = ""
                else:
                    text = (f"({text})" if " + " in text else text) + (" " if latex else "*")
                text += "X" if i == 1 else raised
            terms.append(text)
        return " + ".join(terms) or "0"

    def latex(self) -> str:
        """Return the polynomial as the paper would print it. `parse` reads it back."""
        return self._text({i: value.latex() for i, value in self._terms.items()}, latex=True)

    def __str__(self) -> str:
        return self._text({i: str(value) for i, value in self._terms.items()})

    def __repr__(self) -> str:
        return self._text({i: repr(value) for i, value in self._terms.items()})

    def _repr_latex_(self) -> str | None:
        return f"${self.latex()}$" if is_readable(self) and not self._over_forests else None

    def __reduce__(self) -> tuple[Any, ...]:
        return Polynomial, (self._terms,)


def as_constant(value: object) -> Constant:
    """Check a user's argument that must be a system, a forest or an integer."""
    constant = value if isinstance(value, Forest) else operand(value)
    if constant is None:
        raise TypeError(f"expected a System, a Forest or an integer, not {type(value).__name__}")
    return constant


def over_forests(polynomial: Polynomial) -> bool:
    """Tell whether the coefficients are forests."""
    return polynomial._over_forests


def is_readable(value: Polynomial | Constant, most: int = printing.READABLE) -> bool:
    """Tell whether a value, or each coefficient of one, prints in so many characters."""
    if isinstance(value, Polynomial):
        return all(is_readable(a, most) for a in value._terms.values())
    if isinstance(value, System):
        return printing.short_text(value._parts, most) is not None
    return printing.short_forest_text(value._trees, most) is not None


def forest_from(value: Constant) -> Forest:
    """Take a constant as a forest. Of the systems, only the integers are forests too."""
    if isinstance(value, Forest):
        return value
    copies = fixed_points(value)
    if copies is None:
        raise InputError(
            f"forests cannot be mixed with systems, such as {printing.describe(value._parts)}; "
            "its .unroll(depth) is a forest"
        )
    return Forest(copies)


X = Polynomial({1: 1})
