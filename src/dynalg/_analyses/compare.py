"""Two networks side by side, with their genes matched by name."""

from collections import defaultdict
from typing import NamedTuple

from dynalg._networks.engines.budget import EFFORT, if_reached
from dynalg._networks.network import Network, dynamics_of, is_projection_of, space_in
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.messages import spelled
from dynalg._tables.table import Attractor

_MOST_COMPARED = 1 << 16  # Cyclic states.


class Matching(NamedTuple):
    """The first network's attractors that are kept or lost, and the second's that are new."""

    kept: tuple[Attractor, ...]
    matches: tuple[tuple[Attractor, ...], ...]  # For each kept one, the second's that look alike.
    lost: tuple[Attractor, ...]
    new: tuple[Attractor, ...]


def shared_genes(first: Network, second: Network) -> list[str]:
    """Return the genes that both have, and that neither pins."""
    left, right = (
        [v.name for v in space_in(n).variables if len(v.levels) > 1] for n in (first, second)
    )
    if not (shared := [gene for gene in left if gene in right]):
        raise InputError("the networks share no gene that is not pinned; genes are matched by name")
    return shared


def projected(first: Network, second: Network) -> tuple[bool, bool]:
    """Tell whether the first is exactly a projection of the second, and the other way round."""
    return is_projection_of(first, second), is_projection_of(second, first)


def matching(first: Network, second: Network, basins: bool | None) -> Matching:
    """Match attractors by their states on the shared genes. The largest basins come first."""
    genes = shared_genes(first, second)
    before, after = (_seen_on(genes, network, basins) for network in (first, second))
    alike = defaultdict[object, list[Attractor]](list)
    for attractor, look in after.items():
        alike[look].append(attractor)
    kept = tuple(attractor for attractor, look in before.items() if look in alike)
    looks = set(before.values())
    return Matching(
        kept,
        tuple(tuple(alike[before[attractor]]) for attractor in kept),
        tuple(attractor for attractor, look in before.items() if look not in alike),
        tuple(attractor for attractor, look in after.items() if look not in looks),
    )


def _seen_on(genes: list[str], network: Network, basins: bool | None) -> dict[Attractor, object]:
    """Return each attractor's set of states on some genes."""
    dynamics, places = dynamics_of(network), list(map(network.genes.index, genes))
    if (cyclic := dynamics.cycles.size) > _MOST_COMPARED:
        raise LimitError(
            f"a network has {counted(cyclic, 'cyclic state')}, and at most {_MOST_COMPARED} are "
            f"compared; pin some inputs with {spelled('fix')}"
        )
    if basins is None:
        basins = if_reached(dynamics.basins, EFFORT) is not None
    return {
        found: frozenset(
            [tuple(row[at] for at in places) for row in map(network.levels, found.cycle)]
        )
        for found in sorted(dynamics.attractors(basins), key=lambda found: -(found.basin or 0))
    }
