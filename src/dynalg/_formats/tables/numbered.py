"""The fast path for large tables of plain numbers. It gives what the general reader would."""

import re
from functools import partial

import numpy as np

from dynalg._formats.building import Place, from_list, no_successor, on_lines, two_successors
from dynalg._formats.source import Source
from dynalg._formats.tables.column import check_top, from_column, is_title
from dynalg._formats.tables.headers import TOP, is_like_data, named_columns
from dynalg._formats.tables.rows import is_comment, split
from dynalg._kernels.numerals import scan_rows
from dynalg._kernels.runner import Ints, chunks, index_type
from dynalg._runtime.errors import InputError
from dynalg._runtime.watch import checkpoint
from dynalg._tables.states import Names
from dynalg._tables.table import Table

# The general reader takes this many bytes in the half second that loading Numba takes.
FROM_BYTES = 1 << 21
_FIRST_ROW = re.compile(
    rb"(?:^|\A\xef\xbb\xbf)([0-9]+)(?:( *(?:[,;\t|]|->) *| +)[0-9]+)?\r*$", re.MULTILINE
)


def read_numbered(source: Source) -> Table | None:
    """Read the table, or return `None` if it is small or holds anything but plain numbers."""
    first = _FIRST_ROW.search(source.start)
    if first is None or len(text := source.mapped()) < FROM_BYTES:
        return None
    gap, above = first[2] or b"", source.start[: first.start(1)]
    swapped = _is_swapped(source.decoded(above), gap, source.option("header"))
    if swapped is None:
        return None
    found = scan_rows(text, first.start(1), gap, above.count(b"\n") + 1)
    if found is None:
        return None
    del text
    left, right, lines = found
    if not gap:
        return from_column(left, on_lines(lines), source)
    return _from_numbers(*((right, left) if swapped else (left, right)), on_lines(lines))


def _is_swapped(above: str, gap: bytes, header: bool | None) -> bool | None:
    """Tell whether successors come first, or `None` if the top rows need a closer look."""
    separator = gap.decode().strip(" ") or (" " if gap else ",")
    try:
        top = list(split(above, separator))
        if not gap:
            titles = [row for row in top if not is_comment(row[1])]
            check_top(titles, above.count("\n") + 1, header)
    except InputError:
        return None
    rows = [cells for _, cells in top]
    if '""' in above or any(len(row) == 2 and is_like_data(row) for row in rows):
        return None
    if above.count('"') % 2 or (gap and any(row[-1].isdigit() for row in rows if len(row) == 2)):
        return None
    names = {row[0] for row in rows}
    if any(len(row) == 2 and row[1] in names for row in rows):
        return None
    rows = [row for row in rows if not is_comment(row)]
    if not rows:
        return None if header else False
    if header is False or len(rows) >= TOP or not all(is_title(row) for row in rows):
        return None
    if any(row[0].isdigit() or (len(row) == 2 and named_columns(row)) for row in rows[:-1]):
        return None
    if rows[-1][0].isdigit() or (gap and header and len(rows[-1]) != 2):
        return None
    return len(rows[-1]) == 2 and named_columns(rows[-1]) == (1, 0)


def _from_numbers(tails: Ints, heads: Ints, place: Place) -> Table:
    n, base = len(tails), int(tails.min())
    if base <= 1 and tails.max() == n - 1 + base and base <= heads.min() <= heads.max() < n + base:
        table = np.full(n + base, -1, index_type(n + 1))
        for start, stop in chunks(n, "placing rows", 1 << 22):
            table[tails[start:stop]] = heads[start:stop]
        if table[base:].min() >= 0:
            return from_list(table[base:], base)
    return _from_any_numbers(tails, heads, place)


def _from_any_numbers(tails: Ints, heads: Ints, place: Place) -> Table:
    """Handle repeated rows, gaps in the numbering, and faults."""
    states, firsts, inverse = np.unique(tails, return_index=True, return_inverse=True)
    checkpoint()
    earlier = heads[firsts][inverse]
    for at in np.flatnonzero(earlier != heads)[:1].tolist():
        raise two_successors(place(at), str(tails[at]), str(earlier[at]), str(heads[at]))
    ranks = np.empty(len(heads), np.int64)
    for start, stop in chunks(len(heads), "placing rows", 1 << 19):
        ranks[start:stop] = np.searchsorted(states, heads[start:stop]) % len(states)
    for at in np.flatnonzero(states[ranks] != heads)[:1].tolist():
        raise no_successor(place(at), str(heads[at]))
    if states[0] <= 1 and states[-1] - states[0] == len(states) - 1:
        return from_list(heads[firsts], int(states[0]))
    rows = np.sort(firsts)
    numbers = np.empty(len(tails), np.int64)
    numbers[rows] = np.arange(len(rows))
    return Table(numbers[firsts[ranks[rows]]], Names(len(rows), partial(_name, tails[rows])))


def _name(names: Ints, state: int) -> str:
    return str(names[state])
