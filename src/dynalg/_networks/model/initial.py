"""Where a model's own file says that it starts: MaBoSS's istate, or BooleanNet's initial values."""

from collections import Counter
from collections.abc import Container, Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

Levels = tuple[int, ...]


class Odds(NamedTuple):
    """How some genes start, independently of all the others. Make one with `odds_of`."""

    genes: tuple[str, ...]
    weights: tuple[tuple[Levels, int], ...]
    """Each setting of those genes that may come up, in order, with its weight in lowest terms."""

    @property
    def is_even(self) -> bool:
        """Whether all the settings that may come up are equally likely."""
        return all(weight == 1 for _, weight in self.weights)


def odds_of(genes: Sequence[str], chances: Iterable[tuple[Levels, Fraction | int]]) -> Odds:
    """Add up the chances of equal settings. None may be negative, and they need not sum to 1.

    >>> odds_of(["a"], [((1,), Fraction(3, 4)), ((0,), Fraction(1, 4))]).weights
    (((0,), 1), ((1,), 3))
    """
    possible = [(levels, Fraction(chance)) for levels, chance in chances if chance]
    scale = lcm(*[chance.denominator for _, chance in possible])
    weights = Counter[Levels]()
    for levels, chance in possible:
        weights[levels] += int(chance * scale)
    common = gcd(*weights.values())
    return Odds(tuple(genes), tuple(sorted((x, n // common) for x, n in weights.items())))


def marginal(start: Iterable[Odds], kept: Container[str]) -> tuple[Odds, ...]:
    """Return how some of the genes start, whatever the others do."""
    found = []
    for genes, weights in start:
        if places := [at for at, gene in enumerate(genes) if gene in kept]:
            chances = [(tuple([levels[at] for at in places]), n) for levels, n in weights]
            found.append(odds_of([genes[at] for at in places], chances))
    return tuple(found)
