"""Sparse polynomials in several unknowns, over the semiring of systems or that of forests."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, SupportsIndex, TypeAlias, final, overload

from dynalg._algebra import monomial, printing
from dynalg._algebra.forest import Forest, from_roots, roots_of
from dynalg._algebra.injectivity import collisions
from dynalg._algebra.injectivity.criterion import is_proved_injective
from dynalg._algebra.monomial import Monomial, degree_of, power_of
from dynalg._algebra.system import (
    System,
    SystemLike,
    fixed_points,
    from_parts,
    operand,
    parts_of,
)
from dynalg._algebra.value import Value
from dynalg._numbers.integers import minimal_under_division, whole
from dynalg._numbers.multiset import add_to, contains, power
from dynalg._runtime.errors import InputError
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint, within
from dynalg._trees import growth
from dynalg._trees.tree import ENDLESS, Tree
from dynalg._trees.word import BARE

Constant: TypeAlias = System | Forest
Operand: TypeAlias = "Polynomial | Forest | SystemLike"


@public
@final
class Polynomial(Value):
    """A polynomial, usually built from `X` and other `unknowns`. Call it to evaluate it.

    Args:
        coefficients: ``{degree: coefficient}``, for a polynomial in X. They are all systems or all
            forests; integers serve as either.

    Raises:
        InputError: If a degree is negative, or systems are mixed with forests.
        TypeError: If `coefficients` is not such a mapping.

    Example:
        >>> from dynalg import C
        >>> P = C(2) * X**2 + (C(4) + C(6)) * X
        >>> P == Polynomial({2: C(2), 1: C(4) + C(6)})
        True
        >>> P(4 + C(3))
        16C2 + 4C4 + 18C6 + C12
    """

    __slots__ = ("_terms",)
    _terms: dict[Monomial, Any]  # In the order in which they are written, with no zero.

    def __new__(cls, coefficients: Mapping[int, Forest | SystemLike]) -> "Polynomial":
        if not isinstance(coefficients, Mapping):
            raise TypeError("a Polynomial is built from a dict {degree: coefficient}")
        return from_terms({power_of("X", whole(i, "a degree")): a for i, a in coefficients.items()})

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The names of the unknowns that stand in it, in alphabetical order."""
        return monomial.unknowns_in(self._terms)

    @property
    def degree(self) -> int:
        """The highest total degree with a coefficient that is not 0, and 0 if there is none."""
        return degree_of(next(iter(self._terms), ()))

    @property
    def terms(self) -> dict[tuple[int, ...], Constant]:
        """``{exponents: coefficient}``, with an exponent for each of `unknowns`.

        Example:
            >>> (Y,) = unknowns("Y")
            >>> (C(2) * X * Y**2 + 3).terms
            {(1, 2): C2, (0, 0): 3}
        """
        names = self.unknowns
        return {tuple(dict(m).get(n, 0) for n in names): a for m, a in self._terms.items()}

    @property
    def coefficients(self) -> dict[int, Constant]:
        """``{degree: coefficient}``, by falling degree, without the zeros. For one unknown."""
        return self._by_degree(".coefficients")

    def _by_degree(self, wanted: str) -> dict[int, Any]:
        if len(names := self.unknowns) > 1:
            raise InputError(f"{wanted} is for one unknown, and this has {', '.join(names)}")
        return {degree_of(m): value for m, value in self._terms.items()}

    @property
    def _over_forests(self) -> bool:
        return any(isinstance(value, Forest) for value in self._terms.values())

    @property
    def seeds(self) -> tuple[int, ...]:
        """The cycle lengths of the non-constant coefficients that no other such length divides.

        Several unknowns, or forests, raise `InputError`.

        Example:
            >>> (C(4) * X**2 + (C(6) + C(12)) * X + 1).seeds
            (4, 6)
        """
        if self._over_forests:
            raise InputError("forests have no cycles, so a polynomial over forests has no seeds")
        terms = self._by_degree(".seeds")
        return minimal_under_division(n for i, a in terms.items() if i for n in a.cycles())

    @property
    def is_injective(self) -> bool:
        """Whether P(X) = P(Y) implies X = Y: a non-constant coefficient has a fixed point.

        With several unknowns, it is whether `collision` is `None`, and may raise `LimitError`.
        """
        return self.collision() is None if len(self.unknowns) > 1 else self.seeds == (1,)

    @property
    def is_pseudo_injective(self) -> bool:
        """Whether there is exactly one seed. Injective polynomials have the one seed 1."""
        return len(self.seeds) == 1

    def collision(self, *, time_limit: float | None = None) -> tuple[Any, Any] | None:
        """Show that P is not injective (Porreca and Rolland, arXiv:2604.04065, Theorem 17).

        No general test is known for several unknowns, even over the integers.

        Args:
            time_limit: Seconds to search, with several unknowns. With `None`, the search has a
                fixed effort, of a few seconds.

        Returns:
            Two different points with the same image, or `None` if P is proved injective. With one
            unknown they are the positive and negative parts of Π(a − C_a) over the seeds a. With
            several, each is a dict from name to system.

        Raises:
            InputError: If P is over forests.
            LimitError: If no criterion proves P injective, and the search finds no pair.

        Example:
            >>> ((C(2) + C(3)) * X).collision()
            (6 + C6, 3C2 + 2C3)
            >>> (Y,) = unknowns("Y")
            >>> (C(2) * X + 3 * Y).collision()
            ({'X': 3, 'Y': 0}, {'X': 0, 'Y': C2})
            >>> print(((X + Y) ** 2 + X).collision())
            None
        """
        with within(time_limit):
            if len(self.unknowns) < 2 or self._over_forests:
                return None if self.seeds == (1,) else collisions.seed_collision(self.seeds)
            if is_proved_injective({m: parts_of(a) for m, a in self._terms.items()}):
                return None
            varying = {m: a for m, a in self._terms.items() if m}
            return collisions.by_formula(varying) or collisions.by_search(varying)

    @overload
    def __call__(self, value: "Polynomial") -> "Polynomial": ...
    @overload
    def __call__(self, value: Forest) -> Forest: ...
    @overload
    def __call__(self, value: SystemLike) -> System: ...
    @overload
    def __call__(self, **values: Operand) -> Any: ...
    def __call__(self, value: "Operand | None" = None, **values: Operand) -> Any:
        """Put values in place of unknowns.

        Args:
            value: A constant or a polynomial, for the only unknown.
            **values: The same, by the unknowns' names. Those that are left out stay unknown.

        Returns:
            A system or a forest, or a polynomial if unknowns remain.

        Raises:
            TypeError: If there is no value, or one with no name for several unknowns.
            InputError: If no name is an unknown's, or systems are mixed with forests.

        Example:
            >>> (Y,) = unknowns("Y")
            >>> (X * Y + X**2)(X=C(2))
            C2*Y + 2C2
        """
        names = self.unknowns
        if value is not None:
            if values or len(names) > 1:
                raise TypeError(f"give each value by its name, as in P({(names or 'X')[0]}=...)")
            values = {(names or "X")[0]: value}
        elif not values:
            raise TypeError("a polynomial is called with a value for an unknown")
        elif names and values.keys().isdisjoint(names):
            raise InputError(f"the unknowns are {', '.join(names)}, not {', '.join(values):.60}")
        points: dict[str, Any] = {
            name: given if isinstance(given, Polynomial) else as_constant(given)
            for name, given in values.items()
        }
        terms = self._terms
        if self._over_forests or any(isinstance(point, Forest) for point in points.values()):
            terms = {m: forest_from(coefficient) for m, coefficient in terms.items()}
            points |= {n: forest_from(x) for n, x in points.items() if isinstance(x, System)}
        points = {name: unknown(name) for name in names} | points
        total = RunningSum(*[point * 0 for point in points.values()])  # These give it its type.
        for powers, term in terms.items():
            for name, exponent in powers:
                term = term * points[name] ** exponent
            total.add(RunningSum(term))
        return total.value()

    def __add__(self, other: Operand) -> "Polynomial":
        if (pair := self._with(other)) is None:
            return NotImplemented
        left, right = pair
        return from_terms(left | {m: a + left[m] if m in left else a for m, a in right.items()})

    __radd__ = __add__

    def __sub__(self, other: Operand) -> "Polynomial":
        if (pair := self._with(other)) is None:
            return NotImplemented
        left, right = pair
        if missing := [m for m in right if m and m not in left]:
            term = monomial.text_of(missing[0])
            raise InputError(
                f"cannot subtract {term}: there are no negative terms, so add it to the other side"
            )
        return from_terms(left | {m: left.get(m, part * 0) - part for m, part in right.items()})

    def __mul__(self, other: Operand) -> "Polynomial":
        if (pair := self._with(other)) is None:
            return NotImplemented
        left, right = pair
        terms: dict[Monomial, Any] = {}
        for i, a in left.items():
            for j, b in right.items():
                checkpoint()
                m = monomial.times(i, j)
                terms[m] = a * b + terms[m] if m in terms else a * b
        return from_terms(terms)

    __rmul__ = __mul__

    def __pow__(self, exponent: SupportsIndex) -> "Polynomial":
        exponent = whole(exponent, "an exponent")
        if exponent == 0:
            return Polynomial({0: 1})
        growth.check_product(self.degree * exponent, 1)
        if len(self._terms) < 2:
            return from_terms(
                {
                    tuple((n, k * exponent) for n, k in m): a**exponent
                    for m, a in self._terms.items()
                }
            )
        values = self._terms.values()
        size = sum([value._count() if self._over_forests else value.size for value in values])
        growth.check_power(size, sum([value._distinct_terms() for value in values]), exponent)
        return power(self, exponent, Polynomial.__mul__)

    def _with(self, other: object) -> tuple[dict[Monomial, Any], dict[Monomial, Any]] | None:
        """Return the terms of both operands, over the same kind of coefficient."""
        if not isinstance(other, Polynomial):
            if not isinstance(other, Forest) and (other := operand(other)) is None:
                return None
            other = from_terms({(): other})
        if self._over_forests == other._over_forests:
            return self._terms, other._terms
        left, right = ({m: forest_from(v) for m, v in p._terms.items()} for p in (self, other))
        return left, right

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial):
            return self.degree == 0 and (self._terms.get((), System(0)) == other) is True
        try:
            pair = self._with(other)
        except InputError:
            return False
        return pair is not None and pair[0] == pair[1]

    def __hash__(self) -> int:
        return hash(tuple(self._terms.items()) if self.degree else self._terms.get((), 0))

    def __bool__(self) -> bool:
        return bool(self._terms)

    def _text(self, write: Callable[[Any], str], latex: bool = False, close: bool = False) -> str:
        """With `close`, an integer stands right before its unknown."""
        terms = []
        for powers, value in self._terms.items():
            text = write(value)
            if powers:
                sign = " " if latex else "" if close and text.isdigit() else "*"
                text = "" if value == 1 else (f"({text})" if " + " in text else text) + sign
            terms.append(text + monomial.text_of(powers, latex))
        return " + ".join(terms) or "0"

    def latex(self) -> str:
        """Write the polynomial in LaTeX, as the paper would print it.

        Returns:
            The text, with no dollar signs. `parse` reads it back.

        Example:
            >>> print((C(2) * X**2 + 1).latex())
            C_{2} X^{2} + 1
        """
        return self._text(lambda value: value.latex(), latex=True)

    def __str__(self) -> str:
        return self._text(str)

    def __repr__(self) -> str:
        return self._text(repr)

    def _repr_latex_(self) -> str | None:
        return f"${self.latex()}$" if is_readable(self) and not self._over_forests else None

    def __reduce__(self) -> tuple[Any, ...]:
        if self.unknowns in ((), ("X",)):
            return Polynomial, (self.coefficients,)
        return _restore, (self._terms,)


