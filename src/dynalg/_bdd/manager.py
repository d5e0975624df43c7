"""The nodes of some diagrams, within a budget of memory."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple
from weakref import WeakSet

import numpy as np

from dynalg._kernels import bdd as kernel
from dynalg._kernels.bdd import BOTTOM, LIMB, NODES, POOL, STEPS
from dynalg._kernels.runner import CHUNK, Ints, chunks
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._runtime.errors import LimitError
from dynalg._runtime.limits import limits, too_large
from dynalg._runtime.watch import checkpoint

_FEWEST_NODES = 1 << 12
_SWEEP_FROM = 1 << 18  # Fewer nodes fit the processor's cache, dead ones and all.
# A node, its bucket, its share of the cache and two marks; and half as much again while it moves.
_NODE_BYTES = 66
_WORD_BYTES = 12
_INTERPRETED_STEPS = 1 << 14
_STEP_WORK = 2  # An interpreted step takes about as long as peeling this many states.


class OutOfStepsError(LimitError):
    """A store has done the work that it was allowed, so that another way may be tried."""


class Diagram:
    """A function from states to multisets. It keeps its nodes alive."""

    __slots__ = ("__weakref__", "node")

    def __init__(self, node: int) -> None:
        self.node = node

    def __bool__(self) -> bool:
        return self.node != 0


class Nodes(NamedTuple):
    """One diagram, copied out. Children come before their parents, and the root is last."""

    levels: Ints
    lows: Ints
    highs: Ints
    leaves: dict[int, dict[int, int]]  # The multiset of each node that is a leaf.


class Store:
    """Makes and combines diagrams over so many levels, whose counts stay below 2^`bits`."""

    def __init__(self, levels: int, bits: int = 1, share: int = 1) -> None:
        """It may use one of `share` equal parts of the limit on memory."""
        self.steps = 0
        self.most_steps: int | None = None
        self._share = share
        self._width = 1 + -(-bits // LIMB)
        self._live: WeakSet[Diagram] = WeakSet()
        self._marks = np.zeros(STEPS + 1, np.int64)
        self._stack = np.zeros(kernel.FRAME * (2 * levels + 4), np.int64)
        self._rules = np.zeros(levels + 1, np.int32)
        self._nodes = np.array([BOTTOM, 0, 0, 0], np.int32)
        self._pool = np.zeros(_FEWEST_NODES, np.int64)
        self._marks[NODES] = self._marks[POOL] = 1
        self._serial = 0
        self._sweep_at = _SWEEP_FROM
        self._resize(_FEWEST_NODES)
        self.false = self._held(0)
        self.true = self.leaf({0: 1})

    def variable(self, level: int) -> Diagram:
        """Return the set in which one variable is on."""
        return self._call(kernel.MAKE, level, 0, 1)

    def cube(self, levels: Iterable[int]) -> Diagram:
        """Return the set in which all these variables are on."""
        found = self.true
        for level in sorted(levels, reverse=True):
            found = self._call(kernel.MAKE, level, 0, found.node)
        return found

    def leaf(self, multiset: Mapping[int, int]) -> Diagram:
        """Return a constant function."""
        if not multiset:
            return self.false
        words = [len(multiset) * self._width]
        for label, count in sorted(multiset.items()):
            words += [
                label,
                *[count >> LIMB * at & (1 << LIMB) - 1 for at in range(self._width - 1)],
            ]
        start = self._marks[POOL]
        while start + len(words) > len(self._pool):
            self._widen()
        self._pool[start : start + len(words)] = words
        return self._call(kernel.MAKE, BOTTOM, 0, 0)

    def choose(self, where: Diagram, there: Diagram, elsewhere: Diagram) -> Diagram:
        """Return one function on a set, and another off it."""
        return self._call(kernel.ITE, where.node, there.node, elsewhere.node)

    def only(self, f: Diagram, where: Diagram) -> Diagram:
        """Return a function on a set, and nothing off it."""
        return self.choose(where, f, self.false)

    def without(self, f: Diagram, where: Diagram) -> Diagram:
        """Return a function off a set, and nothing on it."""
        return self.choose(where, self.false, f)

    def differ(self, f: Diagram, g: Diagram) -> Diagram:
        """Return the states that are in just one of two sets."""
        return self.choose(f, self.without(self.true, g), g)

    def union(self, f: Diagram, g: Diagram) -> Diagram:
        """Return the states that are in either of two sets."""
        return self._call(kernel.OR, f.node, g.node, 0)

    def add(self, f: Diagram, g: Diagram) -> Diagram:
        """Add two functions."""
        return self._call(kernel.ADD, f.node, g.node, 0)

    def summed(self, f: Diagram, where: Diagram, cube: Diagram, is_set: bool) -> Diagram:
        """Sum a function, on a set, over the variables of a cube. For a set, take the union."""
        return self._call(kernel.ANY if is_set else kernel.SUM, f.node, where.node, cube.node)

    def mapped(
        self,
        f: Diagram,
        rules: Mapping[int, Diagram] | None = None,
        leaves: Callable[[dict[int, int]], Mapping[int, int]] | None = None,
    ) -> Diagram:
        """Put sets in place of some variables, and change each multiset that is not empty."""
        found = self._reached([f.node])
        levels = self._nodes[4 * found]
        old = [self._held(node) for node in found[levels == BOTTOM].tolist()]
        new = [self.leaf(leaves(self._multiset(d.node))) if d and leaves else d for d in old]
        given = rules or {}
        sets = {at: given[at] if at in given else self.variable(at) for at in _inner(levels)}
        self._rules[list(sets)] = [diagram.node for diagram in sets.values()]
        self._images[[diagram.node for diagram in old]] = [diagram.node for diagram in new]
        self._serial += 1
        return self._call(kernel.MAP, f.node, 0, self._serial)

    def support(self, f: Diagram) -> Diagram:
        """Return the set of states whose multisets are not empty."""
        return self.mapped(f, leaves=lambda _: {0: 1})

    def gates(
        self, circuit: Circuit, outputs: Sequence[int], test: Callable[[int], Diagram]
    ) -> list[Diagram]:
        """Return the sets of some gates of a circuit on bits, given the set of each bit."""
        made = {FALSE: self.false, TRUE: self.true}
        build = {"&": self.only, "|": self.union, "^": self.differ}
        cone = circuit.cone(outputs)
        last = {gate: number for number in cone for gate in circuit.inputs(number)}
        last |= dict.fromkeys([FALSE, TRUE, *outputs], 0)
        for number in cone:
            operator, left, right = circuit.gates[number]
            made[number] = (
                test(left) if operator == "is" else build[operator](made[left], made[right])
            )
            for gate in circuit.inputs(number):
                if last[gate] == number:
                    del made[gate]
        return [made[gate] for gate in outputs]

    def size(self, f: Diagram) -> int:
        """Count a diagram's nodes."""
        return len(self._reached([f.node]))

    def levels(self, f: Diagram) -> list[int]:
        """Return the variables on which a function depends."""
        return _inner(self._nodes[4 * self._reached([f.node])])

    def copied(self, f: Diagram) -> Nodes:
        """Return a diagram as arrays of its own."""
        found = self._reached([f.node])
        rows = self._renumbered(found)
        leaves = np.flatnonzero(rows[:, 0] == BOTTOM).tolist()
        multisets = {at: self._multiset(found[at]) for at in leaves}
        levels, lows, highs = (rows[:, column].astype(np.int64) for column in range(3))
        return Nodes(levels, lows, highs, multisets)

    def _multiset(self, node: int) -> dict[int, int]:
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
        marks = self._marks
        marks[: kernel.NODES] = *call, -1, 0
        while True:
            checkpoint()
            marks[STEPS] = steps = min(CHUNK, max(_INTERPRETED_STEPS, self.steps))
            arrays = self._nodes, self._buckets, self._cache, self._pool, self._rules, self._images
            status = kernel.run(self._work, *arrays, self._stack, marks, self._width)
            self.steps += steps - int(marks[STEPS])
            if status == kernel.DONE:
                break
            if self.most_steps is not None and self.steps > self.most_steps:
                raise OutOfStepsError("the decision diagrams took too many steps")
            if status == kernel.NO_NODES:
                self._resize(2 * len(self._buckets), self._cache)
            elif status == kernel.NO_POOL:
                self._widen()
        result = self._held(int(marks[kernel.RESULT]))
        if marks[NODES] + marks[POOL] // 4 > self._sweep_at:
            self._sweep()
        return result

    @property
    def _work(self) -> int:
        return _STEP_WORK * self.steps

    def _afford(self, nodes: int, words: int) -> None:
        needed = (nodes * _NODE_BYTES + words * _WORD_BYTES) * self._share
        if needed > limits.diagram:
            raise too_large("diagram", needed, "a decision diagram")
        if nodes > kernel.MOST_NODES or words >= 1 << 31:
            raise LimitError("a decision diagram has outgrown the numbering of its nodes")

    def _widen(self) -> None:
        self._afford(len(self._buckets), 2 * len(self._pool))
        self._pool = _extended(self._pool, self._marks[POOL], 2 * len(self._pool))

    def _resize(self, capacity: int, cache: Ints | None = None) -> None:
        """Make room for so many nodes. A cache that is kept must be half as long as the new one."""
        self._afford(capacity, len(self._pool))
        used = int(self._marks[NODES])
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
        """Return, in order, the nodes below some roots."""
        first = list(set(roots))
        found = np.empty(self._marks[NODES], np.int32)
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
        self.steps += tail
        return np.sort(found[:tail])

    def _renumbered(self, found: Ints) -> Ints:
        """Return the rows of these nodes, with each child known by its place among them."""
        rows: Ints = self._nodes.reshape(-1, 4).take(found, axis=0)
        numbers = np.empty(self._marks[NODES], np.int32)
        numbers[found] = np.arange(len(found), dtype=np.int32)
        inner = rows[:, 0] < BOTTOM
        for side in (1, 2):
            np.copyto(rows[:, side], numbers.take(rows[:, side], mode="clip"), where=inner)
        return rows

    def _sweep(self) -> None:
        """Drop the nodes that no diagram holds, and with them the cache."""
        live = list(self._live)
        found = self._reached([diagram.node for diagram in live])
        rows = self._renumbered(found)
        places = np.searchsorted(found, np.array([d.node for d in live], found.dtype))
        for diagram, place in zip(live, places.tolist(), strict=True):
            diagram.node = place
        leaves = np.flatnonzero(rows[:, 0] == BOTTOM)
        starts = rows[leaves, 2]
        lengths = self._pool[starts] + 1
        rows[leaves, 2] = np.cumsum(lengths) - lengths
        kept = np.repeat(starts - rows[leaves, 2], lengths)
        kept += np.arange(len(kept), dtype=kept.dtype)
        self._pool = _extended(self._pool[kept], len(kept), 2 * len(kept) + _FEWEST_NODES)
        self._nodes = rows.ravel()
        self._marks[NODES], self._marks[POOL] = len(found), len(kept)
        self._sweep_at = max(_SWEEP_FROM, 3 * (len(found) + len(kept) // 4))
        wanted = 1 << (self._sweep_at + len(found)).bit_length()
        self._resize(min(len(self._buckets), wanted))


def _inner(levels: Ints) -> list[int]:
    return list(np.flatnonzero(np.bincount(levels[levels < BOTTOM])).tolist())


def _extended(array: Ints, used: int, length: int) -> Ints:
    longer = np.empty(length, array.dtype)
    longer[:used] = array[:used]
    return longer
