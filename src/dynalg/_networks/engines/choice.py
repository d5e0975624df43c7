"""The choice of engine for one group of genes. docs/networks.md explains each."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from math import gcd
from typing import TypeVar

from dynalg._algebra.system import System
from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.orbits import Cycles, Kinds, Orbit, listed, product
from dynalg._networks.engines.sat.attractors import cycles_by_sat
from dynalg._networks.engines.symbolic.backward import basins_by_preimages
from dynalg._networks.engines.symbolic.forward import (
    basins_by_images,
    cycles_by_images,
    depth_by_images,
)
from dynalg._networks.engines.symbolic.layers import system_by_layers
from dynalg._networks.engines.symbolic.starts import count_starts
from dynalg._networks.engines.table import basins_by_table, tabulate
from dynalg._networks.model.encoding import BinaryEncoding, Step
from dynalg._networks.model.update import Update
from dynalg._networks.structure.percolation import Reduction
from dynalg._networks.structure.support import Simplifier
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError
from dynalg._runtime.graphs import connected_components
from dynalg._runtime.limits import limits
from dynalg._runtime.race import race
from dynalg._runtime.watch import Stage, within

T = TypeVar("T")

# A table is the first choice for as long as it takes under about this many seconds. Past that,
# the other routes get as long as it would take, and then it is the last resort.
_QUICK = 0.3
# For each state: to tabulate and find the basins, and to tabulate and peel.
_FLOW_SECONDS, _PEEL_SECONDS = 1.6e-8, 7e-8
_WALK_SECONDS = 2e-5  # For each cyclic state that is listed with no table.
_HEAD_START = 0.25  # Seconds that the likelier of two routes has to itself.
_MOST_LABELLED = 1 << 14  # The most cyclic states that are kept in a list, and labelled one by one.
_BATCH = 1 << 10  # Cycles that are lifted together.


def choose(states: int, pace: float, by_table: Callable[[], T], by_rules: Callable[[], T]) -> T:
    """Answer by a table, which takes `pace` seconds a state, or by the rules if that is quicker."""
    if states > limits.states:
        return by_rules()
    if states * pace > _QUICK:
        with suppress(LimitError), within(states * pace):
            return by_rules()
    return by_table()


class Group:
    """Answers questions about some genes, with states numbered as in their own space."""

    def __init__(self, update: Update) -> None:
        self.update = update

    @cached_property
    def _prepared(self) -> tuple[BinaryEncoding, Reduction]:
        """Nothing adds to their circuit afterwards, so engines may share it."""
        encoding = BinaryEncoding(self.update)
        simplify = Simplifier(encoding)
        return encoding, Reduction(simplify(encoding.step), simplify)

    def _choose(self, pace: float, by_table: Callable[[], T], by_rules: Callable[[], T]) -> T:
        if "_tabulated" in vars(self):
            return by_table()
        return choose(self.update.space.size, pace, by_table, by_rules)

    @cached_property
    def _tabulated(self) -> tuple[Cycles, int]:
        """The cycles with their weights, and the depth."""
        return basins_by_table(self.update)

    @cached_property
    def system(self) -> System:
        """The exact system."""

        def by_rules() -> System:
            encoding, reduction = self._prepared
            with Stage("peeling layers", unit="layers") as stage:
                return system_by_layers(reduction.whole, encoding.valid, stage)

        return self._choose(_PEEL_SECONDS, lambda: tabulate(self.update).system, by_rules)

    def depth(self, operations: int | None) -> int:
        """Return the longest transient, giving diagrams so many operations."""

        def by_rules() -> int:
            encoding, reduction = self._prepared
            return depth_by_images(reduction.whole, encoding.valid, Budget(operations))

        return self._choose(_FLOW_SECONDS, lambda: self._tabulated[1], by_rules)

    @cached_property
    def cycles(self) -> Cycles:
        """The cycles, each state with the weight 1."""

        def by_table() -> Cycles:
            found = self._tabulated[0]
            return Cycles(
                Kinds({((1,), length): n for length, n in found.lengths().items()}),
                lambda: (Orbit(states, [1] * len(states)) for states, _ in found.orbits()),
            )

        return self._choose(
            _FLOW_SECONDS, by_table, lambda: self._lifted(self._core_cycles, by_table)
        )

    @cached_property
    def _core_cycles(self) -> Cycles:
        core = self._prepared[1].core
        return product([_cycles(core.part(bits)) for bits in connected_components(core.reads())])

    def basins(self, other_period: int, operations: int | None) -> Cycles:
        """Weigh the cycles well enough to multiply by any whose lengths divide `other_period`."""
        cyclic, is_lone = self.cycles.size, sum(self.cycles.lengths().values()) == 1
        is_labelled = cyclic <= _MOST_LABELLED
        if is_lone and is_labelled and gcd(cyclic, other_period) == 1:
            (states, _), starts = next(self.cycles.orbits()), self.update.space.size
            if self.update.start:
                starts = sum(count_starts(self._prepared[0]).values())
            return listed([Orbit(states, [starts] + [0] * (cyclic - 1))])

        def by_table() -> Cycles:
            return self._tabulated[0]

        def by_rules() -> Cycles:
            encoding, reduction = self._prepared
            start, budget = encoding.start, Budget(operations, share=1 + is_labelled)
            routes = [
                (_HEAD_START, lambda: basins_by_images(reduction, encoding.valid, start, budget))
            ]
            if is_labelled:
                orbits = list(self._core_cycles.orbits())
                routes.append(
                    (0, lambda: basins_by_preimages(reduction, start, orbits, other_period, budget))
                )
            return self._lifted(race("finding basins", routes), by_table)

        return self._choose(_FLOW_SECONDS, by_table, by_rules)

    def _lifted(self, core: Cycles, by_table: Callable[[], Cycles]) -> Cycles:
        """Turn the core's states into the group's. Very many are quicker to list from a table."""
        (encoding, reduction), size = self._prepared, self.update.space.size

        def orbits() -> Iterator[Orbit]:
            source = core.orbits()
            while batch := list(islice(source, _BATCH)):
                lifted = map(encoding.number, reduction.lifted([orbit.states for orbit in batch]))
                for states, weights in batch:
                    yield Orbit(list(islice(lifted, len(states))), weights)

        if core.size <= _MOST_LABELLED:
            return listed(orbits())
        if size <= limits.states and size * _FLOW_SECONDS / _WALK_SECONDS < core.size:
            return Cycles(core.kinds, lambda: by_table().orbits())
        return Cycles(core.kinds, orbits)


def _cycles(step: Step) -> Cycles:
    """Race SAT, which suits a few short cycles, against images, which suit many or long ones."""
    found: list[Orbit] = []

    def by_sat() -> Cycles:
        for states in cycles_by_sat(step):
            found.append(Orbit(states, [1] * len(states)))
        return listed(found)

    try:
        return race(
            "finding attractors",
            [(0.0, by_sat), (_HEAD_START, lambda: cycles_by_images(step, Budget()))],
        )
    except LimitError as stop:
        if not found:
            raise
        lengths = ", ".join(map(str, sorted({len(orbit.states) for orbit in found[:]})[:20]))
        raise LimitError(
            f"{stop}; in a part of the network, the search had found "
            f"{counted(len(found), 'attractor')} so far, of length {lengths}"
        ) from None