class RunningSum:
    """A sum that is changed in place, so that a term costs its own length and not the sum's."""

    def __init__(self, *values: Polynomial | Constant) -> None:
        # The copies of each component or tree at each monomial. A forest's 1 is kept as a system's.
        self._copies: dict[tuple[Monomial, Any], int] = {}
        self._types = set(map(type, values))
        for m, a in [term for value in values for term in terms_of(value).items()]:
            self._types.add(type(a))
            for key, n in (roots_of(a) if isinstance(a, Forest) else parts_of(a)).items():
                add_to(self._copies, {(m, (BARE, 1) if key is ENDLESS else key): n})

    def _admit(self, other: "RunningSum") -> None:
        # Beside a polynomial, 0 has no terms, and so is no forest.
        types = self._types | other._types
        forests = [s for s in (self, other) if Forest in s._types and any(s._copies.values())]
        if Polynomial in types and not forests:
            types.discard(Forest)
        self._types = types

    def add(self, other: "RunningSum") -> None:
        """Add a sum, which is used up."""
        self._admit(other)
        shorter, longer = sorted([other._copies, self._copies], key=len)
        self._copies = add_to(longer, shorter)

    def subtract(self, other: "RunningSum") -> None:
        """Subtract a sum. Copies may become negative."""
        self._admit(other)
        add_to(self._copies, other._copies, -1)

    def holds(self, other: "RunningSum") -> bool:
        """Tell whether a sum is part of this one."""
        return contains(self._copies, other._copies)

    @property
    def is_signed(self) -> bool:
        """Whether something has been subtracted that was not there."""
        return min(self._copies.values(), default=0) < 0

    def halves(self) -> tuple[Polynomial | Constant, Polynomial | Constant]:
        """Return what has positive copies, and what has negative ones."""
        return self.value(), self.value(-1)

    def value(self, sign: int = 1) -> Polynomial | Constant:
        """Return the terms of one sign, with the type that ``+`` would give them."""
        split: dict[Monomial, tuple[dict[Any, int], dict[Any, int]]] = {(): ({}, {})}
        for (m, key), n in self._copies.items():
            if n * sign > 0:
                split.setdefault(m, ({}, {}))[isinstance(key, Tree)][key] = n * sign
        terms: dict[Monomial, Constant] = {m: from_parts(parts) for m, (parts, _) in split.items()}
        if Forest in self._types:
            terms = {m: forest_from(a) + from_roots(split[m][1]) for m, a in terms.items()}
        return from_terms(terms) if Polynomial in self._types else terms[()]


