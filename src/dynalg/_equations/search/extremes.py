"""What the greatest and the least words of two sides prove. They multiply, as leading terms do.

In P ≤ Q, no word of P is above all the words of Q, and none is below them all. A word with a
transient is above the bare one.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dynalg._algebra.monomial import Monomial
from dynalg._algebra.printing import describe
from dynalg._equations.common.domains import Domains
from dynalg._equations.common.relations import Relation
from dynalg._trees.components import in_rising_order
from dynalg._trees.word import Word, ascending_word, word_order

_LONGEST_PERIOD = 64  # Every rotation of a word is compared.


class Verdict(NamedTuple):
    """Unless an unknown of a term is 0, there is no solution or, if named, one is a permutation."""

    relation: Relation
    term: Monomial
    permutation: str | None
    extreme: str  # "greater" or "less".


def verdicts(relations: Sequence[Relation], domains: Domains) -> Iterator[Verdict]:
    """Find each term whose extreme word is beyond those of all the terms on the other side."""
    for relation in relations:
        if all(u.period <= _LONGEST_PERIOD for a in relation.terms.values() for u, _ in a):
            for side in (1, -1) if relation.exact else (1,):
                for way in (1, -1):
                    yield from _beyond(relation, domains, side, way)


def _beyond(relation: Relation, domains: Domains, side: int, way: int) -> Iterator[Verdict]:
    def extremes(sign: int) -> Iterator[tuple[Monomial, dict[str, int], Word]]:
        for m, parts in relation.terms.items():
            words = [u for (u, _), n in parts.items() if n * sign > 0]
            if turned := [u.rotated(at) for u in words for at in range(u.period)]:
                powers = {x: k for x, k in m if not domains[x].permutation}
                yield m, powers, (max if way > 0 else min)(turned, key=ascending_word)

    others = list(extremes(-side))
    for term, powers, a in extremes(side):
        spare: set[str] | None = None  # The unknowns of which it has more than each term that ties.
        for _, rival, b in others:
            gaps = {x: way * (powers.get(x, 0) - rival.get(x, 0)) for x in powers | rival}
            if (lead := way * word_order(a, b)) < 0 or min(gaps.values(), default=0) < 0:
                break
            if lead == 0:
                spare = {x for x in (gaps if spare is None else spare) if gaps.get(x)}
        else:
            if spare is None or (spare and way > 0):
                yield Verdict(
                    relation, term, (spare and min(spare)) or None, "greater" if way > 0 else "less"
                )


def unmatched_constant(relation: Relation) -> str | None:
    """Find a constant component that nothing on the other side can match.

    A product's cycle is a multiple of each factor's, and its trees are at least as tall.
    """
    constant = relation.terms.get((), {})
    for sign in (1, -1) if relation.exact else (1,):
        others = {
            (u.height, length)
            for m, parts in relation.terms.items()
            for (u, length), n in parts.items()
            if m and n * sign < 0
        }
        unmatched = [
            (u, length)
            for (u, length), n in constant.items()
            if n * sign > 0 and all(h > u.height or length % k for h, k in others)
        ]
        if unmatched:
            part = describe({(least := in_rising_order(unmatched)[0]): 1})
            here, there = ("left", "right")[::sign]
            lengths = {
                k for a in relation.terms.values() for (_, k), n in a.items() if n * sign < 0
            }
            if relation.unknowns and least[1] == 1 and 1 not in lengths:
                return (
                    f"in {relation.quoted()}, the {here} side has a fixed point, but the {there} "
                    "side has no fixed point, since none of its coefficients has one"
                )
            return f"{relation.quoted()} has {part} on one side, which the other cannot have"
    return None
