"""The cells of a network's heat map, in a column for each gene that has room."""

from collections.abc import Collection, Mapping, Sequence

from dynalg._draw.names import distinctive_first, of_gene
from dynalg._draw.networks.attractor_rows import Cell
from dynalg._draw.networks.figure import CELL, GAP, key, level_name, tile
from dynalg._draw.render import text
from dynalg._draw.render.scene import SMALL, Item, Label, Line, Paint, Scene, Shape

Columns = Mapping[str, Sequence[Cell]]  # Each gene's cell in each row.

_MOST_COLUMNS = 56
_TINY = 5.0  # The size of type in which two levels fit a cell.


def gene_columns(
    columns: Columns, inputs: Collection[str], ys: Sequence[float], is_chosen: bool
) -> tuple[list[Item], float, list[Scene], list[str]]:
    """Draw rows at these heights, below 0. Return the items, their right edge, a key and notes."""
    steady = {gene for gene, cells in columns.items() if _is_steady(cells)}
    if is_chosen and len(columns) <= _MOST_COLUMNS:
        blocks = [list(columns)]
    else:
        shown = _shown(columns, steady)
        others = [gene for gene in shown if gene not in inputs]
        blocks = [
            [gene for gene in shown if gene in inputs],
            [gene for gene in others if gene not in steady],
            [gene for gene in others if gene in steady],
        ]
    items: list[Item] = []
    edge = -GAP
    for block in filter(None, blocks):
        edge += GAP
        if all(gene in inputs for gene in block):
            below, width = complex(edge, min(ys) - CELL / 2 - 2), len(block) * CELL
            word = "inputs" if len(block) > 1 else "input"
            items.append(Line(below + 0.5, width - 1, Paint.GREY))
            items.append(Label(below + width / 2 - 6j, word, SMALL, Paint.GREY))
        for gene in block:
            x, edge = edge + CELL / 2, edge + CELL
            colour = Paint.GREY if gene in steady else Paint.INK
            items.append(Label(x + 2j, of_gene(gene), SMALL, colour, 0, upright=True))
            for y, cell in zip(ys, columns[gene], strict=True):
                items += _cell(complex(x, y), cell)
    drawn = {gene for block in blocks for gene in block}
    notes = _notes({gene: columns[gene] for gene in columns if gene not in drawn}, steady)
    if len(ys) > 1 and steady & drawn:
        notes.insert(0, "Genes in grey are the same in all these rows.")
    return items, edge, _keys({cell for gene in drawn for cell in columns[gene]}), notes


def _is_steady(cells: Sequence[Cell]) -> bool:
    return len(set(cells)) == 1 and (cells[0].varies or cells[0].low == cells[0].high)


def _shown(columns: Columns, steady: Collection[str]) -> list[str]:
    """Leave out the steady genes if there is no room, and then those that tell no rows apart."""
    if len(columns) <= _MOST_COLUMNS:
        return list(columns)
    genes = [gene for gene in columns if gene not in steady]
    if not genes:
        return sorted(columns, key=lambda gene: not columns[gene][0].varies)[:_MOST_COLUMNS]
    if len(genes) > _MOST_COLUMNS:
        rows = zip(*[columns[gene] for gene in genes], strict=True)
        marks = distinctive_first([[f"{at} {cell}" for at, cell in enumerate(r)] for r in rows])
        genes = list(dict.fromkeys([genes[int(mark.split()[0])] for mark in marks]))
    return genes[:_MOST_COLUMNS]


def _notes(hidden: Columns, steady: Collection[str]) -> list[str]:
    groups: dict[str, list[str]] = {}
    for gene, (cell, *_) in hidden.items():
        state = "Varying" if cell.varies else level_name(cell.low)
        title = f"{state} in all of these" if gene in steady else "Also differing"
        groups.setdefault(title, []).append(of_gene(gene))
    return [f"{title} ({len(some)}): {', '.join(some)}" for title, some in sorted(groups.items())]


def _cell(at: complex, cell: Cell) -> list[Item]:
    """A gene that changes round the cycle is filled for the share of steps that it is on."""
    side = CELL - 1
    if cell.varies:
        return [*tile(at, Paint.SKY), Line(at - (1 + 1j) * side / 2, (1 + 1j) * side, Paint.BLUE)]
    if cell.low == cell.high == 0:
        return [Shape(at, side, side, 0, Paint.PAPER, Paint.RULE)]
    if cell.low == cell.high:
        return tile(at, Paint.BLUE, text.number(cell.high) if cell.has_levels else "")
    if (cell.low, cell.high) != (0, 1):
        return [*tile(at, Paint.SAND), Label(at, f"{cell.low}–{cell.high}", _TINY)]
    height = side * cell.on
    level = Shape(at - 0.5j * (side - height), side, height, 0, Paint.ORANGE, None)
    return [*tile(at, Paint.SAND), level]


def _keys(cells: Collection[Cell]) -> list[Scene]:
    """Explain the kinds of cell that there are."""
    samples = {"on": Cell(1, 1), "off": Cell(0, 0)}
    for cell in sorted(cells):
        if cell.varies:
            samples["an input that varies within the row"] = cell
        elif (cell.low, cell.high) == (0, 1):
            samples["changing: filled for its share of steps on"] = Cell(0, 1, 0.5)
        elif cell.has_levels and (cell.low or cell.high):
            line = "at that level" if cell.low == cell.high else "between those levels"
            samples.setdefault(line, cell)
    return [key(_cell(0, cell), line) for line, cell in samples.items()]
