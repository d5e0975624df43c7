"""A canonical numbering of shared trees: the basis of all printing, saving and pickling."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import TypeAlias

from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Component, Components, component_size
from dynalg._trees.rotation import least_rotation
from dynalg._trees.tree import LEAF, Tree, height_of, subtrees, tree
from dynalg._trees.word import Word, word

ChildCounts: TypeAlias = tuple[tuple[int, int], ...]  # (child's number, copies), by falling number.
Entry: TypeAlias = tuple[int, tuple[int, ...], int]  # Cycle length, word, copies.


class Listing:
    """Numbers all subtrees by height, then by their rows. Number 0 is the leaf.

    The numbering depends on the trees alone, and not on how they were built. `_kernels.rank`
    gives the same order on arrays.
    """

    def __init__(self, roots: Iterable[Tree]) -> None:
        self.trees: list[Tree] = []
        self.rows: list[ChildCounts] = []
        self.number: dict[Tree, int] = {}
        number = self.number
        lookup = number.__getitem__
        for _, level in groupby(subtrees([LEAF, *roots]), height_of):
            by_row = {}
            for node in level:
                checkpoint()
                pairs = zip(map(lookup, node.children), node.counts, strict=False)
                by_row[tuple(sorted(pairs, reverse=True))] = node
            for row in sorted(by_row):
                number[by_row[row]] = len(self.rows)
                self.trees.append(by_row[row])
                self.rows.append(row)

    def turned(self, u: Word) -> tuple[list[int], int]:
        """Return a word's numbers at their least rotation, and the position where that starts."""
        numbers = list(map(self.number.__getitem__, u.trees))
        shift = least_rotation(numbers)
        return numbers[shift:] + numbers[:shift], shift


def list_components(parts: Mapping[Component, int]) -> tuple[Listing, list[Component]]:
    """Return the trees' listing, and the components by cycle length, size and word."""
    listing = Listing({node for u, _ in parts for node in u.trees})

    def key(component: Component) -> tuple[int, int, list[int]]:
        u, length = component
        return length, component_size(component), listing.turned(u)[0]

    return listing, sorted(parts, key=key)


def flatten(parts: Mapping[Component, int]) -> tuple[tuple[ChildCounts, ...], tuple[Entry, ...]]:
    """Write components as plain integers. Equal systems give equal results."""
    listing, order = list_components(parts)
    lookup = listing.number.__getitem__
    entries = [(n, tuple(map(lookup, u.trees)), parts[u, n]) for u, n in order]
    return tuple(listing.rows), tuple(entries)


def build_trees(rows: Iterable[Iterable[Sequence[int]]]) -> list[Tree]:
    """Build trees from checked rows, each of which names only earlier rows."""
    trees: list[Tree] = []
    for row in rows:
        checkpoint()
        children: dict[Tree, int] = {}
        for child, count in row:
            children[trees[child]] = children.get(trees[child], 0) + count
        trees.append(tree(children))
    return trees


def unflatten(
    rows: Iterable[Iterable[Sequence[int]]], entries: Iterable[tuple[int, Sequence[int], int]]
) -> Components:
    """Undo `flatten`. The numbering need not be canonical, but it must have been checked."""
    trees = build_trees(rows)
    parts: Components = {}
    for length, numbers, copies in entries:
        key = (word([trees[number] for number in numbers]).least(), length)
        parts[key] = parts.get(key, 0) + copies
    return parts
