"""A network's bits as the variables of diagrams, and its step as an operation on them."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from dynalg._bdd.manager import Diagram, Store
from dynalg._kernels.arrange import arranged
from dynalg._networks.model.circuit import Circuit
from dynalg._networks.model.encoding import Step

# Rules are joined up to this many nodes, so that a step takes few passes.
_CLUSTER = 2000
_ORDERS = 4  # Annealed orders, of which the best is kept.
_MOVES = 20  # For each pair of bits, in each of them.


class Effort(NamedTuple):
    """What one route may spend."""

    steps: int | None = None
    share: int = 1  # It has one of this many equal parts of the memory.
    seed: int = 0


class Layout:
    """Each bit has two levels in a row: for its value now, and for its next.

    The order keeps each rule's bits close together.
    """

    def __init__(self, bits: Sequence[int], steps: Iterable[Step], effort: Effort) -> None:
        index, n = {bit: at for at, bit in enumerate(bits)}, len(bits)
        links = {
            frozenset([index[bit], *[index[read] for read in reads]])
            for step in steps
            for bit, reads in step.reads().items()
        }
        sets, moves = sorted(map(sorted, links)), _MOVES * n * n
        tries = [arranged(n, sets, _ORDERS * effort.seed + at, moves) for at in range(_ORDERS)]
        self.order = [bits[at] for at in min(tries)[1]]
        self.levels = {bit: 2 * place for place, bit in enumerate(self.order)}
        self.store = Store(2 * n, n + 1, effort.share)
        self.store.most_steps = effort.steps

    def rules(self, step: Step) -> dict[int, Diagram]:
        """Return the set in which each bit is on next, by the bit's level."""
        sets = self.sets(step.circuit, list(step.nexts.values()))
        return {self.levels[bit]: found for bit, found in zip(step.nexts, sets, strict=True)}

    def at_states(self, values: Mapping[int, Mapping[int, int]], bits: Collection[int]) -> Diagram:
        """Return the function of some bits that has these multisets in these few states."""
        store = self.store
        layer = {state: store.leaf(multiset) for state, multiset in values.items()}
        for bit in [bit for bit in reversed(self.order) if bit in bits]:
            variable, none = self.variable(bit), store.false
            layer = {
                low: store.choose(variable, layer.get(low | 1 << bit, none), layer.get(low, none))
                for low in {state & ~(1 << bit) for state in layer}
            }
        return layer[0]

    def variable(self, bit: int) -> Diagram:
        """Return the set in which a bit is on."""
        return self.store.variable(self.levels[bit])

    def sets(self, circuit: Circuit, gates: Sequence[int]) -> list[Diagram]:
        """Return the set in which each gate is on."""
        return self.store.gates(circuit, gates, self.variable)


class Push:
    """Moves a function one step forward: each state gets the sum over its predecessors."""

    def __init__(self, layout: Layout, step: Step, sources: Collection[int]) -> None:
        """The function is of the bits `sources`, and the result of those that `step` sets."""
        self._store = store = layout.store
        levels = layout.levels
        # A bit that keeps its value keeps its variable too.
        kept = {
            bit for bit, gate in step.nexts.items() if step.circuit.gates[gate] == ("is", bit, 1)
        }
        moving = step.part(step.nexts.keys() - kept)
        rules = layout.rules(moving)
        reads = {bit: set(read) - kept for bit, read in moving.reads().items()}
        readers = Counter([bit for read in reads.values() for bit in read])
        relation, spent = store.true, set(sources) - kept - readers.keys()
        self._parts: list[tuple[Diagram, Diagram]] = []
        for bit in _schedule(reads, levels):
            following = store.variable(levels[bit] + 1)
            rule = store.differ(store.without(store.true, following), rules[levels[bit]])
            joined = store.only(relation, rule)
            if store.size(joined) > _CLUSTER:
                self._parts.append((relation, store.cube([levels[b] for b in spent])))
                joined, spent = rule, set()
            relation = joined
            readers.subtract(reads[bit])
            spent |= {read for read in reads[bit] if not readers[read]}
        self._parts.append((relation, store.cube([levels[b] for b in spent])))
        self._renaming = {levels[bit] + 1: layout.variable(bit) for bit in moving.nexts}

    def __call__(self, f: Diagram, is_set: bool = False) -> Diagram:
        for relation, cube in self._parts:
            f = self._store.summed(f, relation, cube, is_set)
        return self._store.mapped(f, self._renaming)


def _schedule(reads: dict[int, set[int]], levels: dict[int, int]) -> Iterator[int]:
    """Take next the rule that frees the most bits, less those that it is the first to read."""
    readers = Counter([bit for read in reads.values() for bit in read])
    left, seen = set(reads), set[int]()

    def gain(bit: int) -> tuple[int, int]:
        freed = sum([readers[read] == 1 for read in reads[bit]])
        return freed - len(reads[bit] - seen), levels[bit]

    while left:
        yield (bit := max(left, key=gain))
        left.remove(bit)
        readers.subtract(reads[bit])
        seen |= reads[bit]
