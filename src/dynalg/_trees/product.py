"""The direct product of trees, words and components, with the memo tables of one computation."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import cycle, islice
from math import gcd, lcm

from dynalg._numbers.multiset import add_to
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Component, Components
from dynalg._trees.tree import (
    ENDLESS,
    INFINITE,
    LEAF,
    Tree,
    Trees,
    attach,
    infinite_tree,
    tree,
    with_child,
)
from dynalg._trees.word import BARE, Word, word

_RECURSIVE_HEIGHT = 80  # Trees up to this height are multiplied by plain recursion.
# On a long cycle, cuts this shallow repeat often, and the work at a position can be looked up.
SHALLOW = 4
_LONG_PERIOD = 64
_POLL_EVERY = 200  # Children multiplied between two polls of the time limit.
_WIDE_FOREST = 64  # Past so many distinct trees, each row of a product polls it too.


def _new_row() -> dict[Tree, Tree]:
    return {LEAF: LEAF}


class Multiplier:
    """Multiplies and cuts, remembering every result for as long as it lives."""

    def __init__(self) -> None:
        self._products: defaultdict[Tree, dict[Tree, Tree]] = defaultdict(_new_row)
        self._cuts: dict[tuple[Tree, int], Tree] = {}
        self._branches: dict[Word, list[Tree]] = {}
        self._word_products: dict[tuple[Word, Word], Word] = {}
        self._alignments: dict[tuple[Word, Word], list[Word]] = {}
        self._until_poll = 0
        self._shortcut_from = INFINITE  # The least height for which `_shortcut` is asked.

    def _shortcut(self, s: Tree, t: Tree) -> Tree | None:
        """Return a product in some quicker way than child by child, if there is one."""
        return None

    def __del__(self) -> None:
        # Infinite branches are reference cycles, and would keep their trees until a collection.
        for branch in self._branches.values():
            for node in branch:
                node.children, node.ranked = (), None

    def times(self, s: Tree, t: Tree, create: bool = True) -> Tree:
        """Multiply two trees, at least one of them finite or the endless path.

        With `create` false, raise `AbsentError` at the first subtree that no value holds. That
        bounds the cost of a trial product whose result has to be found in a known tree.
        """
        if s is LEAF or t is ENDLESS:
            return s
        if s is ENDLESS:
            return t
        products = self._products
        found = products[s].get(t)
        if found is not None:
            return found
        if s.height <= _RECURSIVE_HEIGHT or t.height <= _RECURSIVE_HEIGHT:
            return self._multiply(s, t, create)
        stack = [(s, t)]
        while stack:
            u, v = stack[-1]
            if v not in products[u] and (found := self._shortcut(u, v)):
                products[u][v] = found
            if v not in products[u]:
                tall = [b for b in v.children if b.height > _RECURSIVE_HEIGHT]
                missing = [
                    (a, b)
                    for a in u.children
                    if a.height > _RECURSIVE_HEIGHT
                    for b in tall
                    if b not in products[a]
                ]
                if missing:
                    stack += missing
                    continue
                self._multiply(u, v, create)
            stack.pop()
        return products[s][t]

    def _multiply(self, s: Tree, t: Tree, create: bool) -> Tree:
        products = self._products
        found = products[t].get(s)
        if found is None and s.height >= self._shortcut_from <= t.height:
            found = self._shortcut(s, t)
        if found is None:
            subtrees, counts = t.children, t.counts
            self._until_poll -= len(subtrees)
            children: Trees = {}
            for a, m in zip(s.children, s.counts):  # noqa: B905
                if a is LEAF:
                    children[a] = children.get(a, 0) + m * t.degree
                    continue
                if self._until_poll < 0:
                    checkpoint()
                    self._until_poll = _POLL_EVERY - len(subtrees)
                row = products[a]
                for b, n in zip(subtrees, counts):  # noqa: B905
                    child = row.get(b) or self._multiply(a, b, create)
                    if child in children:
                        children[child] += m * n
                    else:
                        children[child] = m * n
            found = tree(children, create)
        products[s][t] = found
        return found

    def forests(
        self, left: Mapping[Tree, int], right: Mapping[Tree, int], create: bool = True
    ) -> Trees:
        """Multiply two forests."""
        result: Trees = {}
        times = self.times
        for s, m in left.items():
            for t, n in right.items():
                product = times(s, t, create)
                result[product] = result.get(product, 0) + m * n
            if len(right) > _WIDE_FOREST:
                checkpoint()
        return result

    def cut(self, root: Tree, depth: int) -> Tree:
        """Keep the nodes at most `depth` steps from the root."""
        if root.height <= depth:
            return root
        if depth == 0:
            return LEAF
        cuts = self._cuts
        stack = [(root, depth)]
        while stack:
            job = node, level = stack[-1]
            if job not in cuts:
                checkpoint()
                children: Trees = {}
                waiting = len(stack)
                for child, count in zip(node.children, node.counts, strict=False):
                    if child.height >= level:
                        done = cuts.get((child, level - 1)) if level > 1 else LEAF
                        if done is None:
                            stack.append((child, level - 1))
                            continue
                        child = done
                    children[child] = children.get(child, 0) + count
                if len(stack) > waiting:
                    continue
                cuts[job] = tree(children)
            stack.pop()
        return cuts[root, depth]

    def cut_forest(self, forest: Mapping[Tree, int], depth: int) -> Trees:
        """Cut every tree of a forest."""
        result: Trees = {}
        for root, count in forest.items():
            short = self.cut(root, depth)
            result[short] = result.get(short, 0) + count
        return result

    def window(self, u: Word, position: int, depth: int) -> Tree:
        """Return the unroll tree of one position of a word, cut at `depth`."""
        found = LEAF
        for level in range(1, depth + 1):
            checkpoint()
            hanging = u.trees[(position - depth + level) % u.period]
            found = with_child(self.cut(hanging, level), found)
        return found

    def windows(self, u: Word, depth: int) -> list[Tree]:
        """Return `window` for every position."""
        found = [LEAF] * u.period
        for level in range(1, depth + 1):
            pairs = list(zip(u.trees, found[-1:] + found[:-1], strict=True))
            made = {}
            for pair in set(pairs):
                checkpoint()
                made[pair] = with_child(self.cut(pair[0], level), pair[1])
            found = [made[pair] for pair in pairs]
        return found

    def branch(self, u: Word, depth: int) -> list[Tree]:
        """Return, for each position, a tree that equals its unroll tree down to `depth`."""
        if depth <= 0 or (depth <= SHALLOW and u.period >= _LONG_PERIOD):
            return self.windows(u, depth)
        if u not in self._branches:
            nodes = [infinite_tree(hanging) for hanging in u.trees]
            for position, node in enumerate(nodes):
                attach(node, nodes[position - 1])
            self._branches[u] = nodes
        return self._branches[u]

    def words(self, u: Word, v: Word) -> Word:
        """Multiply two words as they are aligned."""
        if u is BARE or v is BARE:
            return v if u is BARE else u
        found = self._word_products.get((u, v))
        if found is None:
            found = self._word_products[u, v] = self._aligned(u, v, 0)
        return found

    def _aligned(self, u: Word, v: Word, shift: int) -> Word:
        """Multiply u by v turned by `shift`, position by position.

        With G the transient children and U the unroll tree one position back, the product's
        transient children are G(u)·U(v) + (G(u) + U(u))·G(v).
        """
        span = lcm(u.period, v.period)
        require("states", span, "one period of a product")
        left, right = (
            self._with_unroll_behind(u, v.height - 1),
            self._with_unroll_behind(v, u.height - 1),
        )
        made: dict[tuple[tuple[Tree, Tree], tuple[Tree, Tree]], Tree] = {}
        trees = []
        turned = cycle(right[shift:] + right[:shift])
        for position, pair in enumerate(islice(zip(cycle(left), turned), span)):
            found = made.get(pair)
            if found is None or not position & 0xFFFF:
                checkpoint()
                (a, behind_a), (x, behind_x) = pair
                hanging_a, hanging_x = a.child_counts(), x.child_counts()
                children = self.forests(hanging_a, {behind_x: 1}) if hanging_a else {}
                if hanging_x:
                    hanging_a[behind_a] = hanging_a.get(behind_a, 0) + 1
                    add_to(children, self.forests(hanging_a, hanging_x))
                found = made[pair] = tree(children) if children else LEAF
            trees.append(found)
        return word(trees)

    def _with_unroll_behind(self, u: Word, depth: int) -> list[tuple[Tree, Tree]]:
        """Pair each hanging tree with the unroll tree of the position before it."""
        branch = self.branch(u, depth)
        return list(zip(u.trees, branch[-1:] + branch[:-1], strict=True))

    def alignments(self, u: Word, v: Word) -> list[Word]:
        """Return the least word of the product, for each way to align two cycles."""
        ways = gcd(u.period, v.period)
        if ways == 1:
            return [self.words(u, v).least()]
        others = [self._aligned(u, v, shift) for shift in range(1, ways)]
        return [product.least() for product in (self.words(u, v), *others)]

    def systems(self, left: Mapping[Component, int], right: Mapping[Component, int]) -> Components:
        """Multiply two multisets of components."""
        result: Components = {}
        aligned = self._alignments
        for (u, length), m in left.items():
            for (v, other), n in right.items():
                checkpoint()
                products = aligned.get((u, v)) or aligned.get((v, u))
                if products is None:
                    products = aligned[u, v] = self.alignments(u, v)
                common = gcd(length, other)
                copies = m * n * (common // len(products))
                for product in products:
                    key = (product, length // common * other)
                    result[key] = result.get(key, 0) + copies
        return result
