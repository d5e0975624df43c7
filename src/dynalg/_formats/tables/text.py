"""Reading and writing tables of text, whatever separates their cells."""

from contextlib import suppress
from typing import BinaryIO

from dynalg._formats import wiring
from dynalg._formats.arrows import named_arrows, unwritable
from dynalg._formats.source import Source
from dynalg._formats.tables import layouts
from dynalg._formats.tables.cells import cell
from dynalg._formats.tables.column import is_number, is_title, read_column
from dynalg._formats.tables.headers import OWN_HEADER, TOP, MeaningError
from dynalg._formats.tables.lookalikes import could_be_matrix
from dynalg._formats.tables.numbered import read_numbered
from dynalg._formats.tables.pairs import read_pairs
from dynalg._formats.tables.rows import Cells, empty_cells, is_comment, likely_separators, split
from dynalg._formats.tables.truth import read_truth_table
from dynalg._kernels.numerals import print_rows
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown, spelled
from dynalg._tables.table import Table, is_named, space_of

COMPILED_ROWS = 1_500_000  # Python writes this many in the half second that loading Numba takes.
_LONGEST = 100_000  # Within the longest cell that the csv module reads.


def read(source: Source) -> Table:
    """Read a table in any layout."""
    table = read_numbered(source)
    if table is None:
        text = source.text()
        table = _read_text(text, source)
        if table.size <= 3 and could_be_matrix(text) and source.option("format") is None:
            raise InputError(
                "this could be a square matrix of weights, which is wiring and is read only as "
                "rows of source, target and weight; if its rows are states and successors, give "
                + spelled("format", "text")
            )
    if not table.size:
        source.remark("the table has no rows, so this is the empty system")
    if table.genes:
        for name, levels in space_of(table).variables:
            if len(levels) == 1:
                source.remark(f"{shown(name)} is {levels[0]} in every row, so it is pinned")
    return table


def _read_text(text: str, source: Source) -> Table:
    """Read with the first likely separator that gives a whole table, or else another layout."""
    separators = likely_separators(text) or [max(";,\t", key=text[:1000].count)]
    if own := OWN_HEADER.match(text):
        separators = list(dict.fromkeys([own[1], *separators]))
    errors = []
    for separator in separators:
        try:
            return _read_rows(text, separator, source)
        except MeaningError:
            raise
        except InputError as error:
            errors.append(str(error))
    found = []
    for rewritten in layouts.rewritings(text, separators):
        with suppress(InputError):
            found.append(_read_cells(rewritten, empty_cells(text), False, source))
    if len({(tuple(table.names), table.successors.tobytes()) for table in found}) > 1:
        raise InputError(
            "these two rows could be two arrows with weights, or a row of states above their "
            "successors; write one arrow to a line, with no weight"
        )
    if found:
        return found[0]
    if (table := layouts.literal(text, source)) is not None:
        return table
    _refuse_wiring(text, separators[0])
    is_table = layouts.is_like_a_table(text, separators)
    raise InputError(
        errors[0] if is_table else f"the format is not recognised; as a table, {errors[0]}"
    )


def _refuse_wiring(text: str, separator: str) -> None:
    """Say what a text that is no table is, if it is a network's wiring."""
    rows = _unindented([row for row in split(text, separator) if not is_comment(row[1])])
    if size := wiring.matrix_size(rows):
        raise InputError(
            f"{size} rows of {size} cells are a square matrix, not a table of states. A matrix of "
            "weights is wiring, and does not say which way its arrows run; write a row of source, "
            f"target and weight for each entry that is not 0, and {wiring.AS_THRESHOLDS}. If it is "
            "a graph of states, write a row of state and successor for each 1"
        )
    if edges := wiring.edges_in(rows):
        raise at_line(
            edges[0][0],
            f"rows of 3 cells, a source, a target and a sign or a weight, are {wiring.WIRING}",
        )


def _read_rows(text: str, separator: str, source: Source) -> Table:
    rows = _unindented(list(split(text, separator)))
    if not rows:
        raise InputError("the file is empty")
    return _read_cells(rows, empty_cells(text), separator == " ", source)


def _read_cells(rows: list[Cells], empty: list[int], spaced: bool, source: Source) -> Table:
    plain = [row for row in rows if not is_comment(row[1])]
    if (table := read_truth_table(plain)) is not None:
        return table
    if plain and _is_column(plain):
        return read_column(plain, empty, source)
    table = read_pairs(rows, source.option("header"), spaced)
    if not plain and not table.size:
        raise InputError("the file holds only comments")
    return table


def _is_column(rows: list[Cells]) -> bool:
    body = [cells for _, cells in rows[: 2 * TOP] if not is_title(cells)]
    if len(body) == 1 and body[0] is rows[-1][1] and len(body[0]) > 2:
        return len(rows) <= 3 and all(map(is_number, body[0]))
    singles = sum([len(cells) == 1 for cells in body])
    return 2 * singles > len(body) and singles >= sum([len(c) == 2 for _, c in rows[:TOP]]) - 1


def _unindented(rows: list[Cells]) -> list[Cells]:
    """Drop the empty columns at the left of a spreadsheet."""
    indents = [next(at for at, text in enumerate(cells) if text) for _, cells in rows[-2:]]
    if not (indent := min(indents, default=0)):
        return rows
    return [(line, cells if any(cells[:indent]) else cells[indent:]) for line, cells in rows]


def write_csv(table: Table, stream: BinaryIO) -> None:
    """Write a header, then each state and its successor, with a comma between them."""
    _write(table, stream, ",")


def write_tsv(table: Table, stream: BinaryIO) -> None:
    """Do as `write_csv`, with a tab."""
    _write(table, stream, "\t")


def write_text(table: Table, stream: BinaryIO) -> None:
    """Do as `write_csv`, with a space."""
    _write(table, stream, " ")


def _write(table: Table, stream: BinaryIO, separator: str) -> None:
    header = ["state", "next"]
    if isinstance(table.names, tuple):
        while any(heading in table.names for heading in header):
            header = [heading + "_" for heading in header]
    stream.write(f"{separator.join(header)}\n".encode())
    if not is_named(table) and table.size >= COMPILED_ROWS:
        stream.writelines(print_rows(table.successors, separator))
        return
    for block in named_arrows(table, _checked_cell):
        stream.write(("\n".join(map(separator.join, block)) + "\n").encode())


def _checked_cell(name: str) -> str:
    if "\0" in name or len(name) > _LONGEST:
        raise unwritable(name, "a table")
    return cell(name)
