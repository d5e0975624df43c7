"""The choice of route for one group of genes. docs/networks.md explains each route."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from math import gcd
from typing import TypeVar

from dynalg._algebra.system import System
from dynalg._kernels.basins import flow, tally
from dynalg._networks.engines.orbits import Cycles, Orbit, cycles_in, listed, product
from dynalg._networks.engines.sat import cycles_by_sat
from dynalg._networks.engines.symbolic.backward import basins_by_preimages
from dynalg._networks.engines.symbolic.forward import (
    basins_by_images,
    cycles_by_images,
    depth_by_images,
)
from dynalg._networks.engines.symbolic.layers import system_by_layers
from dynalg._networks.engines.symbolic.order import Effort
from dynalg._networks.engines.table import tabulate
from dynalg._networks.model.encoding import Coding, Step
from dynalg._networks.model.genes import Update
from dynalg._networks.structure.percolation import Reduction, Simplifier, connected, reduced
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError
from dynalg._runtime.limits import limits
from dynalg._runtime.race import race
from dynalg._runtime.watch import Stage, within

T = TypeVar("T")

# A table is the first choice for as long as it takes under about this many seconds. Past that,
# the other routes get as long as it would take, and then it is the last resort.
_QUICK = 0.3
# For each state: to tabulate and find the basins, and to tabulate and peel.
_FLOW_SECONDS, _PEEL_SECONDS = 1.6e-8, 7e-8
_HEAD_START = 0.25  # Seconds that the likelier of two routes has to itself.
_MOST_NAMED = 1 << 14  # Cyclic states that are worth pulling back.
_BATCH = 1 << 10  # Cycles that are lifted together.


class Group:
    """Answers questions about some genes, with states numbered as in their own space."""

    def __init__(self, update: Update) -> None:
        self.update = update

    @cached_property
    def _prepared(self) -> tuple[Coding, Reduction]:
        """Nothing adds to their circuit afterwards, so routes may share it."""
        coding = Coding(self.update)
        simplify = Simplifier(coding.step.circuit, len(coding.owners))
        return coding, reduced(simplify(coding.step), simplify)

    def _choose(self, pace: float, by_table: Callable[[], T], by_rules: Callable[[], T]) -> T:
        size = self.update.space.size
        if size > limits.states:
            return by_rules()
        if size * pace > _QUICK and "_tabulated" not in vars(self):
            with suppress(LimitError), within(size * pace):
                return by_rules()
        return by_table()

    @cached_property
    def _tabulated(self) -> tuple[Cycles, int]:
        """The cycles with their weights, and the depth."""
        found = flow(tabulate(self.update).successors)
        states = found.cyclic[0].tolist()
        weights = tally(found.phases(), len(states)).tolist()
        return listed(cycles_in(found, states, weights)), found.depth()

    @cached_property
    def system(self) -> System:
        """The exact system."""

        def by_rules() -> System:
            coding, reduction = self._prepared
            with Stage("peeling layers", unit="layers") as stage:
                return system_by_layers(reduction.whole, coding.valid, stage)

        return self._choose(_PEEL_SECONDS, lambda: tabulate(self.update).system, by_rules)

    def depth(self, steps: int | None) -> int:
        """Return the longest transient, giving diagrams so many steps."""

        def by_rules() -> int:
            coding, reduction = self._prepared
            return depth_by_images(reduction.whole, coding.valid, Effort(steps))

        return self._choose(_FLOW_SECONDS, lambda: self._tabulated[1], by_rules)

    @cached_property
    def cycles(self) -> Cycles:
        """The cycles, each state with the weight 1."""
        return self._choose(
            _FLOW_SECONDS,
            lambda: listed(Orbit(s, [1] * len(s)) for s, _ in self._tabulated[0].orbits()),
            lambda: self._lifted(self._core_cycles),
        )

    @cached_property
    def _core_cycles(self) -> Cycles:
        core = self._prepared[1].core
        parts = connected([bit, *reads] for bit, reads in core.reads().items())
        return product([_cycles(core.part(bits)) for bits in parts])

    def basins(self, beat: int, steps: int | None) -> Cycles:
        """Return weighted cycles, good for a product with cycles whose lengths divide `beat`."""
        lengths = self.cycles.flat.cycles()
        cyclic = self.cycles.flat.size
        if sum(lengths.values()) == 1 and gcd(cyclic, beat) == 1 and cyclic <= _MOST_NAMED:
            states, weights = next(self.cycles.orbits())
            return listed([Orbit(states, [self.update.space.size - cyclic + 1, *weights[1:]])])

        def by_rules() -> Cycles:
            coding, reduction = self._prepared
            valid, effort = coding.valid, Effort(steps, 1 + (cyclic <= _MOST_NAMED))
            routes = [(_HEAD_START, lambda: basins_by_images(reduction, valid, effort))]
            if cyclic <= _MOST_NAMED:
                orbits = list(self._core_cycles.orbits())
                routes.append(
                    (0.0, lambda: basins_by_preimages(reduction, valid, orbits, beat, effort))
                )
            return self._lifted(race("finding basins", routes))

        return self._choose(_FLOW_SECONDS, lambda: self._tabulated[0], by_rules)

    def _lifted(self, core: Cycles) -> Cycles:
        """Turn the core's states into the group's."""
        coding, reduction = self._prepared

        def orbits() -> Iterator[Orbit]:
            source = core.orbits()
            while batch := list(islice(source, _BATCH)):
                lifted = map(
                    coding.number, reduction.lifted([s for orbit in batch for s in orbit.states])
                )
                for states, weights in batch:
                    yield Orbit(list(islice(lifted, len(states))), weights).earlier(reduction.lag)

        return (
            listed(orbits()) if core.flat.profile()[0] <= _MOST_NAMED else Cycles(core.flat, orbits)
        )


def _cycles(step: Step) -> Cycles:
    found: list[Orbit] = []

    def by_sat() -> Cycles:
        for states in cycles_by_sat(step):
            found.append(Orbit(states, [1] * len(states)))
        return listed(found)

    try:
        return race(
            "finding attractors",
            [(0.0, by_sat), (_HEAD_START, lambda: cycles_by_images(step, Effort()))],
        )
    except LimitError as stop:
        if not found:
            raise
        lengths = ", ".join(map(str, sorted({len(orbit.states) for orbit in found[:]})[:20]))
        raise LimitError(
            f"{stop}; in a part of the network, the search had found "
            f"{counted(len(found), 'attractor')} so far, of length {lengths}"
        ) from None
