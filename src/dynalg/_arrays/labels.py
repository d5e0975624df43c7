"""From the labels of a peeled table to trees."""

from itertools import pairwise
from typing import Protocol
from weakref import ref

import numpy as np

from dynalg._kernels.digests import ABSENT, index, measures
from dynalg._kernels.multiply import keys_of
from dynalg._kernels.runner import Ints
from dynalg._runtime.caching import cached_property
from dynalg._runtime.collector import paused
from dynalg._runtime.watch import Stage, checkpoint
from dynalg._trees.tree import LEAF, Tree, intern, interning, lazy_sources, lazy_tree, tree

_BLOCK = 1 << 13  # Labels between two polls of the time limit.
# Loading one tree takes as long as building four in bulk. Past this share, all the rest are built.
_LAZY_SHARE = 12


class Rows(Protocol):
    """Label t has the children ``children[starts[t]:starts[t + 1]]``, which are lower labels."""

    @property
    def starts(self) -> Ints: ...
    @property
    def children(self) -> Ints: ...
    @property
    def counts(self) -> Ints: ...


def trees_of(rows: Rows) -> list[Tree]:
    """Build the tree of each label, one by one."""
    trees = [LEAF]
    for first in range(1, len(rows.starts) - 1, _BLOCK):
        checkpoint()
        block = rows.starts[first : first + _BLOCK + 1]
        children = rows.children[block[0] : block[-1]].tolist()
        counts = rows.counts[block[0] : block[-1]].tolist()
        for begin, end in pairwise((block - block[0]).tolist()):
            trees.append(tree({trees[children[at]]: counts[at] for at in range(begin, end)}))
    return trees


class LazyTrees:
    """The trees of a large table. Each gets its object when something looks at it.

    Threads share it with no lock of its own: work done twice gives the same interned trees.
    """

    def __init__(self, rows: Rows, work: int) -> None:
        self.starts, self.children, self.counts = rows.starts, rows.children, rows.counts
        self.work = work
        self.measures = measures(rows.starts, rows.children, rows.counts, work)
        self._by_digest = index(self.measures.digests, work)
        self._views = [
            array.data for array in (self.starts, self.children, self.counts, *self.measures)
        ]
        self._first = [LEAF]  # The trees of the first labels, from building them all.
        self._seen: dict[int, ref[Tree]] = {}
        self._complete: set[int] = set()  # Those of `_seen` with no lazy subtree.
        self._budget = len(rows.starts) // _LAZY_SHARE  # Trees left to load one by one.
        with interning:
            lazy_sources.add(self)

    @cached_property
    def by_children(self) -> Ints:
        """A hash table in which a kernel finds the label that has certain children."""
        return index(keys_of(self.starts, self.children, self.counts), self.work)

    def may_hold(self, digest: int) -> bool:
        buckets, digests = self._by_digest.data, self._views[3]
        bucket = digest & (len(buckets) - 1)
        while buckets[bucket] != ABSENT and digests[buckets[bucket]] != digest:
            bucket = (bucket + 1) & (len(buckets) - 1)
        return buckets[bucket] != ABSENT

    def _known(self, label: int) -> Tree | None:
        if label < len(self._first):
            return self._first[label]
        return None if (seen := self._seen.get(label)) is None else seen()

    def tree(self, label: int) -> Tree:
        """Return a label's tree."""
        if (found := self._known(label)) is not None:
            return found
        *_, digests, degrees, heights, sizes = self._views
        self._budget -= 1
        if self._budget == -1:
            self.build_all()
            return self._first[label]
        found = lazy_tree(self, label, degrees[label], heights[label], sizes[label], digests[label])
        if found is None:
            return self._build_subtree(label)
        self._complete.discard(label)
        self._seen[label] = ref(found)
        return found

    def row(self, label: int) -> tuple[tuple[Tree, ...], tuple[int, ...]]:
        starts, children, counts = self._views[:3]
        begin, end = starts[label], starts[label + 1]
        return tuple(map(self.tree, children[begin:end])), tuple(counts[begin:end])

    def _build_subtree(self, root: int) -> Tree:
        """Build a whole subtree from its leaves up, since an equal one may exist."""
        starts, children, counts = self._views[:3]
        built: dict[int, Tree] = {}
        needed, pending = {root}, [root]
        while pending:
            label = pending.pop()
            for child in children[starts[label] : starts[label + 1]]:
                if child not in needed and child not in built:
                    is_complete = child < len(self._first) or child in self._complete
                    if is_complete and (known := self._known(child)) is not None:
                        built[child] = known
                    else:
                        needed.add(child)
                        pending.append(child)
            if 0 <= self._budget < len(needed):
                self.build_all()
                return self._first[root]
        self._budget -= len(needed)
        for label in sorted(needed):
            checkpoint()
            row = range(starts[label], starts[label + 1])
            built[label] = tree({built[children[at]]: counts[at] for at in row})
            self._seen[label] = ref(built[label])
            self._complete.add(label)
        return built[root]

    @paused()
    def build_all(self) -> None:
        """Give every label its object."""
        trees, total = self._first, len(self.starts) - 1
        shared: dict[tuple[int, ...], tuple[int, ...]] = {}  # Most trees can share their counts.
        self._budget = -2
        with Stage("building trees", total, "trees") as stage:
            while (first := len(trees)) < total:
                block = self.starts[first : first + _BLOCK + 1]
                children = self.children[block[0] : block[-1]].tolist()
                counts = tuple(self.counts[block[0] : block[-1]].tolist())
                digests, *others = (array[first : first + _BLOCK] for array in self.measures)
                # Equal numbers share one object.
                values, places = np.unique(others, return_inverse=True)
                degrees, heights, sizes = values.astype(object)[places.reshape(3, -1)].tolist()
                spans = pairwise((block - block[0]).tolist())
                lookup = trees.__getitem__
                for label, (begin, end), degree, height, size, digest in zip(
                    range(first, first + len(digests)),
                    spans,
                    degrees,
                    heights,
                    sizes,
                    digests.tolist(),
                    strict=True,
                ):
                    copies = counts[begin:end]
                    below = tuple(map(lookup, children[begin:end]))
                    copies = shared.setdefault(copies, copies)
                    # This appends, unless another thread has got here first.
                    trees[label : label + 1] = [intern(below, copies, degree, height, size, digest)]
                stage.advance(len(digests))
        self._seen, self._complete = {}, set()
        with interning:
            lazy_sources.discard(self)
