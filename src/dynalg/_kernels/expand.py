"""Number the states of a system canonically: cycles first, then the trees breadth first."""

import numpy as np

from dynalg._kernels.runner import CHUNK, Buffer, Ints, Kernel, chunks
from dynalg._runtime.watch import Stage


@Kernel
def _expand(
    table: Buffer,
    labels: Buffer,
    starts: Buffer,
    children: Buffer,
    counts: Buffer,
    cursor: Buffer,
    steps: int,
) -> None:
    head, tail = cursor[0], cursor[1]
    end = tail + steps
    while tail < end and tail < len(table):
        label = labels[head]
        for at in range(starts[label], starts[label + 1]):
            for _ in range(counts[at]):
                table[tail] = head
                labels[tail] = children[at]
                tail += 1
        head += 1
    cursor[0], cursor[1] = head, tail


def expand(
    table: Ints, labels: Ints, cyclic: int, starts: Ints, children: Ints, counts: Ints
) -> None:
    """Fill in the transient states, given the successors and labels of the cyclic ones."""
    n = len(table)
    cursor = np.array([0, cyclic], np.int64)
    with Stage("writing states", n - cyclic) as stage:
        while (tail := int(cursor[1])) < n:
            _expand(n, table, labels, starts, children, counts, cursor, CHUNK)
            stage.advance(int(cursor[1]) - tail)


@Kernel
def _distribute(
    transients: Buffer, labels: Buffer, cursors: Buffer, out: Buffer, start: int, stop: int
) -> None:
    for at in range(start, stop):
        state = transients[at]
        out[cursors[labels[state]]] = state
        cursors[labels[state]] += 1


@Kernel
def _number(
    table: Buffer, order: Buffer, cursors: Buffer, numbers: Buffer, start: int, stop: int
) -> None:
    for at in range(start, stop):
        state = order[at]
        parent = numbers[table[state]]
        numbers[state] = cursors[parent]
        cursors[parent] += 1


@Kernel
def _first_children(canonical: Buffer, cursors: Buffer, start: int, stop: int) -> None:
    for back in range(start, stop):
        state = len(canonical) - 1 - back
        cursors[canonical[state]] = state


@Kernel
def _tally(transients: Buffer, labels: Buffer, totals: Buffer, start: int, stop: int) -> None:
    for at in range(start, stop):
        totals[labels[transients[at]]] += 1


def number_transients(
    table: Ints, transients: Ints, labels: Ints, ranks: Ints, canonical: Ints, numbers: Ints
) -> None:
    """Extend `numbers` from the cyclic states to an isomorphism onto the canonical table.

    `ranks` orders the labels by height first. By falling rank, a state therefore comes after
    its successor, and siblings come in the order in which `expand` wrote them.
    """
    n, many = len(table), len(transients)
    totals = np.zeros(len(ranks), table.dtype)
    for start, stop in chunks(many, "sorting states"):
        _tally(n, transients, labels, totals, start, stop)
    falling = np.argsort(ranks)[::-1]
    cursors = np.empty_like(totals)
    cursors[falling] = np.cumsum(totals[falling]) - totals[falling]
    order = np.empty_like(transients)
    for start, stop in chunks(many, "sorting states"):
        _distribute(n, transients, labels, cursors, order, start, stop)
    cursors = np.empty_like(table)
    for start, stop in chunks(many, "matching states"):
        _first_children(n, canonical, cursors, start, stop)
    for start, stop in chunks(many, "matching states"):
        _number(n, table, order, cursors, numbers, start, stop)
