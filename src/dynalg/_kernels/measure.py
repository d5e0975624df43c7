"""The states of labelled trees, by depth and by label."""

import numpy as np

from dynalg._kernels.runner import CHUNK, Buffer, Ints, Kernel, chunks
from dynalg._runtime.watch import checkpoint


@Kernel
def _descend(
    starts: Buffer,
    children: Buffer,
    counts: Buffer,
    level: Buffer,
    copies: Buffer,
    below: Buffer,
    tally: Buffer,
    totals: Buffer,
    cursor: Buffer,
    steps: int,
) -> None:
    width, depth = cursor[0], cursor[1]
    while width and steps > 0:
        found = 0
        for place in range(width):
            label = level[place]
            totals[depth] += copies[place]
            steps -= 1 + starts[label + 1] - starts[label]
            for at in range(starts[label], starts[label + 1]):
                if tally[children[at]] == 0:
                    below[found] = children[at]
                    found += 1
                tally[children[at]] += copies[place] * counts[at]
        for place in range(found):
            level[place], copies[place] = below[place], tally[below[place]]
            tally[below[place]] = 0
        width, depth = found, depth + 1
    cursor[0], cursor[1] = width, depth


def by_depth(starts: Ints, children: Ints, counts: Ints, roots: Ints, work: int) -> list[int]:
    """Count the nodes at each depth of the forest that has ``roots[t]`` copies of tree t."""
    level, copies, below, tally, totals = (np.zeros(len(roots), starts.dtype) for _ in range(5))
    present = np.flatnonzero(roots)
    level[: len(present)], copies[: len(present)] = present, roots[present]
    cursor = np.array([len(present), 0], np.int64)
    while cursor[0]:
        checkpoint()
        _descend(work, starts, children, counts, level, copies, below, tally, totals, cursor, CHUNK)
    return list(totals[: cursor[1]].tolist())


@Kernel
def _pass_down(
    starts: Buffer,
    children: Buffer,
    counts: Buffer,
    roots: Buffer,
    copies: Buffer,
    most: int,
    start: int,
    stop: int,
) -> None:
    for label in range(len(roots) - 1 - start, len(roots) - 1 - stop, -1):
        own = min(roots[label] + copies[label], most)
        for at in range(starts[label], starts[label + 1]):
            copies[children[at]] = min(copies[children[at]] + own * counts[at], most)


def transient_copies(
    starts: Ints, children: Ints, counts: Ints, roots: Ints, most: int, work: int
) -> Ints:
    """Count the nodes below the roots that have each label, each count up to `most`."""
    copies = np.zeros(len(roots), np.int64)
    for start, stop in chunks(len(roots), "counting trees"):
        _pass_down(work, starts, children, counts, roots, copies, most, start, stop)
    return copies
