"""A table's state names, as lines of text for its nodes."""

import math
from collections.abc import Mapping

import numpy as np

from dynalg._algebra.system import parts_of
from dynalg._draw import text
from dynalg._draw.scene import LEADING, SMALL
from dynalg._runtime.messages import printable
from dynalg._tables.table import Table, canonical
from dynalg._trees.components import Component
from dynalg._trees.listing import list_components

_ONE_LINE = 32  # A name up to this many characters is never broken, unless it lists genes.
_LONGEST_LINE = 48
_MOST_LINES = 8

Name = tuple[str, ...]


def lines(table: Table, state: int) -> Name:
    """Return a state's name, broken so that its node is small, and cut short if it is huge."""
    name = table.names[state]
    if table.genes:
        name = name[1:-1] or "∅"
    name = printable(name[: _MOST_LINES * _LONGEST_LINE + 1])
    if not table.genes and len(name) <= _ONE_LINE:
        return (name,)
    side = math.sqrt(text.width(name, SMALL) * LEADING * SMALL)
    broken = min([text.wrap(name, SMALL, side * wide) for wide in (1, 1.25, 1.5, 2)], key=_diagonal)
    if len(broken) > _MOST_LINES:
        broken[_MOST_LINES - 1 :] = ["…"]
    return tuple(
        line if len(line) <= _LONGEST_LINE else line[: _LONGEST_LINE - 1] + "…" for line in broken
    )


def _diagonal(broken: list[str]) -> float:
    width = max([text.width(line, SMALL) for line in broken])
    return math.hypot(width, len(broken) * LEADING * SMALL)


def on_cycles(table: Table, wanted: Mapping[Component, int]) -> dict[Component, list[list[Name]]]:
    """Name the cyclic states of so many copies of these components, in the order of their words."""
    if not wanted:
        return {}
    parts, numbers = parts_of(table.system), canonical(table)[1]
    states = np.empty_like(numbers)
    states[numbers] = np.arange(len(numbers))
    found = {}
    first = 0  # The canonical numbering starts with the cycles, component by component.
    listing, order = list_components(parts)
    for u, length in order:
        if (u, length) in wanted:
            cycles = states[first : first + wanted[u, length] * length].reshape(-1, length)
            cycles = np.roll(cycles, listing.turned(u)[1], axis=1)
            found[u, length] = [[lines(table, s) for s in cycle] for cycle in cycles.tolist()]
        first += length * parts[u, length]
    return found
