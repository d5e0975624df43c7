"""The one step of peeling, for trees and for words: what explains the least term left over?

Both are ordered compatibly with their product, so the least term of a product is the product of
the least terms. A term's *weight* is its number of copies in the forest or in the unroll.
"""

from collections.abc import Iterable, Mapping
from enum import Enum, auto
from typing import Protocol, TypeVar

from dynalg._numbers.integers import whole_solution

M = TypeVar("M")


class TermAlgebra(Protocol[M]):
    """The arithmetic of terms."""

    def order(self, s: M, t: M) -> int:
        """Return a number with the sign of s − t."""

    def raised(self, a: M, x: M, exponent: int) -> M:
        """Return a·x^exponent."""

    def divided(self, b: M, a: M) -> M | None:
        """Return the x with a·x = b, if there is one."""

    def rooted(self, b: M, degree: int) -> M | None:
        """Return the x with x^degree = b, if there is one."""

    def fits(self, x: M) -> bool:
        """Tell whether x is small enough to be in a solution, before any power of it is built."""


class Cause(Enum):
    """Why peeling cannot go on."""

    TREES = auto()  # Nothing has the right product.
    COPIES = auto()  # Something has, but not in a whole number of copies.


class StuckError(Exception):
    """The least term left over has no explanation, which proves that there is no solution."""

    def __init__(self, cause: Cause) -> None:
        self.cause = cause


def least_of(algebra: TermAlgebra[M], weighted: Iterable[tuple[M, int]]) -> tuple[M, int] | None:
    """Return the least term with its total weight."""
    best = None
    for term, weight in weighted:
        if best is None or (sign := algebra.order(term, best[0])) < 0:
            best = term, weight
        elif sign == 0:
            best = best[0], best[1] + weight
    return best


def next_term(
    algebra: TermAlgebra[M],
    leads: Mapping[int, tuple[M, int]],
    known: tuple[M, int] | None,
    least: M,
    weight: int,
) -> tuple[M, int]:
    """Return the next term of X and its weight, or raise `StuckError`.

    `leads` has the least term of each coefficient, and `known` the least term of X so far, each
    with its weight. Adding y to X adds the least term a_i·x^(i−1)·y to the left side if y is not
    below the known x, and otherwise a_i·y^i, for the best i. The two cases are tried in turn.
    """
    if known is not None:
        x, n = known
        divisor, tied = _lowest(algebra, leads, x)
        y = algebra.divided(least, divisor)
        # A quotient that is not below x is right: a smaller term would give a smaller product.
        if y is not None and (sign := algebra.order(y, x)) >= 0:
            if not algebra.fits(y):
                raise StuckError(Cause.TREES)
            if sign == 0:
                return y, _added_weight(tied, n, weight)
            added, spare = divmod(weight, sum(i * a * n ** (i - 1) for i, a in tied.items()))
            if spare:
                raise StuckError(Cause.COPIES)
            return y, added
    for degree, (lead, lead_weight) in leads.items():
        y = algebra.divided(least, lead)
        if y is not None and degree > 1:
            y = algebra.rooted(y, degree)
        if y is None or not algebra.fits(y) or (known and algebra.order(y, known[0]) >= 0):
            continue
        tied = _lowest(algebra, leads, y)[1] if len(leads) > 1 else {degree: lead_weight}
        if degree in tied:
            return y, _added_weight(tied, 0, weight)
    raise StuckError(Cause.TREES)


def _lowest(
    algebra: TermAlgebra[M], leads: Mapping[int, tuple[M, int]], x: M
) -> tuple[M, dict[int, int]]:
    """Return the least a_i·x^(i−1), and the weight of a_i for each i that gives it."""
    products = {i: algebra.raised(a, x, i - 1) if i > 1 else a for i, (a, _) in leads.items()}
    lowest = next(iter(products.values()))
    tied: dict[int, int] = {}
    for i, product in products.items():
        if (sign := algebra.order(product, lowest)) < 0:
            lowest, tied = product, {}
        if sign <= 0:
            tied[i] = leads[i][1]
    return lowest, tied


def _added_weight(tied: Mapping[int, int], n: int, weight: int) -> int:
    """Solve Σ α_i·((n + t)^i − n^i) = weight for t."""
    total = whole_solution(tied, weight + sum(a * n**i for i, a in tied.items()))
    if total is None:
        raise StuckError(Cause.COPIES)
    return total - n
