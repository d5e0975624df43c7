"""The system of x ↦ Mx + c modulo n, with no table. docs/families.md has the method."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import prod
from typing import Any

from dynalg._affine.matrices import Rows, characteristic_factors, image_size, matrix, raised
from dynalg._affine.orders import orders_of_roots, prime_powers
from dynalg._algebra.system import System, from_parts
from dynalg._numbers.multiset import without_zeros
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import digits_in
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._trees.tree import LEAF, Trees, tree
from dynalg._trees.word import BARE, word


def affine_system(rows: Rows, shift: Sequence[int], modulus: int) -> System:
    """Multiply the systems that a map has modulo each prime power."""
    require("digits", digits_in(modulus.bit_length() * len(rows)), "the number of states")
    maps = [AffineMap(rows, shift, p, e) for p, e in prime_powers(modulus).items()] if rows else []
    return prod([*[m.permutation for m in maps], *[m.tree for m in maps]], start=System(1))


class AffineMap:
    """A map on the vectors modulo pᵉ. Its system is one permutation times one tree.

    The vectors split into a part that some power of M sends to 0, and a part that M permutes. That
    splits again, into a part for each *order* that the roots of M's characteristic polynomial have
    modulo p. Every cycle there, but for the fixed point 0, is that order times a power of p long.
    """

    def __init__(self, rows: Rows, shift: Sequence[int], p: int, e: int) -> None:
        self._rows, self._shift, self._p, self._q = rows, shift, p, p**e
        self._size: int = self._q ** len(rows)
        self._matrix = matrix(rows, self._q)
        self._factors = characteristic_factors(rows, p)

    @cached_property
    def kernels(self) -> list[int]:
        """The size of the kernel of each power of M, from the 0th, for as long as it grows."""
        last = self._q ** sum([times for f, times in self._factors if f[0] == 0])
        sizes, m = [1], self._matrix
        while sizes[-1] < last:
            sizes.append(self._kernel_size(m))
            m *= self._matrix
        return sizes

    @cached_property
    def tree(self) -> System:
        """The part that ends in 0. A vector's tree depends only on the last image that it is in.

        One in the image of M^(j+1) has so many preimages in that of M^j as the kernel grows there.
        """
        preimages = [after // before for before, after in pairwise(self.kernels)] + [1]
        shorter: Trees = {}
        node = LEAF
        for reached, beyond in pairwise(preimages):
            checkpoint()
            taller = tree(shorter | {node: reached})
            shorter, node = without_zeros(shorter | {node: reached - beyond}), taller
        return from_parts({(word([tree(shorter)]), 1): 1})

    @cached_property
    def permutation(self) -> System:
        """The part that the map permutes."""
        invertible = [(f, times) for f, times in self._factors if f[0]]
        orders = orders_of_roots([f for f, _ in invertible], self._p)
        by_order = defaultdict[int, list[tuple[int, int]]](list)
        for order, (f, times) in zip(orders, invertible, strict=True):
            by_order[order].append((len(f) - 1, times))
        returning: dict[int, list[int]] = {}
        for order, factors in sorted(by_order.items()):
            returning[order] = list(self._returning(order, factors, returning))
        if 1 in returning and any(self._shift):  # In any other part, a fixed point serves as 0.
            returning[1] = list(self._shifted(returning[1]))
        parts = [self._cycles(order, counts) for order, counts in returning.items()]
        return prod(parts, start=System(1))

    def _kernel_size(self, m: Any) -> int:
        return self._size // image_size(m, self._p, self._q)

    def _returning(
        self, order: int, factors: list[tuple[int, int]], lower: dict[int, list[int]]
    ) -> Iterator[int]:
        """Count one part's vectors that M brings back after order·pᵗ steps, until all are back.

        The kernel of M^L − I has those, and those of the parts whose orders divide this one.
        """
        size = self._q ** sum([degree * times for degree, times in factors])
        if self._q == self._p and all(times == 1 for _, times in factors):
            yield size  # The part is a sum of fields, on each of which M acts as one element.
            return
        others = [counts for other, counts in lower.items() if order % other == 0]
        m, identity, t = raised(self._matrix, order), self._matrix**0, 0
        while True:
            count = self._kernel_size(m - identity) // prod([_at(counts, t) for counts in others])
            yield count
            if count == size:
                return
            m, t = raised(m, self._p), t + 1

    def _shifted(self, unshifted: list[int]) -> Iterator[int]:
        """With a shift, the vectors that are back after pᵗ steps are none, or as many as without.

        They solve (M^L − I)x = −b, where b is the shift of L steps. One matrix holds both.
        """
        rows = [[*row, c] for row, c in zip(self._rows, self._shift, strict=True)]
        m = matrix([*rows, [0] * len(rows) + [1]], self._q)
        identity, t = m**0, 0
        while True:
            # The last row of m − I is 0, and its last column b adds nothing just if x exists.
            count = _at(unshifted, t)
            is_solved = image_size(m - identity, self._p, self._q) * count == self._size
            yield count if is_solved else 0
            if is_solved and count == unshifted[-1]:
                return
            m, t = raised(m, self._p), t + 1

    def _cycles(self, order: int, returning: list[int]) -> System:
        """Take away the vectors that were back sooner."""
        sooner = int(order > 1)  # The vector 0.
        parts, length = {(BARE, 1): sooner}, order
        for count in returning:
            parts[BARE, length] = (count - sooner) // length
            sooner, length = count, length * self._p
        return from_parts(without_zeros(parts))


def _at(counts: list[int], t: int) -> int:
    """Once all are back, they stay so."""
    return counts[min(t, len(counts) - 1)]
