"""Percolation: what constants and equal rules settle, and the core that is left.

After one step, a bit whose rule is constant is known, and two bits with the same rule are equal.
Putting that into the rules that read them settles more bits, round after round. Of the rest, those
that feed no feedback loop only follow the others. What is left is the *core*.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate

from dynalg._networks.model.circuit import FALSE, TRUE
from dynalg._networks.model.encoding import Simulator, Step, transposed
from dynalg._networks.structure.support import Simplifier, substituted
from dynalg._runtime.caching import cached_property


class Reduction:
    """A network as a few `opening` steps, and then a `core` that has the same attractors."""

    def __init__(self, whole: Step, simplify: Simplifier) -> None:
        self.whole = whole
        self._rules = dict(whole.nexts)
        self._settled: dict[int, int] = {}  # A constant, another bit or its negation, for each.
        self._replaced: list[dict[int, int]] = []  # The rules that each round did away with.
        self._percolate(simplify)
        self._followers = self._drop_followers()
        self.core = Step(whole.circuit, self._rules)

    def _percolate(self, simplify: Simplifier) -> None:
        circuit, rules = self.whole.circuit, self._rules
        readers: dict[int, list[int]] = defaultdict(list)
        for bit, reads in self.whole.reads().items():
            for read in reads:
                readers[read].append(bit)
        known = {FALSE: FALSE, TRUE: TRUE}  # What a bit with each of these rules is, a step later.
        inputs = self.whole.frozen()  # Of two bits with one rule, the first stays.
        changed = sorted(rules, key=lambda bit: bit not in inputs)
        while True:
            fresh = {}
            for bit in changed:
                if rules[bit] in known:
                    fresh[bit] = known[rules[bit]]
                else:
                    known[rules[bit]] = own = circuit.has_level(bit, 1)
                    known[circuit.not_(rules[bit])] = circuit.not_(own)
            if not fresh:
                return
            self._settled |= fresh
            self._replaced.append(replaced := {bit: rules.pop(bit) for bit in fresh})
            touched = {reader for bit in fresh for reader in readers[bit] if reader in rules}
            for bit, value in fresh.items():
                for other in circuit.mentions([value]):
                    readers[other] += readers[bit]
            changed = []
            for bit in sorted(touched):
                gate = simplify.gate(substituted(circuit, [rules[bit]], fresh)[0])
                if gate != rules[bit]:
                    replaced[bit], rules[bit] = rules[bit], gate
                    changed.append(bit)

    def _drop_followers(self) -> dict[int, int]:
        """Take out the bits that nothing reads, until there are none. Return their rules."""
        reads = Step(self.whole.circuit, self._rules).reads()
        readers = Counter([read for some in reads.values() for read in some])
        unread = [bit for bit in reads if not readers[bit]]
        for bit in unread:  # The list grows.
            readers.subtract(reads[bit])
            unread += [read for read in reads[bit] if not readers[read]]
        return {bit: self._rules.pop(bit) for bit in unread}

    @cached_property
    def opening(self) -> list[Step]:
        """A step for each round, giving just the bits that the next reads, or else the core's."""
        circuit, rules = self.whole.circuit, self._rules | self._followers
        steps, needed = [], list(self._rules)
        for replaced in reversed(self._replaced):
            rules |= replaced
            steps.append(Step(circuit, rules).part(needed))
            needed = circuit.mentions(steps[-1].nexts.values())
        return steps[::-1]

    def lifted(self, cycles: Sequence[Sequence[int]]) -> list[int]:
        """Fill in the other bits of the core's cycles. Return their states, one after another."""
        circuit, states = self.whole.circuit, [state for cycle in cycles for state in cycle]
        n, on = len(self.whole.nexts), (1 << len(states)) - 1
        planes = dict(enumerate(transposed(states, n)))
        lasts: dict[int, int] = defaultdict(int)  # For each length, the cycles' last states.
        for cycle, end in zip(cycles, accumulate(map(len, cycles)), strict=True):
            lasts[len(cycle)] |= 1 << end - 1
        others = on ^ sum(lasts.values())

        def value(gate: int) -> int:
            plane: int = Simulator(Step(circuit, {0: gate})).planes(planes, on)[0]
            return plane

        for bit, rule in reversed(self._followers.items()):  # Each has its rule's value, one later.
            plane = value(rule)
            wrapped = [(plane & last) >> length - 1 for length, last in lasts.items()]
            planes[bit] = (plane & others) << 1 | sum(wrapped)
        for bit, gate in reversed(self._settled.items()):
            planes[bit] = value(gate)
        return transposed([planes[bit] for bit in range(n)], len(states))
