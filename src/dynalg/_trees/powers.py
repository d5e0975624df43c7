"""Powers of systems."""

from collections.abc import Iterator
from math import comb

from dynalg._numbers.multiset import add_to
from dynalg._runtime.limits import limits, require
from dynalg._trees import growth
from dynalg._trees.components import Components, size_of
from dynalg._trees.product import Multiplier
from dynalg._trees.word import BARE

# Low powers are worked out until one of these is reached, to see how the terms grow.
_PROBED_TERMS, _PROBED_EXPONENT = 3000, 24
_BINOMIAL_FROM = 4  # Lower powers take at most two products.


def raised(parts: Components, exponent: int, multiplier: Multiplier) -> Components:
    """Return a positive power, unless it would be too large."""
    if exponent == 1 or (size := size_of(parts)) < 2:
        return parts
    if exponent > growth.SMALL.bit_length() or size**exponent > growth.SMALL:
        _check_growth(parts, exponent, multiplier)
    cycles = {c: n for c, n in parts.items() if c[0] is BARE}
    if exponent < _BINOMIAL_FROM or len(cycles) in (0, len(parts)):
        return _by_squaring(parts, exponent, multiplier)
    # By the binomial theorem. The powers of the cycles have few terms.
    plain = list(_powers(cycles, exponent, multiplier))
    total: Components = {}
    others = {c: n for c, n in parts.items() if c not in cycles}
    for k, some in enumerate(_powers(others, exponent, multiplier)):
        add_to(total, multiplier.systems(plain.pop(), some), comb(exponent, k))
    return total


def _powers(parts: Components, most: int, multiplier: Multiplier) -> Iterator[Components]:
    found: Components = {(BARE, 1): 1}
    yield found
    for _ in range(most):
        yield (found := multiplier.systems(found, parts))


def _by_squaring(parts: Components, exponent: int, multiplier: Multiplier) -> Components:
    """Square while that is cheaper than multiplying by the base so many times."""
    found, reached = parts, 1
    for shift in reversed(range(exponent.bit_length() - 1)):
        if len(found) <= 2 * reached * len(parts):
            found, reached = multiplier.systems(found, found), 2 * reached
        while reached < exponent >> shift:
            found, reached = multiplier.systems(found, parts), reached + 1
    return found


def _check_growth(parts: Components, exponent: int, multiplier: Multiplier) -> None:
    """Each term of a power is a multiset of terms. Many may be equal, as low powers then show."""
    digits, terms = growth.power_digits(size_of(parts), exponent), growth.distinct_terms(parts)
    if growth.multisets(terms, exponent) * digits <= limits.result:
        return
    found, first, before, reached = parts, terms, 1, 1
    while reached < min(exponent, _PROBED_EXPONENT) and (reached < 2 or terms < _PROBED_TERMS):
        growth.check_product(size_of(found) * size_of(parts), terms * first)
        found, reached = multiplier.systems(found, parts), reached + 1
        before, terms = terms, growth.distinct_terms(found)
    # The last step grew as the multisets of so many kinds do.
    kinds = 1 + reached * max(0, terms - before) // before
    terms = terms * growth.multisets(kinds, exponent) // growth.multisets(kinds, reached)
    require("result", terms * digits, "the power")
