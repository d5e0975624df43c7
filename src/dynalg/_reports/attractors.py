"""A system's attractors, and what else `info` tells."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from dynalg._algebra.system import System, basins_of
from dynalg._formats.catalogue import Subject
from dynalg._networks.engines.budget import EFFORT, GLANCE, if_reached
from dynalg._networks.engines.orbits import Cycles
from dynalg._networks.network import Network, dynamics_of, space_in, start_in
from dynalg._runtime.errors import LimitError
from dynalg._runtime.limits import limits
from dynalg._runtime.watch import checkpoint, untimed
from dynalg._tables.gene_lists import shown_part
from dynalg._tables.states import Space
from dynalg._tables.table import Attractor, Table, is_named, space_of

if TYPE_CHECKING:
    from dynalg._networks.engines.dynamics import Dynamics
    from dynalg._networks.model.conditions import Start

_MOST_LISTED = 1 << 16  # Cyclic states that get entries, where the states are too many to list.


class Attractors(NamedTuple):
    """Entries, largest basin first, and the number of attractors in all."""

    entries: list[dict[str, Any]]
    total: int
    has_basins: bool = True
    genes: tuple[str, ...] = ()  # Those of an entry's levels.
    listed: Sequence[Attractor] = ()  # The attractor of each entry that has states.
    is_complete: bool = True  # Otherwise the search was cut short, and there may be more.

    def shrunk(self, times: int) -> "Attractors":
        """Divide each basin."""
        return self._replace(entries=[e | {"basin": e["basin"] // times} for e in self.entries])


class Info(NamedTuple):
    """A system at a glance. A depth that is not known is `None`."""

    states: int
    depth: int | None
    genes: tuple[str, ...]
    attractors: Attractors


class View(NamedTuple):
    """A network, seen from some starting states and on some of its genes."""

    network: Network
    dynamics: "Dynamics"
    starts: int  # Their number.
    shown: Space

    def entries(self, found: Iterable[Attractor], most: int | None, basins: bool) -> Attractors:
        """Give each attractor its entry."""
        space, shown = space_in(self.network), self.shown

        def seen(state: int) -> int:
            return state if shown is space else space.projection(state, shown)

        return entries_of(found, shown.name, shown, most, basins, seen)


def view_of(
    network: Network, start: "Start" = None, genes: Iterable[str] | str | None = None
) -> View:
    """Read a user's start, and choice of genes."""
    shown = shown_part(space_in(network), genes)
    starts = network.size if start is None else start_in(network, start)[1]
    return View(network, dynamics_of(network, start), starts, shown)


def attractors(
    subject: Subject | View,
    most: int | None = None,
    basins: bool = True,
    operations: int | None = None,
) -> Attractors:
    """Describe the attractors, in at most so many entries.

    Each has its own entry, with its states, if those have names and are not too many. Given a bound
    on `operations`, basins that a network does not give up within it are left out.
    """
    if isinstance(subject, System):
        return _grouped(basins_of(subject), most, basins)
    if isinstance(subject, Table):
        name = subject.names.__getitem__ if is_named(subject) else int
        return entries_of(subject.attractors, name, space_of(subject), most, basins)
    view = view_of(subject) if isinstance(subject, Network) else subject
    dynamics, size = view.dynamics, view.network.size
    is_listed = dynamics.cycles.size <= _MOST_LISTED or size <= limits.states
    if view.starts < size:  # Only their basins tell which attractors the starts reach.
        weighted: Cycles | None = dynamics.basins()
    else:
        weighted = if_reached(dynamics.basins, operations) if basins else None
    basins = basins and weighted is not None
    if is_listed:
        return view.entries(dynamics.attractors(basins), most, basins)
    return _grouped((weighted or dynamics.cycles).basins(), most, basins)


def fixed_points(view: View, most: int | None) -> Attractors:
    """Describe the fixed points. If they are too many to list, they share an entry."""
    found = view.network.fixed_points()
    if (total := found.count()) > _MOST_LISTED and view.network.size > limits.states:
        return _grouped({(1, 0): total}, most, False)
    listed = [Attractor((state,), None) for state in islice(found, most)]
    return view.entries(listed, most, False)._replace(total=total)


def info(subject: System | Table | View, most: int | None, basins: bool | None) -> Iterator[Info]:
    """Sum up a system. A network gets several reports, each of which knows more than the last.

    With `basins` at `None`, a bounded effort goes to them. A search for attractors that is cut
    short gets a report before it raises.
    """
    if not isinstance(subject, View):
        found = attractors(subject, most, basins is not False)
        if isinstance(subject, System):
            yield Info(subject.size, subject.depth, (), found)
        else:
            yield Info(subject.size, int(subject.depths.max(initial=0)), subject.genes, found)
        return
    size, genes = subject.network.size, subject.shown.genes
    try:
        found = attractors(subject, most, False)
    except (LimitError, KeyboardInterrupt):
        if some := subject.dynamics.attractors_so_far():
            with untimed():
                found = subject.entries(some, most, False)._replace(is_complete=False)
            yield Info(size, None, genes, found)
        elif subject.starts == size and subject.dynamics.has_cycles:  # Only their list is not done.
            yield Info(size, None, genes, _grouped(subject.dynamics.cycles.basins(), most, False))
        raise
    yield (known := Info(size, None, genes, found))
    if basins is not False:
        found = attractors(subject, most, operations=None if basins else EFFORT)
        yield (known := known._replace(attractors=found))
    if subject.starts == size:
        operations = EFFORT // 4 if known.attractors.has_basins else GLANCE
        yield known._replace(depth=if_reached(subject.dynamics.depth, operations))


def _grouped(kinds: Mapping[tuple[int, int], int], most: int | None, basins: bool) -> Attractors:
    """Give an entry to the attractors of each length and basin."""
    alike = Counter[tuple[int, int]]()
    for (length, basin), copies in kinds.items():
        alike[length, basin * basins] += copies
    order = sorted(alike, key=lambda kind: (-kind[1], kind[0]))[:most]
    entries = [
        {"length": n, "basin": basin or None, "count": alike[n, basin]} for n, basin in order
    ]
    return Attractors(entries, alike.total(), basins)


def entries_of(
    found: Iterable[Attractor],
    name: Callable[[int], Any],
    space: Space,
    most: int | None,
    basins: bool,
    seen: Callable[[int], int] = int,
) -> Attractors:
    """Give each attractor its entry, with its states as they are `seen` in a space."""
    order = sorted(found, key=lambda one: (-((basins and one.basin) or 0), one.cycle[0]))
    shown = order[:most] if basins else [found._replace(basin=None) for found in order[:most]]
    entries = [
        entry_of(Attractor(tuple(map(seen, cycle)), basin), name, space) for cycle, basin in shown
    ]
    return Attractors(entries, len(order), basins, space.genes, shown)


def entry_of(found: Attractor, name: Callable[[int], Any], space: Space) -> dict[str, Any]:
    """Describe one attractor, with its states."""
    checkpoint()
    entry: dict[str, Any] = {"length": found.length, "basin": found.basin, "count": 1}
    entry["cycle"] = list(map(name, found.cycle))
    if space.genes:
        entry["levels"] = list(map(space.levels, found.cycle))
    return entry
