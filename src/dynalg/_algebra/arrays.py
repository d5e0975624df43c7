"""Between successor arrays and components."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from dynalg._algebra.labels import trees_of
from dynalg._algebra.listing import list_components
from dynalg._algebra.product import Component, Components
from dynalg._algebra.tree import Tree
from dynalg._algebra.word import Word, word
from dynalg._collector import paused
from dynalg._digits import brief
from dynalg._errors import InputError
from dynalg._kernels.expand import expand, number_transients
from dynalg._kernels.peel import Peeled
from dynalg._kernels.runner import Ints, chunks, index_type
from dynalg._limits import require
from dynalg._watch import checkpoint

_FEW_CYCLES = 50  # Up to here, a Python loop over cycles beats grouping them in NumPy.
_BLOCK = 1 << 18  # Cyclic states that are grouped between two polls of the time limit.


def checked_table(successors: Any) -> Ints:
    """Copy a user's list or array of successors, refusing anything that is not a function."""
    if not isinstance(successors, np.ndarray):
        if isinstance(successors, str | bytes | Mapping | set | frozenset) or not hasattr(
            successors, "__len__"
        ):
            kind = type(successors).__name__
            raise TypeError(f"successors must be a list or an integer array, not {kind}")
        require("states", len(successors), "the table")
        successors = _from_list(successors)
    if successors.ndim != 1:
        raise InputError(f"a successor table has one dimension, not the shape {successors.shape}")
    n = len(successors)
    require("states", n, "the table")
    if successors.dtype.kind == "O":
        successors = _from_list(successors.tolist())
    if n and successors.dtype.kind not in "iu":
        raise InputError(f"successors must be integers, not {successors.dtype}")
    table = np.empty(n, index_type(n))
    for start, stop in chunks(n, "checking the table", 1 << 24):
        piece = successors[start:stop]
        if piece.min() < 0 or piece.max() >= n:
            state = start + int(np.flatnonzero((piece < 0) | (piece >= n))[0])
            raise _out_of_range(state, int(successors[state]), n)
        table[start:stop] = piece
    return table


def _from_list(successors: Any) -> Ints:
    if not set(map(type, successors)) <= {int}:
        for state, value in enumerate(successors):
            if isinstance(value, bool) or not isinstance(value, int | np.integer):
                raise InputError(f"state {state} goes to {value!r:.40}, which is not an integer")
    try:
        return np.array(successors, np.int64)
    except OverflowError:
        state = next(s for s, value in enumerate(successors) if not 0 <= value < len(successors))
        raise _out_of_range(state, int(successors[state]), len(successors)) from None


def _out_of_range(state: int, value: int, n: int) -> InputError:
    return InputError(f"state {state} goes to {brief(value)}, but the states are 0 to {n - 1}")


def _cycle_groups(peeled: Peeled) -> Iterator[tuple[list[int], Ints]]:
    """Yield the labels round a cycle, with where in `order` the cycles that show them start."""
    bounds, order, labels = peeled.bounds, peeled.order, peeled.labels
    if len(bounds) <= _FEW_CYCLES:
        for cycle, (begin, end) in enumerate(pairwise(bounds.tolist())):
            yield labels[order[begin:end]].tolist(), bounds[cycle : cycle + 1]
        return
    for first, last in chunks(len(bounds) - 1, "grouping cycles", _BLOCK):
        lengths = np.diff(bounds[first : last + 1])
        for length in np.unique(lengths).tolist():
            begins = bounds[first:last][lengths == length]
            step = max(1, _BLOCK // length)
            for at in range(0, len(begins), step):
                some = begins[at : at + step]
                rows = labels[order[some[:, None] + np.arange(length)]]
                keys = rows.view(f"V{rows.itemsize * length}")[:, 0] if length > 1 else rows[:, 0]
                sorter = np.argsort(keys, kind="stable")
                keys, some = keys[sorter], some[sorter]
                edges = [0, *(np.flatnonzero(keys[1:] != keys[:-1]) + 1).tolist(), len(keys)]
                for begin, end in pairwise(edges):
                    yield rows[sorter[begin]].tolist(), some[begin:end]


def _cycle_words(peeled: Peeled, trees: list[Tree]) -> Iterator[tuple[Word, int, Ints]]:
    for labels, begins in _cycle_groups(peeled):
        checkpoint()
        yield word([trees[label] for label in labels]), len(labels), begins


@paused()
def components_of(peeled: Peeled) -> Components:
    """Read the components off a peeled table."""
    parts: Counter[Component] = Counter()
    for u, length, begins in _cycle_words(peeled, trees_of(peeled)):
        parts[u.least(), length] += len(begins)
    return dict(parts)


def size_of(parts: Mapping[Component, int]) -> int:
    """Count the states."""
    return sum([u.size * (length // u.period) * copies for (u, length), copies in parts.items()])


@paused()
def table_of(parts: Mapping[Component, int]) -> Ints:
    """Write the canonical table: the cycles in order, then the trees breadth first."""
    n = size_of(parts)
    require("states", n, "writing the system as a table")
    kind = index_type(n)
    listing, order = list_components(parts)
    table, labels = np.empty(n, kind), np.empty(n, kind)
    at = 0
    for u, length in order:
        checkpoint()
        end = at + length * parts[u, length]
        table[at:end] = np.arange(at + 1, end + 1, dtype=kind)
        table[at + length - 1 : end : length] -= length
        labels[at:end].reshape(-1, u.period)[:] = [listing.number[node] for node in u.trees]
        at = end
    rows = listing.rows
    starts = np.array([0, *accumulate(map(len, rows))], kind)
    kids = np.array([kid for row in rows for kid, _ in row], kind)
    counts = np.array([count for row in rows for _, count in row], kind)
    expand(table, labels, at, starts, kids, counts)
    return table


@paused()
def canonical_numbers(table: Ints, peeled: Peeled, parts: Mapping[Component, int]) -> Ints:
    """Return each state's number in `table_of(parts)`, where `parts` are the table's own."""
    listing, order = list_components(parts)
    trees = trees_of(peeled)
    firsts = accumulate([length * parts[u, length] for u, length in order], initial=0)
    free = dict(zip(order, firsts, strict=False))
    numbers = np.empty_like(table)
    for u, length, begins in _cycle_words(peeled, trees):
        first = free[u.least(), length]
        free[u.least(), length] = last = first + length * len(begins)
        places = begins[:, None] + (np.arange(length) + u.shift()) % length
        numbers[peeled.order[places.ravel()]] = np.arange(first, last)
    ranks = np.array([listing.number[node] for node in trees])
    transients = peeled.order[: peeled.bounds[0]]
    number_transients(table, transients, peeled.labels, ranks, table_of(parts), numbers)
    return numbers
