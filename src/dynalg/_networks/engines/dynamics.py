"""A whole network's attractors and system, from those of its unconnected groups."""

from collections.abc import Iterator
from math import lcm, prod

from dynalg._algebra.system import System
from dynalg._networks.engines.choice import Group
from dynalg._networks.engines.orbits import Cycles, Orbit, listed, product
from dynalg._networks.model.genes import Update
from dynalg._networks.structure.regulation import unconnected
from dynalg._runtime.caching import cached_property
from dynalg._tables.states import Space
from dynalg._tables.table import Attractor

SORTED = 1 << 18  # Up to this many cyclic states, attractors come by their least states.


class Dynamics:
    """Remembers each answer."""

    def __init__(self, update: Update) -> None:
        self._update = update
        self._basins: Cycles | None = None

    @cached_property
    def _groups(self) -> list[Group]:
        return [Group(self._update.part(genes)) for genes in unconnected(self._update)]

    @cached_property
    def system(self) -> System:
        """The exact system."""
        systems = sorted([group.system for group in self._groups], key=lambda system: system.size)
        return prod(systems, start=System(1))

    def depth(self, steps: int | None = None) -> int:
        """Return the longest transient, giving each diagram so many steps."""
        return max([group.depth(steps) for group in self._groups], default=0)

    @cached_property
    def cycles(self) -> Cycles:
        """The cycles, each state with the weight 1."""
        return self._joined([group.cycles for group in self._groups])

    def basins(self, steps: int | None = None) -> Cycles:
        """Return the cycles with their weights, giving each diagram so many steps."""
        if self._basins is None:
            groups = self._groups
            beats = [lcm(*group.cycles.flat.cycles()) for group in groups] if groups[1:] else [1]
            self._basins = self._joined(
                [g.basins(lcm(*beats[:at], *beats[at + 1 :]), steps) for at, g in enumerate(groups)]
            )
        return self._basins

    def attractors(self, basins: bool) -> Iterator[Attractor]:
        """Yield each attractor, from its least state."""
        flat, orbits = self.basins() if basins else self.cycles

        def each() -> Iterator[Attractor]:
            for states, weights in orbits():
                at = states.index(min(states))
                yield Attractor(tuple(states[at:] + states[:at]), sum(weights) if basins else None)

        yield from sorted(each()) if flat.profile()[0] <= SORTED else each()

    def _joined(self, parts: list[Cycles]) -> Cycles:
        whole = self._update.space

        def embedded(part: Cycles, space: Space) -> Cycles:
            def orbits() -> Iterator[Orbit]:
                for states, weights in part.orbits():
                    yield Orbit([whole.embedding(state, space) for state in states], weights)

            if space.size == whole.size:
                return part
            return (
                listed(orbits()) if part.flat.profile()[0] <= SORTED else Cycles(part.flat, orbits)
            )

        spaces = [group.update.space for group in self._groups]
        return product(list(map(embedded, parts, spaces)))
