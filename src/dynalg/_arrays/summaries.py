"""What a system's arrays tell with no tree built. `_trees.components` does the same from trees."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from dynalg._arrays.form import ArrayForm, Ring
from dynalg._kernels.digests import measures
from dynalg._kernels.measure import by_depth


def depth(form: ArrayForm) -> int:
    """Return the height of the tallest tree."""
    return int(measures(form.starts, form.children, form.counts, form.size).heights.max())


def basins(form: ArrayForm) -> Counter[tuple[int, int]]:
    """Count the components by their cycle's length and their number of states."""
    sizes = measures(form.starts, form.children, form.counts, form.size).sizes
    found: Counter[tuple[int, int]] = Counter()
    for ring, length, copies in form.rings:
        found[length, int(sizes[ring].sum()) * (length // len(ring))] += copies
    return found


def profile(form: ArrayForm) -> list[int]:
    """Count the states at each depth."""
    labels = [label for ring, _, _ in form.rings for label in ring]
    laps = np.array([n * (length // len(ring)) for ring, length, n in form.rings], np.int64)
    roots = np.zeros(len(form.starts) - 1, np.int64)
    np.add.at(roots, labels, laps.repeat([len(ring) for ring, _, _ in form.rings]))
    return by_depth(form.starts, form.children, form.counts, roots, form.size)


def digested_rings(form: ArrayForm) -> Iterator[Ring]:
    """Yield the rings with each label's digest in its place."""
    digests = measures(form.starts, form.children, form.counts, form.size).digests.data
    for ring, length, copies in form.rings:
        yield list(map(digests.__getitem__, ring)), length, copies
