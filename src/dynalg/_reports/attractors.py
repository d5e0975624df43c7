"""A system's attractors, and what else `info` tells."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from dynalg._algebra.system import System, basins_of
from dynalg._analyses.asking import Phenotypes, phenotypes_in
from dynalg._formats.catalogue import Subject
from dynalg._networks.engines.budget import SHORT_EFFORT, SMALL_EFFORT, if_reached
from dynalg._networks.engines.orbits import Cycles
from dynalg._networks.network import Network, space_in, workings_of
from dynalg._reports.groups import OutcomeGroup, by_outcome, weight_of
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError
from dynalg._runtime.limits import limits
from dynalg._runtime.watch import checkpoint
from dynalg._tables.gene_lists import shown_part
from dynalg._tables.states import Space
from dynalg._tables.table import Attractor, SampledAttractor, Table, is_named, space_of

if TYPE_CHECKING:
    from dynalg._networks.engines.dynamics import Dynamics
    from dynalg._networks.model.conditions import Condition, Start

_MOST_LISTED = 1 << 16  # Cyclic states that get entries, where the states are too many to list.
_MOST_IN_GROUP = 3  # Attractors with one outcome that get entries, unless all are asked for.


class Attractors(NamedTuple):
    """Entries, largest basin first, and the number of attractors in all."""

    entries: list[dict[str, Any]]
    total: int
    has_basins: bool = True
    genes: tuple[str, ...] = ()  # Those of an entry's levels.
    listed: Sequence[Attractor] = ()  # If entries have states: each one's attractor, then the rest.
    is_complete: bool = True  # Otherwise the search was cut short, and there may be more.
    groups: Sequence[OutcomeGroup] = ()  # If there are phenotypes. The entries are in their order.
    samples: int = 0  # Random starts, if the basins are estimated from them.

    def shrunk(self, times: int) -> "Attractors":
        """Divide each basin."""
        return self._replace(entries=[e | {"basin": e["basin"] // times} for e in self.entries])


class View(NamedTuple):
    """A network, seen from some starting states and on some of its genes."""

    network: Network
    dynamics: "Dynamics"
    starts: int  # Their number.
    shown: Space
    phenotypes: Mapping[str, "Condition"] = {}

    def entries(self, found: Iterable[Attractor], most: int | None, basins: bool) -> Attractors:
        """Give each attractor its entry."""
        space, shown = space_in(self.network), self.shown

        def seen(state: int) -> int:
            return state if shown is space else space.projection(state, shown)

        if not self.phenotypes:
            return entries_of(found, shown.name, shown, most, basins, seen)
        groups = by_outcome(self.network, self.phenotypes, list(found))
        each = most and min(_MOST_IN_GROUP, max(1, most // max(1, len(groups))))
        entries, first, rest = [], list[Attractor](), list[Attractor]()
        for at, group in enumerate(groups):
            part = entries_of(group.attractors, shown.name, shown, each, basins, seen)
            some = part.entries if most is None or at < most else []
            entries += [entry | {"outcome": group.outcome} for entry in some]
            first += part.listed[: len(some)]
            rest += part.listed[len(some) :]
        total = len(first) + len(rest)
        return Attractors(entries, total, basins, shown.genes, first + rest, groups=groups)


def view_of(
    network: Network,
    start: "Start" = None,
    genes: Iterable[str] | str | None = None,
    phenotypes: Phenotypes | None = None,
) -> View:
    """Read a user's start, choice of genes, and phenotypes."""
    shown = shown_part(space_in(network), genes)
    starts = network.size if start is None else workings_of(network).starts(start)[1]
    conditions = {} if phenotypes is None else phenotypes_in(network, phenotypes)
    return View(network, workings_of(network).dynamics_from(start), starts, shown, conditions)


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
    if view.phenotypes and not is_listed:
        is_listed = bool(workings_of(view.network).listed_attractors())  # Or it refuses.
    if view.starts < size:  # Only their basins tell which attractors the starts reach.
        weighted: Cycles | None = dynamics.basins()
    else:
        weighted = if_reached(dynamics.basins, operations) if basins else None
    basins = basins and weighted is not None
    if is_listed:
        return view.entries(dynamics.attractors(basins), most, basins)
    return _grouped((weighted or dynamics.cycles).basins(), most, basins)


def sampled_attractors(
    view: View, most: int | None, samples: int, seed: int, start: "Start" = None
) -> Attractors:
    """Describe every attractor, with the random starts that end in it."""
    found = workings_of(view.network).sampled_attractors(samples, seed, start)
    return view.entries(found, most, True)._replace(has_basins=False, samples=samples)


def fixed_points(view: View, most: int | None) -> Attractors:
    """Describe the fixed points. If they are too many to list, they share an entry."""
    found = view.network.fixed_points()
    if (total := found.count()) > _MOST_LISTED and view.network.size > limits.states:
        if view.phenotypes:
            raise LimitError(
                f"the network has {counted(total, 'fixed point')}, and at most {_MOST_LISTED} are "
                f"labelled; pin {workings_of(view.network).genes_to_pin()}"
            )
        return _grouped({(1, 0): total}, most, False)
    listed = [Attractor((s,), None) for s in islice(found, None if view.phenotypes else most)]
    return view.entries(listed, most, False)._replace(total=total)


def attractors_so_far(view: View, most: int | None) -> Attractors | None:
    """Describe what a search for attractors had found when it was cut short."""
    if some := view.dynamics.attractors_so_far():
        return view.entries(some, most, False)._replace(is_complete=False)
    if view.starts == view.network.size and view.dynamics.has_cycles:  # Only the list is not done.
        return _grouped(view.dynamics.cycles.basins(), most, False)
    return None


def depth_of(subject: System | Table | View, has_basins: bool) -> int | None:
    """Return the longest transient. A network's gets a short effort: less, if it had no basins."""
    if isinstance(subject, System):
        return subject.depth
    if isinstance(subject, Table):
        return int(subject.depths.max(initial=0))
    if subject.starts < subject.network.size:
        return None
    return if_reached(subject.dynamics.depth, SHORT_EFFORT // 4 if has_basins else SMALL_EFFORT)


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
    order = sorted(found, key=lambda one: (-weight_of(one) * basins, one.cycle[0]))
    entries = []
    for one in order[:most]:
        visible = Attractor(tuple(map(seen, one.cycle)), one.basin if basins else None)
        entries.append(entry_of(visible, name, space))
        if isinstance(one, SampledAttractor):
            entries[-1].update(samples=one.samples, interval=one.interval)
    return Attractors(entries, len(order), basins, space.genes, order)


def entry_of(found: Attractor, name: Callable[[int], Any], space: Space) -> dict[str, Any]:
    """Describe one attractor, with its states."""
    checkpoint()
    entry: dict[str, Any] = {"length": found.length, "basin": found.basin, "count": 1}
    entry["cycle"] = list(map(name, found.cycle))
    if space.genes:
        entry["levels"] = list(map(space.levels, found.cycle))
    return entry
