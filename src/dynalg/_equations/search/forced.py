"""The parts that an unknown must hold."""

from itertools import chain, product, repeat

from dynalg._algebra.monomial import degree_of
from dynalg._equations.common.relations import Assignment, Relation
from dynalg._numbers.multiset import add_to
from dynalg._runtime.watch import checkpoint
from dynalg._trees.product import Multiplier
from dynalg._trees.word import BARE


def without_forced_parts(
    relations: list[Relation], multiplier: Multiplier
) -> tuple[list[Relation], Assignment]:
    """Take out of each unknown what it must hold, so that the search need not generate that.

    If all that varies on one side is k·X, then X holds the other side's constant, divided by k.
    """
    forced: Assignment = {}
    nonlinear = {name for r in relations for m in r.terms if degree_of(m) > 1 for name, _ in m}
    sides = list(product(range(len(relations)), (1, -1)))
    for at, sign in chain.from_iterable(repeat(sides, len(relations))):
        checkpoint()
        terms = relations[at].terms
        facing = [
            m for m, parts in terms.items() if m and any(n * sign < 0 for n in parts.values())
        ]
        if len(facing) != 1 or (sign < 0 and not relations[at].exact):
            continue
        (alone,), constant = facing, terms.get((), {})
        if (name := alone[0][0]) in nonlinear or terms[alone].keys() != {(BARE, 1)}:
            continue
        if part := {c: -(n // terms[alone][BARE, 1]) for c, n in constant.items() if n * sign > 0}:
            add_to(forced.setdefault(name, {}), part)
            gains = [multiplier.systems(r.terms.get(alone, {}), part) for r in relations]
            relations = [
                Relation(r.terms | {(): add_to(gain, r.terms.get((), {}))}, r.exact)
                for r, gain in zip(relations, gains, strict=True)
            ]
    return relations, forced
