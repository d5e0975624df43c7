"""Hash-consing of unordered rooted trees: equal trees are one object.

A tree's *digest*, a hash of its shape, finds a candidate, and the children then decide.
"""

import os
import threading
from collections.abc import Iterable, Mapping
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Final, Protocol, TypeAlias
from weakref import WeakSet, ref

from dynalg._runtime.digesting import MODULUS, SALT
from dynalg._runtime.digits import digits_in
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint

INFINITE: Final = 1 << 62  # The height of a tree with an infinite branch.
_CHECKED_FROM = 1 << 256  # Sizes below this skip the limit on digits.


class AbsentError(Exception):
    """A product that had to be part of a known value is not."""


class Tree:
    """A multiset of child trees. Build one with `tree`, and compare with `is`.

    The order of `children` depends on how it was built, so nothing a user sees may follow it: use
    `order.ranked` or `listing.Listing`.
    """

    __slots__ = (
        "__weakref__",
        "children",
        "counts",
        "degree",
        "digest",
        "height",
        "ranked",
        "size",
    )
    children: tuple["Tree", ...]
    counts: tuple[int, ...]
    degree: int
    digest: int
    height: int
    size: int
    ranked: tuple[tuple["Tree", int], ...] | None

    def child_counts(self) -> "Trees":
        """Return the children as a new multiset."""
        return dict(zip(self.children, self.counts, strict=True))


Trees: TypeAlias = dict[Tree, int]
height_of = attrgetter("height")


class LazySource(Protocol):
    """Trees that are held as numbered rows, and have objects only once they are looked at."""

    def row(self, label: int) -> tuple[tuple[Tree, ...], tuple[int, ...]]:
        """Return a row's children and their counts."""

    def may_hold(self, digest: int) -> bool:
        """Return false only if no row has this digest."""


_children_slot: Any = vars(Tree)["children"]
_counts_slot: Any = vars(Tree)["counts"]


class _LazyTree(Tree):
    """A tree whose slot for children holds ``[source, label]``. Reading them makes it a `Tree`."""

    __slots__ = ()

    def _load(self) -> Tree:
        if isinstance(place := _children_slot.__get__(self), list):
            children, counts = place[0].row(place[1])  # Every thread gets the same objects.
            _counts_slot.__set__(self, counts)
            _children_slot.__set__(self, children)
        self.__class__ = Tree  # type: ignore[assignment]
        return self

    if not TYPE_CHECKING:
        children = property(lambda self: _LazyTree._load(self).children)
        counts = property(lambda self: _LazyTree._load(self).counts)


class _Entry(ref[Tree]):
    """A weak reference that knows its key. `WeakValueDictionary` takes twice as long to fill."""

    __slots__ = ("key",)
    key: int


_interned: dict[int, _Entry] = {}
_clashes: dict[int, list[ref[Tree]]] = {}  # Trees whose digests were already taken.
lazy_sources: WeakSet[LazySource] = WeakSet()  # Those that have rows with no object.
# Keeps two threads from interning one value twice. All threads and every fork wait for it, so it
# is held for one entry at a time, and never while reading children, which may build many trees.
interning = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=interning.acquire,
        after_in_parent=interning.release,
        after_in_child=interning._at_fork_reinit,  # type: ignore[attr-defined]
    )


def _forget(entry: _Entry, table: dict[int, _Entry] = _interned, lock: Any = interning) -> None:
    # The defaults outlive this module's names when Python shuts down.
    with lock:
        if table.get(entry.key) is entry:
            del table[entry.key]


def _is_taken(digest: int) -> bool:
    return digest in _interned or digest in _clashes


def intern(
    children: Any, counts: tuple[int, ...], degree: int, height: int, size: int, digest: int
) -> Tree:
    """Return the one tree with these children and measures.

    Trees with the same digest are compared outside the lock, and again if more came meanwhile.
    """
    entry = clashes = None
    while True:
        with interning:
            if entry is _interned.get(digest) and clashes is _clashes.get(digest):
                new = Tree()
                new.children, new.counts, new.ranked = children, counts, None
                new.degree, new.height, new.size = degree, height, size
                new.digest = digest
                if entry is None:
                    entry = _Entry(new, _forget)
                    entry.key = digest
                    _interned[digest] = entry
                else:
                    _clashes[digest] = [*[old for old in clashes or () if old()], ref(new)]
                return new
            entry, clashes = _interned.get(digest), _clashes.get(digest)
        wanted = dict(zip(children, counts, strict=True))
        for rival in (entry, *(clashes or ())):
            if rival and (found := rival()) and found.child_counts() == wanted:
                return found


def lazy_tree(
    source: LazySource, label: int, degree: int, height: int, size: int, digest: int
) -> Tree | None:
    """Return an object for a row without reading it, unless an equal tree may exist."""
    with interning:
        if _is_taken(digest):
            return None
        new = intern([source, label], (), degree, height, size, digest)
        new.__class__ = _LazyTree
        return new


def tree(children: Mapping[Tree, int], create: bool = True) -> Tree:
    """Return the one tree with these children. Every multiplicity must be positive.

    With `create` false, raise `AbsentError` if it is sure that no value holds that tree.
    """
    height, size, total = -1, 1, 0
    for child, count in children.items():
        size += child.size * count
        total += child.digest * count
        if child.height > height:
            height = child.height
    total %= MODULUS
    total ^= total >> 23
    digest = (total * total + height + SALT) % MODULUS
    entry = _interned.get(digest)
    if entry is not None:
        found = entry()
        if found is not None and dict(zip(found.children, found.counts)) == children:  # noqa: B905
            return found
    if size > _CHECKED_FROM and create:
        require("digits", digits_in(size.bit_length()), "the size of a tree")
    if not create:
        with interning:
            if not _is_taken(digest) and not any(s.may_hold(digest) for s in lazy_sources):
                raise AbsentError
    counts = tuple(children.values())
    return intern(tuple(children), counts, sum(counts), height + 1, size, digest)


def infinite_tree(hanging: Tree) -> Tree:
    """Return a node of an infinite branch, for `attach` to complete. It is not interned."""
    node = Tree()
    node.children = hanging.children
    node.counts = (*hanging.counts, 1)
    node.degree = hanging.degree + 1
    node.digest = 0
    node.height = INFINITE
    node.size = 0
    node.ranked = None
    return node


def attach(node: Tree, below: Tree) -> None:
    """Give a node from `infinite_tree` the next node of its branch, as its last child."""
    node.children = (*node.children, below)


def with_child(parent: Tree, child: Tree) -> Tree:
    """Return `parent` with one more child."""
    children = parent.child_counts()
    children[child] = children.get(child, 0) + 1
    return tree(children)


def subtrees(roots: Iterable[Tree]) -> list[Tree]:
    """Return every distinct subtree, the roots included, by rising height."""
    seen = set(roots)
    level = set(seen)
    while level:
        checkpoint()
        level = {child for node in level for child in node.children if child not in seen}
        seen |= level
    return sorted(seen, key=height_of)


LEAF: Final = tree({})
ENDLESS: Final = infinite_tree(LEAF)  # The infinite path: the identity of the product.
attach(ENDLESS, ENDLESS)
