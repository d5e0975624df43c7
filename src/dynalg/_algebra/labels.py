"""From the labels of a peeled table to trees."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from dynalg._algebra.tree import LEAF, Tree, intern, interning, tree
from dynalg._kernels.peel import Peeled
from dynalg._watch import Stage

_BLOCK = 1 << 13  # Labels between two polls of the time limit.
_FEW = 128  # From this many labels, measuring them together in NumPy repays its set-up.


def trees_of(peeled: Peeled) -> list[Tree]:
    """Build the tree of each label."""
    trees = [LEAF]
    total = len(peeled.starts) - 1
    if total < 4 * _FEW:
        _one_by_one(peeled, trees, total)
        return trees
    known = _Known(peeled, trees)
    with Stage("building trees", total, "trees") as stage:
        for first, last, independent in _blocks(peeled):
            if independent:
                known.extend(last)
            else:
                _one_by_one(peeled, trees, last)
            stage.advance(last - first)
    return trees


def _blocks(peeled: Peeled) -> Iterator[tuple[int, int, bool]]:
    """Split the labels into stretches, telling which have no kid inside themselves."""
    first, total = 1, len(peeled.starts) - 1
    # The greatest kid of any label up to each, from label 1.
    reach = np.maximum.accumulate(np.maximum.reduceat(peeled.kids, peeled.starts[1:-1]))
    while first < total:
        last = min(int(np.searchsorted(reach, reach.dtype.type(first))) + 1, first + _BLOCK)
        independent = last - first >= _FEW
        last = last if independent else min(first + _FEW, total)
        yield first, last, independent
        first = last


def _one_by_one(peeled: Peeled, trees: list[Tree], last: int) -> None:
    block = peeled.starts[len(trees) : last + 1]
    kids = peeled.kids[block[0] : block[-1]].tolist()
    counts = peeled.counts[block[0] : block[-1]].tolist()
    for begin, end in pairwise((block - block[0]).tolist()):
        trees.append(tree({trees[kids[at]]: counts[at] for at in range(begin, end)}))


class _Known:
    """The trees so far, with their addresses, heights and sizes in arrays."""

    def __init__(self, peeled: Peeled, trees: list[Tree]) -> None:
        self._peeled = peeled
        self._trees = trees
        self._addresses, self._heights, self._sizes = np.empty((3, len(peeled.starts)), np.int64)
        self._measured = 0
        self._counts: dict[tuple[int, ...], tuple[int, ...]] = {}  # Most trees can share theirs.

    def extend(self, last: int) -> None:
        """Build the trees up to label `last`, all of whose kids are built."""
        peeled, trees, first = self._peeled, self._trees, len(self._trees)
        others = trees[self._measured :]
        self._addresses[self._measured : first] = list(map(id, others))
        self._heights[self._measured : first] = [node.height for node in others]
        self._sizes[self._measured : first] = [node.size for node in others]

        block = peeled.starts[first : last + 1]
        kids, counts = (array[block[0] : block[-1]] for array in (peeled.kids, peeled.counts))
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
        rows = list(map(all_counts.__getitem__, spans))
        shared = map(self._counts.setdefault, rows, rows)
        keys = zip(map(all_kids.__getitem__, spans), shared, strict=True)
        with interning:
            built = list(map(intern, keys, degrees.tolist(), heights.tolist(), sizes.tolist()))
        self._addresses[first:last] = list(map(id, built))
        trees += built
        self._measured = last
