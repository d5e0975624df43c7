"""The page for a system that is too large to draw whole."""

from dynalg._algebra.system import System, parts_of
from dynalg._draw import charts, graph, systems, text
from dynalg._draw.scene import LARGE, Scene, column, row, words
from dynalg._tables.table import Table

_NODES = 90
_PAGE = 520.0  # The width that the components fill before they start a new row.


def summary(system: System, table: Table | None = None) -> Scene:
    """Draw the largest components folded, above charts of the basins and the depths."""
    parts = systems.folded(system, _NODES, table, tagged=True)
    facts = [
        text.count(system.size, "state"),
        text.count(sum(parts_of(system).values()), "component"),
        f"depth {text.number(system.depth)}",
    ]
    plots = [charts.basins([part[:3] for part in parts if part.copies], system.size)]
    if system.depth:
        plots.append(charts.depths(charts.depth_counts(system), system.size))
    sections = [
        words(", ".join(facts), LARGE),
        graph.with_key(systems.gallery([part.scene for part in parts], align=0, page=_PAGE)),
        row(plots, 2 * systems.GAP, align=1),
    ]
    return column(sections, systems.GAP)
