"""What a system's arrays tell with no tree built. `_trees.components` does the same from trees."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np

from dynalg._arrays.form import ArrayForm, Ring
from dynalg._kernels.digests import measures
from dynalg._kernels.measure import by_depth, transient_copies
from dynalg._kernels.runner import Ints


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


def cyclic_labels(rings: list[Ring]) -> tuple[Ints, Ints]:
    """Return the label at each position of each ring, and the states that are at that position."""
    labels = np.fromiter(chain.from_iterable([ring for ring, _, _ in rings]), np.int64)
    laps = np.array([n * (length // len(ring)) for ring, length, n in rings], np.int64)
    return labels, laps.repeat([len(ring) for ring, _, _ in rings])


def states_by_label(form: ArrayForm) -> tuple[Ints, Ints]:
    """Count the cyclic states with each label, and the transient ones, up to the form's size."""
    roots = _roots(form)
    rows = form.starts, form.children, form.counts
    return roots, transient_copies(*rows, roots, form.size, form.size)


def image_sizes(form: ArrayForm) -> list[int]:
    """Count the states that are reached after 0, 1, 2, ... steps, until only cycles are left."""
    heights = measures(form.starts, form.children, form.counts, form.size).heights
    np.add.at(lost := np.zeros(heights.max() + 1, np.int64), heights, states_by_label(form)[1])
    return [form.size, *(form.size - np.cumsum(lost)).tolist()]


def _roots(form: ArrayForm) -> Ints:
    roots = np.zeros(len(form.starts) - 1, np.int64)
    np.add.at(roots, *cyclic_labels(form.rings))
    return roots


def profile(form: ArrayForm) -> list[int]:
    """Count the states at each depth."""
    return by_depth(form.starts, form.children, form.counts, _roots(form), form.size)


def digested_rings(form: ArrayForm) -> Iterator[Ring]:
    """Yield the rings with each label's digest in its place."""
    digests = measures(form.starts, form.children, form.counts, form.size).digests.data
    for ring, length, copies in form.rings:
        yield list(map(digests.__getitem__, ring)), length, copies
