"""The file that --map writes: which state is which."""

from collections.abc import Callable, Sequence
from math import prod

from dynalg._algebra.states import Variable, levels_of
from dynalg._algebra.system import System
from dynalg._algebra.table import Table
from dynalg._formats.cells import cell
from dynalg._formats.files import opened
from dynalg._formats.subject import ROWS, is_named, namer
from dynalg._kernels.runner import Ints, chunks


def _names(subject: System | Table) -> Callable[[int], str]:
    name = namer(subject)
    return (lambda state: cell(name(state))) if is_named(subject) else name


def _levels(variables: Sequence[Variable]) -> Callable[[int], str]:
    """Return a fast function from a network's state to a cell for each gene."""
    half = len(variables) // 2
    low, high = (
        [
            "".join([f",{level}" for level in levels_of(some, state)])
            for state in range(prod([len(variable.levels) for variable in some]))
        ]
        for some in (variables[:half], variables[half:])
    )
    return lambda state: (low[state % len(low)] + high[state // len(low)])[1:]


def write_map(path: str, table: Table, columns: Sequence[tuple[str, System | Table, Ints]]) -> None:
    """Write a row for each state. A column is a title, a system, and a state of it for each row."""
    own = _levels(table._variables) if table.genes else _names(table)
    titles = list(table.genes or ["state"])
    for title, _, _ in columns:
        while title in titles:
            title += "_"
        titles.append(title)
    cells = [(_names(subject), states) for _, subject, states in columns]
    with opened(path) as stream:
        stream.write((",".join(map(cell, titles)) + "\n").encode())
        for start, stop in chunks(table.size, "writing the map", ROWS):
            others = [map(name, states[start:stop].tolist()) for name, states in cells]
            rows = zip(map(own, range(start, stop)), *others, strict=True)
            stream.write(("\n".join(map(",".join, rows)) + "\n").encode(errors="backslashreplace"))
