"""Give each colour a monomial of its own, so that colours multiply as their monomials do.

A colour's `Top` is a polynomial in the monomials one level down. That is a product of *atoms*:
primes, variables and irreducible polynomials. Each level has a variable for each atom, and a colour
has the monomial of the one below it, times the variables for the atoms by which its `Top` differs.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from math import gcd
from typing import NamedTuple

from dynalg._factoring.census import Colour
from dynalg._factoring.polynomials import Monomial, Reduced, irreducible_factors, times
from dynalg._numbers.integers import prime_factors
from dynalg._runtime.watch import checkpoint


class TooLargeError(Exception):
    """A polynomial is past what FLINT may be given."""


class Name(NamedTuple):
    """What stands for a colour."""

    monomial: Monomial
    top: Monomial  # The atoms of its `Top`.


GROUND = Name((), ())  # Level 0 has one colour.


class Namer:
    """Numbers the variables alike for all the systems of one search."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._factors: dict[Reduced, Counter[Reduced] | None] = {}
        self._names: dict[Hashable, Name] = {}

    def factors(self, terms: Sequence[tuple[Monomial, int]]) -> Counter[Reduced]:
        """Factor a sum, given from its greatest term, but for a number and a monomial."""
        content, greatest = gcd(*[count for _, count in terms]), terms[0][0]
        reduced = {times(term, greatest, -1): count // content for term, count in terms}
        key = frozenset(reduced.items())
        if key not in self._factors:
            self._factors[key] = irreducible_factors(reduced)
        found = self._factors[key]
        if found is None:
            raise TooLargeError
        return found

    def name(self, colour: Colour, level: int, lower: Sequence[Name]) -> Name:
        """Name a colour, given the names one level down."""
        checkpoint()
        below = lower[colour[0]]
        terms = tuple([(lower[child].monomial, copies) for child, copies in colour[1]])
        key = level, below.monomial, terms
        if key not in self._names:
            primes = prime_factors(gcd(*[copies for _, copies in terms]))
            top = times(terms[0][0], self._numbered(primes.items()))
            top = times(top, self._numbered(self.factors(terms).items()))
            # Most of a deep colour's `Top` is as it was. Leaving that out keeps monomials short.
            change = [((level, atom), power) for atom, power in times(top, below.top, -1)]
            self._names[key] = Name(times(below.monomial, self._numbered(change)), top)
        return self._names[key]

    def _numbered(self, powers: Iterable[tuple[Hashable, int]]) -> list[tuple[int, int]]:
        numbers = self._numbers
        return [(numbers.setdefault(key, len(numbers)), power) for key, power in powers]
