"""The table engine: bit-parallel simulation of every state, 64 to the machine word.

A *plane* holds one bit for each state of a block. The lowest genes run through all their levels
within a block, so their planes are the same in every block, and each higher gene's is constant.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dynalg._kernels.basins import flow, tally
from dynalg._kernels.runner import Ints, chunks, index_type, share_out
from dynalg._networks.engines.orbits import Cycles, cycles_in, listed
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.update import Update
from dynalg._networks.structure.question import ALWAYS, NEVER, SOMETIMES, Question, Tally
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import spelled
from dynalg._runtime.watch import checkpoint
from dynalg._tables.states import Space
from dynalg._tables.table import Table, table_on

Plane: TypeAlias = Any  # An array of 64-bit words, or one word that stands for them all.

BLOCK = 1 << 20  # NumPy calls on planes of 128 kB are long enough for two cores to share.
_OFF, _ON = np.uint64(0), ~np.uint64(0)
_OPERATORS = {"&": np.bitwise_and, "|": np.bitwise_or, "^": np.bitwise_xor}


def require_table(space: Space) -> None:
    """Refuse a network that has too many states to list."""
    what = f"a table of every state of this network of {counted(len(space.genes), 'gene')}"
    try:
        require("states", space.size, what)
    except LimitError as error:
        raise LimitError(f"{error}, or pin some genes with {spelled('fix')}") from None


def tabulate(update: Update) -> Table:
    """Find each state's successor."""
    require_table(space := update.space)
    # A successor's number is the sum of the weights whose gates are on.
    weights = [
        level * stride
        for radix, stride in zip(space.radices, space.strides, strict=True)
        for level in range(1, radix)
    ]
    program = _Program(update, [gate for nexts in update.nexts for gate in nexts[1:]])
    table, block = np.empty(space.size, index_type(space.size)), program.block

    def fill(start: int, stop: int) -> None:
        planes = program.run(start)
        if max(space.radices, default=1) <= 2 and len(planes) <= 32:
            rows = _transposed(planes, program.words)
            table[start:stop].reshape(-1, min(block, 32))[:] = rows[: -(-block // 32), :block]
        else:
            table[start:stop] = _weighted(planes, weights, block)

    share_out(fill, space.size, "tabulating the network", block)
    return table_on(space, table)


def truth_table(update: Update, gates: Sequence[int]) -> NDArray[np.bool_]:
    """Tell, for each state, whether all these gates are on."""
    program, holds = _Program(update, gates), np.ones(update.space.size, bool)
    for start, stop in chunks(len(holds), "testing states", program.block):
        for plane in program.run(start):
            holds[start:stop] &= _bits(plane, program.block).view(bool)
    return holds


def basins_by_table(update: Update) -> tuple[Cycles, int]:
    """Return the cycles with their weights, and the longest transient."""
    found = flow(tabulate(update).successors)
    states, phases = found.cyclic[0].tolist(), found.phases()
    if update.start:
        phases = phases[truth_table(update, update.start)]
    return listed(cycles_in(found, states, tally(phases, len(states)).tolist())), found.depth()


def fates_by_table(question: Question) -> Tally:
    """Follow every state to its cycle, and test the phenotypes there."""
    update, phenotypes = question.update()
    found, space = flow(tabulate(update).successors), update.space
    outcomes = np.zeros((len(found.bounds) - 1, len(phenotypes)), np.int8)
    for column, gate in enumerate(phenotypes):
        holds = truth_table(update, [gate])[found.cyclic[0]]
        ever, always = (
            both.reduceat(holds, found.bounds[:-1]) for both in (np.maximum, np.minimum)
        )
        outcomes[:, column] = np.select([always, ever], [ALWAYS, SOMETIMES], NEVER)
    outcomes, labels = np.unique(outcomes, axis=0, return_inverse=True)
    by, counts = Space([space.variables[gene] for gene in question.by]), Counter[int]()
    basins, is_start = found.basins(), truth_table(update, update.start)
    for start, stop in chunks(space.size, "counting fates"):
        states = start + np.flatnonzero(is_start[start:stop])
        keys = space.projection(states, by) * len(outcomes) + labels.ravel()[basins[states]]
        counts.update(
            dict(zip(*[a.tolist() for a in np.unique(keys, return_counts=True)], strict=True))
        )
    return {
        (by.levels(key // len(outcomes)), tuple(outcomes[key % len(outcomes)].tolist())): count
        for key, count in counts.items()
    }


class _Program:
    """The gates that the outputs need, ready to run on each block."""

    def __init__(self, update: Update, gates: Sequence[int]) -> None:
        space, circuit = update.space, Circuit()
        outputs = circuit.copy(update.circuit, gates, votes=False)
        self.block = block = max([n for n in (*space.strides, space.size) if n <= BLOCK])
        self.words = -(-block // 64)
        self._outputs = outputs
        self._fixed: dict[int, Plane] = {FALSE: _OFF, TRUE: _ON}
        self._high: list[tuple[int, tuple[int, ...], int, int]] = []
        self._steps: list[tuple[int, Any, int, int, set[int]]] = []
        needed = set(outputs)
        for number in range(len(circuit.gates) - 1, TRUE, -1):
            if number not in needed:
                continue
            checkpoint()
            operator, left, right = circuit.gates[number]
            if operator != "is":
                # Going backward, a gate's first use is the last one, after which it is freed.
                self._steps.append(
                    (number, _OPERATORS[operator], left, right, {left, right} - needed)
                )
                needed.update((left, right))
                continue
            levels, stride = space.variables[left].levels, space.strides[left]
            if stride * len(levels) > block:
                self._high.append((number, levels, stride, right))
            else:
                pattern = np.repeat(np.array(levels) == right, stride)
                bits = np.zeros(64 * self.words, bool)
                bits[:block] = np.tile(pattern, block // len(pattern))
                self._fixed[number] = np.packbits(bits, bitorder="little").view(np.uint64)
        self._steps.reverse()

    def run(self, start: int) -> list[Plane]:
        """Return the outputs' planes for the block that begins at state `start`."""
        planes = dict(self._fixed)
        for number, levels, stride, level in self._high:
            planes[number] = _ON if levels[start // stride % len(levels)] == level else _OFF
        for count, (number, operator, left, right, spent) in enumerate(self._steps):
            planes[number] = operator(planes[left], planes[right])
            for gate in spent:
                del planes[gate]
            if not count & 0xFFF:
                checkpoint()
        return [np.broadcast_to(planes[gate], self.words) for gate in self._outputs]


def _transposed(planes: list[Plane], words: int) -> Any:
    """Turn the plane of each bit into the number of each state, by 32 × 32 transposes."""
    matrix = np.zeros((32, words), np.uint64)
    for bit, plane in enumerate(planes):
        matrix[bit] = plane
    rows = matrix.view("<u4")
    for span, mask in (
        (16, 0xFFFF),
        (8, 0xFF00FF),
        (4, 0xF0F0F0F),
        (2, 0x33333333),
        (1, 0x55555555),
    ):
        halves = rows.reshape(-1, 2, span * 2 * words)
        swapped = halves[:, 0] >> span
        swapped ^= halves[:, 1]
        swapped &= mask
        halves[:, 1] ^= swapped
        swapped <<= span
        halves[:, 0] ^= swapped
    return rows.T


def _weighted(planes: list[Plane], weights: list[int], block: int) -> Ints:
    numbers = np.zeros(block, np.int64)
    for plane, weight in zip(planes, weights, strict=True):
        numbers += _bits(plane, block) * np.int64(weight)
    return numbers


def _bits(plane: Plane, block: int) -> Any:
    octets = np.ascontiguousarray(plane).view(np.uint8)
    return np.unpackbits(octets, count=block, bitorder="little")
