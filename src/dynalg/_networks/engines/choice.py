"""The choice of engine for one group of genes. docs/networks.md explains each."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from math import gcd
from typing import TypeVar

from dynalg._algebra.system import System
from dynalg._networks.engines.affine import AffineNetwork, as_affine
from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.cases import Choices, input_choices, whole_or_by_cases
from dynalg._networks.engines.cycles import GRACE, Search
from dynalg._networks.engines.orbits import Cycles, Kinds, Orbit, listed, product, union
from dynalg._networks.engines.symbolic.backward import basins_by_preimages
from dynalg._networks.engines.symbolic.forward import (
    basins_by_images,
    depth_by_images,
)
from dynalg._networks.engines.symbolic.layers import system_by_layers
from dynalg._networks.engines.symbolic.starts import count_starts
from dynalg._networks.engines.table import basins_by_table, tabulate
from dynalg._networks.model.encoding import BinaryEncoding
from dynalg._networks.model.update import Update
from dynalg._networks.structure.percolation import Reduction
from dynalg._networks.structure.question import Pins
from dynalg._networks.structure.regulation import wiring_of
from dynalg._networks.structure.support import Simplifier
from dynalg._runtime.caching import cached_property
from dynalg._runtime.errors import LimitError
from dynalg._runtime.graphs import connected_components
from dynalg._runtime.limits import limits
from dynalg._runtime.race import race
from dynalg._runtime.watch import Stage, within
from dynalg._tables.states import Space

T = TypeVar("T")

# A table is the first choice for as long as it takes under about this many seconds. Past that,
# the other routes get as long as it would take, and then it is the last resort.
_QUICK = 0.3
# For each state: to tabulate and find the basins, and to tabulate and peel.
_FLOW_SECONDS, _PEEL_SECONDS = 1.6e-8, 7e-8
_WALK_SECONDS = 2e-5  # For each cyclic state that is listed with no table.
_HEAD_START = 0.25  # Seconds that the likelier of two routes has to itself.
_MOST_LABELLED = 1 << 14  # The most cyclic states that are kept in a list, and labelled one by one.
_AFFINE_FROM = 1 << 14  # A table of so many states is quicker than importing FLINT.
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

    def __init__(self, update: Update, may_split: bool = True, share: int = 1) -> None:
        """Its diagrams have one of `share` equal parts of the memory."""
        self.update, self._may_split, self._share = update, may_split, share

    @cached_property
    def _prepared(self) -> tuple[BinaryEncoding, Reduction]:
        """Nothing adds to their circuit afterwards, so engines may share it."""
        encoding = BinaryEncoding(self.update)
        simplify = Simplifier(encoding)
        return encoding, Reduction(simplify(encoding.step), simplify)

    @cached_property
    def _affine(self) -> AffineNetwork | None:
        """The group as an affine map, unless its constants and inputs settle it anyway."""
        if self.update.space.size <= _AFFINE_FROM or not (found := as_affine(self.update)):
            return None
        core = self._prepared[1].core
        return None if core.nexts.keys() == core.frozen() else found

    @cached_property
    def _searches(self) -> list[Search]:
        core = self._prepared[1].core
        return [Search(core.part(bits)) for bits in connected_components(core.reads())]

    @cached_property
    def _tabulated(self) -> tuple[Cycles, int]:
        """The cycles with their weights, and the depth."""
        return basins_by_table(self.update)

    @cached_property
    def system(self) -> System:
        """The exact system."""
        if self._affine:
            return self._affine.system()

        def whole(share: int) -> System:
            encoding, reduction = self._prepared
            with Stage("peeling layers", unit="layers") as stage:
                return system_by_layers(reduction.whole, encoding.valid, Budget(None, share), stage)

        def by_rules() -> System:
            cases = self._cases("finding the system", whole, lambda case: case.system)
            return sum([system for _, system in cases[1:]], cases[0][1])

        return self._choose(_PEEL_SECONDS, lambda: tabulate(self.update).system, by_rules)

    def depth(self, operations: int | None) -> int:
        """Return the longest transient, giving diagrams so many operations."""
        if self._affine:
            return self._affine.depth()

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

        def whole(share: int) -> Cycles:
            return self._listable(self._core_cycles(share), by_table)

        def by_rules() -> Cycles:
            return self._united(self._cases("finding attractors", whole, lambda case: case.cycles))

        if self._affine:
            return self._by_quicker_list(self._affine.cycles(weighted=False), by_table)
        return self._choose(_FLOW_SECONDS, by_table, by_rules)

    @property
    def is_cut_short(self) -> bool:
        """Whether the search for the cycles has found some, and has not ended."""
        searches = vars(self).get("_searches", ())
        return "cycles" not in vars(self) and any(search.found for search in searches)

    def cycles_so_far(self) -> Cycles:
        """Return the cycles that are known."""
        if not self.is_cut_short:
            with suppress(LimitError), within(GRACE):
                return self.cycles
        return self._lifted(product([search.so_far() for search in self._searches]))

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

        def whole(share: int) -> Cycles:
            encoding, reduction = self._prepared
            start, budget = encoding.start, Budget(operations, share * (1 + is_labelled))

            def backward() -> Cycles:
                orbits = list(self._core_cycles(budget.share).orbits())
                return basins_by_preimages(reduction, start, orbits, other_period, budget)

            def forward() -> Cycles:
                return basins_by_images(reduction, encoding.valid, start, budget)

            routes = [(_HEAD_START, forward), *[(0.0, backward)] * is_labelled]
            return self._listable(race("finding basins", routes), by_table)

        def by_rules() -> Cycles:
            if operations is not None:  # Cases go by the clock, and a bounded effort must not.
                return whole(1)
            cases = self._cases("finding basins", whole, lambda c: c.basins(other_period, None))
            return self._united(cases)

        if self._affine and not self.update.start:
            return self._by_quicker_list(self._affine.cycles(weighted=True), by_table)
        return self._choose(_FLOW_SECONDS, by_table, by_rules)

    def _choose(self, pace: float, by_table: Callable[[], T], by_rules: Callable[[], T]) -> T:
        if "_tabulated" in vars(self):
            return by_table()
        return choose(self.update.space.size, pace, by_table, by_rules)

    def _cases(
        self, label: str, whole: Callable[[int], T], ask: Callable[["Group"], T]
    ) -> list[tuple[Pins, T]]:
        """Answer for the `whole` group with a share of the memory, or `ask` each of its cases."""
        update = self.update

        def answer(case: Pins, share: int) -> T:
            if not case:
                return whole(self._share * share)
            part = update.part(self._free_in(case), update.start, dict(case))
            return ask(Group(part, may_split=False, share=self._share * share))

        return whole_or_by_cases(label, self._choices if self._may_split else [], answer)

    @cached_property
    def _choices(self) -> Choices:
        encoding, reduction = self._prepared
        return input_choices(self.update, wiring_of(encoding, reduction.whole))

    def _free_in(self, case: Pins) -> list[int]:
        return sorted(set(range(len(self.update.nexts))) - dict(case).keys())

    def _united(self, cases: list[tuple[Pins, Cycles]]) -> Cycles:
        """Put together the cycles of cases, each of which numbers states in its own space."""
        space = self.update.space

        def placed(case: Pins, cycles: Cycles) -> Cycles:
            part = Space([space.variables[gene] for gene in self._free_in(case)])
            held = sum([level * space.strides[gene] for gene, level in case])
            return cycles.renumbered(lambda state: held + space.embedding(state, part))

        if len(cases) == 1:
            return cases[0][1]
        found = union([placed(*case) for case in cases])
        return listed(found.orbits()) if found.size <= _MOST_LABELLED else found

    def _core_cycles(self, share: int) -> Cycles:
        return product([search.cycles(share) for search in self._searches])

    def _listable(self, core: Cycles, by_table: Callable[[], Cycles]) -> Cycles:
        """Lift the core's cycles."""
        if core.size <= _MOST_LABELLED:
            return listed(self._lifted(core).orbits())
        return self._by_quicker_list(self._lifted(core), by_table)

    def _by_quicker_list(self, found: Cycles, by_table: Callable[[], Cycles]) -> Cycles:
        """Very many cycles are quicker to list from a table."""
        size = self.update.space.size
        if size <= limits.states and size * _FLOW_SECONDS / _WALK_SECONDS < found.size:
            return Cycles(found.kinds, lambda: by_table().orbits())
        return found

    def _lifted(self, core: Cycles) -> Cycles:
        """Turn the core's states into the group's."""
        encoding, reduction = self._prepared

        def orbits() -> Iterator[Orbit]:
            source = core.orbits()
            while batch := list(islice(source, _BATCH)):
                lifted = map(encoding.number, reduction.lifted([orbit.states for orbit in batch]))
                for states, weights in batch:
                    yield Orbit(list(islice(lifted, len(states))), weights)

        return Cycles(core.kinds, orbits)
