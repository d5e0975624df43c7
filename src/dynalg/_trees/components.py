"""A functional digraph's inner form: a multiset of connected components."""

from collections import Counter
from collections.abc import Iterable, Mapping
from math import inf
from operator import mul
from typing import TypeAlias

from dynalg._runtime.watch import checkpoint
from dynalg._trees.tree import Trees, subtrees
from dynalg._trees.word import BARE, Word, ascending_word

Component: TypeAlias = tuple[Word, int]  # A word at its least rotation, and a cycle length.
Components: TypeAlias = dict[Component, int]


def component_size(component: Component) -> int:
    """Count the states of one copy."""
    u, length = component
    return u.size * (length // u.period)


def size_of(parts: Mapping[Component, int]) -> int:
    """Count the states."""
    return sum([component_size(component) * copies for component, copies in parts.items()])


def cyclic_states(parts: Mapping[Component, int]) -> int:
    """Count the states that lie on cycles."""
    return sum([length * copies for (_, length), copies in parts.items()])


def is_permutation(parts: Iterable[Component]) -> bool:
    """Tell whether every state lies on a cycle."""
    return all(u is BARE for u, _ in parts)


def returning(parts: Mapping[Component, int], steps: int) -> int:
    """Count the states that are back where they began after so many steps."""
    return sum([length * copies for (_, length), copies in parts.items() if steps % length == 0])


def digest(rings: Iterable[tuple[list[int], int, int]]) -> int:
    """Sum up a system from the digests round each cycle, its length and its copies.

    A ring may start anywhere, and may hold several periods.
    """
    total = 0
    for digests, length, copies in rings:
        behind = [(number >> 17) + 1 for number in digests[-1:] + digests[:-1]]
        lap = sum(map(mul, digests, behind)) * (length // len(digests))
        total += copies * hash((lap, length))
    return total


def in_rising_order(components: Iterable[Component]) -> list[Component]:
    """Sort by size first, in an order that is the same on every run."""
    return sorted(
        components, key=lambda part: (component_size(part), part[1], ascending_word(part[0]))
    )


def basins(parts: Mapping[Component, int]) -> Counter[tuple[int, int]]:
    """Count the components by their cycle's length and their number of states."""
    found: Counter[tuple[int, int]] = Counter()
    for component, copies in parts.items():
        found[component[1], component_size(component)] += copies
    return found


def profile(parts: Mapping[Component, int], work: float = inf) -> list[int]:
    """Count the states at each depth, stopping early after following `work` distinct arrows."""
    level: Trees = {}
    for (u, length), copies in parts.items():
        laps = copies * (length // u.period)
        for node in u.trees:
            level[node] = level.get(node, 0) + laps
    counts = []
    while level and work >= 0:
        checkpoint()
        counts.append(sum(level.values()))
        below: Trees = {}
        for node, copies in level.items():
            work -= len(node.children)
            for child, count in zip(node.children, node.counts, strict=True):
                below[child] = below.get(child, 0) + copies * count
        level = below
    return counts


def image_sizes(parts: Mapping[Component, int]) -> list[int]:
    """Count the states that are reached after 0, 1, 2, ... steps, until only cycles are left."""
    copies: Trees = {}
    for (u, length), n in parts.items():
        for node in u.trees:
            for child, count in zip(node.children, node.counts, strict=True):
                copies[child] = copies.get(child, 0) + count * n * (length // u.period)
    sizes = [cyclic_states(parts)]
    below = -1
    for node in reversed(subtrees(copies)):  # A state is reached for as many steps as it is tall.
        if node.height != below:
            below = node.height
            sizes.append(sizes[-1])
        sizes[-1] += copies[node]
        for child, count in zip(node.children, node.counts, strict=True):
            copies[child] = copies.get(child, 0) + count * copies[node]
    return sizes[::-1]
