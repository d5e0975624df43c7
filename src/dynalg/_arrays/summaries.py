"""What a system's arrays tell with no tree built. `_trees.components` does the same from trees."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from dynalg._arrays.outline import Outline, Ring
from dynalg._kernels.digests import measures
from dynalg._kernels.measure import by_depth


def depth(outline: Outline) -> int:
    """Return the height of the tallest tree."""
    return int(measures(outline.starts, outline.kids, outline.counts, outline.size).heights.max())


def basins(outline: Outline) -> Counter[tuple[int, int]]:
    """Count the components by their cycle's length and their number of states."""
    sizes = measures(outline.starts, outline.kids, outline.counts, outline.size).sizes
    found: Counter[tuple[int, int]] = Counter()
    for ring, length, copies in outline.rings:
        found[length, int(sizes[ring].sum()) * (length // len(ring))] += copies
    return found


def profile(outline: Outline) -> list[int]:
    """Count the states at each depth."""
    labels = [label for ring, _, _ in outline.rings for label in ring]
    laps = np.array([n * (length // len(ring)) for ring, length, n in outline.rings], np.int64)
    roots = np.zeros(len(outline.starts) - 1, np.int64)
    np.add.at(roots, labels, laps.repeat([len(ring) for ring, _, _ in outline.rings]))
    return by_depth(outline.starts, outline.kids, outline.counts, roots, outline.size)


def digested_rings(outline: Outline) -> Iterator[Ring]:
    """Yield the rings with each label's digest in its place."""
    digests = measures(outline.starts, outline.kids, outline.counts, outline.size).digests.data
    for ring, length, copies in outline.rings:
        yield list(map(digests.__getitem__, ring)), length, copies
