"""A manager of multi-terminal BDDs: unique table, operation cache and garbage collection.

A terminal is a multiset of labels. The empty one is false and {0: 1} is true, so a set is a diagram
like any other. A variable is any integer, and only the manager knows its level in the order.
"""

from bisect import bisect
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple
from weakref import WeakSet

import numpy as np

from dynalg._bdd.reordering import ROOM, sifted
from dynalg._kernels import bdd as kernel
from dynalg._kernels.bdd import BOTTOM, LIMB, NODES, POOL, STEPS
from dynalg._kernels.runner import CHUNK, Ints, chunks
from dynalg._runtime.errors import LimitError
from dynalg._runtime.limits import limits, too_large
from dynalg._runtime.watch import checkpoint

_FEWEST_NODES = 1 << 12
_COLLECT_FROM = 1 << 18  # Fewer nodes fit the processor's cache, dead ones and all.
# A node, its bucket, its share of the cache and two marks; and half as much again while it moves.
_NODE_BYTES = 66
_WORD_BYTES = 12
_SIFTED_NODE_BYTES = 52  # A node, its uses, and its slots in one variable's table.
_INTERPRETED_OPERATIONS = 1 << 14
_VISITS_AN_OPERATION = 4  # Sifting visits about this many nodes in the time of one operation.
_DEARER_FROM = (1 << 20, 1 << 21, 1 << 22)  # Nodes, past each of which an operation is slower.
_STEP_WORK = 2  # An interpreted step takes about as long as peeling this many states.


Multiset = dict[int, int]  # From labels to their counts.


class OverBudgetError(LimitError):
    """A manager has done the work that it was allowed, so that another way may be tried."""


class Diagram:
    """A function from assignments to multisets: a handle on a node. It keeps its nodes alive."""

    __slots__ = ("__weakref__", "node")

    def __init__(self, node: int) -> None:
        self.node = node

    def __bool__(self) -> bool:
        return self.node != 0


class Nodes(NamedTuple):
    """One diagram, copied out, with its nodes by falling level. So the root is last."""

    variables: list[int]  # Those that it was asked for, in the order of that moment.
    places: Ints  # Of each node's variable among them. A terminal comes after them all.
    lows: Ints
    highs: Ints
    terminals: dict[int, Multiset]  # By node.


