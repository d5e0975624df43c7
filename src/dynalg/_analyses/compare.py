"""Two networks side by side, with their genes matched by name."""

from collections import defaultdict
from typing import NamedTuple

from dynalg._analyses.asking import require_network
from dynalg._networks.engines.budget import SHORT_EFFORT, if_reached
from dynalg._networks.network import Network, model_in, space_in, workings_of
from dynalg._networks.structure.equivalence import changed_rules
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.messages import shown
from dynalg._runtime.naming import public
from dynalg._runtime.watch import within
from dynalg._tables.table import Attractor

_MOST_COMPARED = 1 << 16  # Cyclic states.


@public
class Comparison(NamedTuple):
    """What `compare` found. Each tuple of attractors has the largest basins first.

    Attributes:
        genes: The shared genes.
        projection: Whether either network is exactly the other with some genes left out.
        kept: The first network's attractors that match some of the second's.
        matches: For each that is kept, those of the second that it matches.
        lost: The first's other attractors.
        new: The second's other attractors.
    """

    genes: tuple[str, ...]
    projection: bool
    kept: tuple[Attractor, ...]
    matches: tuple[tuple[Attractor, ...], ...]
    lost: tuple[Attractor, ...]
    new: tuple[Attractor, ...]
    changed: tuple[str, ...] = ()
    """The shared genes whose rules differ, in some state and however they are spelled."""


@public
def compare(
    first: Network, second: Network, *, basins: bool | None = None, time_limit: float | None = None
) -> Comparison:
    """Tell which attractors of one network are kept in another, such as its mutant.

    Genes are matched by name. Two attractors match if they have the same set of states on the genes
    that both networks have, and that neither pins.

    Args:
        first: The wild type, or the full model.
        second: The mutant, or the other model.
        basins: Whether to count the basins. By default a bounded effort goes to them, and a basin
            that it does not reach is `None`.
        time_limit: The most seconds to work.

    Returns:
        A `Comparison`, with the attractors that are ``kept``, ``lost`` and ``new``.

    Raises:
        InputError: They share no gene.
        LimitError: Time or memory ran out, or one has over 65,536 cyclic states.

    Example:
        >>> net = Network({"a": "a & b", "b": "a"})
        >>> compare(net, net.fix({"b": 0})).lost
        (Attractor(cycle=(3,), basin=1),)
    """
    for network in first, second:
        require_network(network)
    with within(time_limit):
        found = matched(first, second, any(projected(first, second)), basins)
        genes = shared_genes(first, second)
        return found._replace(changed=changed_rules(model_in(first), model_in(second), genes))


def shared_genes(first: Network, second: Network) -> list[str]:
    """Return the genes that both have, and that neither pins."""
    left, right = (
        [v.name for v in space_in(n).variables if len(v.levels) > 1] for n in (first, second)
    )
    if not (shared := [gene for gene in left if gene in right]):
        names = (
            f", and theirs are such as {shown(left[0])} and {shown(right[0])}"
            if left and right
            else ""
        )
        raise InputError(
            f"the networks share no gene that is free; genes are matched by name{names}"
        )
    return shared


def projected(first: Network, second: Network) -> tuple[bool, bool]:
    """Tell whether the first is exactly a projection of the second, and the other way round."""
    return workings_of(first).is_projection_of(workings_of(second)), workings_of(
        second
    ).is_projection_of(workings_of(first))


def matched(first: Network, second: Network, projection: bool, basins: bool | None) -> Comparison:
    """Match attractors by their states on the shared genes."""
    genes = shared_genes(first, second)
    before, after = (_seen_on(genes, network, basins) for network in (first, second))
    alike = defaultdict[object, list[Attractor]](list)
    for attractor, look in after.items():
        alike[look].append(attractor)
    kept = tuple(attractor for attractor, look in before.items() if look in alike)
    looks = set(before.values())
    return Comparison(
        tuple(genes),
        projection,
        kept,
        tuple(tuple(alike[before[attractor]]) for attractor in kept),
        tuple(attractor for attractor, look in before.items() if look not in alike),
        tuple(attractor for attractor, look in after.items() if look not in looks),
    )


def _seen_on(genes: list[str], network: Network, basins: bool | None) -> dict[Attractor, object]:
    """Return each attractor's set of states on some genes."""
    dynamics, places = workings_of(network).dynamics, list(map(network.genes.index, genes))
    if (cyclic := dynamics.cycles.size) > _MOST_COMPARED:
        raise LimitError(
            f"a network has {counted(cyclic, 'cyclic state')}, and at most {_MOST_COMPARED} are "
            f"compared; pin {workings_of(network).genes_to_pin()}"
        )
    if basins is None:
        basins = if_reached(dynamics.basins, SHORT_EFFORT) is not None
    return {
        workings_of(network).attractor(found): frozenset(
            [tuple(row[at] for at in places) for row in map(network.levels, found.cycle)]
        )
        for found in sorted(dynamics.attractors(basins), key=lambda found: -(found.basin or 0))
    }
