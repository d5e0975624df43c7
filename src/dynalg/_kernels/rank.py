"""Put labelled trees in canonical order: by height, then by their children from the greatest."""

from typing import NamedTuple

import numpy as np

from dynalg._kernels.digests import measures
from dynalg._kernels.runner import CHUNK, Buffer, Ints, Kernel, chunks
from dynalg._runtime.watch import Stage

COST = 8  # Ranking a label takes about as long as peeling this many states.


class Ranked(NamedTuple):
    """The same trees, with each label's children by falling rank."""

    ranks: Ints
    sizes: Ints
    children: Ints
    counts: Ints


@Kernel
def _link(
    starts: Buffer,
    children: Buffer,
    firsts: Buffer,
    nexts: Buffer,
    parents: Buffer,
    start: int,
    stop: int,
) -> None:
    """Chain together the places where each label is a child."""
    for label in range(start, stop):
        for at in range(starts[label], starts[label + 1]):
            parents[at], nexts[at] = label, firsts[children[at]]
            firsts[children[at]] = at


@Kernel
def _sort_levels(
    starts: Buffer,
    counts: Buffer,
    heights: Buffer,
    firsts: Buffer,
    nexts: Buffer,
    parents: Buffer,
    order: Buffer,
    spare: Buffer,
    cursors: Buffer,
    rows: Buffer,
    copies: Buffer,
    low: int,
    stop: int,
) -> int:
    while low < stop:
        high = low + 1
        while high < len(order) and heights[order[high]] == heights[order[low]]:
            high += 1
        width = 1  # A merge sort of one height, whose rows are complete.
        while width < high - low:
            for begin in range(low, high, 2 * width):
                middle, end = min(begin + width, high), min(begin + 2 * width, high)
                i, j = begin, middle
                for out in range(begin, end):
                    left = j == end
                    if i < middle and j < end:
                        a, a_end = starts[order[i]], starts[order[i] + 1]
                        b, b_end = starts[order[j]], starts[order[j] + 1]
                        while a < a_end and b < b_end:
                            if rows[a] != rows[b] or copies[a] != copies[b]:
                                break
                            a += 1
                            b += 1
                        if a == a_end or b == b_end:
                            left = a == a_end
                        elif rows[a] != rows[b]:
                            left = rows[a] < rows[b]
                        else:
                            left = copies[a] < copies[b]
                    if left:
                        spare[out] = order[i]
                        i += 1
                    else:
                        spare[out] = order[j]
                        j += 1
            for out in range(low, high):
                order[out] = spare[out]
            width *= 2
        # Ranks rise, and rows fill from their ends, so each row comes out sorted.
        for rank in range(low, high):
            at = firsts[order[rank]]
            while at >= 0:
                cursors[parents[at]] -= 1
                rows[cursors[parents[at]]], copies[cursors[parents[at]]] = rank, counts[at]
                at = nexts[at]
        low = high
    return low


def rank(starts: Ints, children: Ints, counts: Ints, work: int) -> Ranked:
    """Rank distinct trees. A child's label is below its parent's."""
    n, kind = len(starts) - 1, starts.dtype
    _, _, heights, sizes = measures(starts, children, counts, work)
    ranks = np.empty(n, kind)
    nexts, parents, rows, copies = np.empty((4, len(children)), kind)
    links = np.full(n, -1, kind), nexts, parents
    for start, stop in chunks(n, "linking trees"):
        _link(work, starts, children, *links, start, stop)
    order = np.argsort(heights).astype(kind)
    arrays = starts, counts, heights, *links, order, ranks, starts[1:].copy(), rows, copies
    done = 0
    with Stage("ranking trees", n, "trees") as stage:
        while (before := done) < n:
            done = _sort_levels(work, *arrays, done, min(n, done + CHUNK // COST))
            stage.advance(done - before)
    ranks[order] = np.arange(n)
    return Ranked(ranks, sizes, order[rows], copies)