class Manager:
    """Makes and combines diagrams. Equal functions get the same node."""

    def __init__(self, order: Iterable[int], bits: int = 1, share: int = 1, span: int = 1) -> None:
        """Take the variables from the root down. Counts must stay below 2^`bits`.

        It may use one of `share` equal parts of the limit on memory. Reordering keeps each block of
        `span` variables together.
        """
        self._order = list(order)
        self._level = {variable: level for level, variable in enumerate(self._order)}
        levels = len(self._order)
        self.operations = 0
        self.max_operations: int | None = None
        self.counts_misses = False  # Whether work on more nodes than fit the cache counts for more.
        self._share, self._span = share, span
        self._width = 1 + -(-bits // LIMB)
        self._live: WeakSet[Diagram] = WeakSet()
        self._registers = np.zeros(STEPS + 1, np.int64)
        self._stack = np.zeros(kernel.FRAME * (2 * levels + 4), np.int64)
        self._substitutes = np.zeros(levels + 1, np.int32)
        self._nodes = np.array([BOTTOM, 0, 0, 0], np.int32)
        self._pool = np.zeros(_FEWEST_NODES, np.int64)
        self._registers[NODES] = self._registers[POOL] = 1
        self._literals: dict[int, Diagram] = {}
        self._cubes: dict[frozenset[int], Diagram] = {}
        self._serial = 0
        self._collect_at = _COLLECT_FROM
        self._resize(_FEWEST_NODES)
        self.false = self._held(0)
        self.true = self.terminal({0: 1})

    def ordered(self, variables: Iterable[int]) -> list[int]:
        """Sort some variables from the root down."""
        return sorted(variables, key=self._level.__getitem__)

    def variable(self, variable: int) -> Diagram:
        """Return the set in which one variable is on."""
        if variable not in self._literals:
            self._literals[variable] = self._call(kernel.MAKE, self._level[variable], 0, 1)
        return self._literals[variable]

    def cube(self, variables: Iterable[int]) -> Diagram:
        """Return the set in which all these variables are on."""
        if (key := frozenset(variables)) not in self._cubes:
            found = self.true
            for variable in reversed(self.ordered(key)):
                found = self._call(kernel.MAKE, self._level[variable], 0, found.node)
            self._cubes[key] = found
        return self._cubes[key]

    def terminal(self, multiset: Mapping[int, int]) -> Diagram:
        """Return a constant function."""
        if not multiset:
            return self.false
        words = [len(multiset) * self._width]
        for label, count in sorted(multiset.items()):
            words += [
                label,
                *[count >> LIMB * at & (1 << LIMB) - 1 for at in range(self._width - 1)],
            ]
        start = self._registers[POOL]
        while start + len(words) > len(self._pool):
            self._widen()
        self._pool[start : start + len(words)] = words
        return self._call(kernel.MAKE, BOTTOM, 0, 0)

    def ite(self, where: Diagram, there: Diagram, elsewhere: Diagram) -> Diagram:
        """If-then-else: return one function on a set, and another off it."""
        return self._call(kernel.ITE, where.node, there.node, elsewhere.node)

    def mask(self, f: Diagram, where: Diagram) -> Diagram:
        """Return a function on a set, and nothing off it. For a set, that is the intersection."""
        return self.ite(where, f, self.false)

    def without(self, f: Diagram, where: Diagram) -> Diagram:
        """Return a function off a set, and nothing on it."""
        return self.ite(where, self.false, f)

    def complement(self, f: Diagram) -> Diagram:
        """Return all that is not in a set."""
        return self.without(self.true, f)

    def xor(self, f: Diagram, g: Diagram) -> Diagram:
        """Return the symmetric difference of two sets."""
        return self.ite(f, self.complement(g), g)

    def union(self, f: Diagram, g: Diagram) -> Diagram:
        """Return the union of two sets."""
        return self._call(kernel.OR, f.node, g.node, 0)

    def add(self, f: Diagram, g: Diagram) -> Diagram:
        """Add two functions."""
        return self._call(kernel.ADD, f.node, g.node, 0)

    def sum_over(self, f: Diagram, where: Diagram, cube: Diagram) -> Diagram:
        """Mask a function by a set, and sum it over the variables of a cube."""
        return self._call(kernel.SUM, f.node, where.node, cube.node)

    def and_exists(self, f: Diagram, g: Diagram, cube: Diagram) -> Diagram:
        """Return the relational product: two sets' intersection, with a cube's variables hidden."""
        return self._call(kernel.EXISTS, f.node, g.node, cube.node)

    def compose(
        self,
        f: Diagram,
        substitutes: Mapping[int, Diagram] | None = None,
        terminals: Callable[[Multiset], Mapping[int, int]] | None = None,
    ) -> Diagram:
        """Put sets in place of some variables, all at once, and map the non-empty terminals."""
        found = self._reached([f.node])
        levels = self._nodes[4 * found]
        old = [self._held(node) for node in found[levels == BOTTOM].tolist()]
        new = [
            self.terminal(terminals(self._multiset(d.node))) if d and terminals else d for d in old
        ]
        given, inner = substitutes or {}, _inner(levels)
        sets = [given[v] if v in given else self.variable(v) for v in self._variables(inner)]
        self._substitutes[inner] = [diagram.node for diagram in sets]
        self._images[[diagram.node for diagram in old]] = [diagram.node for diagram in new]
        self._serial += 1
        return self._call(kernel.COMPOSE, f.node, 0, self._serial)

    def nonzero(self, f: Diagram) -> Diagram:
        """Return the set on which a function is not empty."""
        return self.compose(f, terminals=lambda _: {0: 1})

    def size(self, f: Diagram) -> int:
        """Count a diagram's nodes."""
        return len(self._reached([f.node]))

    def support(self, f: Diagram) -> list[int]:
        """Return the variables on which a function depends."""
        return self._variables(_inner(self._nodes[4 * self._reached([f.node])]))

    def export(self, f: Diagram, variables: Iterable[int]) -> Nodes:
        """Copy out a function of some variables."""
        found = self._reached([f.node])
        found = found[np.argsort(-self._nodes[4 * found], kind="stable")]
        rows, variables = self._renumbered(found), self.ordered(variables)
        places = np.searchsorted([*map(self._level.__getitem__, variables), BOTTOM], rows[:, 0])
        terminals = range(np.count_nonzero(rows[:, 0] == BOTTOM))
        multisets = {at: self._multiset(found[at]) for at in terminals}
        lows, highs = (rows[:, column].astype(np.int64) for column in (1, 2))
        return Nodes(variables, places, lows, highs, multisets)

    def _variables(self, levels: Iterable[int]) -> list[int]:
        return [self._order[level] for level in levels]

    def _multiset(self, node: int) -> Multiset:
        start = self._nodes[4 * node + 2]
        words = self._pool[start + 1 : start + 1 + self._pool[start]].tolist()
        counts = words[1 :: self._width]
        for at in range(2, self._width):
            limbs = zip(counts, words[at :: self._width], strict=True)
            counts = [count | limb << LIMB * (at - 1) for count, limb in limbs]
        return dict(zip(words[:: self._width], counts, strict=True))

    def _held(self, node: int) -> Diagram:
        diagram = Diagram(node)
        self._live.add(diagram)
        return diagram

    def _call(self, *call: int) -> Diagram:
        """Run one operation in the kernel, which pauses for the time limit and for more room."""
        registers = self._registers
        registers[: kernel.NODES] = *call, -1, 0
        while True:
            checkpoint()
            if self.max_operations is not None and self.operations > self.max_operations:
                raise OverBudgetError("the decision diagrams took too many operations")
            registers[STEPS] = operations = min(
                CHUNK, max(_INTERPRETED_OPERATIONS, self.operations)
            )
            arrays = (
                self._nodes,
                self._buckets,
                self._cache,
                self._pool,
                self._substitutes,
                self._images,
            )
            status = kernel.run(self._work, *arrays, self._stack, registers, self._width)
            self.operations += (operations - int(registers[STEPS])) * self._price
            if status == kernel.DONE:
                break
            if status == kernel.NO_NODES:
                self._resize(2 * len(self._buckets), self._cache)
            elif status == kernel.NO_POOL:
                self._widen()
        result = self._held(int(registers[kernel.RESULT]))
        if registers[NODES] + registers[POOL] // 4 > self._collect_at:
            self.collect_garbage()
        return result

    @property
    def _price(self) -> int:
        """What an operation counts for."""
        return 1 + bisect(_DEARER_FROM, int(self._registers[NODES])) if self.counts_misses else 1

    @property
    def _work(self) -> int:
        return _STEP_WORK * self.operations

    def _afford(self, nodes: int, words: int) -> None:
        needed = (nodes * _NODE_BYTES + words * _WORD_BYTES) * self._share
        if needed > limits.diagram:
            raise too_large("diagram", needed, "a decision diagram")
        if nodes > kernel.MOST_NODES or words >= 1 << 31:
            raise LimitError("a decision diagram has outgrown the numbering of its nodes")

    def _widen(self) -> None:
        self._afford(len(self._buckets), 2 * len(self._pool))
        self._pool = _extended(self._pool, self._registers[POOL], 2 * len(self._pool))

    def _resize(self, capacity: int, cache: Ints | None = None) -> None:
        """Make room for so many nodes. A cache that is kept must be half as long as the new one."""
        self._afford(capacity, len(self._pool))
        used = int(self._registers[NODES])
        self._nodes = _extended(self._nodes, 4 * used, 4 * capacity)
        self._buckets, self._places = np.zeros((2, capacity), np.int32)
        if cache is None:
            self._cache, self._images = (np.zeros(n * capacity, np.int32) for n in (4, 1))
        else:  # An entry's new slot is one of its two copies.
            self._cache = np.concatenate([cache, cache])
            self._images = _extended(self._images, used, capacity)
        for start, stop in chunks(used, "moving nodes"):
            kernel.rehash(self._work, self._nodes, self._buckets, start, stop)

    def _reached(self, roots: Iterable[int]) -> Ints:
        """Return the nodes below some roots, by rising number."""
        first = list(set(roots))
        found = np.empty(self._registers[NODES], np.int32)
        found[: len(first)], self._places[first] = first, 1
        head, tail = 0, len(first)
        try:
            while head < tail:
                checkpoint()
                arrays = self._nodes, self._places, found
                tail = kernel.reach(self._work, *arrays, head, tail, head + CHUNK)
                head += CHUNK
        finally:
            self._places[found[:tail]] = 0
        self.operations += tail
        return np.sort(found[:tail])

    def _renumbered(self, found: Ints) -> Ints:
        """Return the rows of these nodes, with each child known by its place among them."""
        rows: Ints = self._nodes.reshape(-1, 4).take(found, axis=0)
        numbers = np.empty(self._registers[NODES], np.int32)
        numbers[found] = np.arange(len(found), dtype=np.int32)
        inner = rows[:, 0] < BOTTOM
        for side in (1, 2):
            np.copyto(rows[:, side], numbers.take(rows[:, side], mode="clip"), where=inner)
        return rows

    def reorder(self, operations: int) -> None:
        """Change the variable order so that the diagrams that are held have fewer nodes.

        It stops after about so many operations, and does nothing if the memory has no room for it.
        """
        self.collect_garbage()
        used = int(self._registers[NODES])
        held = len(self._buckets) * _NODE_BYTES + len(self._pool) * _WORD_BYTES
        if (held + used * ROOM * _SIFTED_NODE_BYTES) * self._share > limits.diagram:
            return
        if self.max_operations is not None:
            operations = min(operations, self.max_operations - self.operations)
        pace = 1 if self.counts_misses and used > _COLLECT_FROM else _VISITS_AN_OPERATION
        roots, visits = [diagram.node for diagram in self._live], operations * pace
        nodes, moves, visited = sifted(
            self._nodes[: 4 * used], roots, self._span, visits, self._work
        )
        self._order = [self._order[moves.get(at, at)] for at in range(len(self._order))]
        self._level = {variable: level for level, variable in enumerate(self._order)}
        self._nodes, self._registers[NODES] = nodes, len(nodes) // 4
        self._places = np.zeros(len(nodes) // 4, np.int32)
        self.operations += visited // pace
        self.collect_garbage()

    def collect_garbage(self) -> None:
        """Drop the nodes that no diagram holds, and with them the cache."""
        live = list(self._live)
        found = self._reached([diagram.node for diagram in live])
        rows = self._renumbered(found)
        places = np.searchsorted(found, np.array([d.node for d in live], found.dtype))
        for diagram, place in zip(live, places.tolist(), strict=True):
            diagram.node = place
        terminals = np.flatnonzero(rows[:, 0] == BOTTOM)
        starts = rows[terminals, 2]
        lengths = self._pool[starts] + 1
        rows[terminals, 2] = np.cumsum(lengths) - lengths
        kept = np.repeat(starts - rows[terminals, 2], lengths)
        kept += np.arange(len(kept), dtype=kept.dtype)
        self._pool = _extended(self._pool[kept], len(kept), 2 * len(kept) + _FEWEST_NODES)
        self._nodes = rows.ravel()
        self._registers[NODES], self._registers[POOL] = len(found), len(kept)
        self._collect_at = max(_COLLECT_FROM, 3 * (len(found) + len(kept) // 4))
        wanted = 1 << (self._collect_at + len(found)).bit_length()
        self._resize(min(len(self._buckets), wanted))


def _inner(levels: Ints) -> list[int]:
    return list(np.flatnonzero(np.bincount(levels[levels < BOTTOM])).tolist())


def _extended(array: Ints, used: int, length: int) -> Ints:
    longer = np.empty(length, array.dtype)
    longer[:used] = array[:used]
    return longer
