"""Whether some pins force a condition on every attractor. docs/phenotypes.md has the method.

A state in which the condition fails is *bad*, and so is a cycle that has one.
"""

from typing import Any

import numpy as np

from dynalg._networks.engines.controls.search import Refutation
from dynalg._networks.engines.fates import tally_fates
from dynalg._networks.engines.sat.solver import Solver
from dynalg._networks.engines.sat.unrolling import Path
from dynalg._networks.engines.simulation import Lanes
from dynalg._networks.model.circuit import FALSE, TRUE
from dynalg._networks.model.encoding import Simulator
from dynalg._networks.model.update import with_switches
from dynalg._networks.structure.question import ALWAYS, Pins, Question

_WORDS = 4  # 256 random starts.
# Past these, simulation gives up on a cycle, and SAT on a transient, and the fates decide.
_MOST_STEPS, _LONGEST_PATH = 1 << 10, 1 << 8


class AttractorTest:
    """Refutes by simulation, and failing that proves by SAT, on one circuit with a switch a pin."""

    def __init__(self, question: Question, pins: Pins) -> None:
        self._question, self._pins = question, pins
        encoding, (self._good,) = question.encoded(with_switches(question.model, pins))
        self._step, self._bits = encoding.step, len(encoding.owners) - len(pins)  # Switches follow.
        self._lanes = Lanes(self._step, [self._good], _WORDS)
        self._simulator = Simulator(self._step, [self._good])
        shape = self._bits + len(pins), _WORDS
        self._starts = np.random.default_rng(0).bit_generator.random_raw(shape).view(np.int64)
        solver = Solver("finding controls")
        self._path = Path(solver, self._step)
        solver.add([-self._path.at_end(self._good)])
        self._switches = list(self._path.last.values())[self._bits :]
        circuit = self._step.circuit
        self._cones = {
            gate: [(number, *circuit.gates[number]) for number in circuit.cone([gate])]
            for gate in (self._good, *self._step.nexts.values())
        }

    def __call__(self, chosen: list[int]) -> Refutation | None:
        starts, path = self._starts.copy(), self._path
        starts[self._bits :] = 0
        starts[[self._bits + at for at in chosen]] = -1
        assumptions = [v if at in chosen else -v for at, v in enumerate(self._switches)]
        is_witness = False
        while True:
            ends = self._lanes.run(starts, _MOST_STEPS)
            if bad := _number(ends.cyclic & ends.ever_off[0]):
                return self._refutation(self._shortest_cycle(ends.states, bad), chosen)
            if is_witness:  # A bad state that leads to a good cycle: the path was too short.
                if not ends.cyclic.all() or path.length >= _LONGEST_PATH:
                    return self._by_fates(chosen)
                path.lengthen(1 + path.length // 4)
            if (witness := path.last_state(assumptions)) is None:
                return None
            starts.T[:], is_witness = [-(witness >> bit & 1) for bit in range(len(starts))], True

    def _by_fates(self, chosen: list[int]) -> Refutation | None:
        tally = tally_fates(self._question, tuple(self._pins[at] for at in chosen))
        if all(outcome == (ALWAYS,) for _, outcome in tally):
            return None
        return Refutation(chosen, [at for at in range(len(self._pins)) if at not in chosen])

    def _shortest_cycle(self, states: Any, lanes: int) -> list[dict[int, int]]:
        """Return each gate's value at each step of the shortest cycle among some lanes."""
        first = planes = {bit: _number(row) & lanes for bit, row in enumerate(states)}
        course, back = [], 0
        while not back:
            course.append(values := self._simulator.values(planes, lanes))
            planes, back = {bit: values[gate] for bit, gate in self._step.nexts.items()}, lanes
            for bit in range(self._bits):
                back &= ~(planes[bit] ^ first[bit])
        lane = back & -back
        return [{gate: value & lane for gate, value in values.items()} for values in course]

    def _refutation(self, cycle: list[dict[int, int]], chosen: list[int]) -> Refutation:
        """Keep only the values of a bad cycle that matter, and return the switches among them.

        Those are some that make the condition fail, then some that force each of them from the
        step before, and so on round the cycle. They go on forcing each other under any pins that
        leave those switches as they are.
        """
        bits, states = self._bits, (1 << self._bits) - 1
        free = sum([1 << bits + at for at in range(len(self._pins)) if at not in chosen])
        kept, switches = [0] * len(cycle), 0  # Bit masks.
        bad = next(time for time, values in enumerate(cycle) if not values[self._good])
        pending = [(bad, self._good)]
        for time, gate in pending:  # The list grows.
            reasons = self._reasons(gate, cycle[time], ~(kept[time] | switches | free))
            fresh, switches = reasons & states & ~kept[time], switches | reasons & ~states
            kept[time] |= fresh
            while fresh:
                bit = fresh.bit_length() - 1
                fresh ^= 1 << bit
                pending.append(((time - 1) % len(cycle), self._step.nexts[bit]))
        needed = [at for at in range(len(self._pins)) if switches >> bits + at & 1]
        return Refutation(
            [a for a in needed if a in chosen], [a for a in needed if a not in chosen]
        )

    def _reasons(self, gate: int, values: dict[int, int], costly: int) -> int:
        """Return a mask of bits whose values force a gate's, with few of the `costly` ones."""
        reasons = {FALSE: 0, TRUE: 0}
        for number, operator, left, right in self._cones[gate]:
            if operator == "is":
                reasons[number] = 1 << left
                continue
            a, b, value = reasons[left], reasons[right], values[number]
            if operator == "^" or bool(value) == (operator == "&"):  # It takes both.
                reasons[number] = a | b
            elif values[left] != values[right]:
                reasons[number] = a if values[left] == value else b
            else:
                reasons[number] = a if (a & costly).bit_count() <= (b & costly).bit_count() else b
        return reasons[gate]


def _number(words: Any) -> int:
    return int.from_bytes(words.tobytes(), "little")
