"""Many small systems as digraph6 at once."""

import numpy as np

from dynalg._kernels.runner import Ints

_ZERO = 63  # The character for six zero bits.
_SHORT_SIZES = 62  # Up to here the size takes one character, and then four.


def encode_block(block: Ints) -> bytes:
    """Write each row, a successor table, as a line of digraph6. A fixed point has a loop.

    >>> encode_block(np.array([[0, 1], [1, 0]]))
    b'&Ac\\n&AW\\n'
    """
    rows, n = block.shape
    size = [n] if n <= _SHORT_SIZES else [63, n >> 12, n >> 6 & 63, n & 63]
    header = b"&" + bytes([_ZERO + digit for digit in size])
    blank = header + bytes([_ZERO]) * ((n * n + 5) // 6) + b"\n"
    text = np.tile(np.frombuffer(blank, np.uint8), rows)
    # For each entry of the adjacency matrix, its character in the line and its bit there.
    place, bit = np.divmod(np.arange(n * n), 6)
    weight = (32 >> bit).astype(np.uint8)
    arcs = block + np.arange(n) * n
    places = place.take(arcs)
    places += np.arange(len(header), len(text), len(blank))[:, None]
    np.add.at(text, places.ravel(), weight.take(arcs).ravel())
    return text.tobytes()
