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

from dynalg._algebra.system import System, from_parts
from dynalg._kernels.basins import Flow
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


def cycles_in(found: Flow, states: list[int], weights: list[int]) -> Iterator[Orbit]:
    """Split the states and the weights that go with a table's cyclic states into its cycles."""
    for begin, end in pairwise(found.bounds.tolist()):
        yield Orbit(states[begin:end], weights[begin:end])
