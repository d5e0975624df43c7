"""The search for a core's cycles, which keeps what it has found when it is cut short."""

from contextlib import suppress
from itertools import islice
from statistics import mode

from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.orbits import Cycles, Orbit, listed, union
from dynalg._networks.engines.sat.attractors import cycles_by_sat
from dynalg._networks.engines.symbolic.forward import cycles_by_images, cycles_of_period
from dynalg._networks.model.encoding import Step
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError
from dynalg._runtime.race import race
from dynalg._runtime.watch import within

_HEAD_START = 0.25  # Seconds that SAT has to itself.
_MANY = 1 << 8  # Cycles that SAT lists before any are counted.
_SHORT = 4  # The most steps that are composed into one.
GRACE = 0.25  # Seconds past a limit, for a part whose search had not begun.


class Search:
    """Races SAT, which suits a few short cycles, against images, which suit many or long ones."""

    def __init__(self, step: Step) -> None:
        self._step = step
        self._all: Cycles | None = None
        self.found: dict[int, Orbit] = {}  # By their least states.

    def cycles(self, share: int = 1) -> Cycles:
        """Return all the cycles, each state with the weight 1."""
        budget = Budget(share=2 * share)
        routes = [
            (0.0, lambda: self._by_sat(budget)),
            (_HEAD_START, lambda: cycles_by_images(self._step, budget)),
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

    def _by_sat(self, budget: Budget) -> Cycles:
        """List the cycles. If they prove many, also try to count the commonest length's at once."""
        cycles = map(self._kept, cycles_by_sat(self._step))
        first = list(islice(cycles, _MANY))
        if len(first) < _MANY:
            return listed(first)
        period = mode([len(orbit.states) for orbit in first])

        routes = [(0.0, lambda: (listed([*first, *cycles]), True))]
        if period <= _SHORT:
            routes.append((0.0, lambda: (cycles_of_period(self._step, period, budget), False)))
        some, are_all = race("finding attractors", routes)
        if are_all:
            return some
        return union([some, listed(map(self._kept, cycles_by_sat(self._step, period)))])

    def _kept(self, states: list[int]) -> Orbit:
        return self.found.setdefault(min(states), Orbit(states, [1] * len(states)))
