"""Iterates: the system that takes k steps at a time, from distinct subtrees and not from states."""

from math import gcd
from typing import TypeAlias

from dynalg._numbers.multiset import add_to, power
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Components
from dynalg._trees.tree import Tree, Trees, subtrees, tree
from dynalg._trees.word import word

# The subtrees at some one depth below each tree. A tree that is not so tall has no entry.
_Descendants: TypeAlias = dict[Tree, Trees]


def iterated(parts: Components, k: int) -> Components:
    """Replace f by f^k, for k ≥ 1. A state's children become its descendants k levels down."""
    nodes = subtrees([child for u, _ in parts for root in u.trees for child in root.children])
    children = {node: node.child_counts() for node in nodes if node.height}
    descendants = power(children, k, _composed) if children else {}
    new: dict[Tree, Tree] = {}
    for node in nodes:
        checkpoint()
        new[node] = tree(_renamed(descendants.get(node, {}), new))
    found: Components = {}
    for (u, length), copies in parts.items():
        hanging: list[Trees] = [{} for _ in u.trees]
        for at, root in enumerate(u.trees):
            level = root.child_counts()
            # A state at this depth has the rest of its k steps to go round the cycle.
            for depth in range(1, min(k, root.height) + 1):
                add_to(hanging[(at + k - depth) % u.period], _renamed(level, new))
                level = _below(level, children)
        rings, cycles = gcd(k, u.period), gcd(k, length)
        for start in range(rings):
            places = [(start + k * step) % u.period for step in range(u.period // rings)]
            ring = word([tree(hanging[at]) for at in places]).least()
            add_to(found, {(ring, length // cycles): copies * cycles // rings})
    return found


def _below(level: Trees, descendants: _Descendants) -> Trees:
    checkpoint()
    found: Trees = {}
    for node, copies in level.items():
        add_to(found, descendants.get(node, {}), copies)
    return found


def _composed(first: _Descendants, then: _Descendants) -> _Descendants:
    return {node: found for node, level in first.items() if (found := _below(level, then))}


def _renamed(level: Trees, new: dict[Tree, Tree]) -> Trees:
    found: Trees = {}
    for node, copies in level.items():
        found[new[node]] = found.get(new[node], 0) + copies
    return found
