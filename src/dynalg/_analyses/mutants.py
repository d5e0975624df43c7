"""All the mutants of a few pins, counted without a list of them."""

from collections.abc import Iterator
from itertools import combinations, groupby, product
from typing import Generic, NamedTuple, TypeVar

from dynalg._runtime.watch import checkpoint

G = TypeVar("G", int, str)  # A gene's place, or its name.


class AllMutants(NamedTuple, Generic[G]):
    """The wild type, and then each set of pins on different genes, by rising size."""

    pins: tuple[tuple[G, int], ...]  # Those of one gene stand together.
    most: int

    def _by_gene(self) -> list[list[tuple[G, int]]]:
        return [list(own) for _, own in groupby(self.pins, key=lambda pin: pin[0])]

    def number(self) -> int:
        """Count them."""
        counts = [1]  # Of the mutants of each size, on the genes so far.
        for own in self._by_gene():
            if len(counts) <= self.most:
                counts.append(0)
            for size in reversed(range(1, len(counts))):
                counts[size] += counts[size - 1] * len(own)
        return sum(counts)

    def each(self) -> Iterator[tuple[tuple[G, int], ...]]:
        """Yield them."""
        genes = self._by_gene()
        for size in range(min(self.most, len(genes)) + 1):
            for some in combinations(genes, size):
                checkpoint()
                yield from product(*some)
