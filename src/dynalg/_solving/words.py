"""Division and roots of words, position by position, with no deep cut of the unroll.

At each position the hanging tree of x follows from that of b, given ξ: the unroll tree of x at
the position before. Only the first ξ has to be guessed, and each guess is checked by
multiplying back. A tree's *crown* is its cut at a small depth, which is cheap to divide.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import cycle, islice
from math import lcm
from typing import TypeVar

from dynalg._numbers.integers import floor_root
from dynalg._numbers.multiset import power, take_from
from dynalg._runtime.watch import checkpoint
from dynalg._solving.forests import RootFinder
from dynalg._trees.order import ranked
from dynalg._trees.product import SHALLOW
from dynalg._trees.tree import INFINITE, LEAF, AbsentError, Tree, height_of, tree, with_child
from dynalg._trees.word import BARE, Word, word

S = TypeVar("S", bound=Hashable)

_READ_OFF_FROM = 16  # The height from which cutting ξ costs more than trying to do without.
_MOST_READ = 256  # Positions, for which that is tried.
_MOST_SUGGESTED = 32  # Each division tries them all.
_CROWN_DEPTH = 7  # Children that end above this depth are read from a cut.


def _tallest_position(u: Word) -> int:
    return list(map(height_of, u.trees)).index(u.height)


def _from(items: Sequence[S], start: int) -> Iterator[S]:
    return islice(cycle(items), start % len(items), None)


def _has_degrees(b: Word, a: Word, x: Sequence[Tree], degree: int) -> bool:
    """Test a·x^degree = b on the states within one step of the cycle, before any large product."""
    trees = islice(zip(cycle(b.trees), cycle(a.trees), cycle(x)), lcm(b.period, a.period, len(x)))
    return all((s.degree + 1) * (t.degree + 1) ** degree == r.degree + 1 for r, s, t in trees)


class WordDivider(RootFinder):
    """A divider of trees that also divides words, and takes their roots."""

    def __init__(self) -> None:
        super().__init__()
        self._word_quotients: dict[tuple[Word, Word], Word | None] = {}
        self._suggested: Sequence[Word] = ()

    def suggest(self, words: Sequence[Word]) -> None:
        """Say that some words are likely quotients. Multiplying back is quicker than dividing."""
        self._suggested = words[:_MOST_SUGGESTED]

    def word_quotient(self, b: Word, a: Word) -> Word | None:
        """Return the one word x with a·x = b as they are aligned, if there is one."""
        if (b, a) not in self._word_quotients:
            self._word_quotients[b, a] = self._divide_word(b, a)
        return self._word_quotients[b, a]

    def _divide_word(self, b: Word, a: Word) -> Word | None:
        if a is BARE:
            return b
        if a.height > b.height:
            return None
        for likely in self._suggested:
            if _has_degrees(b, a, likely.trees, 1) and self.words(a, likely) is b:
                return likely
        branch = self.ranked_branch(a, b.height)

        def step(given: tuple[Tree, Tree, Tree], xi: Tree) -> Tree | None:
            # b's hanging children are a's times ξ, plus x's times those of a's unroll tree.
            hanging_b, hanging_a, unrolled_a = given
            rest = hanging_b.child_counts()
            try:
                part = self.forests(hanging_a.child_counts(), {xi: 1}, create=False)
            except AbsentError:
                return None
            return self.quotient(tree(rest), unrolled_a) if take_from(rest, part) else None

        start, depth = _tallest_position(a), a.height - 1
        top = min(depth, SHALLOW)
        crown = self.quotient(self.window(b, start - 1, top), self.window(a, start - 1, top))
        if crown is None:
            return None
        if (x := self._read_off(b, a, 1)) is not None:
            return x
        # A tallest child of a, times ξ, is a child of b.
        factors = [max(a.trees[start].children, key=height_of)]
        for guess in self._guesses(crown, depth, b.trees[start % b.period], iter(factors)):
            givens = zip(*(_from(row, start) for row in (b.trees, a.trees, branch)), strict=False)
            x = self._walk(step, islice(givens, lcm(a.period, b.period)), guess, start)
            if x is not None and depth <= SHALLOW:  # The steps have proved the product.
                self._word_products[a, x] = b
            if x is not None and self.words(a, x) is b:
                return x
        return None

    def word_root(self, b: Word, degree: int) -> Word | None:
        """Return the one word x with x^degree = b, if there is one."""
        if b is BARE:
            return b

        def step(hanging: Tree, xi: Tree) -> Tree | None:
            return self._root_from(hanging, degree, self.root, xi)

        start, depth = _tallest_position(b), b.height - 1
        crown = self.root(self.window(b, start - 1, min(depth, SHALLOW)), degree)
        if crown is None:
            return None
        if (x := self._read_off(b, BARE, degree)) is not None:
            return x
        # For a tallest child y of x, both y^k and y^(k−1)·ξ are children of b.
        roots = (
            self.root(child, degree) for child in b.trees[start].children if child.height == depth
        )
        factors = (power(y, degree - 1, self.times) for y in roots if y is not None)
        for guess in self._guesses(crown, depth, b.trees[start], factors):
            x = self._walk(step, islice(_from(b.trees, start), b.period), guess, start)
            if x is not None and power(x, degree, self.words) is b:
                return x
        return None

    def _read_off(self, b: Word, a: Word, degree: int) -> Word | None:
        """Try a short way to the x with a·x^degree = b, where one of a and the degree is 1.

        The cuts of a deep ξ have as many subtrees as b, and this needs none. Each tall child y of x
        shows in b as y^degree, or as y times a's branch, and other children seldom look like that.
        """
        span = lcm(a.period, b.period)
        if (b.height if a is BARE else a.height) < _READ_OFF_FROM or span > _MOST_READ:
            return None
        branch = self.ranked_branch(a, b.height)

        def undone(node: Tree, factor: Tree) -> Tree | None:
            return self.quotient(node, factor) if degree == 1 else self.root(node, degree)

        trees = []
        for at in range(span):
            crown = undone(self.window(b, at, _CROWN_DEPTH), self.window(a, at, _CROWN_DEPTH))
            if crown is None:
                return None
            children = {
                child: n
                for child, n in crown.child_counts().items()
                if child.height < _CROWN_DEPTH - 1
            }
            for child, n in b.trees[at % b.period].child_counts().items():
                if child.height >= _CROWN_DEPTH - 1 and (
                    y := undone(child, branch[(at - 1) % a.period])
                ):
                    children[y] = floor_root(n, degree)
            trees.append(tree(children))
        if not _has_degrees(b, a, trees, degree):
            return None
        x = word(trees)
        return x if self.words(a, power(x, degree, self.words)) is b else None

    def _guesses(
        self, crown: Tree, depth: int, hanging: Tree, factors: Iterator[Tree]
    ) -> Iterator[Tree]:
        """Yield candidates for ξ cut at `depth`, given its `crown`: its cut at `SHALLOW`."""
        if depth <= SHALLOW:
            yield crown
            return
        tried: set[Tree | None] = {None}
        for factor in factors:
            expected = self.times(factor, crown)
            for child in hanging.children:
                if child.height == depth and self.cut(child, SHALLOW) is expected:
                    guess = self.quotient(child, factor)
                    if guess is not None and guess not in tried:
                        tried.add(guess)
                        yield guess

    def _walk(
        self,
        step: Callable[[S, Tree], Tree | None],
        givens: Iterator[S],
        xi: Tree,
        start: int,
    ) -> Word | None:
        """Go once round from position `start`, and return the word that the steps give.

        A step finds x's hanging tree from ξ and from what is given at that position. A shallow ξ
        must come round to itself. Only the word's own ξ does, so each step then had the right one.
        """
        depth, first = xi.height, xi
        done: dict[tuple[S, Tree], tuple[Tree, Tree]] = {}
        trees = []
        for position, given in enumerate(givens):
            found = done.get((given, xi))
            if found is None or not position & 0xFFFF:
                checkpoint()
                hanging = step(given, xi)
                if hanging is None:
                    return None
                ahead = with_child(hanging, xi)
                # A shallow ξ is cut, so that steps repeat; a deep one is cheaper to keep whole.
                found = hanging, self.cut(ahead, depth) if depth <= SHALLOW else ahead
                done[given, xi] = found
            trees.append(found[0])
            xi = found[1]
        if depth <= SHALLOW and xi is not first:
            return None
        turn = -start % len(trees)
        return word(trees[turn:] + trees[:turn])

    def ranked_branch(self, u: Word, depth: int) -> list[Tree]:
        """Return `branch`, fit to divide by: an infinite node cannot rank its own children."""
        branch = self.branch(u, depth)
        if branch[0].height == INFINITE and branch[-1].ranked is None:
            # A finite stand-in that is deeper than every hanging tree ranks in the same way.
            xi = LEAF
            for position in range(-u.height - 1, u.period):
                checkpoint()
                node = with_child(u.trees[position % u.period], xi)
                if position >= 0:
                    branch[position].ranked = tuple(
                        (branch[position - 1] if child is xi else child, copies)
                        for child, copies in ranked(node)
                    )
                xi = node
        return branch
