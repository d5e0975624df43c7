"""The digests of labelled trees, as `_trees.tree` has them."""

from typing import NamedTuple

import numpy as np

from dynalg._kernels.runner import Buffer, Ints, Kernel, chunks, index_type
from dynalg._runtime.digesting import MODULUS, SALT

ABSENT = -1


class Measures(NamedTuple):
    """For each label. A child's label is below its parent's."""

    digests: Ints
    degrees: Ints
    heights: Ints
    sizes: Ints


@Kernel
def _digest(
    starts: Buffer,
    children: Buffer,
    counts: Buffer,
    digests: Buffer,
    degrees: Buffer,
    heights: Buffer,
    sizes: Buffer,
    start: int,
    stop: int,
) -> None:
    for label in range(start, stop):
        degree, height, size, total = 0, -1, 1, 0
        for at in range(starts[label], starts[label + 1]):
            child, count = children[at], counts[at]
            degree += count
            height = max(height, heights[child])
            size += sizes[child] * count
            digest = digests[child]
            while count:
                total = (total + digest * (count & 4095)) % MODULUS
                digest, count = (digest << 12) % MODULUS, count >> 12
        total ^= total >> 23
        square = 0
        for shift in range(48, -1, -12):
            square = ((square << 12) + total * (total >> shift & 4095)) % MODULUS
        digests[label] = (square + height + SALT) % MODULUS
        degrees[label], heights[label], sizes[label] = degree, height + 1, size


def measures(starts: Ints, children: Ints, counts: Ints, work: int) -> Measures:
    """Measure every label."""
    n = len(starts) - 1
    found = Measures(np.empty(n, np.int64), *np.empty((3, n), starts.dtype))
    for start, stop in chunks(n, "measuring trees"):
        _digest(work, starts, children, counts, *found, start, stop)
    return found


@Kernel
def _insert(keys: Buffer, buckets: Buffer, start: int, stop: int) -> None:
    mask = len(buckets) - 1
    for label in range(start, stop):
        bucket = keys[label] & mask
        while buckets[bucket] != ABSENT:
            bucket = (bucket + 1) & mask
        buckets[bucket] = label


def index(keys: Ints, work: int) -> Ints:
    """Return a hash table of the positions of some keys, with linear probing."""
    buckets = np.full(2 << len(keys).bit_length(), ABSENT, index_type(len(keys)))
    for start, stop in chunks(len(keys), "filing trees"):
        _insert(work, keys, buckets, start, stop)
    return buckets
