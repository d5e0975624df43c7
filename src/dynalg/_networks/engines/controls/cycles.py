"""What a bad cycle rests on, so that one of them refutes many sets of pins."""

from itertools import accumulate, chain
from typing import Any

import numpy as np

from dynalg._kernels import justify
from dynalg._networks.engines.simulation import Program
from dynalg._runtime.graphs import reachable


class Justifier:
    """Takes a program whose one watched gate is the condition, and cycles of a bounded length."""

    def __init__(self, program: Program, longest: int) -> None:
        self._program, self._first = program, len(program.bits) + 2
        operands = program.gates.reshape(-1, 3)[:, 1:].tolist()
        reads = dict(enumerate([[]] * self._first + operands))
        self._roots = np.concatenate([program.nexts, program.watched])
        cones = [sorted(reachable(reads, [root])) for root in self._roots.tolist()]
        self._cones = np.array(list(chain(*cones)), np.int64)
        self._starts = np.array(list(accumulate(map(len, cones), initial=0)), np.int64)
        self._course = np.empty((longest + 1) * len(reads), np.int64)  # Little is ever touched.
        self._costs = np.zeros(2 * len(reads), np.int64)
        self._rows = np.argsort(program.bits)
        self._work = 0

    def needed(self, states: Any, bad: Any, free: list[int]) -> Any:
        """Tell, for each bit that keeps its value, whether the shortest bad cycle rests on it.

        Only the values that matter are kept: some that make the condition fail, then some that
        force each of those from the step before, and so on round the cycle. They go on forcing each
        other whatever the rest do. The `free` bits are taken at no cost.
        """
        (bits, gates, nexts, _), first, course = self._program, self._first, self._course
        word = int(np.bitwise_count(bad.view(np.uint64)).argmax())
        course[: first - 2], course[first - 2 : first] = states[bits, word], (0, -1)
        lanes = bad[word : word + 1].copy()
        length = justify.shortest_cycle(self._work, course, gates, nexts, first, lanes)
        self._work += length * len(self._cones)
        kept, queue = np.zeros(length * first, np.int64), np.empty(length * first, np.int64)
        kept[self._rows[free]] = kept[first - 2 : first] = -1
        rules = gates, self._roots, self._cones, self._starts
        lane = int(lanes.view(np.uint64)[0]).bit_length() - 1
        justify.justify(self._work, course, *rules, kept, self._costs, queue, first, lane, length)
        return kept[self._rows] == 1
