"""A table's image: the states that have a predecessor, numbered anew in their order."""

import numpy as np

from dynalg._kernels.runner import Ints, index_type, share_out

BLOCK = 1 << 16  # States, whose working arrays stay in the cache.


class Image:
    """`reached` tells which states are in it, and `size` how many."""

    def __init__(self, table: Ints) -> None:
        padded = np.zeros(-(-len(table) // 64) * 64, bool)
        self.reached = padded[: len(table)]

        def mark(start: int, stop: int) -> None:
            padded[table[start:stop].astype(np.intp, copy=False)] = True

        share_out(mark, len(table), "finding the image", BLOCK)
        # As bits, the image of millions of states stays in the cache.
        self._words = np.packbits(padded, bitorder="little").view("<u8")
        self._ends = np.bitwise_count(self._words).cumsum(dtype=index_type(len(table)))
        self.size = int(self._ends[-1]) if len(table) else 0

    def numbers(self, states: Ints) -> Ints:
        """Return the new numbers of some of its states."""
        word = (states >> 6).astype(np.intp, copy=False)
        onward = self._words.take(word) >> (states & 63).astype(np.uint64)
        found: Ints = self._ends.take(word) - np.bitwise_count(onward)
        return found
