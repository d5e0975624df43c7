"""Square matrices of integers, as tables of text."""

import re

from dynalg._formats.source import Source
from dynalg._formats.tables.column import is_number, number_in
from dynalg._formats.tables.rows import Cells, likely_separators, split
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown

_COMMENT = re.compile(r"(^|\s|(?<=[\d\]]))#(?!N/A|[A-Z/0]+[!?]).*")
_ROUNDED = re.compile(r"-?[0-9][.,][0-9]{1,9}E\+(1[1-9]|[2-9][0-9]|[0-9]{3})")  # By a spreadsheet.


def read(source: Source) -> list[list[int]]:
    """Read a table, or a matrix as a program prints it."""
    text, lines = "", []  # The line in the file of each row of the text.
    for number, line in enumerate(source.unix_text().replace("−", "-").split("\n"), 1):
        line = re.sub(r"\[(?:,([0-9]+)|([0-9]+),)\]", r"V\1\2", _COMMENT.sub("", line))  # R's.
        for row in re.sub(r"(?<=[0-9])\.(?![0-9])", "", line).split("]"):
            text += re.sub(r"^[\s,]*\[[\s\[]*", "", row).strip(" ") + "\n"
            lines.append(number)
    separator, *_ = likely_separators(text) or [max(",;\t", key=text.count)]
    found = [(lines[at - 1], cells) for at, cells in split(text, separator) if cells != [","]]
    if not (rows := _without_labels(found)):
        raise InputError("the file holds no matrix")
    for number, cells in found[: -len(rows)]:
        if all(map(is_number, cells)):
            source.remark(f"line {number} is read as a header, since the rest is square")
    for number, cells in rows:
        for column, cell in enumerate(cells, 1):
            where = f"{shown(cell)} in column {column}"
            if not is_number(cell) or number_in(cell) is None:
                raise at_line(number, f"a matrix holds whole numbers, not {where}")
            if _ROUNDED.fullmatch(cell):
                raise at_line(number, f"{where} has been rounded; write all its digits")
        if len(cells) != len(rows[0][1]):
            entries = counted(len(cells), "entry", "entries")
            raise at_line(number, f"this row has {entries}, but the first has {len(rows[0][1])}")
    return [[number_in(cell) or 0 for cell in cells] for _, cells in rows]


def _without_labels(rows: list[Cells]) -> list[Cells]:
    """Drop titles, a header and the rows' names. That the matrix is square tells them apart."""
    width = len(rows[-1][1]) if rows else 0
    while width > 1 and not any(cells[0] for _, cells in rows[-width:]):
        rows, width = [(n, cells[not cells[0] :]) for n, cells in rows], width - 1
    for named in (True, False):
        body, above = rows[named - width :], [cells for _, cells in rows[: named - width]]
        if not 0 < len(body) == width - named or not any(map(is_number, body[0][1])):
            continue
        *titles, header = above or [[]]
        names, labels = [cells[0] for _, cells in body], header[header[:1] == [""] :]
        if named and any(map(is_number, names)) and not len(labels) == len(names) > 1:
            continue
        counting = labels == (names if named else list(map(str, range(width))))
        if counting and width > 1 and all(len(cells) < len(header) for cells in titles):
            above.pop()
        if all(_is_heading(cells, width) for cells in above):
            if named and labels != names and sorted(labels) == sorted(names):
                raise at_line(body[0][0], "the rows are not in the order of the columns")
            return [(n, cells[named:]) for n, cells in body]
    return [row for at, row in enumerate(rows) if at or any(map(is_number, row[1])) or not rows[1:]]


def _is_heading(cells: list[str], width: int) -> bool:
    numbers = sum(map(is_number, cells))
    return not numbers or (len(cells) != width and numbers < len(cells))
