"""What holds under every update scheme, found without the cycles: fixed points and trap spaces."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain, islice
from operator import call

from dynalg._networks.engines.budget import EFFORT, if_reached
from dynalg._networks.engines.sat.attractors import fixed_points_by_sat
from dynalg._networks.engines.sat.trap_spaces import TrapSpaces
from dynalg._networks.engines.symbolic.fixed_points import count_fixed_points, fixed_points_by_bdd
from dynalg._networks.model.encoding import BinaryEncoding
from dynalg._networks.model.update import Update
from dynalg._networks.structure.percolation import Reduction
from dynalg._networks.structure.support import Simplifier
from dynalg._runtime.caching import cached_property
from dynalg._runtime.errors import LimitError, MissingExtraError
from dynalg._runtime.naming import public
from dynalg._runtime.race import race
from dynalg._runtime.watch import Limited, within
from dynalg._tables.states import Space

FEW = 1 << 10  # Up to here SAT finds them all, and they are sorted. More are quicker from a BDD.
_MOST_BY_SAT = 1 << 18  # Each is a clause.


class SteadyStates:
    """The fixed points of a network's core, which are the network's, one to one."""

    def __init__(self, update: Update) -> None:
        self._encoding = BinaryEncoding(update)
        simplify = Simplifier(self._encoding)
        self._reduction = Reduction(simplify(self._encoding.step), simplify)
        self._has_sat = True

    @cached_property
    def _few(self) -> list[int] | None:
        try:
            with closing(fixed_points_by_sat(self._reduction.core)) as found:
                some = list(islice(found, FEW + 1))
        except MissingExtraError:
            self._has_sat = False
            return None
        return some if len(some) <= FEW else None

    def count(self) -> int:
        """Return their number."""
        core = self._reduction.core

        def by_sat() -> int:
            with closing(fixed_points_by_sat(core)) as found:
                if (count := sum(1 for _ in islice(found, _MOST_BY_SAT + 1))) > _MOST_BY_SAT:
                    raise LimitError("the fixed points are too many to count one by one")
            return count

        if self._few is not None:
            return len(self._few)
        return race("counting fixed points", [(0, lambda: count_fixed_points(core)), (1, by_sat)])

    def __iter__(self) -> Iterator[int]:
        """Yield their numbers, sorted if they are few."""
        core = self._reduction.core
        if self._few is not None:
            found: Iterator[int] | None = iter(self._few)
        else:
            found = if_reached(
                partial(fixed_points_by_bdd, core), EFFORT if self._has_sat else None
            )
        found = found or fixed_points_by_sat(core)
        while batch := [[state] for state in islice(found, FEW)]:
            yield from sorted(map(self._encoding.number, self._reduction.lifted(batch)))


@public
class FixedPoints(Limited[int]):
    """An iterator of a network's fixed points, which can also count them."""

    def __init__(
        self, found: Callable[[], SteadyStates], state: type[int], seconds: float | None
    ) -> None:
        super().__init__(map(state, chain.from_iterable(map(call, [found]))), seconds)
        self._found = found

    def count(self) -> int:
        """Return the number of all the fixed points, however many have been taken."""
        with within(self._seconds):
            return self._found().count()


def trap_spaces(update: Update, space: Space) -> Iterator[dict[str, int | range]]:
    """Yield each minimal trap space, by the genes that it holds. A few are sorted."""
    found = TrapSpaces(BinaryEncoding(update)).minimal()
    some = list(islice(found, FEW + 1))
    if len(some) <= FEW:
        some.sort(key=lambda one: [(r.start, r.stop) for r in reversed(one.values())])
    for subspace in chain(some, found):
        held: dict[str, int | range] = {}
        for gene, allowed in subspace.items():
            name, levels = space.variables[gene]
            if len(allowed) < len(levels):
                low = levels[allowed.start]
                held[name] = range(low, low + len(allowed)) if len(allowed) > 1 else low
        yield held
