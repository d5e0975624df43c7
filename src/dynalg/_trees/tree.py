"""Rooted trees, interned so that equal trees are one object."""

import os
import threading
from collections.abc import Iterable, Mapping
from operator import attrgetter, itemgetter
from typing import Any, Final, TypeAlias
from weakref import ref

from dynalg._runtime.digits import digits_in
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint

INFINITE: Final = 1 << 62  # The height of a tree with an infinite branch.
_CHECKED_FROM = 1 << 256  # Sizes below this skip the limit on digits.


class AbsentError(Exception):
    """A product that had to be part of a known value is not."""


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

Key: TypeAlias = tuple[tuple[Tree, ...], tuple[int, ...]]  # Kids by address, and their counts.


class _Entry(ref[Tree]):
    """A weak reference that knows its key. `WeakValueDictionary` takes twice as long to fill."""

    __slots__ = ("key",)
    key: Key


_interned: dict[Key, _Entry] = {}
# Two threads must not intern the same value twice.
interning = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=interning.acquire,
        after_in_parent=interning.release,
        after_in_child=interning._at_fork_reinit,  # type: ignore[attr-defined]
    )


def _forget(entry: _Entry, table: dict[Key, _Entry] = _interned, lock: Any = interning) -> None:
    # The defaults outlive this module's names when Python shuts down.
    with lock:
        if table.get(entry.key) is entry:
            del table[entry.key]


def intern(key: Key, degree: int, height: int, size: int) -> Tree:
    """Return the one tree with this key and these measures. The caller holds `interning`."""
    new = Tree()
    new.kids, new.counts = key
    new.degree = degree
    new.height = height
    new.size = size
    new.ranked = None
    entry = _Entry(new, _forget)
    entry.key = key
    found = _interned.setdefault(key, entry)()
    if found is None:  # It has died, and is not yet forgotten.
        _interned[key], found = entry, new
    return found


def existing(keys: Iterable[Key]) -> list[Tree | None]:
    """Return the tree of each key, or `None` where no value holds it."""
    return [None if entry is None else entry() for entry in map(_interned.get, keys)]


def tree(children: Mapping[Tree, int], create: bool = True) -> Tree:
    """Return the one tree with these children. Every multiplicity must be positive.

    With `create` false, raise `AbsentError` unless some value holds that tree already.
    """
    if len(children) > 1:
        kids = tuple(sorted(children, key=id))
        key = kids, itemgetter(*kids)(children)
    else:
        key = tuple(children), tuple(children.values())
    entry = _interned.get(key)
    if entry is not None and (found := entry()) is not None:
        return found
    if not create:
        raise AbsentError
    height, size = -1, 1
    for kid, count in children.items():
        size += kid.size * count
        if kid.height > height:
            height = kid.height
    if size > _CHECKED_FROM:
        require("digits", digits_in(size.bit_length()), "the size of a tree")
    with interning:
        return intern(key, sum(key[1]), height + 1, size)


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
