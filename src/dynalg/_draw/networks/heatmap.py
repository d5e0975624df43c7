"""A network on a slide: its attractors by its genes, beside their basins."""

from collections.abc import Sequence
from typing import Any

from dynalg._draw.names import distinctive_first, of_gene
from dynalg._draw.networks.figure import CELL, GAP, figure, key, left_out, level_name
from dynalg._draw.render import text
from dynalg._draw.render.scene import SMALL, Item, Label, Paint, Scene, Shape, fit, padded
from dynalg._draw.systems import charts
from dynalg._networks.engines.budget import EFFORT
from dynalg._networks.network import Network
from dynalg._reports.attractors import attractors
from dynalg._runtime.digits import percent
from dynalg._tables.states import Space
from dynalg._tables.table import Table

_MOST_ROWS = 16
_MOST_COLUMNS = 56
_TINY = 5.0  # The size of type in which two levels fit a cell.
_BARS = 120.0
_ASPECT = 1.5  # The least width, over the height.


def heat_map(
    network: Network | Table, chosen: Space | None = None, operations: int = EFFORT
) -> Scene:
    """Give a row to each of the largest basins. Basins that take over `operations` are left out."""
    found = attractors(network, _MOST_ROWS, operations=operations)
    entries, notes = found.entries, list[str]()
    items: list[Item] = [
        Label(-1j * i * CELL - GAP, _kind(entry), SMALL, align=1) for i, entry in enumerate(entries)
    ]
    edge, keys = 0.0, list[Scene]()
    if found.genes:
        # For each gene and each attractor, the gene's level in each state.
        courses = list(zip(*[zip(*entry["levels"], strict=True) for entry in entries], strict=True))
        of = dict(zip(found.genes, courses, strict=True))
        genes = chosen.genes if chosen else found.genes
        courses = [of[gene] for gene in genes]
        edge, notes = _cells(genes, courses, items, chosen is not None)
        notes += left_out(len(genes), len(found.genes))
        keys = _keys({(min(c), max(c)) for some in courses for c in some})
    else:
        notes.append(
            "The attractors are too many to list, so they have no genes here. Pin some inputs."
        )
    if found.has_basins:
        rows = [(entry["basin"], entry["count"]) for entry in entries]
        bars = charts.bars(rows, network.size, _BARS, CELL)
        bars.append(Label(1j * (CELL / 2 + GAP), "Basin: share of all states", SMALL, align=0))
        items += [item._replace(at=item.at + edge + 2 * GAP) for item in bars]
    else:
        notes.append("The basins were not reached.")
    if others := found.total - sum([entry["count"] for entry in entries]):
        rest = network.size - sum([(entry["basin"] or 0) * entry["count"] for entry in entries])
        share = f", with {percent(rest, network.size)} of the states" * found.has_basins
        apart = " Genes in grey may differ there." * bool(found.genes)
        notes.insert(0, f"Not shown: {text.count(others, 'more attractor')}{share}.{apart}")
    facts = [(len(network.genes), "gene"), (network.size, "state"), (found.total, "attractor")]
    scene = figure(", ".join([text.count(*fact) for fact in facts]), fit(items), keys, notes)
    return padded(scene, max(0.0, _ASPECT * scene.height - scene.width) / 2, 0)


def _kind(entry: dict[str, Any]) -> str:
    kind = "fixed point" if entry["length"] == 1 else f"cycle of {text.number(entry['length'])}"
    return kind if entry["count"] == 1 else f"{kind} {text.times(entry['count'])}"


def _cells(
    genes: Sequence[str],
    courses: Sequence[Sequence[Sequence[int]]],
    items: list[Item],
    is_chosen: bool,
) -> tuple[float, list[str]]:
    """Add the columns, and return their right edge and notes.

    The genes that differ come first, unless the user chose these, and they fit.
    """
    names = list(map(of_gene, genes))
    steady = [len({level for course in some for level in course}) == 1 for some in courses]
    is_kept = is_chosen and len(genes) <= _MOST_COLUMNS
    order = sorted(range(len(genes)), key=None if is_kept else steady.__getitem__)
    if steady.count(False) > _MOST_COLUMNS:
        rows = [[f"{g} {sorted(courses[g][i])}" for g in order] for i in range(len(courses[0]))]
        order = list(dict.fromkeys([int(word.split()[0]) for word in distinctive_first(rows)]))
    shown = order if len(order) <= _MOST_COLUMNS else [g for g in order if not steady[g]] or order
    edge = 0.0
    for at, gene in enumerate(shown := shown[:_MOST_COLUMNS]):
        edge += GAP * (at > 0 and not is_kept and steady[gene] and not steady[shown[at - 1]]) + CELL
        middle = edge - CELL / 2
        colour = Paint.GREY if steady[gene] else Paint.INK
        items.append(
            Label(middle + 1j * (CELL / 2 + 2), names[gene], SMALL, colour, 0, upright=True)
        )
        for i, course in enumerate(courses[gene]):
            items += _cell(middle - 1j * i * CELL, course)
    groups: dict[str, list[str]] = {}
    for gene in sorted(set(order) - set(shown)):
        title = f"{level_name(courses[gene][0][0])} in all of these"
        groups.setdefault(title if steady[gene] else "Also differing", []).append(names[gene])
    return edge, [
        f"{title} ({len(some)}): {', '.join(some)}" for title, some in sorted(groups.items())
    ]


def _cell(at: complex, course: Sequence[int]) -> list[Item]:
    """A gene that changes round the cycle is filled for the share of steps that it is on."""
    low, high, side = min(course), max(course), CELL - 1
    if low == high:
        box = Shape(
            at, side, side, 0, Paint.BLUE if high else Paint.PAPER, None if high else Paint.RULE
        )
        return [box, *[Label(at, text.number(high), SMALL, Paint.PAPER)] * (high not in (0, 1))]
    if (low, high) != (0, 1):
        return [Shape(at, side, side, 0, Paint.SAND, None), Label(at, f"{low}–{high}", _TINY)]
    height = side * sum(map(bool, course)) / len(course)
    level = Shape(at - 0.5j * (side - height), side, height, 0, Paint.ORANGE, None)
    return [Shape(at, side, side, 0, Paint.SAND, None), level]


def _keys(ranges: set[tuple[int, int]]) -> list[Scene]:
    """Explain the kinds of cell that there are, given each one's least and greatest level."""
    samples: list[tuple[str, Sequence[int]]] = [("on", [1]), ("off", [0])]
    if (0, 1) in ranges:
        samples.append(("changing: filled for its share of steps on", [0, 1]))
    for is_steady, line in ((True, "at that level"), (False, "between those levels")):
        fitting = [r for r in sorted(ranges) if not {*r} <= {0, 1} and (r[0] == r[1]) == is_steady]
        samples += [(line, r) for r in fitting[:1]]
    return [key(_cell(0, course), line) for line, course in samples]
