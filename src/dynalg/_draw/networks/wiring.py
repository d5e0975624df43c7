"""A network's signed influence graph: as arrows where those can be followed, or as a matrix."""

from dynalg._draw.names import of_gene
from dynalg._draw.networks.arrows import signed_graph
from dynalg._draw.networks.figure import figure, key, left_out, tile
from dynalg._draw.networks.matrix import signed_matrix
from dynalg._draw.render import text
from dynalg._draw.render.scene import Paint, Scene
from dynalg._networks.network import Network, workings_of
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.messages import spelled
from dynalg._tables.states import Space

_MOST_GENES = 400
# Past any of these, arrows cross too often to be followed. Loops on one gene do not count.
_MOST_IN_RING = 10
_MOST_ARROWS = 90
_MOST_ARROWS_A_GENE = 3


def wiring(network: Network, chosen: Space | None) -> Scene:
    """Show how each gene regulates each other one, among the `chosen` if there are any."""
    asked = chosen.genes if chosen else network.genes
    if len(asked) > _MOST_GENES:
        raise LimitError(
            f"wiring is drawn for up to {_MOST_GENES} genes; choose some with {spelled('genes')}"
        )
    whole = workings_of(network).named_wiring()
    regulators = {g: [other for other in whole[g] if other in asked] for g in asked if g in whole}
    if not regulators:
        raise InputError(
            f"every gene{' chosen' * bool(chosen)} is pinned, so there is no wiring to draw"
        )
    parts = [[gene for gene in regulators if gene in some] for some in map(set, network.modules())]
    modules, signs = list(filter(None, parts)), workings_of(network).signs(regulators)
    arrows, largest = sum([a != b for a, b in signs]), max(map(len, modules))
    room = min(_MOST_ARROWS, _MOST_ARROWS_A_GENE * len(regulators))
    is_sparse = largest <= _MOST_IN_RING and arrows <= room
    chart, keys = (signed_graph if is_sparse else signed_matrix)(modules, signs)
    keys += [key(tile(0, Paint.SKY), "a module: genes that feed back on each other")] * (
        largest > 1
    )
    notes = [
        f"{note} Paths through the others are not drawn."
        for note in left_out(len(asked), len(network.genes))
    ]
    if pinned := [of_gene(gene) for gene in asked if gene not in whole]:
        notes.append(f"Pinned, and so not drawn ({len(pinned)}): {', '.join(pinned)}")
    title = f"{text.count(len(regulators), 'gene')}, {text.count(len(signs), 'regulation')}"
    return figure(title, chart, keys, notes)
