"""Model counting and enumeration: a BDD's states, counted, or numbered and stepped."""

from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from dynalg._bdd.manager import Diagram, Manager, Multiset
from dynalg._kernels import walks
from dynalg._kernels.runner import Ints, chunks, index_type
from dynalg._networks.model.encoding import Simulator, Step, transposed
from dynalg._runtime.caching import cached_property
from dynalg._runtime.watch import checkpoint

MOST_LISTED = 1 << 21
_ALWAYS_LISTED = 1 << 10
_STEPS_A_STATE = 4  # Listing and peeling a state takes about as long as this many steps.
_BLOCK = 1 << 16  # States that are stepped together.
_MANY = 1 << 61  # Counts of states stop growing here.
_STATE_WORK = 2  # Walking this many variables takes about as long as peeling a state.


class States:
    """The states, over some bits, to which a function gives a multiset that is not empty."""

    def __init__(self, bdd: Manager, f: Diagram, bits: Collection[int]) -> None:
        self._few = min(MOST_LISTED, _ALWAYS_LISTED + bdd.operations // _STEPS_A_STATE)
        self._bits, self._places, self._lows, self._highs, self.terminals = bdd.export(f, bits)
        ends = np.cumsum(np.bincount(self._places, minlength=len(bits) + 1)[::-1]).tolist()
        self._rows = [slice(*span) for span in pairwise(ends)][::-1]  # The nodes of each bit.

    @cached_property
    def _ways(self) -> Ints:
        """For each node, the number of its states over the bits from its own on."""
        places, ways = self._places, np.zeros(len(self._places), np.int64)
        ways[[node for node, multiset in self.terminals.items() if multiset]] = 1
        for place, row in reversed(list(enumerate(self._rows))):
            checkpoint()
            for children in (self._lows[row], self._highs[row]):
                ways[row] += _doubled(ways[children], places[children] - place - 1)
            ways[row] = np.minimum(ways[row], _MANY)
        return ways

    @property
    def size(self) -> int:
        """Their number, or 2^61 if that is less."""
        return int(_doubled(self._ways[-1:], self._places[-1:])[0])

    @property
    def are_few(self) -> bool:
        """Whether listing them costs no more than the work that led to them."""
        return self.size <= self._few

    def tally(self) -> list[tuple[Multiset, int]]:
        """Return each multiset that is not empty, with exactly how many states have it."""
        kind = np.int64 if len(self._bits) < 63 else object
        paths: Any = np.zeros(len(self._places), kind)
        paths[-1] = 1 << int(self._places[-1])
        for place, row in enumerate(self._rows):
            checkpoint()
            for children in (self._lows[row], self._highs[row]):
                np.add.at(
                    paths, children, paths[row] << (self._places[children] - place - 1).astype(kind)
                )
        return [
            (multiset, int(paths[node])) for node, multiset in self.terminals.items() if multiset
        ]

    def stepped(self, step: Step) -> tuple[Ints, Ints]:
        """Return each state's successor, which must be among them, and its key in `terminals`."""
        simulator, n = Simulator(step), self.size
        table, terminals = np.empty(n, np.int64), np.empty(n, np.int64)
        for start, stop in chunks(n, "listing states", _BLOCK):
            planes = self._planes(np.arange(start, stop), terminals[start:stop])
            on = np.full(planes.shape[1], 0xFFFFFFFF, np.uint32)
            after = simulator.planes(dict(zip(self._bits, planes, strict=True)), on)
            planes = np.array([after[bit] for bit in self._bits], np.uint32)
            walks.rank(*self._walk, table[start:stop], planes.ravel(), len(self._bits))
        return table.astype(index_type(n)), terminals

    def states(self, numbers: Ints) -> list[int]:
        """Return the states that have these numbers."""
        planes = self._planes(numbers.astype(np.int64), np.empty(len(numbers), np.int64))
        rows = [0] * (max(self._bits, default=0) + 1)
        for bit, plane in zip(self._bits, planes, strict=True):
            rows[bit] = int.from_bytes(plane.astype("<u4").tobytes(), "little")
        return transposed(rows, len(numbers))

    def __iter__(self) -> Iterator[int]:
        return (state for state, _ in self.items())

    def items(self) -> Iterator[tuple[int, Multiset]]:
        """Yield the states with their multisets lazily, however many there are."""
        places, lows, highs = self._places.data, self._lows.data, self._highs.data
        pending = [(len(places) - 1, 0, 0)]
        while pending:
            node, place, state = pending.pop()
            if self.terminals.get(node) == {}:
                continue
            if place == len(self._bits):
                yield state, self.terminals[node]
                continue
            low, high = (lows[node], highs[node]) if places[node] == place else (node, node)
            pending.append((high, place + 1, state | 1 << self._bits[place]))
            pending.append((low, place + 1, state))

    def at(self, state: int) -> Multiset:
        """Return one state's multiset."""
        places, lows, highs = self._places.data, self._lows.data, self._highs.data
        node = len(places) - 1
        while node not in self.terminals:
            node = (highs if state >> self._bits[places[node]] & 1 else lows)[node]
        return self.terminals[node]

    @property
    def _walk(self) -> tuple[int, Ints, Ints, Ints, Ints]:
        work = self.size * (_STATE_WORK + len(self._bits)) // _STATE_WORK
        return work, self._places, self._lows, self._highs, self._ways

    def _planes(self, numbers: Ints, terminals: Ints) -> Any:
        planes = np.zeros((len(self._bits), -(-len(numbers) // 32)), np.uint32)
        walks.unrank(*self._walk, numbers, planes.ravel(), terminals, len(self._bits))
        return planes


def _doubled(ways: Ints, times: Ints) -> Ints:
    times = np.minimum(times, 61)
    capped: Ints = np.minimum(ways, _MANY >> times)
    return capped << times
