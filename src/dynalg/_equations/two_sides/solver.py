"""Equations with one unknown, on both sides. They are decided with no bound on its size."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import count, groupby
from math import lcm, prod

from dynalg._algebra.monomial import degree_of
from dynalg._equations.common.answers import Answers, LazyUnion, product, singleton, union
from dynalg._equations.common.domains import Domain
from dynalg._equations.common.free import FreeCycles
from dynalg._equations.common.relations import Assignment, Relation, quoted
from dynalg._equations.constant.copies import Copies, CopyEquation, Term, Variable
from dynalg._equations.two_sides.regions import Family, Polynomials, Region
from dynalg._numbers.integers import divisors, minimal_under_division
from dynalg._numbers.multiset import add_to
from dynalg._runtime.digits import brief
from dynalg._solving.explain import Record
from dynalg._solving.regroup import Pool
from dynalg._solving.seeds import combinations
from dynalg._solving.words import WordDivider
from dynalg._trees.components import Component, Components, in_rising_order


def two_sided(
    equations: Sequence[Relation], domain: Domain, divider: WordDivider, record: Record | None
) -> Answers:
    """Return the common solutions, of a domain's kind, of equations in the same one unknown."""
    (name,) = equations[0].unknowns
    signed = [{degree_of(m): parts for m, parts in r.terms.items()} for r in equations]
    polynomials = Polynomials(signed, divider, domain.permutation)
    regions = polynomials.regions()

    def parts() -> Iterable[Answers]:
        if domain.connected:
            return [singleton({name: x}) for x in polynomials.connected(regions)]
        if len(regions) == 1:
            return (_OfOneFamily(name, regions[0], f) for f in polynomials.families(regions[0]))
        return _agreeing(name, polynomials, regions)

    found = LazyUnion(parts, _reason(name, equations, polynomials, regions))
    if record:
        _explain(name, polynomials, found, record)
    has_zero = not any(() in r.terms for r in equations)
    if not all(region.barriers for region in regions) or (domain.connected and not has_zero):
        return found
    lengths = divisors(lcm(*[n for region in regions for n in region.barriers]))
    free = minimal_under_division(n for n in lengths if not any(r.sees(n) for r in regions))
    if record:
        record.remark(
            f"Components of certain cycle lengths, the least of which is {brief(free[0])}, add "
            f"the same to both sides. {name} can have any of those besides."
        )
    others = FreeCycles(name, partial(_multiples, free), domain)
    return union([found, others], "") if domain.connected else product([found, others])


def _multiples(numbers: Sequence[int]) -> Iterator[int]:
    return (n for n, _ in groupby(heapq.merge(*[count(n, n) for n in numbers])))


def _reason(
    name: str, equations: Sequence[Relation], polynomials: Polynomials, regions: Sequence[Region]
) -> str:
    source = quoted(equations)
    whole = lcm(*polynomials.lengths)
    for bound in (whole, *[region.modulus for region in regions]):
        if any(region.holds(bound) for region in regions) and not polynomials.roots(bound):
            some = f", for the cycles whose lengths divide {brief(bound)}" * (bound != whole)
            return f"no value of {name} satisfies {source} even over unrolls{some}"
    return f"{source} has roots over unrolls, but no cycle lengths in {name} agree with them all"


def _explain(name: str, polynomials: Polynomials, found: Answers, record: Record) -> None:
    record.remark(
        f"For each L, the components of {name} whose cycle lengths divide L unroll to a root of "
        "the same part of the equation, unless both its sides are the same there."
    )
    first = found.first
    record.grid(
        ["L", "roots"], [[brief(n), polynomials.known[n]] for n in sorted(polynomials.known)]
    )
    if first is not None:
        record.remark("Each way to put those roots on cycles, the same for every L, is a solution.")


class _OfOneFamily(Answers):
    def __init__(self, name: str, region: Region, family: Family) -> None:
        self._name = name
        self._region = region
        self._family = family

    def __iter__(self) -> Iterator[Assignment]:
        for pools in _profiles(self._region, self._family):
            for parts in combinations([pool.regroupings for pool in pools]):
                yield {self._name: parts}

    def count(self) -> int:
        if self._region.modulus == 1:  # Each pool then has one length.
            return len(self._family.bounds)
        return sum([prod(map(Pool.ways, pools)) for pools in _profiles(self._region, self._family)])


def _profiles(region: Region, family: Family) -> Iterator[list[Pool]]:
    return (family.settled + region.pools(family.words, bound) for bound in family.bounds)


def _weights(pools: Sequence[Pool], other: Region, own: Region) -> Components:
    """Count the cyclic states of each word by the lcm of their length with both moduli."""
    found: Components = {}
    for u, shortest, longest, copies in pools:
        if other.holds(bound := lcm(longest, other.modulus)) and own.holds(bound):
            add_to(found, {(u, bound): shortest * copies})
    return found


def _agreeing(name: str, polynomials: Polynomials, regions: Sequence[Region]) -> Iterator[Answers]:
    """Choose a way for each region, such that each two agree where they overlap."""
    ways = [[p for f in polynomials.families(r) for p in _profiles(r, f)] for r in regions]
    indexes: list[dict[object, list[list[Pool]]]] = [{} for _ in regions]
    for region, some, index in zip(regions, ways, indexes, strict=True):
        for pools in some:
            index.setdefault(frozenset(_weights(pools, regions[0], region).items()), []).append(
                pools
            )
    stack = [[pools] for pools in reversed(ways[0])]
    while stack:
        chosen = stack.pop()
        if len(chosen) == len(regions):
            yield _coupled(name, regions, chosen)
            continue
        region = regions[len(chosen)]
        wanted = [_weights(pools, region, r) for pools, r in zip(chosen, regions, strict=False)]
        for pools in reversed(indexes[len(chosen)].get(frozenset(wanted[0].items()), [])):
            if [_weights(pools, r, region) for r in regions[: len(chosen)]] == wanted:
                stack.append([*chosen, pools])


def _coupled(name: str, regions: Sequence[Region], chosen: Sequence[Sequence[Pool]]) -> Answers:
    """Each region fixes the cyclic states of each word on the lengths ℓ of each lcm(modulus, ℓ)."""
    pools = [pool for some in chosen for pool in some]
    possible = in_rising_order({(p.word, coin * p.shortest) for p in pools for coin in p.coins()})
    rows: list[CopyEquation] = []
    for region, some in zip(regions, chosen, strict=True):
        totals = _weights(some, region, region)
        terms: dict[Component, dict[Term, int]] = {key: {} for key in totals}
        for at, (u, length) in enumerate(possible):
            if region.sees(length):
                terms.setdefault((u, lcm(region.modulus, length)), {})[(at, 1),] = length
        rows += [(row, totals.get(key, 0)) for key, row in terms.items()]
    most = max([total for _, total in rows], default=0)
    return Copies([name], [Variable(name, x, most) for x in possible], rows, "")
