"""Whether some pins leave a fixed point, and force a condition on all of them."""

from dynalg._networks.engines.controls.search import Refutation
from dynalg._networks.engines.sat.solver import Solver
from dynalg._networks.engines.sat.unrolling import Path
from dynalg._networks.model.conditions import Condition
from dynalg._networks.model.encoding import BinaryEncoding, Simulator
from dynalg._networks.model.genes import Model
from dynalg._networks.model.update import update_of, with_switches
from dynalg._networks.structure.question import Pins


class FixedPointTest:
    """Asks SAT for a bad fixed point, and then for any. No schedule changes the fixed points.

    The whole network is needed: a gene that the condition does not depend on may still oscillate.
    """

    def __init__(self, model: Model, condition: Condition, pins: Pins) -> None:
        model = with_switches(model._replace(blocks=()), pins)
        update = update_of(model)
        gate = condition.placed(update.circuit, model.genes).gate
        self._pins, self._encoding = pins, BinaryEncoding(update)
        (good,) = self._encoding.gates(update.circuit, [gate])
        self._simulator, self._solver = Simulator(self._encoding.step), Solver("finding controls")
        self._path = Path(self._solver, self._encoding.step)
        self._path.close_loop()
        self._bad, self._bits = -self._path.at_end(good), len(self._path.last) - len(pins)
        self._switches = list(self._path.last.values())[self._bits :]

    def __call__(self, chosen: list[int]) -> Refutation | None:
        assumptions = [v if at in chosen else -v for at, v in enumerate(self._switches)]
        if (state := self._path.last_state([*assumptions, self._bad])) is not None:
            # It stays fixed until a pin contradicts it, or one that holds it against a rule goes.
            after = self._simulator.after(state & (1 << self._bits) - 1)
            levels = [
                [self._encoding.level(g, code) for code in (state, after)] for g, _ in self._pins
            ]
            return Refutation(
                [at for at in chosen if levels[at][0] != levels[at][1]],
                [at for at, (_, level) in enumerate(self._pins) if level != levels[at][0]],
            )
        if self._solver.solve(assumptions):
            return None
        core = set(self._solver.core())
        on, off = (
            [at for at, v in enumerate(self._switches) if sign * v in core] for sign in (1, -1)
        )
        return Refutation(on, off)
