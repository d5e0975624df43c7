"""Tables with a column of states and a column of their successors."""

import re
from collections import Counter

from dynalg._formats.building import from_arrows, no_successor, on_lines
from dynalg._formats.tables.cells import uncell
from dynalg._formats.tables.extra_columns import refuse_other_meanings
from dynalg._formats.tables.headers import TOP, find_data, named_columns, title_or_data
from dynalg._formats.tables.rows import Cells, is_comment
from dynalg._kernels.runner import chunks
from dynalg._runtime.messages import at_line, shown
from dynalg._tables.table import Table

_DASHES = re.compile(r":?-+:?").fullmatch


def read_pairs(rows: list[Cells], header: bool | None, spaced: bool) -> Table:
    """Read the arrows below any title and header."""
    rows = _without_comments(rows)
    if rows and rows[-1][1][2:] == ["{}"]:  # As networkx writes an edge with no attributes.
        rows = [(line, cells[:2] if cells[2:] == ["{}"] else cells) for line, cells in rows]
    if not rows:
        return Table([])
    width = Counter([len(cells) for _, cells in rows[len(rows) // 2 :][:TOP]]).most_common(1)[0][0]
    if width > 2 or any(
        not spaced and len(cells) > 2 and named_columns(cells) for _, cells in rows[:1]
    ):
        rows, swapped = _chosen_columns(rows, width), False
    else:
        start, swapped = find_data(rows, header, spaced)
        rows = rows[start:]
    rows = _without_ruling(rows)
    tails, heads = [], []
    for first, last in chunks(len(rows), "reading rows", 1 << 16):
        for line, cells in rows[first:last]:
            if len(cells) > 2:
                raise _too_wide(line, cells)
            tail, head = (*cells, "")[1::-1] if swapped else (*cells, "")[:2]
            if not tail:
                raise at_line(line, "the state's name is missing")
            if not head:
                raise no_successor(f"line {line}: ", tail)
            tails.append(uncell(tail))
            heads.append(uncell(head))
    return from_arrows(tails, heads, on_lines([line for line, _ in rows]))


def _without_ruling(rows: list[Cells]) -> list[Cells]:
    """Drop the dashes under a Markdown header, which would pass for a fixed point."""
    if len(rows) < 2 or len(rows[0][1]) != 2 or not all(map(_DASHES, rows[0][1])):
        return rows
    line, dashes = rows[0]
    if any(not cell.strip("+-") for _, cells in rows[1:] for cell in cells if cell):
        return rows  # Signs name the states.
    if min(map(len, dashes)) < 3:
        raise at_line(
            line,
            f"{shown(', '.join(dashes))} could be an empty row or an arrow; "
            "remove the line, or put an apostrophe before each name",
        )
    return rows[1:]


def _without_comments(rows: list[Cells]) -> list[Cells]:
    marked = [row for row in rows if is_comment(row[1])]
    if not marked:
        return rows
    states = {cells[0] for _, cells in rows}
    arrows = {line for line, cells in marked if len(cells) == 2 and cells[1] in states}
    if arrows and not any(cells[-1].startswith("#") for _, cells in rows if len(cells) == 2):
        raise at_line(
            min(arrows),
            "this could be a comment, or an arrow from a state whose name starts with #; "
            "remove the line, or put an apostrophe before the name",
        )
    return [(line, cells) for line, cells in rows if line in arrows or not is_comment(cells)]


def _chosen_columns(rows: list[Cells], width: int) -> list[Cells]:
    """Keep the two columns that the header names, of more than two."""
    for at, (_, cells) in enumerate(rows[:TOP]):
        if len(cells) >= width and (columns := named_columns(cells)):
            for line, row in rows[at + 1 :]:
                if len(row) > len(cells):
                    raise at_line(line, "this row has more cells than the header")
            states = {row[columns[0]] for _, row in rows[at + 1 :] if len(row) > columns[0]}
            for line, row in rows[:at]:
                if len(row) == len(cells) and row[columns[1]] in states:
                    raise title_or_data(line, row)
            refuse_other_meanings(cells, rows[at + 1 :], columns)
            chosen = (
                (line, [row[column] if column < len(row) else "" for column in columns])
                for line, row in rows[at + 1 :]
            )
            return [row for row in chosen if any(row[1])]
    raise _too_wide(*next(row for row in rows if len(row[1]) == width))


def _too_wide(line: int, cells: list[str]) -> Exception:
    return at_line(
        line,
        f"{shown(', '.join(cells))} has {len(cells)} cells; a table has two columns, "
        'or a header that calls two of its columns "state" and "next"',
    )
