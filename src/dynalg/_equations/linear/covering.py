"""Linear inequalities whose lesser side is constant, such as B ≤ A·X.

Only the components of X that give some component of B can help, and division finds them all.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count
from math import lcm

from dynalg._algebra.printing import describe
from dynalg._equations.common.answers import Stream, remembered
from dynalg._equations.common.domains import Domains
from dynalg._equations.common.free import FreeCycles
from dynalg._equations.common.relations import Assignment, Relation, quoted
from dynalg._equations.linear.rows import Natives, Vector
from dynalg._equations.linear.skeletons import Lift, Reduced
from dynalg._numbers.integers import alcm, divisors
from dynalg._numbers.programs import Bound
from dynalg._runtime.watch import checkpoint
from dynalg._solving.explain import Record
from dynalg._solving.words import WordDivider
from dynalg._trees.components import Component, component_size, in_rising_order
from dynalg._trees.word import BARE


def suppliers(b: Component, a: Component, divider: WordDivider) -> Iterator[Component]:
    """Yield each x for which b is a component of a·x. The two words may meet at any rotation."""
    if b[1] % a[1] == 0:
        for start in range(a[0].period):
            checkpoint()
            if x := divider.word_quotient(b[0], a[0].rotated(start)):
                shortest = lcm(x.period, alcm(a[1], b[1]))
                yield from ((x.least(), shortest * n) for n in divisors(b[1] // shortest))


class Covering(Reduced):
    """Their solutions. The components that help are native, and so is the least one that does not.

    That one, the *stand-in*, stands for all the others.
    """

    def __init__(self, relations: Sequence[Relation], domains: Domains, divider: WordDivider):
        self._helpful: dict[str, set[Component]] = {name: set() for name in domains}
        self.why = (
            f"no numbers of copies of the components that can help satisfy {quoted(relations)}"
        )
        for relation in relations:
            terms = [(m[0][0], a) for m, parts in relation.terms.items() if m for a in parts]
            for b in in_rising_order(c for c, n in relation.terms.get((), {}).items() if n > 0):
                found = [(name, x) for name, a in terms for x in suppliers(b, a, divider)]
                found = [(y, x) for y, x in found if x[0] is BARE or not domains[y].permutation]
                for name, x in found:
                    self._helpful[name].add(x)
                if not found:
                    self.why = (
                        f"in {relation.quoted()}, no component of {' or '.join(relation.unknowns)} "
                        f"gives the left side's {describe({b: 1})}"
                    )
        self._domains = domains
        self._others = {name: remembered(partial(self._useless, name)) for name in domains}
        self._stand_ins = {x: next(c for _, c in self._others[x]() if c) for x in domains}
        super().__init__(relations, domains, divider)

    def _useless(self, name: str) -> Stream[Component]:
        kind = self._domains[name]._replace(connected=True)
        for size, values in FreeCycles(name, lambda: count(1), kind).rising():
            x = next(iter(values[name])) if values else None
            yield size, None if x in self._helpful[name] else x

    def explain(self, record: Record) -> None:
        super().explain(record)
        for name, stand_in in self._stand_ins.items():
            record.remark(f"In {name}, {describe({stand_in: 1})} stands for all that do not help.")

    def _natives(self, deciding: bool) -> Iterator[tuple[int | None, Natives]]:
        yield None, {x: in_rising_order([*self._helpful[x], c]) for x, c in self._stand_ins.items()}

    def _can_lift(self, names: Sequence[str]) -> bool:
        ((_, natives),) = self._natives(False)
        stand_ins: Vector = {(name, self._stand_ins[name]): 1 for name in names}
        return self._program(natives).solution([Bound(stand_ins, 1)]) is not None

    def _lifts(self, native: Vector) -> Iterator[Lift]:
        for name, stand_in in self._stand_ins.items():
            if (name, stand_in) in native:
                yield Lift({(name, stand_in): 1}, partial(self._replacements, name))

    def _replacements(self, name: str) -> Stream[Assignment]:
        least = component_size(stand_in := self._stand_ins[name])
        for size, x in self._others[name]():
            if size >= least and x != stand_in:
                yield size - least, x and {name: {x: 1}}
