"""The census of a system, by colour refinement: each state's tree of ancestors, cut at depth k.

Level k counts the states that have an ancestor k steps back, by that cut tree, their *colour*.
The census of a product is the product of the censuses, level by level.
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Component, Components
from dynalg._trees.multiset import add_to
from dynalg._trees.tree import LEAF, Tree, Trees, subtrees, tree
from dynalg._trees.word import word

# The children that are tall enough to reach a level.
Top: TypeAlias = tuple[tuple[int, int], ...]  # (colour, copies), by falling colour.
# A state's colour one level down, and that of its children that reach that level. Comparing
# colours as tuples is compatible with their product.
Colour: TypeAlias = tuple[int, Top]


class Level(NamedTuple):
    """The colours of one level in ascending order, which numbers them, and their states."""

    colours: list[Colour]
    counts: list[int]


def ground(size: int) -> Level:
    """Return level 0. Its colour's `Top` is the bound on any state's children."""
    return Level([(0, ((0, size),))], [size])


class Census:
    """The levels of a known system, each worked out when it is first asked for."""

    def __init__(self, parts: Mapping[Component, int]) -> None:
        weights: dict[Tree, int] = {}
        for (u, length), copies in parts.items():
            for root in u.trees:
                weights[root] = weights.get(root, 0) + copies * (length // u.period)
        trees = subtrees(weights)[::-1]
        number = {node: at for at, node in enumerate(trees)}
        # A node is a transient state's tree, or one position of a word.
        self._weights = [0] * len(trees)
        self._children: list[list[tuple[int, int]]] = []
        for at, node in enumerate(trees):
            checkpoint()
            children = list(zip(map(number.__getitem__, node.children), node.counts, strict=False))
            weight = weights.get(node, 0) + self._weights[at]
            for child, count in children:
                self._weights[child] += weight * count
            self._children.append(children)
        for (u, length), copies in parts.items():
            first = len(self._children)
            for position, root in enumerate(u.trees):
                checkpoint()
                behind = first + (position - 1) % u.period
                self._children.append([*self._children[number[root]], (behind, 1)])
            self._weights += [copies * (length // u.period)] * u.period
        # The colour of each node that reaches the last level.
        self._colours = {node: 0 for node, weight in enumerate(self._weights) if weight}
        self._levels = [(ground(sum(self._weights)), dict[Colour, int]())]

    def level(self, k: int) -> tuple[Level, dict[Colour, int]]:
        """Return a level, and the number of each of its colours."""
        while len(self._levels) <= k:
            self._refine()
        return self._levels[k]

    def _refine(self) -> None:
        """Add a level: a node's new colour is its old one, with the multiset of its children's."""
        known, all_children, weights = self._colours, self._children, self._weights
        found: dict[int, Colour] = {}
        counts: dict[Colour, int] = {}
        for at, (node, below) in enumerate(known.items()):
            if not at & 0xFF:
                checkpoint()
            children = all_children[node]
            if len(children) == 1:  # Most nodes soon have one child that is tall enough.
                ((child, count),) = children
                if child not in known:
                    continue
                colour: Colour = below, ((known[child], count),)
            else:
                children = all_children[node] = [pair for pair in children if pair[0] in known]
                if not children:
                    continue
                top: dict[int, int] = {}
                for child, count in children:
                    seen = known[child]
                    top[seen] = top.get(seen, 0) + count
                colour = below, tuple(sorted(top.items(), reverse=True))
            found[node] = colour
            counts[colour] = counts.get(colour, 0) + weights[node]
        colours = sorted(counts)
        number = {colour: at for at, colour in enumerate(colours)}
        self._colours = {node: number[colour] for node, colour in found.items()}
        self._levels.append((Level(colours, [counts[colour] for colour in colours]), number))


def is_settled(lower: Level, upper: Level) -> bool:
    """Tell whether two levels in a row show the whole unroll.

    If the states of each colour all go on alike, or all stop, then a colour tells its children's
    colours. They tell theirs in turn, so it tells its whole tree.
    """
    pairs = zip(upper.colours, upper.counts, strict=True)
    return all(lower.counts[below] == count for (below, _), count in pairs)


def unroll_of(levels: list[Level]) -> Components:
    """Return the system with a settled census whose every cycle is as short as its period.

    First each colour gets the children that end within the levels. Colours with finite trees are
    then completed from the leaves up, and those that remain form the cycles.
    """
    trees_below = trees = [LEAF]
    short: list[Trees] = [{}]  # For each colour, its children that stop below its `Top`.
    for k in range(1, len(levels)):
        lower, longer = levels[k - 1].colours, []
        for below, top in levels[k].colours:
            checkpoint()
            children = dict(short[below])
            if k > 1:
                ended = dict(lower[below][1])
                for child, copies in top:
                    ended[lower[child][0]] -= copies
                add_to(children, {trees_below[child]: n for child, n in ended.items() if n})
            longer.append(children)
        trees_below, short = trees, longer
        trees = [
            tree(children | {trees_below[child]: copies for child, copies in top})
            for children, (_, top) in zip(short, levels[k].colours, strict=True)
        ]
    # From here on, a colour is one of the last level but one.
    last = levels[-1]
    tops = dict(last.colours)
    hanging = {below: children for (below, _), children in zip(last.colours, short, strict=True)}
    parents: dict[int, list[tuple[int, int]]] = {}
    for colour, top in tops.items():
        for child, copies in top:
            parents.setdefault(child, []).append((colour, copies))
    waiting = {colour: dict(top) for colour, top in tops.items()}
    finite = [(colour, node) for colour, node in enumerate(trees_below) if colour not in tops]
    for child, node in finite:  # The list grows.
        checkpoint()
        for colour, copies in parents.get(child, ()):
            add_to(hanging[colour], {node: copies})
            del waiting[colour][child]
            if not waiting[colour]:
                del waiting[colour]
                finite.append((colour, tree(hanging[colour])))
    # No state is a child twice, so each colour that is left waits for one other, round a cycle.
    parts = {}
    while waiting:
        ring = [next(iter(waiting))]
        while (colour := next(iter(waiting.pop(ring[-1])))) != ring[0]:
            ring.append(colour)
        u = word([tree(hanging[colour]) for colour in reversed(ring)]).least()
        parts[u, u.period] = levels[-2].counts[colour]
    return parts
