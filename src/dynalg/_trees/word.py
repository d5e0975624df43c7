"""Words: the trees that hang on a cycle, in order, reduced to their shortest period."""

from collections.abc import Sequence
from functools import cmp_to_key
from itertools import pairwise
from typing import Final
from weakref import WeakValueDictionary

from dynalg._trees.order import ascending, compare, compare_pairs, compare_words
from dynalg._trees.rotation import least_rotation, period_of
from dynalg._trees.tree import LEAF, Tree, interning


class Word:
    """A word at one rotation, which is one tree of an unroll. State i - 1 goes to state i.

    Build one with `word`, and compare with `is`.
    """

    __slots__ = ("__weakref__", "_least", "_shift", "height", "period", "size", "trees")
    trees: tuple[Tree, ...]
    period: int
    size: int  # The states in one period.
    height: int  # Of the tallest hanging tree.
    _shift: int | None
    _least: "Word | None"

    def shift(self) -> int:
        """Return the position at which the least rotation starts."""
        if self._shift is None:
            self._shift = _least_shift(self.trees)
        return self._shift

    def rotated(self, start: int) -> "Word":
        """Return the word that begins at position `start`."""
        trees = self.trees[start:] + self.trees[:start]
        return (_interned.get(trees) or _intern(trees)) if start else self

    def least(self) -> "Word":
        """Return the least rotation, at which a component stores its word."""
        if self._least is None:
            if not self.shift():
                return self
            least = self.rotated(self.shift())
            least._shift = 0
            self._least = least
        return self._least


_interned: WeakValueDictionary[tuple[Tree, ...], Word] = WeakValueDictionary()


def word_order(u: Word, v: Word) -> int:
    """Compare two words as they are aligned. The order is compatible with their product."""
    return 0 if u is v else compare_words(u.trees, v.trees)


ascending_word = cmp_to_key(word_order)


def word(trees: Sequence[Tree]) -> Word:
    """Return the word that repeats to give these trees."""
    trees = tuple(trees)
    found = _interned.get(trees)  # Only a word at its shortest period is there.
    return found or _intern(trees[: period_of(trees)])


def least_word(trees: Sequence[Tree]) -> Word:
    """Return a word's least rotation, without making the word at any other."""
    trees = tuple(trees[: period_of(trees)])
    shift = _least_shift(trees) if len(trees) > 1 else 0
    trees = trees[shift:] + trees[:shift]
    least = _interned.get(trees) or _intern(trees)
    least._shift = 0
    return least


def _intern(trees: tuple[Tree, ...]) -> Word:
    new = Word()
    new.trees = trees
    new.period = len(trees)
    new.size = sum([node.size for node in trees])
    new.height = max([node.height for node in trees])
    new._shift = None if new.period > 1 else 0
    new._least = None
    with interning:
        return _interned.setdefault(trees, new)


def _least_shift(trees: tuple[Tree, ...]) -> int:
    """Find the least rotation in the order of `compare_words`.

    Rotations that tie down to some depth are `step` apart. Each round goes to the next depth that
    separates any of them, which at least doubles the step.
    """
    keys = [node.degree for node in trees]
    if keys.count(least := min(keys)) == 1:
        return keys.index(least)
    shift, step = least_rotation(keys), period_of(keys)
    while step < len(trees):
        turned = trees[shift:] + trees[:shift]
        pairs = dict.fromkeys(zip(turned, turned[step:], strict=False))
        depth = abs(compare_pairs([(s, t) for s, t in pairs if s is not t]))
        distinct = ascending(set(trees))
        rank = {distinct[0]: 0}
        for lower, upper in pairwise(distinct):
            rank[upper] = rank[lower] + bool(compare(lower, upper, depth))
        keys = [rank[node] for node in turned]
        blocks = [keys[at : at + step] for at in range(0, len(keys), step)]
        shift = (shift + step * least_rotation(blocks)) % len(trees)
        step *= period_of(blocks)
    return shift


BARE: Final = word([LEAF])  # The word of every cycle with no transients.
