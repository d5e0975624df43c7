"""The search for a core's cycles, which keeps what it has found when it is cut short."""

from contextlib import suppress

from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.orbits import Cycles, Orbit, listed
from dynalg._networks.engines.sat.attractors import cycles_by_sat
from dynalg._networks.engines.symbolic.forward import cycles_by_images
from dynalg._networks.model.encoding import Step
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError
from dynalg._runtime.race import race
from dynalg._runtime.watch import within

_HEAD_START = 0.25  # Seconds that SAT has to itself.
GRACE = 0.25  # Seconds past a limit, for a part whose search had not begun.


class Search:
    """Races SAT, which suits a few short cycles, against images, which suit many or long ones."""

    def __init__(self, step: Step) -> None:
        self._step = step
        self._all: Cycles | None = None
        self.found: dict[int, Orbit] = {}  # By their least states.

    def cycles(self, share: int = 1) -> Cycles:
        """Return all the cycles, each state with the weight 1."""
        routes = [
            (0.0, self._by_sat),
            (_HEAD_START, lambda: cycles_by_images(self._step, Budget(share=share))),
        ]
        try:
            self._all = self._all or race("finding attractors", routes)
        except LimitError as stop:
            if not (found := list(self.found.values())):
                raise
            lengths = ", ".join(map(str, sorted({len(orbit.states) for orbit in found})[:20]))
            raise LimitError(
                f"{stop}; in a part of the network, the search had found "
                f"{counted(len(found), 'attractor')} so far, of length {lengths}"
            ) from None
        return self._all

    def so_far(self) -> Cycles:
        """Return the cycles that are known."""
        if self._all or not self.found:
            with suppress(LimitError), within(GRACE):
                return self.cycles()
        return listed(list(self.found.values()))

    def _by_sat(self) -> Cycles:
        for states in cycles_by_sat(self._step):
            self.found[min(states)] = Orbit(states, [1] * len(states))
        return listed(list(self.found.values()))
