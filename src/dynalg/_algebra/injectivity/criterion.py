"""A sufficient test that a polynomial is injective, by its counts on the natural numbers."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from math import comb, gcd, lcm, prod
from typing import TypeAlias

from dynalg._algebra.monomial import Monomial, degree_of, power_of, times, unknowns_in
from dynalg._numbers.integers import lcm_closure
from dynalg._numbers.multiset import add_to, power, without_zeros
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Components, is_permutation, returning

Numbers: TypeAlias = dict[Monomial, int]  # A polynomial over the integers.


def is_proved_injective(terms: Mapping[Monomial, Components]) -> bool:
    """Test the count of homomorphisms from every connected digraph, where those are few."""
    varying = {m: parts for m, parts in terms.items() if m}
    names = unknowns_in(varying)
    return (counts := _counts(varying)) is not None and all(
        unknowns_in(count) == names and _on_naturals(count) for count in counts
    )


def _counts(terms: Mapping[Monomial, Components]) -> Iterator[Numbers] | None:
    """List what the counts make of a polynomial, up to a factor that is not 0."""
    components = {c for parts in terms.values() for c in parts}
    if is_permutation(components):
        return (
            without_zeros({m: returning(parts, steps) for m, parts in terms.items()})
            for steps in lcm_closure(1, {length for _, length in components})
        )
    contents = {m: gcd(*parts.values()) for m, parts in terms.items()}
    shapes = {frozenset((c, n // contents[m]) for c, n in terms[m].items()) for m in terms}
    is_cancelable = any(length == 1 for _, length in components)
    return iter([contents]) if len(shapes) == 1 and is_cancelable else None


def _on_naturals(p: Numbers) -> bool:
    """Try to read a weighted sum of the unknowns off the value, and then the unknowns off the rest.

    The coefficients are positive, and there is no constant term.
    """
    names = unknowns_in(p)
    if len(names) == 1:
        return True
    roots = {x: gcd(*[dict(m).get(x, 0) for m in p]) for x in names}  # A power is injective.
    p = {tuple([(x, k // roots[x]) for x, k in m]): c for m, c in p.items()}
    weights = _leading_weights(p, names)
    if weights is None or not _tells_the_sum(p, weights):
        return False
    if len(names) == 2:
        return _is_monotone(p, weights)
    return any(_rest_tells_the_others(p, weights, name) for name in names)


def _leading_weights(p: Numbers, names: Sequence[str]) -> dict[str, int] | None:
    """Return the only coprime weights for which the highest terms can be a power of the sum."""
    degree, (first, *others) = max(map(degree_of, p)), names
    weights = {first: degree * p.get(power_of(first, degree), 0)}
    weights |= {x: p.get(times(power_of(first, degree - 1), power_of(x, 1)), 0) for x in others}
    common = gcd(*weights.values())
    return {x: w // common for x, w in weights.items()} if all(weights.values()) else None


def _tells_the_sum(p: Numbers, weights: Mapping[str, int]) -> bool:
    """Bound the terms of each degree by multiples of that power of the sum S.

    That gives low(S) ≤ p ≤ high(S). The sum is told if high(s) < low(s + 1) for every s.
    """
    ratios: dict[int, list[Fraction]] = {}
    for m, c in p.items():
        ratios.setdefault(degree_of(m), []).append(Fraction(c, _share(m, weights)))
    scale = lcm(*[ratio.denominator for some in ratios.values() for ratio in some])
    gap: dict[int, int] = {}
    for degree, some in ratios.items():
        checkpoint()
        add_to(gap, {degree: -int(max(some) * scale)})
        if len(some) == comb(degree + len(weights) - 1, degree):  # Or else the least ratio is 0.
            add_to(gap, {j: comb(degree, j) for j in range(degree + 1)}, int(min(some) * scale))
    return _is_positive(without_zeros(gap))


def _is_positive(p: Mapping[int, int]) -> bool:
    """Tell whether a polynomial in one variable is positive from 0 up, by its differences."""
    if p.get(0, 0) <= 0 or p[max(p)] < 0:
        return False
    values = [sum([c * s**i for i, c in p.items()]) for s in range(max(p) + 1)]
    for at in range(1, len(values)):
        values[at:] = [b - a for a, b in zip(values[at - 1 :], values[at:], strict=False)]
    while min(values) < 0 < values[0]:  # Once no difference is negative, it never falls again.
        checkpoint()
        values = [a + b for a, b in zip(values, [*values[1:], 0], strict=True)]
    return values[0] > 0


def _share(monomial: Monomial, weights: Mapping[str, int]) -> int:
    """Return a monomial's coefficient in the power of the sum that has its degree."""
    totals = accumulate(k for _, k in monomial)
    return prod([comb(n, k) * weights[x] ** k for n, (x, k) in zip(totals, monomial, strict=True)])


def _is_monotone(p: Numbers, weights: Mapping[str, int]) -> bool:
    """With two unknowns, tell whether the derivative along a line of equal sum has one sign."""
    (x, a), (y, b) = weights.items()
    derivative: Numbers = {}
    for m, c in p.items():
        for name, step in ((x, b), (y, -a)):
            lowered = tuple([(z, k - (z == name)) for z, k in m if (z, k) != (name, 1)])
            add_to(derivative, {lowered: c * step * dict(m).get(name, 0)})
    return len({c > 0 for c in derivative.values() if c}) == 1


def _rest_tells_the_others(p: Numbers, weights: Mapping[str, int], name: str) -> bool:
    """Take away the polynomial in the sum that has p's terms in one unknown, and test the rest."""
    scale = weights[name] ** max(map(degree_of, p))
    total, rest = {power_of(x, 1): w for x, w in weights.items()}, add_to({}, p, scale)
    for m, c in p.items():
        if m == power_of(name, degree := degree_of(m)):
            add_to(rest, power(total, degree, _product), -c * scale // weights[name] ** degree)
    rest = without_zeros(rest)
    others = set(unknowns_in(rest)) == weights.keys() - {name}
    return others and min(rest.values()) > 0 and _on_naturals(rest)


def _product(p: Numbers, q: Numbers) -> Numbers:
    found: Numbers = {}
    for m, c in p.items():
        checkpoint()
        add_to(found, {times(m, other): d for other, d in q.items()}, c)
    return found
