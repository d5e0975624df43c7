"""Products that are expected among a large table's trees, and are found there with no objects."""

import numpy as np

from dynalg._arrays.labels import LazyTrees
from dynalg._kernels import multiply as kernel
from dynalg._kernels.runner import CHUNK
from dynalg._runtime.watch import checkpoint
from dynalg._trees.tree import LEAF, Tree

_FIRST_ROOM = 1 << 12
_MOST_COPIES = (1 << 31) - 1


class Lookup:
    """Remembers, for one computation, the products that it has found in one `LazyTrees`."""

    def __init__(self, lazy: LazyTrees) -> None:
        self._lazy = lazy
        self._numbers = {LEAF: 0}
        self._rows = np.zeros((3, _FIRST_ROOM), np.int64)  # A kernel's firsts, factors and copies.
        self._memo = np.zeros(_FIRST_ROOM, np.int64)
        self._stack = np.empty(_FIRST_ROOM, np.int64)
        self._tally = np.zeros(len(lazy.starts), np.int64)
        self._listed = np.empty(len(lazy.starts), np.int64)
        self._cursor = np.zeros(4, np.int64)

    def _number(self, root: Tree) -> int:
        """Give a number to a factor, which may be infinite, and to all its subtrees."""
        numbers = self._numbers
        if root in numbers:
            return numbers[root]
        first = len(numbers)
        new, ends, children, copies = [root], list[int](), list[int](), list[int]()
        fresh = {root: first}  # Kept apart, since a time limit may stop this halfway.
        for node in new:  # The list grows.
            for child in node.children:
                if (number := numbers.get(child, fresh.get(child))) is None:
                    number = fresh[child] = first + len(new)
                    new.append(child)
                children.append(number)
            copies += node.counts
            ends.append(len(children))
        used = int(self._rows[0, first])
        if (needed := used + len(children) + 2) > self._rows.shape[1]:
            self._rows = np.pad(self._rows, ((0, 0), (0, 2 * needed)))
        self._rows[0, first + 1 : first + len(new) + 1] = np.array(ends) + used
        self._rows[1, used : used + len(children)] = children
        # A table of under 2^31 states has no product of a factor with more copies than this.
        self._rows[2, used : used + len(children)] = [min(n, _MOST_COPIES) for n in copies]
        numbers |= fresh
        return first

    def product(self, s: Tree, t: Tree) -> Tree | None:
        """Return s·t if it is among the trees. Neither is a leaf, and one is finite."""
        lazy, cursor = self._lazy, self._cursor
        a, b = sorted([self._number(s), self._number(t)])
        self._stack[0], cursor[0], cursor[3] = a << 31 | b, 1, 0
        table = lazy.starts, lazy.children, lazy.counts, lazy.by_children
        while True:
            firsts, factors, copies = self._rows
            status = kernel.multiply(
                lazy.work,
                firsts,
                factors,
                copies,
                self._memo,
                self._stack,
                *table,
                self._tally,
                self._listed,
                cursor,
                CHUNK,
            )
            if status == kernel.DONE:
                return None if cursor[2] < 0 or cursor[3] else lazy.tree(int(cursor[2]))
            checkpoint()
            if cursor[0] == len(self._stack):
                self._stack = np.pad(self._stack, (0, len(self._stack)))
            if 4 * cursor[1] > len(self._memo) - 2:
                old, self._memo = self._memo, np.zeros(4 * len(self._memo), np.int64)
                kernel.rehash(lazy.work, old, self._memo)
