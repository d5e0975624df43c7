"""A network's cycles, listed or counted, with the weight of each cyclic state.

Every state ends up in step with exactly one cyclic state, whose *weight* counts the starting states
that do. A cycle's weights add up to its basin, and weights multiply in a product. Where only the
cycles are wanted, every weight is 1.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, cycle, islice, pairwise
from itertools import product as pairs_of
from math import gcd, lcm
from typing import NamedTuple

from dynalg._kernels.basins import Flow
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._trees.rotation import least_rotation, period_of

# The number of cycles of each kind: the weights that repeat round them, and their length.
Kinds = Counter[tuple[tuple[int, ...], int]]


class Orbit(NamedTuple):
    """A cycle's states in the order visited, and their weights."""

    states: list[int]
    weights: list[int]

    def earlier(self, steps: int) -> "Orbit":
        """Give each state the weight of the one that is so many steps after it."""
        turn = steps % len(self.states)
        return Orbit(self.states, self.weights[turn:] + self.weights[:turn])


class Cycles(NamedTuple):
    """All the cycles: counted by kind, and listed on demand."""

    kinds: Kinds
    orbits: Callable[[], Iterator[Orbit]]

    @property
    def size(self) -> int:
        """The number of cyclic states."""
        return sum([length * copies for (_, length), copies in self.kinds.items()])

    def renumbered(self, number: Callable[[int], int]) -> "Cycles":
        """Give each state a new number."""

        def orbits() -> Iterator[Orbit]:
            return (Orbit(list(map(number, states)), weights) for states, weights in self.orbits())

        return Cycles(self.kinds, orbits)

    def lengths(self) -> dict[int, int]:
        """Count the cycles of each length, by rising length."""
        found = Counter[int]()
        for (_, length), copies in self.kinds.items():
            found[length] += copies
        return dict(sorted(found.items()))

    def basins(self) -> Counter[tuple[int, int]]:
        """Count the cycles that some start reaches, by their lengths and their basins."""
        found = Counter[tuple[int, int]]()
        for (weights, length), copies in self.kinds.items():
            if any(weights):
                found[length, sum(weights) * length // len(weights)] += copies
        return found


def by_kind(cycles: Iterable[tuple[Sequence[int], int, int]]) -> Kinds:
    """Count cycles, each given as repeating weights, a length and its copies."""
    kinds = Kinds()
    for weights, length, copies in cycles:
        checkpoint()
        shortest = list(weights[: period_of(weights)])
        at = least_rotation(shortest)
        kinds[tuple(shortest[at:] + shortest[:at]), length] += copies
    return kinds


def listed(orbits: Iterable[Orbit]) -> Cycles:
    """Keep some cycles, in an order that does not depend on how they were found."""
    kept = []
    for states, weights in orbits:
        checkpoint()
        at = states.index(min(states))
        kept.append(Orbit(states[at:] + states[:at], weights[at:] + weights[:at]))
    kept.sort()
    alike = Counter([tuple(orbit.weights) for orbit in kept])
    return Cycles(by_kind((w, len(w), n) for w, n in alike.items()), kept.__iter__)


def union(parts: Sequence[Cycles]) -> Cycles:
    """Put together parts that have no state in common."""
    kinds = Kinds()
    for part in parts:
        kinds.update(part.kinds)
    return Cycles(kinds, lambda: chain.from_iterable(part.orbits() for part in parts))


def product(parts: Sequence[Cycles]) -> Cycles:
    """Run parts in step. A state of the whole is the sum of their states."""
    if len(parts) < 2:
        return parts[0] if parts else listed([Orbit([0], [1])])
    left, right = product(parts[: len(parts) // 2]), product(parts[len(parts) // 2 :])

    def kinds() -> Iterator[tuple[list[int], int, int]]:
        for ((u, p), m), ((v, q), n) in pairs_of(left.kinds.items(), right.kinds.items()):
            copies = m * n * gcd(p, q) // gcd(len(u), len(v))
            for pairs in _in_step(len(u), len(v)):
                yield [u[i] * v[j] for i, j in pairs], lcm(p, q), copies

    def orbits() -> Iterator[Orbit]:
        for b in right.orbits():
            for a in left.orbits():
                for pairs in _in_step(len(a.states), len(b.states)):
                    yield Orbit(
                        [a.states[i] + b.states[j] for i, j in pairs],
                        [a.weights[i] * b.weights[j] for i, j in pairs],
                    )

    return Cycles(by_kind(kinds()), orbits)


def _in_step(p: int, q: int) -> Iterator[list[tuple[int, int]]]:
    """Yield the gcd(p, q) cycles of a product of two, each as its pairs of positions."""
    require("states", lcm(p, q), "listing an attractor")
    for shift in range(gcd(p, q)):
        checkpoint()
        yield list(zip(cycle(range(p)), islice(cycle(range(q)), shift, shift + lcm(p, q))))


def cycles_in(found: Flow, states: list[int], weights: list[int]) -> Iterator[Orbit]:
    """Split the states and the weights that go with a table's cyclic states into its cycles."""
    for begin, end in pairwise(found.bounds.tolist()):
        yield Orbit(states[begin:end], weights[begin:end])
