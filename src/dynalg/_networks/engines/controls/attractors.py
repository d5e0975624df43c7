"""Whether some pins force a condition on every attractor. docs/phenotypes.md has the method.

A state in which the condition fails is *bad*, and so is a cycle that has one.
"""

import numpy as np

from dynalg._networks.engines.controls.cycles import Justifier
from dynalg._networks.engines.controls.search import Refutation
from dynalg._networks.engines.sat.solver import Solver
from dynalg._networks.engines.sat.unrolling import Path
from dynalg._networks.engines.simulation import Lanes, program_of
from dynalg._networks.engines.tallies import tally_fates
from dynalg._networks.model.update import with_switches
from dynalg._networks.structure.question import ALWAYS, Pins, Question

_WORDS = 4  # 256 random starts.
# Past these, simulation gives up on a cycle, and SAT on a transient, and the fates decide.
_MOST_STEPS, _LONGEST_PATH = 1 << 10, 1 << 8


class AttractorTest:
    """Refutes by simulation, and failing that proves by SAT, on one circuit with a switch a pin."""

    def __init__(self, question: Question, pins: Pins) -> None:
        self._question, self._pins = question, pins
        encoding, (good,) = question.encoded(with_switches(question.model, pins))
        step, self._bits = encoding.step, len(encoding.owners) - len(pins)  # Switches follow.
        program = program_of(step, [good])
        self._lanes, self._justifier = Lanes(program, _WORDS), Justifier(program, _MOST_STEPS)
        shape = self._bits + len(pins), _WORDS
        self._starts = np.random.default_rng(0).bit_generator.random_raw(shape).view(np.int64)
        solver = Solver("finding controls")
        self._path = Path(solver, step)
        solver.add([-self._path.at_end(good)])
        self._switches = list(self._path.last.values())[self._bits :]

    def __call__(self, chosen: list[int]) -> Refutation | None:
        starts, path = self._starts.copy(), self._path
        starts[self._bits :] = 0
        starts[[self._bits + at for at in chosen]] = -1
        assumptions = [v if at in chosen else -v for at, v in enumerate(self._switches)]
        is_witness = False
        while True:
            ends = self._lanes.run(starts, _MOST_STEPS)
            if (bad := ends.cyclic & ends.ever_off[0]).any():
                off = [self._bits + at for at in range(len(self._pins)) if at not in chosen]
                needed = self._justifier.needed(ends.states, bad, off)[self._bits :]
                switches = np.flatnonzero(needed).tolist()
                on = [at for at in switches if at in chosen]
                return Refutation(on, [at for at in switches if at not in chosen])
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
