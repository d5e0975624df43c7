"""The file that says which state is which."""

from collections.abc import Callable
from typing import BinaryIO, NamedTuple

from dynalg._algebra.system import System
from dynalg._formats.arrows import ROWS
from dynalg._formats.tables.cells import cell
from dynalg._kernels.runner import Ints, chunks
from dynalg._tables.table import Table, is_named, namer, space_of


class StateMap(NamedTuple):
    """A table, and columns: each a title, a system, and a state of it for each of the table's."""

    table: Table
    columns: list[tuple[str, System | Table, Ints]]


def _names(subject: System | Table) -> Callable[[int], str]:
    if isinstance(subject, System) or not is_named(subject):
        return str
    name = namer(subject)
    return lambda state: cell(name(state))


def _levels(table: Table) -> Callable[[int], str]:
    """Return a fast function from a network's state to a cell for each gene."""
    cells = space_of(table).by_halves(
        lambda half, state: "".join([f",{level}" for level in half.levels(state)])
    )
    return lambda state: cells(state)[1:]


def write(found: StateMap, stream: BinaryIO) -> None:
    """Write a row for each state."""
    table, columns = found
    own = _levels(table) if table.genes else _names(table)
    titles = list(table.genes or ["state"])
    for title, _, _ in columns:
        while title in titles:
            title += "_"
        titles.append(title)
    cells = [(_names(subject), states) for _, subject, states in columns]
    stream.write((",".join(map(cell, titles)) + "\n").encode())
    for start, stop in chunks(table.size, "writing the map", ROWS):
        others = [map(name, states[start:stop].tolist()) for name, states in cells]
        rows = zip(map(own, range(start, stop)), *others, strict=True)
        stream.write(("\n".join(map(",".join, rows)) + "\n").encode(errors="backslashreplace"))
