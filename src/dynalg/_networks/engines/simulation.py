"""Follow many starting states to their attractors at once, in compiled code."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dynalg._kernels import simulate
from dynalg._kernels.runner import Ints
from dynalg._networks.model.circuit import FALSE, TRUE
from dynalg._networks.model.encoding import Step
from dynalg._networks.structure.question import ALWAYS, NEVER, SOMETIMES, Outcome
from dynalg._runtime.watch import checkpoint

WORDS = 64  # Of each plane: a network of 100 genes then fits the processor's second cache.
_OPERATORS = {"&": simulate.AND, "|": simulate.OR, "^": simulate.XOR}
_WORDS_A_POLL = 1 << 24  # Operations on words between two polls of the time limit.
_WORDS_A_STATE = 8  # Interpreting this many takes about as long as peeling a state.
_USUAL_STEPS = 64


class Ends(NamedTuple):
    """Where some states ended up, as planes: rows of 64-bit words, with a bit for each state."""

    cyclic: Any  # Whether it is known to be on its cycle. The rest holds only for those.
    states: Any  # A row for each bit.
    ever_on: Any  # A row for each watched gate, over the cycle.
    ever_off: Any


def by_outcome(ends: Ends, lanes: Any) -> dict[Outcome, Any]:
    """Split some lanes by the fates that the watched gates have on their cycles."""
    parts: dict[Outcome, Any] = {(): lanes}
    for on, off in zip(ends.ever_on, ends.ever_off, strict=True):
        fates = {ALWAYS: ~off, SOMETIMES: on & off, NEVER: ~on}
        parts = {
            (*outcome, fate): part
            for outcome, some in parts.items()
            for fate, ending in fates.items()
            if (part := some & ending).any()
        }
    return parts


class Program(NamedTuple):
    """A step on the bits 0 to n - 1, as the kernels take it.

    The planes are `bits`, with those that can change first; then false and true; then the gates.
    """

    bits: list[int]
    gates: Ints  # For each, its operator and its two planes.
    nexts: Ints  # The plane of each changing bit's rule.
    watched: Ints


def program_of(step: Step, watched: Sequence[int]) -> Program:
    """Number the planes of a step, and of some more gates."""
    circuit, frozen = step.circuit, step.frozen()
    bits = sorted(step.nexts, key=frozen.__contains__)
    rules = [step.nexts[bit] for bit in bits if bit not in frozen]
    rows, n = {bit: row for row, bit in enumerate(bits)}, len(bits)
    plane, gates = {FALSE: n, TRUE: n + 1}, list[int]()
    for number in circuit.cone([*rules, *watched]):
        operator, left, right = circuit.gates[number]
        plane[number] = rows[left] if operator == "is" else n + 2 + len(gates) // 3
        if operator != "is":
            gates += _OPERATORS[operator], plane[left], plane[right]
    lists = gates, [plane[gate] for gate in rules], [plane[gate] for gate in watched]
    return Program(bits, *[np.array(numbers, np.int64) for numbers in lists])


class Lanes:
    """Runs a program on `words` × 64 states side by side."""

    def __init__(self, program: Program, words: int) -> None:
        self._bits, self._program, n = program.bits, program[1:], len(program.bits)
        self._planes = np.zeros((n + 2 + len(program.gates) // 3, words), np.int64)
        self._planes[n + 1] = -1
        rows = 2 * len(program.nexts) + 2 + 2 * len(program.watched)
        self._history = np.zeros((rows, words), np.int64)
        self._work = 0

    def run(self, starts: Any, most_steps: int | None = None, batches: int = 1) -> Ends:
        """Step until every state is on its cycle. So many `batches` are expected, in all."""
        planes, history, n = self._planes, self._history, len(self._bits)
        planes[:n], time = starts[self._bits], 0
        self._work += batches * planes.size * _USUAL_STEPS // _WORDS_A_STATE
        while time >= 0 and (most_steps is None or time < most_steps):
            checkpoint()
            stop = time + max(1, min(_WORDS_A_POLL // planes.size, time + _USUAL_STEPS))
            stop = min(stop, most_steps or stop)
            arrays = planes.ravel(), *self._program, history.ravel()
            self._work += time * planes.size // _WORDS_A_STATE
            time = simulate.settle(self._work, *arrays, planes.shape[1], time, stop)
        states = np.empty_like(starts)
        states[self._bits] = planes[:n]
        seen = history[2 * len(self._program[1]) :].copy()
        return Ends(seen[0], states, seen[2::2], seen[3::2])
