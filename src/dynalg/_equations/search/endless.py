"""Proofs that the solutions of a search never end."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, pairwise, product
from math import lcm

from dynalg._algebra.monomial import degree_of, power_of
from dynalg._equations.common.domains import Domains
from dynalg._equations.common.relations import Assignment, Relation
from dynalg._numbers.multiset import add_to, contains, without_zeros
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Components, is_permutation
from dynalg._trees.product import Multiplier
from dynalg._trees.word import BARE

# For so many unknowns, every way to scale them by powers up to this one is tried.
_MOST_SCALED, _HIGHEST_POWER = 5, 4
_MOST_RAYS = 300  # From one solution.
_HIGHEST_DEGREE = 12  # Of a relation that is tested along a ray.
_FAR = 1 << 64  # Steps along a ray, from which on it is tested.


def can_always_grow(relations: Sequence[Relation], domains: Domains) -> bool:
    """Tell whether some unknown of any solution can gain any multiple of a certain system."""
    loose = [name for name, d in domains.items() if d.high is None and not d.connected]
    are_bare = all(d.permutation for d in domains.values()) and all(
        is_permutation(a) for r in relations for m, a in r.terms.items() if m
    )
    slacks = [
        power_of(name, 1)
        for name in loose
        if [m for r in relations for m in r.terms if name in dict(m)] == [power_of(name, 1)]
        and (are_bare or not domains[name].permutation)
    ]

    def signs(parts: Components) -> set[bool]:
        return {n > 0 for n in parts.values()}

    def can_gain(name: str, relation: Relation) -> bool:
        own = {sign for m, a in relation.terms.items() if name in dict(m) for sign in signs(a)}
        if not own or (own == {False} and not relation.exact):
            return True
        # An unknown that stands once, on the other side, takes up a multiple of its coefficient.
        return len(own) == 1 and any(
            signs(a) == {True not in own} and (is_permutation(a) or not domains[name].permutation)
            for m, a in relation.terms.items()
            if m in slacks and m != power_of(name, 1)
        )

    return any(all(can_gain(name, r) for r in relations) for name in loose)


def scalable(relations: Sequence[Relation], domains: Domains) -> set[str]:
    """Return unknowns that can be multiplied by powers of any long cycle, as both sides are."""
    names, found = list(domains), set[str]()
    choices = [
        range(1 if d.high is not None else 2 if d.connected else _HIGHEST_POWER + 1)
        for d in domains.values()
    ]
    for chosen in product(*choices) if len(names) <= _MOST_SCALED else ():
        weights = dict(zip(names, chosen, strict=True))
        degrees = [{sum([weights[x] * k for x, k in m]) for m in r.terms} for r in relations]
        if all(len(some) == 1 for some in degrees):
            found |= {name for name in names if weights[name]}
    return found


def has_a_ray(
    relations: Sequence[Relation],
    domains: Domains,
    known: Sequence[Assignment],
    multiplier: Multiplier,
) -> bool:
    """Look for a start S and a direction D such that S + n·D is a solution for every large n."""
    if max([degree_of(m) for r in relations for m in r.terms]) > _HIGHEST_DEGREE:
        return False
    longest = lcm(*[n for r in relations for a in r.terms.values() for _, n in a])

    def rays() -> Iterator[tuple[Assignment, Assignment]]:
        for start, end in combinations(known, 2):
            if all(contains(end[x], start[x]) for x in domains):
                yield start, {x: without_zeros(add_to(dict(end[x]), start[x], -1)) for x in domains}
        zero: Assignment = {name: {} for name in domains}
        for start in [zero, *known]:
            ways = [[{}, {(BARE, 1): 1}, {(BARE, longest): 1}, start[x]] for x in domains]
            for chosen in islice(product(*ways), _MOST_RAYS):
                yield start, dict(zip(domains, chosen, strict=True))

    return any(_is_a_ray(relations, domains, *ray, multiplier) for ray in rays())


def _is_a_ray(
    relations: Sequence[Relation],
    domains: Domains,
    start: Assignment,
    direction: Assignment,
    multiplier: Multiplier,
) -> bool:
    """Along a ray, the copies of each component are a polynomial in n: test its differences.

    A connected unknown gains D·C_p in place of p·D, for a large prime p. The sides then differ as
    they do at the start, plus C_p / p times what they gain from there to p.
    """

    def at(n: int) -> Assignment:
        return {x: without_zeros(add_to(dict(start[x]), direction[x], n)) for x in domains}

    checkpoint()
    moved = [domains[x] for x in domains if direction[x]]
    if not moved or any(domain.high is not None for domain in moved):
        return False
    if not all(domains[x].admits(parts) for x, parts in at(1).items()):
        return False
    for relation in relations:
        base = relation.excess(at(0), multiplier) if any(d.connected for d in moved) else {}
        steps = range(_FAR, _FAR + max(map(degree_of, relation.terms)) + 1)
        values = [add_to(relation.excess(at(n), multiplier), base, -1) for n in steps]
        while values:
            if not relation.allows(base) or not relation.allows(values[0]):
                return False
            values = [add_to(dict(b), a, -1) for a, b in pairwise(values)]
    return True