def from_terms(given: Mapping[Monomial, object]) -> Polynomial:
    """Return the polynomial with these coefficients, which are checked."""
    terms = {m: as_constant(value) for m, value in given.items()}
    if any(isinstance(value, Forest) for value in terms.values()):
        terms = {m: forest_from(value) for m, value in terms.items()}
    new = object.__new__(Polynomial)
    object.__setattr__(new, "_terms", {m: terms[m] for m in monomial.falling(terms) if terms[m]})
    return new


def _restore(terms: Any) -> Polynomial:
    """Unpickle. Saved pickles name this function, so its place and arguments are fixed."""
    return from_terms(terms)


def terms_of(value: Polynomial | Constant) -> dict[Monomial, Constant]:
    """Return the terms of one side of an equation, which the caller must not change."""
    return value._terms if isinstance(value, Polynomial) else {(): value} if value else {}


def unknown(name: str) -> Polynomial:
    """Return the unknown with a checked name."""
    return from_terms({power_of(name, 1): 1})


@public
def unknowns(names: str | Iterable[str]) -> tuple[Polynomial, ...]:
    """Make unknowns, from which to build polynomials.

    `parse` reads back only X, Y and Z with subscripts as unknowns, and spells X1 as X_1.

    Args:
        names: The names, or one text in which spaces or commas separate them.

    Returns:
        For each name, the polynomial that is just that unknown.

    Raises:
        InputError: If there is no name, if one is not an identifier or is a cycle's, or if two
            differ only by underscores.

    Example:
        >>> from dynalg import C
        >>> Y, Z = unknowns("Y Z")
        >>> (X + C(2) * Y) ** 2 + Z
        X^2 + 2C2*X*Y + 2C2*Y^2 + Z
    """
    listed = names.replace(",", " ").split() if isinstance(names, str) else list(names)
    for name in listed:
        if not isinstance(name, str) or not name.isidentifier() or re.fullmatch(r"C_?\d*", name):
            raise InputError(f"an unknown is named like Y or X_1, and not as a cycle: {name!r:.40}")
    if len({name.replace("_", "") for name in listed}) < len(set(listed)):
        raise InputError("names such as X1 and X_1 are one name in the notation; choose others")
    if not listed:
        raise InputError('unknowns needs a name, as in unknowns("Y Z")')
    return tuple(map(unknown, listed))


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


X = unknown("X")
