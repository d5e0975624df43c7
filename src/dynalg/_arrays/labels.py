"""From the labels of a peeled table to trees."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Protocol

import numpy as np

from dynalg._kernels.runner import Ints
from dynalg._runtime.watch import Stage
from dynalg._trees.tree import LEAF, Tree, existing, intern, interning, tree

_BLOCK = 1 << 13  # Labels between two polls of the time limit.
_FEW = 128  # From this many labels, measuring them together in NumPy repays its set-up.


class Rows(Protocol):
    """Label t has the kids ``kids[starts[t]:starts[t + 1]]``, which are lower labels."""

    @property
    def starts(self) -> Ints: ...
    @property
    def kids(self) -> Ints: ...
    @property
    def counts(self) -> Ints: ...


def trees_of(rows: Rows) -> list[Tree]:
    """Build the tree of each label."""
    trees = [LEAF]
    total = len(rows.starts) - 1
    if total < 4 * _FEW:
        _one_by_one(rows, trees, total)
        return trees
    known = _Known(rows, trees)
    with Stage("building trees", total, "trees") as stage:
        for first, last, independent in _blocks(rows):
            if independent:
                known.extend(last)
            else:
                _one_by_one(rows, trees, last)
            stage.advance(last - first)
    return trees


def _blocks(rows: Rows) -> Iterator[tuple[int, int, bool]]:
    """Split the labels into stretches, telling which have no kid inside themselves."""
    first, total = 1, len(rows.starts) - 1
    # The greatest kid of any label up to each, from label 1.
    reach = np.maximum.accumulate(np.maximum.reduceat(rows.kids, rows.starts[1:-1]))
    while first < total:
        last = min(int(np.searchsorted(reach, reach.dtype.type(first))) + 1, first + _BLOCK)
        independent = last - first >= _FEW
        last = last if independent else min(first + _FEW, total)
        yield first, last, independent
        first = last


def _one_by_one(rows: Rows, trees: list[Tree], last: int) -> None:
    block = rows.starts[len(trees) : last + 1]
    kids = rows.kids[block[0] : block[-1]].tolist()
    counts = rows.counts[block[0] : block[-1]].tolist()
    for begin, end in pairwise((block - block[0]).tolist()):
        trees.append(tree({trees[kids[at]]: counts[at] for at in range(begin, end)}))


class _Known:
    """The trees so far, with their addresses, heights and sizes in arrays."""

    def __init__(self, rows: Rows, trees: list[Tree]) -> None:
        self._rows = rows
        self._trees = trees
        self._addresses, self._heights, self._sizes = np.empty((3, len(rows.starts)), np.int64)
        self._measured = 0
        self._counts: dict[tuple[int, ...], tuple[int, ...]] = {}  # Most trees can share theirs.

    def extend(self, last: int) -> None:
        """Build the trees up to label `last`, all of whose kids are built."""
        rows, trees, first = self._rows, self._trees, len(self._trees)
        others = trees[self._measured :]
        self._addresses[self._measured : first] = list(map(id, others))
        self._heights[self._measured : first] = [node.height for node in others]
        self._sizes[self._measured : first] = [node.size for node in others]

        block = rows.starts[first : last + 1]
        kids, counts = (array[block[0] : block[-1]] for array in (rows.kids, rows.counts))
        edges = block - block[0]
        degrees = np.add.reduceat(counts, edges[:-1])
        heights = self._heights[first:last]
        heights[:] = np.maximum.reduceat(self._heights[kids], edges[:-1]) + 1
        sizes = self._sizes[first:last]
        sizes[:] = np.add.reduceat(self._sizes[kids] * counts, edges[:-1]) + 1
        owners = np.repeat(np.arange(last - first, dtype=np.int16), np.diff(edges))
        order = np.argsort(self._addresses[kids].view(np.uint64))
        order = order[np.argsort(owners[order], kind="stable")]

        all_kids = tuple(map(trees.__getitem__, kids[order].tolist()))
        all_counts = tuple(counts[order].tolist())
        spans = list(map(slice, edges[:-1].tolist(), edges[1:].tolist()))
        copies = list(map(all_counts.__getitem__, spans))
        shared = map(self._counts.setdefault, copies, copies)
        keys = list(zip(map(all_kids.__getitem__, spans), shared, strict=True))
        measures = keys, degrees.tolist(), heights.tolist(), sizes.tolist()
        with interning:
            built = [
                found or intern(key, degree, height, size)
                for found, key, degree, height, size in zip(existing(keys), *measures, strict=True)
            ]
        self._addresses[first:last] = list(map(id, built))
        trees += built
        self._measured = last
