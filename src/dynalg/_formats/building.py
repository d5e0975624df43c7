"""From what a reader found to a `Table`, with errors in the file's own terms."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from dynalg._kernels.runner import Ints, chunks, index_type
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import at_line, shown, spelled
from dynalg._tables.states import Names, numbered
from dynalg._tables.table import Table

# Says where an item is, as in "line 3: ", given its position among the items.
Place = Callable[[int], str]


def nowhere(_: int) -> str:
    """The `Place` of items that have no line."""
    return ""


def on_lines(lines: Sequence[int] | Ints) -> Place:
    """Return the `Place` of items that stand on these lines."""
    return lambda position: f"line {lines[position]}: "


def from_list(values: Ints, base: int, place: Place = nowhere, hint: str = "") -> Table:
    """Build the table in which the state numbered `base + i` goes to ``values[i]``.

    The hint is given when counting from the other base would cure a value out of range.
    """
    n = len(values)
    for start, stop in chunks(n, "checking the table", 1 << 22):
        piece = values[start:stop]
        if int(piece.min()) < base or int(piece.max()) >= n + base:
            state = start + int(np.flatnonzero((piece < base) | (piece >= n + base))[0])
            cured = int(values.min()) >= 1 - base and int(values.max()) <= n - base
            raise InputError(
                f"{place(state)}state {state + base} goes to {brief(int(values[state]))}, but the "
                f"states are {base} to {n + base - 1}{hint if cured else ''}"
            )
    if not base:
        return Table(values)
    lowered = np.subtract(values, 1, dtype=index_type(n), casting="unsafe")
    return Table(lowered, Names(n, partial(numbered, 1)))


def base_hint(base: int) -> str:
    """Suggest the other base."""
    return f"; if states count from {1 - base}, pass {spelled('base', 1 - base)}"


def integers(values: Sequence[int]) -> Ints:
    """Make an array of integers of any size, for `from_list` to check."""
    try:
        return np.array(values, np.int64)
    except OverflowError:
        return np.array(values, object)


def two_successors(place: str, state: str, first: str, second: str) -> InputError:
    """Return the error for a state with two different successors."""
    return InputError(
        f"{place}state {shown(state)} has two successors, {shown(first)} and {shown(second)}; "
        "a deterministic system gives each state one"
    )


def no_successor(place: str, state: str) -> InputError:
    """Return the error for a state with no successor."""
    return InputError(
        f"{place}state {shown(state)} has no successor; a fixed point needs an arrow to itself"
    )


def _mistyped(tails: Sequence[str], missing: str, place: Place) -> InputError | None:
    """Among numbered states, blame a missing one on the one state that is not a number."""
    odd = [at for at, tail in enumerate(tails) if not tail.isdigit()]
    if len(odd) != 1 or len(tails) < 3 or not missing.isdigit():
        return None
    return InputError(
        f"{place(odd[0])}{shown(tails[odd[0]])} is not a state's number, and state "
        f"{shown(missing)} has no successor"
    )


def from_arrows(
    tails: Sequence[str], heads: Sequence[str], place: Place = nowhere, states: Iterable[str] = ()
) -> Table:
    """Build a table from arrows between named states, besides which `states` must exist.

    States keep the order in which they come, unless their names number them from 0 or from 1.
    """
    successor: dict[str, str] = {}
    for start, stop in chunks(len(tails), "reading arrows", 1 << 16):
        for at in range(start, stop):
            if successor.setdefault(tails[at], heads[at]) != heads[at]:
                raise two_successors(place(at), tails[at], successor[tails[at]], heads[at])
    n = len(successor)
    require("states", n, "the table")
    declared = list(states)
    base = 0 if "0" in successor or not n else 1
    is_numbered = all(map(successor.__contains__, map(str, range(base, base + n))))
    order = map(str, range(base, base + n)) if is_numbered else [*declared, *successor]
    names = list(dict.fromkeys(order))
    number: dict[str, int] = {}
    for start, stop in chunks(len(names), "numbering states", 1 << 16):
        number.update(zip(names[start:stop], range(start, stop), strict=True))
    for start, stop in chunks(len(heads), "checking arrows", 1 << 16):
        for at in range(start, stop):
            if heads[at] not in successor:
                raise _mistyped(tails, heads[at], place) or no_successor(place(at), heads[at])
    for name in declared:
        if name not in successor:
            raise no_successor("", name)
    table = np.empty(n, index_type(n))
    for start, stop in chunks(n, "building the table", 1 << 16):
        table[start:stop] = [number[successor[name]] for name in names[start:stop]]
    return from_list(table + base, base) if is_numbered else Table(table, names)


def number_on(line: int, word: str, most: int, least: int = 1) -> int:
    """Read a number within bounds from a word of a file."""
    if not re.fullmatch(r"[0-9]{1,18}", word) or not least <= int(word) <= most:
        raise at_line(line, f"expected a number from {least} to {most}, not '{shown(word)}'")
    return int(word)
