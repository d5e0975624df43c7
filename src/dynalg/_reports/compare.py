"""Two networks side by side, with their genes matched by name."""

from typing import Any, NamedTuple

from dynalg._networks.network import Network, is_projection_of, space_in
from dynalg._reports.attractors import EFFORT, attractors
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.messages import spelled

Entry = dict[str, Any]
_MOST_COMPARED = 1 << 16  # Cyclic states.


class Fates(NamedTuple):
    """The first network's attractors that are kept or lost, and the second's that are new.

    Each kept one has, under "matches", those of the second network that look the same.
    """

    kept: list[Entry]
    lost: list[Entry]
    new: list[Entry]
    has_basins: bool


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


def fates(first: Network, second: Network, basins: bool | None) -> Fates:
    """Match attractors by their states on the shared genes."""
    genes = shared_genes(first, second)
    sides, has_basins = [], True
    for network in (first, second):
        if (cyclic := sum([n * k for n, k in network.cycles().items()])) > _MOST_COMPARED:
            raise LimitError(
                f"a network has {counted(cyclic, 'cyclic state')}, and at most {_MOST_COMPARED} "
                "are "
                f"compared; pin some inputs with {spelled('fix')}"
            )
        found = attractors(network, None, basins is not False, None if basins else EFFORT)
        places = list(map(network.genes.index, genes))
        looks = [
            frozenset([tuple(levels[place] for place in places) for levels in entry["levels"]])
            for entry in found.entries
        ]
        sides.append(list(zip(looks, found.entries, strict=True)))
        has_basins &= found.has_basins
    before, after = {look for look, _ in sides[0]}, dict[object, list[Entry]]()
    for look, entry in sides[1]:
        after.setdefault(look, []).append(entry)
    return Fates(
        [entry | {"matches": after[look]} for look, entry in sides[0] if look in after],
        [entry for look, entry in sides[0] if look not in after],
        [entry for look, entry in sides[1] if look not in before],
        has_basins,
    )
