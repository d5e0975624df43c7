"""A whole network's attractors and system, from those of its unconnected groups."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import accumulate
from math import lcm, prod
from time import monotonic

from dynalg._algebra.system import System
from dynalg._networks.engines.choice import Group
from dynalg._networks.engines.orbits import Cycles, listed, product
from dynalg._networks.model.update import Update
from dynalg._networks.structure.regulation import regulators
from dynalg._runtime.caching import cached_property
from dynalg._runtime.errors import LimitError
from dynalg._runtime.graphs import overlapping
from dynalg._runtime.limits import require
from dynalg._runtime.watch import untimed
from dynalg._tables.states import Space
from dynalg._tables.table import Attractor

_SURELY_LISTED, _LISTING_SECONDS = 1000, 0.5  # Attractors, and the time for more, past a limit.
SORTED = 1 << 18  # Up to this many cyclic states, attractors come by their least states.


class Dynamics:
    """Remembers each answer. Basins count the update's starting states."""

    def __init__(self, update: Update, may_split: bool = True, share: int = 1) -> None:
        """Its diagrams have one of `share` equal parts of the memory."""
        self._update, self._may_split, self._share = update, may_split, share
        self._basins: Cycles | None = None

    @cached_property
    def _groups(self) -> list[Group]:
        """The smallest groups of genes that no regulation and no gate of the start ties."""
        update, wiring = self._update, regulators(self._update, insist=False)
        genes, n = list(wiring), len(wiring)
        links = [[gene, *others] for gene, others in wiring.items()]
        links += [update.circuit.mentions([gate]) for gate in update.start]
        return [
            Group(
                update.part(
                    [genes[at] for at in places if at < n],
                    [update.start[at - n] for at in places if at >= n],
                ),
                self._may_split,
                self._share,
            )
            for places in overlapping(links)
        ]

    @cached_property
    def system(self) -> System:
        """The exact system."""
        systems = sorted([group.system for group in self._groups], key=lambda system: system.size)
        return prod(systems, start=System(1))

    def depth(self, operations: int | None = None) -> int:
        """Return the longest transient, giving each diagram so many operations."""
        return max([group.depth(operations) for group in self._groups], default=0)

    @cached_property
    def cycles(self) -> Cycles:
        """The cycles, each state with the weight 1."""
        return self._joined([group.cycles for group in self._groups])

    @property
    def has_cycles(self) -> bool:
        """Whether the search for them has ended."""
        return "cycles" in vars(self)

    def basins(self, operations: int | None = None) -> Cycles:
        """Return the cycles with their weights, giving each diagram so many operations."""
        if self._basins is None:
            periods = [lcm(*group.cycles.lengths()) for group in self._groups]
            before = accumulate(periods, lcm, initial=1)
            after = list(accumulate(reversed(periods), lcm, initial=1))[-2::-1]
            others = zip(self._groups, map(lcm, before, after), strict=False)
            self._basins = self._joined(
                [group.basins(period, operations) for group, period in others]
            )
        return self._basins

    def attractors(self, basins: bool) -> Iterator[Attractor]:
        """Yield each attractor that some start reaches, from its least state."""
        for group in self._groups:
            require("states", max(group.cycles.lengths()), "listing an attractor")
        found = self.basins() if basins or self._update.start else self.cycles

        yield from _in_order(found, basins)

    def keeping(self, found: Iterator[Attractor]) -> Iterator[Attractor]:
        """Yield some attractors or, if the search is cut short, those so far before the error."""
        try:
            yield from found
        except LimitError:
            yield from self.attractors_so_far()
            raise

    def attractors_so_far(self) -> list[Attractor]:
        """After a search was cut short, list the attractors that it had found, with no basins.

        There are none if there is a start, since only basins tell which attractors that reaches.
        """
        if self._update.start or not any(g.is_cut_short for g in vars(self).get("_groups", ())):
            return []
        kept, states, end = list[Attractor](), 0, monotonic() + _LISTING_SECONDS
        with untimed(), suppress(LimitError):
            found = self._joined([group.cycles_so_far() for group in self._groups])
            for attractor in _in_order(found, basins=False):
                is_late = len(kept) > _SURELY_LISTED and monotonic() > end
                if (states := states + attractor.length) > SORTED or is_late:
                    break
                kept.append(attractor)
        return kept

    def _joined(self, parts: list[Cycles]) -> Cycles:
        whole = self._update.space

        def embedded(part: Cycles, space: Space) -> Cycles:
            if space.size == whole.size:
                return part
            found = part.renumbered(lambda state: whole.embedding(state, space))
            return listed(found.orbits()) if part.size <= SORTED else found

        spaces = [group.update.space for group in self._groups]
        return product(list(map(embedded, parts, spaces)))


def _in_order(found: Cycles, basins: bool) -> Iterable[Attractor]:
    def each() -> Iterator[Attractor]:
        for states, weights in found.orbits():
            if basin := sum(weights):
                at = states.index(min(states))
                yield Attractor(tuple(states[at:] + states[:at]), basin if basins else None)

    return sorted(each()) if found.size <= SORTED else each()
