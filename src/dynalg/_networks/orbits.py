"""A network's cycles, listed or counted, with the weight of each cyclic state.

Every state ends up in step with exactly one cyclic state, and a *weight* counts those. A cycle's
weights add up to its basin, and weights multiply in a product. Where only the cycles are wanted,
every weight is 1.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import cycle, islice, pairwise
from math import gcd, lcm
from typing import NamedTuple

import numpy as np

from dynalg._algebra.system import System, from_parts
from dynalg._kernels.peel import peel
from dynalg._kernels.runner import Ints
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Components
from dynalg._trees.tree import LEAF, tree
from dynalg._trees.word import word


class Orbit(NamedTuple):
    """A cycle's states in the order visited, and their weights."""

    states: list[int]
    weights: list[int]

    def earlier(self, steps: int) -> "Orbit":
        """Give each state the weight of the one that is so many steps after it."""
        turn = steps % len(self.states)
        return Orbit(self.states, self.weights[turn:] + self.weights[:turn])


class Cycles(NamedTuple):
    """All the cycles. In `flat`, each cyclic state has leaves to make up its weight."""

    flat: System
    orbits: Callable[[], Iterator[Orbit]]


def flattened(words: Iterable[tuple[Sequence[int], int, int]]) -> System:
    """Make the system of cycles, each given as repeating weights, a length and its copies."""
    parts: Components = {}
    for weights, length, copies in words:
        checkpoint()
        stars = {weight: tree({LEAF: weight - 1} if weight > 1 else {}) for weight in set(weights)}
        key = word([stars[weight] for weight in weights]).least(), length
        parts[key] = parts.get(key, 0) + copies
    return from_parts(parts)


def listed(orbits: Iterable[Orbit]) -> Cycles:
    """Keep some cycles, in an order that does not depend on how they were found."""
    kept = []
    for states, weights in orbits:
        checkpoint()
        at = states.index(min(states))
        kept.append(Orbit(states[at:] + states[:at], weights[at:] + weights[:at]))
    kept.sort()
    kinds = Counter([tuple(orbit.weights) for orbit in kept])
    return Cycles(
        flattened((weights, len(weights), n) for weights, n in kinds.items()), kept.__iter__
    )


def product(parts: Sequence[Cycles]) -> Cycles:
    """Run parts in step. A state of the whole is the sum of their states."""
    if len(parts) < 2:
        return parts[0] if parts else listed([Orbit([0], [1])])
    left, right = product(parts[: len(parts) // 2]), product(parts[len(parts) // 2 :])

    def orbits() -> Iterator[Orbit]:
        for b in right.orbits():
            for a in left.orbits():
                checkpoint()
                p, q = len(a.states), len(b.states)
                require("states", lcm(p, q), "listing an attractor")
                for shift in range(gcd(p, q)):
                    turned = islice(cycle(range(q)), shift, shift + lcm(p, q))
                    pairs = list(zip(cycle(range(p)), turned))
                    yield Orbit(
                        [a.states[i] + b.states[j] for i, j in pairs],
                        [a.weights[i] * b.weights[j] for i, j in pairs],
                    )

    return Cycles(left.flat * right.flat, orbits)


def settle(table: Ints) -> tuple[list[list[int]], Ints, int]:
    """Return a table's cycles, a cyclic state that each state reaches, and in how many steps."""
    images = []  # Each image that is much smaller: each earlier state's successor, numbered there.
    states = None
    while True:
        checkpoint()
        reached = np.zeros(len(table), bool)
        reached[table] = True
        image = np.flatnonzero(reached)
        if 4 * len(image) >= 3 * len(table):
            break
        numbers = np.empty_like(table)
        numbers[image] = np.arange(len(image))
        images.append(numbers.take(table))
        table, states = images[-1][image], image if states is None else states[image]
    states = np.arange(len(table)) if states is None else states
    peeled = peel(table)
    first = int(peeled.bounds[0])
    cyclic = states[peeled.order[first:]].tolist()
    cycles = [cyclic[begin:end] for begin, end in pairwise((peeled.bounds - first).tolist())]
    for _ in range(doublings := first.bit_length()):
        checkpoint()
        table = table.take(table)
    ends = states.astype(table.dtype).take(table)
    for earlier in reversed(images):
        ends = ends.take(earlier)
    return cycles, ends, len(images) + (1 << doublings)
