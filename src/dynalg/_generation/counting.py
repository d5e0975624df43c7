"""Pólya counting: the numbers of trees, components and systems, from generating functions.

A series is the list of its coefficients: entry n counts the things of n states.
"""

from collections.abc import Sequence
from math import gcd
from operator import mul

from dynalg._numbers.integers import divisors
from dynalg._runtime.watch import Stage, checkpoint


def _next_multisets(items: Sequence[int], weights: list[int], found: list[int]) -> None:
    """Add one term to the Euler transform `found`, and one to its logarithmic derivative."""
    n = len(found)
    weights.append(sum([d * items[d] for d in divisors(n)]))
    found.append(sum(map(mul, weights, reversed(found))) // n)


def multiset_series(items: Sequence[int]) -> list[int]:
    """Count the multisets of items, by total size."""
    weights: list[int] = []
    found = [1]
    with Stage("counting systems", len(items) - 1, "sizes") as stage:
        while len(found) < len(items):
            _next_multisets(items, weights, found)
            stage.advance()
    return found


def tree_series(n: int) -> list[int]:
    """Count the rooted trees of up to n nodes. Each is a root over a multiset of trees."""
    weights: list[int] = []
    forests, trees = [1], [0, 1]
    with Stage("counting trees", n, "sizes") as stage:
        while len(trees) <= n:
            _next_multisets(trees, weights, forests)
            trees.append(forests[-1])
            stage.advance()
    return trees[: n + 1]


def ring_series(letters: Sequence[int]) -> list[int]:
    """Count the ways to cover a ring of n numbered places with letters, each as long as its size.

    This is x·A'/(1 − A), where A is the series of the letters.
    """
    found = [0]
    for n in range(1, len(letters)):
        checkpoint()
        found.append(n * letters[n] + sum(map(mul, letters[1:n], reversed(found))))
    return found


def necklace_count(rings: Sequence[int], n: int) -> int:
    """Count the covers of a ring up to rotation, by Burnside's lemma."""
    return sum([rings[gcd(n, turn)] for turn in range(n)]) // n if n else 0


def component_series(n: int, permutations: bool) -> list[int]:
    """Count the connected systems of up to n states. Each is a necklace of trees."""
    if permutations:
        return [0] + [1] * n
    rings = ring_series(tree_series(n))
    return [necklace_count(rings, size) for size in range(n + 1)]
