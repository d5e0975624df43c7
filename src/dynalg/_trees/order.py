"""The paper's breadth-first order on trees, extended to words.

Two trees are ordered at the first depth where their cuts differ: by the number of children, then
by the ascending lists of children. The order is compatible with the product and with cutting, so
trees can be compared "down to depth d" without building their cuts.
"""

from collections.abc import Iterable, Sequence
from functools import cmp_to_key
from itertools import cycle, islice
from operator import attrgetter

from dynalg._runtime.watch import checkpoint
from dynalg._trees.tree import INFINITE, Tree, subtrees

# Children are ranked on demand, and ranking compares. Past this many nested rankings, the rest is
# ranked from the leaves up, so that the interpreter's stack stays shallow.
_MOST_NESTED = 24

_degree_of = attrgetter("degree")


def compare(s: Tree, t: Tree, depth: int = INFINITE, nested: int = 0) -> int:
    """Return 0 if the cuts at `depth` are equal; else ±k, where k is the first depth to differ."""
    if s is t or depth < 1:
        return 0
    if s.degree != t.degree:
        return 1 if s.degree > t.degree else -1
    return compare_pairs([(s, t)], depth, nested)


def compare_pairs(level: list[tuple[Tree, Tree]], depth: int = INFINITE, nested: int = 0) -> int:
    """Like `compare`, for the first of several pairs to differ at the least depth.

    It walks both sides breadth first, matching the children of a pair in ascending order.
    """
    seen = set(level)  # A pair met again would differ later than it does where it was first met.
    reached = 1
    while level:
        for s, t in level:
            if s.degree != t.degree:
                return reached if s.degree > t.degree else -reached
        if reached >= depth:
            break
        below = []
        for s, t in level:
            others = iter(t.ranked or ranked(t, nested))
            spare, other = 0, t
            for child, count in s.ranked or ranked(s, nested):
                while count > 0:
                    if not spare:
                        other, spare = next(others)
                    if child is not other and (child, other) not in seen:
                        seen.add((child, other))
                        below.append((child, other))
                    count, spare = count - spare, spare - count if spare > count else 0
        level = below
        reached += 1
        if not reached & 63:
            checkpoint()
    return 0


def ascending(trees: Iterable[Tree], nested: int = 0) -> list[Tree]:
    """Sort distinct trees."""
    result = sorted(trees, key=_degree_of)
    if len(set(map(_degree_of, result))) < len(result):
        checkpoint()
        result.sort(key=cmp_to_key(lambda s, t: compare(s, t, INFINITE, nested)))
    return result


def ranked(node: Tree, nested: int = 0) -> tuple[tuple[Tree, int], ...]:
    """Return the children in ascending order, with their multiplicities."""
    if node.ranked is None:
        if len(node.children) == 1:
            node.ranked = ((node.children[0], node.counts[0]),)
            return node.ranked
        if nested > _MOST_NESTED:
            for below in subtrees(node.children):
                ranked(below)
        if len(node.children) == 2 and node.children[0].degree != node.children[1].degree:
            pairs = (node.children[0], node.counts[0]), (node.children[1], node.counts[1])
            node.ranked = (
                pairs if node.children[0].degree < node.children[1].degree else pairs[::-1]
            )
            return node.ranked
        children = node.child_counts()
        node.ranked = tuple([(child, children[child]) for child in ascending(children, nested + 1)])
    return node.ranked


def compare_words(u: Sequence[Tree], v: Sequence[Tree]) -> int:
    """Compare two periodic sequences of hanging trees: by depth first, then by position.

    Sequences of periods p and q that agree on p + q positions agree everywhere.
    """
    span = len(u) if len(u) == len(v) else len(u) + len(v)
    pairs: dict[tuple[Tree, Tree], None] = {}
    for pair in islice(zip(cycle(u), cycle(v)), span):
        s, t = pair
        if s is not t:
            if s.degree != t.degree:
                return 1 if s.degree > t.degree else -1
            pairs[pair] = None
    return compare_pairs(list(pairs))


def degrees_by_level(roots: Sequence[Tree]) -> list[int]:
    """Write out a few small trees. For equally many roots, these lists compare as the trees do."""
    nodes = list(roots)
    for node in nodes:  # The list grows.
        if node.degree:
            for child, count in node.ranked or ranked(node):
                nodes += [child] * count
    return list(map(_degree_of, nodes))
