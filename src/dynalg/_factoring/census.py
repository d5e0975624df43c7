"""The census of a system, by colour refinement: each state's tree of ancestors, cut at depth k.

Level k counts the states that have an ancestor k steps back, by that cut tree, their *colour*.
The census of a product is the product of the censuses, level by level.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol, TypeAlias

from dynalg._factoring.splitting import Rest
from dynalg._kernels.runner import Ints
from dynalg._numbers.multiset import add_to
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Components
from dynalg._trees.tree import LEAF, Trees, tree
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


# Gives the number of a factor's colour times each of the other's, or -1 if the level lacks it.
Multiply: TypeAlias = Callable[[Colour, list[Colour]], Iterable[int]]


class KnownLevel(Protocol):
    """A level of a known system. Its colours are numbered in ascending order."""

    def __len__(self) -> int:
        """Return the number of colours."""

    def suited_to(self, colours: int) -> "KnownLevel":
        """Return its best form for a split whose poorer side has so many colours one level down."""

    def rest(self) -> Rest:
        """Return the states of each colour, for a split to explain."""

    def colour(self, number: int) -> Colour: ...

    def multiplier(self, table: Ints) -> Multiply:
        """Multiply two factors' colours, given the products of those one level down."""


class Census(ABC):
    """The levels of a known system, each worked out when it is first asked for."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._levels: list[KnownLevel] = []

    def level(self, k: int) -> KnownLevel:
        """Return a level above 0."""
        while len(self._levels) < k:
            self._levels.append(self._refined())
        return self._levels[k - 1]

    def look_ahead(self, size: int) -> int:
        """Return how many more levels cost less than dividing by a factor of this size."""
        return 0

    @abstractmethod
    def _refined(self) -> KnownLevel:
        """A node's new colour is its old one, with the multiset of its children's."""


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
