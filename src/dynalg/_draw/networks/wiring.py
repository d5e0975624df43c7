"""A network's signed influence graph: as arrows where those can be followed, or as a matrix."""

from dynalg._draw.names import of_gene
from dynalg._draw.networks.arrows import signed_graph
from dynalg._draw.networks.figure import figure, left_out
from dynalg._draw.networks.matrix import signed_matrix
from dynalg._draw.render import text
from dynalg._draw.render.scene import Scene
from dynalg._networks.network import Network, workings_of
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.messages import spelled
from dynalg._tables.states import Space

_MOST_GENES = 400
LAYOUTS = ("graph", "matrix")
# Past any of these, arrows cross too often to be followed. Loops on one gene do not count.
_SPARSE_GENES = 64
_SPARSE_ARROWS = 90
_SPARSE_ARROWS_A_GENE = 3
# For a graph that is asked for. The work grows with the cube of its size.
_MOST_NODES = 100
_MOST_ARROWS = 200


def wiring(network: Network, chosen: Space | None, layout: str | None) -> Scene:
    """Show how each gene regulates each other one, among the `chosen` if there are any."""
    if layout not in (None, *LAYOUTS):
        raise InputError(f"{spelled('layout')} is graph or matrix, not {layout!r:.40}")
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
    genes, arrows = len(regulators), sum([a != b for a, b in signs])
    if layout is None:
        room = min(_SPARSE_ARROWS, _SPARSE_ARROWS_A_GENE * genes)
        layout = "graph" if genes <= _SPARSE_GENES and arrows <= room else "matrix"
    if layout == "graph" and (genes > _MOST_NODES or arrows > _MOST_ARROWS):
        raise LimitError(
            f"a graph is drawn for up to {_MOST_NODES} genes and {_MOST_ARROWS} arrows, and this "
            f"has {genes} and {arrows}; choose some genes with {spelled('genes')}, or use "
            f"{spelled('layout', 'matrix')}"
        )
    chart, keys = (signed_graph if layout == "graph" else signed_matrix)(modules, signs)
    notes = [
        f"{note} Paths through the others are not drawn."
        for note in left_out(len(asked), len(network.genes))
    ]
    if pinned := [of_gene(gene) for gene in asked if gene not in whole]:
        notes.append(f"Pinned, and so not drawn ({len(pinned)}): {', '.join(pinned)}")
    title = f"{text.count(len(regulators), 'gene')}, {text.count(len(signs), 'regulation')}"
    return figure(title, chart, keys, notes)
