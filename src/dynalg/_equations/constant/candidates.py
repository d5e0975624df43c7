"""The components that each unknown can have, when the other side is constant.

If X stands in a term A·X^k, a component a of A and a component x of X give a component of B whose
word is word(a)·word(x)^k, and whose length is the lcm of theirs. So division finds every x.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from math import lcm
from typing import NamedTuple

from dynalg._algebra.monomial import Monomial
from dynalg._algebra.system import from_parts, parts_of
from dynalg._equations.common.domains import Domains
from dynalg._equations.common.relations import Relation
from dynalg._factoring.api import divisors_of
from dynalg._numbers.integers import alcm, capped_power, divisors
from dynalg._numbers.multiset import add_to, contains
from dynalg._runtime.watch import Stage
from dynalg._solving.words import WordDivider
from dynalg._trees.components import (
    Component,
    Components,
    component_size,
    in_rising_order,
    size_of,
)
from dynalg._trees.powers import raised
from dynalg._trees.word import BARE, Word


class BoundingTerm(NamedTuple):
    """A term that is not 0 unless its unknown is, and that has to be part of `target`."""

    coefficient: Components
    exponent: int
    partners: Monomial
    target: Components


def bounding_terms(
    relations: Sequence[Relation], domains: Domains
) -> dict[str, list[BoundingTerm]]:
    """Find, in relations with a constant side, the terms that bound each unknown."""
    found: dict[str, list[BoundingTerm]] = {name: [] for r in relations for name in r.unknowns}
    for relation in relations:
        target = relation.target
        for monomial, coefficient in relation.terms.items():
            for name, exponent in monomial:
                partners = tuple([factor for factor in monomial if factor[0] != name])
                if all(domains[other].low for other, _ in partners):
                    found[name].append(BoundingTerm(coefficient, exponent, partners, target))
    return found


def candidates(
    bounding: dict[str, list[BoundingTerm]], domains: Domains, divider: WordDivider
) -> dict[str, list[Component]]:
    """List each unknown's possible components. Each domain has a greatest size."""
    found: dict[str, list[Component]] = {}
    with Stage("finding candidates", None, "components") as stage:
        finder = _Finder(divider, stage)
        for name, term in _in_finding_order(bounding):
            most = domains[name].high or 0
            if domains[name].permutation:
                some = _bare_cycles(bounding[name][0], most)
            elif term:
                some = finder.by_division(term, found, most)
            else:
                some = finder.by_factoring(bounding[name][0].target, most)
            alone = [term for term in bounding[name] if not term.partners]
            found[name] = in_rising_order(
                x for x in some if all(finder.fits(term, x) for term in alone)
            )
    return found


def _in_finding_order(
    bounding: dict[str, list[BoundingTerm]],
) -> Iterator[tuple[str, BoundingTerm | None]]:
    """Yield each unknown with its tightest term whose partners came before, if any has one."""
    pairs = [(name, term) for name, some in bounding.items() for term in some]
    pairs.sort(key=lambda p: (len(p[1].partners), -p[1].exponent, -size_of(p[1].coefficient)))
    partner_in: dict[str, list[int]] = {name: [] for name in bounding}
    for at, (_, term) in enumerate(pairs):
        for other, _ in term.partners:
            partner_in[other].append(at)
    ready = [at for at, (_, term) in enumerate(pairs) if not term.partners]
    for unreached in bounding:
        while unreached in partner_in:
            name, best = pairs[heapq.heappop(ready)] if ready else (unreached, None)
            if name in partner_in:
                yield name, best
                for at in partner_in.pop(name):
                    if all(other not in partner_in for other, _ in pairs[at][1].partners):
                        heapq.heappush(ready, at)


class _Finder:
    def __init__(self, divider: WordDivider, stage: Stage) -> None:
        self._divider = divider
        self._stage = stage

    def fits(self, term: BoundingTerm, x: Component) -> bool:
        """Tell whether A·x^k is part of the target."""
        power, total = raised({x: 1}, term.exponent, self._divider), dict[Component, int]()
        for a in in_rising_order(term.coefficient):
            gain = self._divider.systems({a: term.coefficient[a]}, power)
            add_to(total, gain)
            if any(total[b] > term.target.get(b, 0) for b in gain):
                return False
        return True

    def by_division(
        self, term: BoundingTerm, known: dict[str, list[Component]], most: int
    ) -> set[Component]:
        """Divide by one component of the rest of the term. A large one is the most telling."""
        anchors, room = {in_rising_order(term.coefficient)[-1]}, size_of(term.target)
        for other, k in term.partners:
            anchors = {
                in_rising_order(self._divider.systems({a: 1}, raised({y: 1}, k, self._divider)))[-1]
                for a in anchors
                for y in known[other]
                if component_size(a) * capped_power(component_size(y), k, room) <= room
            }
        found: set[Component] = set()
        for a, length in anchors:
            for b, bound in term.target:
                self._stage.advance()
                if bound % length == 0 and a.size <= b.size and b.period % a.period == 0:
                    x = self._divider.word_quotient(b, a)
                    if x is not None and term.exponent > 1:
                        x = self._divider.word_root(x, term.exponent)
                    if x is not None and x.size <= most and not x.shift():
                        found.update(_lengthened(x, alcm(length, bound), bound, most))
        return found

    def by_factoring(self, target: Components, most: int) -> set[Component]:
        """With no known partner, take the connected factors of the parts that a product can be.

        Two words of periods p and q multiply to gcd(p, q) words of one height. The least of them
        has the period lcm(p, q), and each lies on a cycle of the same length in the target.
        """
        found: set[Component] = set()
        for least, bound in target:
            peers = [
                (u, least.period)
                for u, length in target
                if length == bound and u.height == least.height and least.period % u.period == 0
            ]
            there = {(u, p): target[u, bound] for u, p in peers}
            for ways in divisors(least.period, sum(there.values())):
                for others in combinations_with_replacement(peers, ways - 1):
                    self._stage.advance()
                    part: Components = {(least, least.period): 1}
                    for other in others:
                        add_to(part, {other: 1})
                    for divisor in divisors_of(from_parts(part)) if contains(there, part) else ():
                        if sum(parts_of(divisor).values()) == 1:
                            ((x, _),) = parts_of(divisor)
                            found.update(_lengthened(x, 1, bound, most))
        return found


def _bare_cycles(term: BoundingTerm, most: int) -> set[Component]:
    """The lcm of a cycle's length with any in the coefficient divides one in the target."""
    _, length = in_rising_order(term.coefficient)[-1]
    bounds = {bound for _, bound in term.target if bound % length == 0}
    return {
        x
        for bound in bounds
        for x in _lengthened(BARE, 1 if term.partners else alcm(length, bound), bound, most)
    }


def _lengthened(x: Word, shortest: int, longest: int, most: int) -> Iterator[Component]:
    """Put a word on each cycle between two lengths under division, within `most` states."""
    shortest = lcm(shortest, x.period)
    if longest % shortest == 0:
        for times in divisors(longest // shortest, most // component_size((x, shortest))):
            yield x, shortest * times
