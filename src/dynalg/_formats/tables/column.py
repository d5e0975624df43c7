"""Tables of one column, in which a row's position is its state."""

import re
from decimal import Decimal

from dynalg._formats.building import Place, base_hint, from_list, integers, on_lines
from dynalg._formats.source import Source
from dynalg._formats.tables.headers import (
    IS_MISSING,
    PASS_HEADER,
    TOP,
    has_letter,
    is_like_data,
    named_columns,
    role,
    title_or_data,
)
from dynalg._formats.tables.rows import Cells
from dynalg._kernels.runner import Ints, chunks
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown, spelled
from dynalg._tables.table import Table

# Not 1.000, which is a thousand in much of the world. The last form is that of numpy.savetxt.
_WHOLE = re.compile(r"[-+]?[0-9]{1,100}(\.00?)?|[0-9](\.[0-9]{1,30})?[eE]\+[0-9]{2}").fullmatch
_HOLDS_NUMBER = re.compile(r"(?<![\w+(])[0-9]|^[0-9]").search


def is_number(cell: str) -> bool:
    """Tell whether a cell is written as a whole number."""
    return bool(_WHOLE(cell))


def is_title(cells: list[str]) -> bool:
    """Tell whether a row above a column of numbers is a title or a header."""
    return has_letter(cells) and not is_number(cells[0]) and not IS_MISSING(cells[0])


def check_top(top: list[Cells], first: int, header: bool | None) -> None:
    """Refuse to skip a row that may stand for a state, which would renumber all the others.

    `first` is the line of the first number.
    """
    if not top:
        return
    line, cells = top[-1]
    text = shown(", ".join(cells))
    if len(top) > 1 and role(top[-2][1][0]) == "head" and not role(cells[0]):
        raise at_line(line, f"{text} is not a state's number")
    if header:
        return
    if len(cells) == 2 and cells[0] and named_columns(cells):
        raise at_line(line, f"the header {text} has two columns, but the rows have one")
    if role(cells[0]) == "tail" and cells != ["x"]:  # R heads any vector with x.
        raise at_line(
            line, f"a column headed {text} lists no successors; if it does, pass {PASS_HEADER}"
        )
    if first == line + 1 and _HOLDS_NUMBER(cells[0]) and not role(cells[0]):
        raise at_line(
            line, f"{text} could be a title or a mistyped number; pass {PASS_HEADER} to skip it"
        )
    if len(cells) == 1 and is_like_data(cells) and not role(cells[0]):
        raise title_or_data(line, cells, is_header=True)


def read_column(rows: list[Cells], empty: list[int], source: Source) -> Table:
    """Read one column of successors, or a single row of them.

    `empty` lists the lines that hold an empty cell, as opposed to nothing.
    """
    header = source.option("header")
    titles = (at for at, (_, cells) in enumerate(rows[:TOP]) if not is_title(cells))
    start = 0 if header is False else max(next(titles, 0), int(bool(header)))
    top, rows = rows[:start], rows[start:]
    if rows:
        check_top(top, rows[0][0], header)
        for line in empty:
            if line < rows[-1][0] and (not top or line > top[-1][0]):
                raise at_line(line, "the cell is empty, so a state has no successor")
    if len(rows) == 1:
        rows = [(rows[0][0], [cell]) for cell in rows[0][1]]
    values = []
    for first, last in chunks(len(rows), "reading rows", 1 << 16):
        for line, cells in rows[first:last]:
            if len(cells) > 1 or not is_number(cells[0]) or (value := number_in(cells[0])) is None:
                raise at_line(
                    line,
                    f"{shown(', '.join(cells))} is not a state's number; a table has one column "
                    "of numbers, or two columns, state and successor",
                )
            values.append(value)
    return from_column(integers(values), on_lines([line for line, _ in rows]), source)


def number_in(cell: str) -> int | None:
    """Read a cell that passed `is_number`, unless it has a fraction after all."""
    if cell.lstrip("+-").isdigit():
        return int(cell)
    number = Decimal(cell)
    return int(number) if number == int(number) else None


def from_column(values: Ints, place: Place, source: Source) -> Table:
    """Settle whether the states count from 0 or from 1, and build the table."""
    base, n = source.option("base"), len(values)
    if base is not None:
        return from_list(values, base, place, base_hint(base))
    if not n or values.min() <= 0:
        return from_list(values, 0, place)
    if values.max() >= n:
        return from_list(values, 1, place)
    raise InputError(
        f"the successors include neither 0 nor {n}, so the states could count from 0 or from 1; "
        f"pass {spelled('base', 0)} or {spelled('base', 1)}"
    )
