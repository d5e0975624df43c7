"""Which nodes stand for a component or a tree. Nothing here knows where they go."""

from collections.abc import Sequence
from typing import NamedTuple

from dynalg._trees.order import ranked
from dynalg._trees.tree import Tree
from dynalg._trees.word import Word


class Node(NamedTuple):
    """One state, equal siblings drawn once, or a box of states that are not drawn."""

    parent: int | None  # The earlier node that it points to; `None` on the cycle and for a root.
    name: tuple[str, ...] = ()  # By lines.
    copies: int = 1  # Of this node, with all that hangs on it.
    hidden: int = 0  # The states in a box. Other nodes have none.


# The nodes with no parent come first, in the order of the cycle.
Sketch = list[Node]


def whole(roots: Sequence[Tree]) -> Sketch:
    """Give a node to every state of these trees."""
    nodes = [Node(None) for _ in roots]
    trees = list(roots)
    for parent, node in enumerate(trees):  # The list grows as the states are numbered.
        for child, copies in ranked(node):
            trees += [child] * copies
            nodes += [Node(parent)] * copies
    return nodes


def hanging(u: Word, length: int) -> tuple[Tree, ...]:
    """Return the tree on each state of a short cycle."""
    return u.trees * (length // u.period)


def named(successors: Sequence[int], cycle: Sequence[int], names: list[tuple[str, ...]]) -> Sketch:
    """Give a node, with its name, to every state in one basin of a table."""
    before: list[list[int]] = [[] for _ in successors]
    for state, successor in enumerate(successors):
        if state not in cycle:
            before[successor].append(state)
    nodes = [Node(None, names[state]) for state in cycle]
    states = list(cycle)
    for parent, state in enumerate(states):
        states += before[state]
        nodes += [Node(parent, names[earlier]) for earlier in before[state]]
    return nodes
