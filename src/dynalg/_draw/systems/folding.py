"""Sketches of a bounded size for components and trees of any size.

Equal siblings are drawn once. A branch is drawn if it holds enough states, and the others share a
box, so the nodes always account for every state.
"""

import heapq
from collections import deque
from collections.abc import Sequence

from dynalg._draw.systems.sketch import Node, Sketch, hanging
from dynalg._runtime.watch import checkpoint
from dynalg._trees.order import ranked
from dynalg._trees.tree import LEAF, Tree
from dynalg._trees.word import Word

WHOLE_CYCLE = 16  # Every state of a cycle up to this length is drawn.
_PICKED = 6  # The states drawn on a longer cycle: those with the largest trees.
_MOST_LEVELS = 12  # With more, a sketch is too wide for a page.
_LEVELS_PER_NODE = 1 / 5  # A small sketch is shallow too.
_LEAST_LEVELS = 3
_MOST_BRANCHES = 12  # Drawn into one node.
_LEAST_RUN = 3  # Fewer steps than this are not worth a box.
_FINENESS = 12  # The least branch that is tried holds 2^-12 of the states, unless all fit.

_Ring = Sequence[Tree | int]  # An integer stands for a stretch of the cycle with so many states.


def fold_component(u: Word, length: int, budget: int) -> Sketch:
    """Sketch a component in about `budget` nodes, besides two for each that is on the cycle."""
    if length <= WHOLE_CYCLE:
        return _fold(hanging(u, length), budget)
    trees = u.trees * -(-_PICKED // u.period)
    picked = sorted(heapq.nlargest(_PICKED, range(len(trees)), key=lambda i: trees[i].size))

    def states_before(place: int) -> int:
        laps, rest = divmod(place, u.period)
        return laps * u.size + sum([node.size for node in u.trees[:rest]])

    ring: list[Tree | int] = []
    for place, following in zip(picked, [*picked[1:], picked[0] + length], strict=True):
        ring.append(trees[place])
        if following == place + 2:
            ring.append(u.trees[(place + 1) % u.period])
        elif following > place + 2:
            ring.append(states_before(following) - states_before(place + 1))
    return _fold(ring, budget)


def fold_tree(root: Tree, budget: int) -> Sketch:
    """Sketch a tree in about `budget` nodes."""
    return _fold([root], budget)


def _fold(ring: _Ring, budget: int) -> Sketch:
    """Halve the least size of a branch that is drawn, for as long as the sketch fits."""
    levels = max(_LEAST_LEVELS, min(_MOST_LEVELS, int(budget * _LEVELS_PER_NODE)))
    most = budget + 2 * len(ring)
    size = sum([part if isinstance(part, int) else part.size for part in ring])
    best = _grow(ring, 1, levels, most)
    if len(best) > most:
        for halvings in range(_FINENESS + 1):
            finer = _grow(ring, (size >> halvings) + 1, levels, most)
            if len(finer) > most:
                break
            best = finer
    return best


def _grow(ring: _Ring, least: int, levels: int, most: int) -> Sketch:
    """Draw the branches of at least `least` states, giving up once there are over `most` nodes."""
    nodes = [Node(None, hidden=part if isinstance(part, int) else 0) for part in ring]
    pending = deque([(i, t, least, levels) for i, t in enumerate(ring) if isinstance(t, Tree)])
    while pending and len(nodes) <= most:
        parent, top, least, room = pending.popleft()
        rest = top.child_counts()
        for child, copies in _branches(top, least) if room > 1 else []:
            is_tall = copies == 1 and child.height >= room
            end, steps = _to_fork(child, least) if is_tall else (child, 0)
            if steps >= _LEAST_RUN and room > 2:
                if end is not LEAF and not _branches(end, least):
                    continue  # It never forks, so it may as well be in the box.
                nodes += [Node(parent, hidden=child.size - end.size), Node(len(nodes))]
                pending.append((len(nodes) - 1, end, least, room - 2))
            else:
                nodes.append(Node(parent, copies=copies))
                pending.append((len(nodes) - 1, child, -(-least // copies), room - 1))
            del rest[child]
        if rest.keys() == {LEAF}:
            nodes.append(Node(parent, copies=rest[LEAF]))
        elif rest:
            nodes.append(Node(parent, hidden=sum([t.size * n for t, n in rest.items()])))
    return nodes


def _branches(top: Tree, least: int) -> list[tuple[Tree, int]]:
    large = [(child, copies) for child, copies in ranked(top) if child.size * copies >= least]
    return heapq.nlargest(_MOST_BRANCHES, large, key=lambda pair: pair[0].size * pair[1])


def _to_fork(top: Tree, least: int) -> tuple[Tree, int]:
    """Go up a tree for as long as it has just one branch to draw. Return where, and how far."""
    steps = 0
    while True:
        checkpoint()
        large = [
            (t, n) for t, n in zip(top.children, top.counts, strict=True) if t.size * n >= least
        ]
        if len(large) != 1 or large[0][1] > 1:
            return top, steps
        top = large[0][0]
        steps += 1
