"""A hash table that numbers multisets of small integers, each with one more integer, its head."""

from typing import NamedTuple

import numpy as np

from dynalg._kernels.digests import ABSENT
from dynalg._kernels.runner import CHUNK, Buffer, Ints, Kernel, index_type
from dynalg._runtime.watch import checkpoint


class Rows(NamedTuple):
    """Row r has the head ``heads[r]``, and the keys from ``starts[r]`` on, which may repeat."""

    heads: Ints
    starts: Ints
    keys: Ints
    counts: Ints


@Kernel
def _look_up(
    heads: Buffer,
    starts: Buffer,
    keys: Buffer,
    counts: Buffer,
    own_heads: Buffer,
    own_starts: Buffer,
    own_keys: Buffer,
    own_counts: Buffer,
    buckets: Buffer,
    tally: Buffer,
    listed: Buffer,
    numbers: Buffer,
    cursor: Buffer,
    steps: int,
) -> None:
    """`cursor` has the next row, the number of entries, and whether new ones are added."""
    row, known, mask = cursor[0], cursor[1], len(buckets) - 1
    fetched = row
    while row < fetched or (row < len(heads) and steps > 0):
        if row == fetched:
            # Loops that only read overlap their cache misses, and the rest finds its data at hand.
            fetched, seen = min(row + 32, len(heads)), 0
            for ahead in range(row, fetched):
                digest = (heads[ahead] * 0x297A2D39) >> 7  # A sum, since keys may repeat.
                for at in range(starts[ahead], starts[ahead + 1]):
                    mixed = (keys[at] * 0x3D4D51CB + 0x165667B1) & 0x7FFFFFFF
                    mixed = ((mixed ^ (mixed >> 15)) * 0x2C1B3C6D) >> 22 & 0x7FFFFFFF
                    digest = (digest + mixed * (counts[at] & 0x7FFFFFFF)) & 0x7FFFFFFF
                numbers[ahead] = digest & mask
            for at in range(starts[row], min(starts[fetched], starts[row] + 512)):
                seen ^= tally[keys[at]]
            for ahead in range(row, fetched):
                number = max(buckets[numbers[ahead]], 0)
                at = min(own_starts[number], len(own_keys) - 1)
                seen ^= own_heads[number] ^ own_keys[at] ^ own_counts[at]
            cursor[3] = seen  # Storing it keeps the compiler from dropping those loops.
        steps -= 1 + starts[row + 1] - starts[row]
        distinct, bucket = 0, numbers[row]
        for at in range(starts[row], starts[row + 1]):
            key = keys[at]
            listed[distinct] = key
            distinct += tally[key] == 0
            tally[key] += counts[at]
        while True:
            number = buckets[bucket]
            if number == ABSENT:
                break
            at, end = own_starts[number], own_starts[number + 1]
            same = own_heads[number] == heads[row] and end - at == distinct
            while same and at < end:
                same = tally[own_keys[at]] == own_counts[at]
                at += 1
            if same:
                break
            bucket = (bucket + 1) & mask
        if number == ABSENT and cursor[2]:
            number, begin = known, own_starts[known]
            buckets[bucket], own_heads[known] = known, heads[row]
            known += 1
            own_starts[known] = begin + distinct
            gap = distinct
            while gap > 1:  # Shell's sort, by falling key.
                gap = max(1, gap * 5 // 11)
                for first in range(gap, distinct):
                    key, at = listed[first], first
                    while at >= gap and listed[at - gap] < key:
                        listed[at] = listed[at - gap]
                        at -= gap
                    listed[at] = key
            for at in range(distinct):
                own_keys[begin + at], own_counts[begin + at] = listed[at], tally[listed[at]]
        for at in range(distinct):
            tally[listed[at]] = 0
        numbers[row] = number
        row += 1
    cursor[0], cursor[1] = row, known


class Multisets:
    """The distinct ones among some rows, each by falling key. The keys are below `keys`."""

    def __init__(self, rows: Rows, keys: int, work: int) -> None:
        kind, n = rows.heads.dtype, len(rows.heads)
        self._work = work
        self.rows = Rows(
            np.empty(n, kind), np.zeros(n + 1, kind), *np.empty((2, len(rows.keys)), kind)
        )
        self._buckets = np.full(2 << n.bit_length(), ABSENT, index_type(n))
        self._scratch = np.zeros(keys, kind), np.empty(keys + 1, kind)
        self.numbers, known = self._run(rows, adds=True)
        heads, starts, members, counts = self.rows
        used = starts[known]
        kept = heads[:known], starts[: known + 1], members[:used], counts[:used]
        self.rows = Rows(*map(np.copy, kept))

    def find(self, rows: Rows) -> Ints:
        """Return each row's number, or `ABSENT`."""
        return self._run(rows, adds=False)[0]

    def _run(self, rows: Rows, adds: bool) -> tuple[Ints, int]:
        numbers, cursor = np.empty_like(rows.heads), np.array([0, 0, adds, 0], np.int64)
        while cursor[0] < len(numbers):
            checkpoint()
            arrays = *rows, *self.rows, self._buckets, *self._scratch
            _look_up(self._work, *arrays, numbers, cursor, CHUNK)
        return numbers, int(cursor[1])
