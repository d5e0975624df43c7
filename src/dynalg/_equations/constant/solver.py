"""Relations with a constant side: from each unknown's candidates to equations in their copies."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import count
from math import prod
from typing import TypeAlias

from dynalg._algebra.monomial import in_order
from dynalg._algebra.printing import describe
from dynalg._equations.common.answers import Answers
from dynalg._equations.common.counts import numbers
from dynalg._equations.common.domains import Domains
from dynalg._equations.common.relations import Relation
from dynalg._equations.constant.candidates import BoundingTerm, candidates
from dynalg._equations.constant.copies import Copies, CopyEquation, Term, Variable
from dynalg._equations.constant.returning import ReturnCounts
from dynalg._numbers.integers import capped_power, floor_root
from dynalg._numbers.multiset import add_to, power
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._solving.explain import Record
from dynalg._solving.outcomes import Empty
from dynalg._solving.words import WordDivider
from dynalg._trees.components import (
    Component,
    Components,
    component_size,
    in_rising_order,
    returning,
    size_of,
)

# What each product of variables adds to the left side; `None` if it is larger than the right side.
_Expansion: TypeAlias = dict[Term, Components | None]

_TERM_DIGITS = 300  # What one product of variables counts against the limit on results.
_MOST_LENGTHS = 256  # Cycle lengths at which returning states are counted.
_MOST_NAMED = 6  # Candidates of one unknown that a reason writes out.


def most_states(bounding: Sequence[BoundingTerm], domains: Domains) -> int:
    """Bound an unknown's size by the terms that it stands in."""
    bounds = []
    for coefficient, exponent, partners, target in bounding:
        room = size_of(target)
        others = prod([capped_power(domains[name].low, k, room) for name, k in partners])
        bounds.append(floor_root(room // (size_of(coefficient) * others), exponent))
    return min(bounds)


def by_candidates(
    relations: Sequence[Relation],
    bounding: dict[str, list[BoundingTerm]],
    domains: Domains,
    divider: WordDivider,
    record: Record | None,
) -> Answers:
    """Solve relations in which every unknown has a bounding term."""
    names = in_order(bounding)
    natural = {name: most_states(bounding[name], domains) for name in names}
    domains = {name: domains[name].capped(natural[name]) for name in names}
    most = {name: domains[name].high or 0 for name in names}
    found = candidates(bounding, domains, divider)
    if record:
        record.remark("Division leaves these candidates for the components of each unknown:")
        record.grid(["unknown", "candidates"], [[n, [{x: 1} for x in found[n]]] for n in names])
    variables = [Variable(n, x, most[n] // component_size(x)) for n in names for x in found[n]]
    own: dict[str, _Expansion] = {name: {} for name in names}
    for at, (name, x, _) in enumerate(variables):
        own[name][(at, 1),] = {x: 1}
    slacks, rows = count(len(variables)), list[CopyEquation]()
    for relation in relations:
        target = relation.target
        sources, excess = _sources(relation, own, divider)
        if relation.exact and (lacking := target.keys() - sources.keys()):
            return Empty(
                f"the right side of {relation.quoted()} has "
                f"{describe({in_rising_order(lacking)[0]: 1})}, "
                f"and no components of {', '.join(relation.unknowns)} give that without giving a "
                "part that it lacks"
            )
        for b, row in sources.items():
            rows.append((row if relation.exact else row | {((next(slacks), 1),): 1}, target[b]))
        rows += [({term: 1}, 0) for term in excess]
    for name in names:
        low, high = domains[name].low, most[name]
        if domains[name].connected:
            rows.append((dict.fromkeys(own[name], 1), 1))
        if low > domains[name].connected or high < natural[name]:
            spare: Term = ((next(slacks), 1),)
            sizes = {term: size_of(x or {}) for term, x in own[name].items()}
            rows.append((sizes | {spare: 1}, high))
            if low:
                rows.append(({spare: 1, ((next(slacks), 1),): 1}, high - low))
    if record:
        record.remark(
            "Each component of a right side gives an equation in their numbers of copies."
        )
    return Copies(
        names, variables, rows, _no_copies(found), _return_counts(relations, variables, most)
    )


def _return_counts(
    relations: Sequence[Relation], variables: Sequence[Variable], most: dict[str, int]
) -> list[ReturnCounts]:
    """List the count equations of what is not linear, for the target's lengths, least first."""
    found = []
    for relation in [r for r in relations if r.exact and not r.is_linear]:
        lengths = sorted({n for _, n in relation.target})[:_MOST_LENGTHS]
        measures: list[Callable[[Components], int]] = [partial(returning, steps=n) for n in lengths]
        for measure in [*measures, size_of]:
            weights: dict[str, dict[int, int]] = {name: {} for name in most}
            for at, (name, x, _) in enumerate(variables):
                if weight := measure({x: 1}):
                    weights[name][at] = weight
            found.append(ReturnCounts(numbers(relation, measure), weights, most))
    return found


def _no_copies(found: dict[str, list[Component]]) -> str:
    def listed(some: list[Component]) -> str:
        if len(some) > _MOST_NAMED:
            return f"{len(some)} components"
        return (
            "copies of " + " and ".join([describe({x: 1}, 40) for x in some])
            if some
            else "no component"
        )

    choices = ", and ".join(
        [f"{name} can hold only {listed(some)}" for name, some in found.items()]
    )
    return f"{choices.replace('only no ', 'no ')}; no numbers of copies of those fit"


def _sources(
    relation: Relation, own: dict[str, _Expansion], divider: WordDivider
) -> tuple[dict[Component, dict[Term, int]], list[Term]]:
    """Return the terms that give each component of the target, and those that give too much."""
    target = relation.target
    room = size_of(target)

    def times(left: _Expansion, right: _Expansion) -> _Expansion:
        result: _Expansion = {}
        for s, a in left.items():
            require("result", len(result) * _TERM_DIGITS, "multiplying out the candidates")
            for t, b in right.items():
                checkpoint()
                term = tuple(sorted(add_to(dict(s), dict(t)).items()))
                before = result.get(term, {})
                if before is None or a is None or b is None or size_of(a) * size_of(b) > room:
                    result[term] = None
                else:
                    result[term] = add_to(before, divider.systems(a, b))
        return result

    sources: dict[Component, dict[Term, int]] = {}
    excess = []
    for monomial, coefficient in relation.terms.items():
        if monomial:
            powers = reduce(times, [power(own[name], k, times) for name, k in monomial])
            for term, gain in times({(): coefficient}, powers).items():
                if gain is None or any(n > target.get(b, 0) for b, n in gain.items()):
                    excess.append(term)
                else:
                    for b, n in gain.items():
                        sources.setdefault(b, {})[term] = n
    return sources, excess
