"""Rooted trees, interned so that equal trees are one object."""

import os
import threading
from collections.abc import Iterable, Mapping
from operator import attrgetter
from typing import Final, TypeAlias
from weakref import WeakValueDictionary

from dynalg._digits import digits_in
from dynalg._limits import require
from dynalg._watch import checkpoint

INFINITE: Final = 1 << 62  # The height of a tree with an infinite branch.
_CHECKED_FROM = 1 << 256  # Sizes below this skip the limit on digits.


class Tree:
    """A multiset of child trees. Build one with `tree`, and compare with `is`.

    The order of `kids` depends on addresses, so nothing that a user sees may follow it: use
    `order.ranked` or `listing.Listing`.
    """

    __slots__ = ("__weakref__", "counts", "degree", "height", "kids", "ranked", "size")
    kids: tuple["Tree", ...]
    counts: tuple[int, ...]
    degree: int
    height: int
    size: int
    ranked: tuple[tuple["Tree", int], ...] | None

    def children(self) -> "Trees":
        """Return the children as a new multiset."""
        return dict(zip(self.kids, self.counts, strict=True))


Trees: TypeAlias = dict[Tree, int]
height_of = attrgetter("height")

_Key: TypeAlias = tuple[tuple[Tree, ...], tuple[int, ...]]
_interned: WeakValueDictionary[_Key, Tree] = WeakValueDictionary()
# Two threads must not intern the same value twice.
interning = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=interning.acquire,
        after_in_parent=interning.release,
        after_in_child=interning._at_fork_reinit,  # type: ignore[attr-defined]
    )


def existing_tree(children: Mapping[Tree, int]) -> Tree | None:
    """Return the tree with these children if some value holds it, without creating it."""
    kids = tuple(sorted(children, key=id))
    return _interned.get((kids, tuple([children[kid] for kid in kids])))


def tree(children: Mapping[Tree, int]) -> Tree:
    """Return the one tree with these children. Every multiplicity must be positive."""
    kids = tuple(sorted(children, key=id))
    counts = tuple([children[kid] for kid in kids])
    key = (kids, counts)
    found = _interned.get(key)
    if found is not None:
        return found
    height, size = -1, 1
    for kid, count in children.items():
        size += kid.size * count
        if kid.height > height:
            height = kid.height
    if size > _CHECKED_FROM:
        require("digits", digits_in(size.bit_length()), "the size of a tree")
    new = Tree()
    new.kids = kids
    new.counts = counts
    new.degree = sum(counts)
    new.height = height + 1
    new.size = size
    new.ranked = None
    with interning:
        return _interned.setdefault(key, new)


def infinite_tree(hanging: Tree) -> Tree:
    """Return a node of an infinite branch, for `attach` to complete. It is not interned."""
    node = Tree()
    node.kids = hanging.kids
    node.counts = (*hanging.counts, 1)
    node.degree = hanging.degree + 1
    node.height = INFINITE
    node.size = 0
    node.ranked = None
    return node


def attach(node: Tree, below: Tree) -> None:
    """Give a node from `infinite_tree` the next node of its branch, as its last child."""
    node.kids = (*node.kids, below)


def with_child(parent: Tree, child: Tree) -> Tree:
    """Return `parent` with one more child."""
    children = parent.children()
    children[child] = children.get(child, 0) + 1
    return tree(children)


def subtrees(roots: Iterable[Tree]) -> list[Tree]:
    """Return every distinct subtree, the roots included, by rising height."""
    seen = set(roots)
    level = set(seen)
    while level:
        checkpoint()
        level = {kid for node in level for kid in node.kids if kid not in seen}
        seen |= level
    return sorted(seen, key=height_of)


LEAF: Final = tree({})
ENDLESS: Final = infinite_tree(LEAF)  # The infinite path: the identity of the product.
attach(ENDLESS, ENDLESS)
