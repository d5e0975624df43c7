"""Isomorph-free enumeration of forests, necklaces and systems, from any rank onward (unranking).

A *code* has a signed byte for each state: its successor's number less its own. So a code means
the same wherever it is placed, and large codes are small ones joined. A root comes before the rest
of its tree. A forest's roots point to the place just before its code, and each root of a word
points just past its own tree. A sequence is written backwards, its first item last.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import accumulate, chain
from math import comb
from typing import Final, TypeAlias

from dynalg._generation.counting import necklace_count, ring_series, tree_series
from dynalg._runtime.watch import checkpoint

MOST_STATES: Final = 128  # What a signed byte can span. It also bounds the depth of the recursion.
# A list up to this long is kept, to be joined to larger items. All of them take about 2 MB, and
# longer ones gain nothing at 14 to 16 states.
_KEPT_CODES = 1 << 13
_FEW_CODES = 256  # Passing on a batch costs about as much as joining a tenth of this many codes.

Batches: TypeAlias = Iterator[list[bytes]]
Letter: TypeAlias = tuple[int, int]  # A tree: its size, and its number among those of that size.


def _step(offset: int) -> bytes:
    return offset.to_bytes(1, signed=True)


def _last_at_most(value: Callable[[int], int], target: int, low: int, high: int) -> int:
    """Return the last i in range(low, high) with value(i) <= target. `bisect` stops at 2**63."""
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if value(middle) <= target else (low, middle)
    return low


class Enumeration(ABC):
    """For each size, a list of codes in a fixed order."""

    def __init__(self) -> None:
        self._kept: dict[int, list[bytes]] = {0: [b""]}

    @abstractmethod
    def count(self, n: int) -> int:
        """Return the length of the list for n states."""

    @abstractmethod
    def _build(self, n: int, start: int, stop: int) -> Batches:
        """Yield a stretch that is not empty, from the lists of smaller sizes."""

    def batches(self, n: int, start: int, stop: int) -> Batches:
        """Return the codes of n states from number `start` up to `stop`, in short lists."""
        if start >= stop:
            return iter(())
        kept = self.whole(n)
        return self._build(n, start, stop) if kept is None else iter([kept[start:stop]])

    def whole(self, n: int) -> list[bytes] | None:
        """Return the whole list, if it is short."""
        if n not in self._kept and (count := self.count(n)) <= _KEPT_CODES:
            self._kept[n] = list(chain.from_iterable(self._build(n, 0, count)))
        return self._kept.get(n)


class _Sequences(Enumeration):
    """Sequences of items: by the first item's size, then its number, then the rest."""

    @abstractmethod
    def _before(self, n: int, size: int, number: int) -> int:
        """Count the sequences of n states whose first item comes before this one."""

    @abstractmethod
    def _items(self, size: int, start: int, stop: int) -> Batches:
        """Yield items. A tree comes without its root."""

    @abstractmethod
    def _root(self, n: int, size: int) -> bytes:
        """Return the root of a first item."""

    def _item_count(self, size: int) -> int:
        return _trees()[size]

    def _build(self, n: int, start: int, stop: int) -> Batches:
        for size in range(1, n + 1):
            before, items = partial(self._before, n, size), self._item_count(size)
            if before(items) <= start:
                continue
            if before(0) >= stop:
                return
            first = _last_at_most(before, start, 0, items) if start > before(0) else 0
            last = _last_at_most(before, stop - 1, first, items)
            heads, root = self._items(size, first, last + 1), self._root(n, size)
            at = before(first)
            if 2 * size > n and (tails := self.whole(n - size)):
                # The first item is larger than all the rest, so any tail may follow it.
                yield from _sliced(_joined(heads, root, tails), max(start - at, 0), stop - at)
                continue
            for number, head in enumerate(chain.from_iterable(heads), first + 1):
                head, end = root + head, before(number)
                # The tails that may follow an item are the start of the list of all tails.
                for some in self.batches(n - size, max(start - at, 0), min(stop, end) - at):
                    yield [tail + head for tail in some]
                at = end


def _joined(heads: Batches, root: bytes, tails: list[bytes]) -> Batches:
    """Join each head to each tail."""
    tails = [tail + root for tail in tails]
    step = max(1, _KEPT_CODES // len(tails))
    for some in heads:
        if tails == [b""]:
            yield some
        elif len(tails) == 1:
            tail = tails[0]
            yield [tail + head for head in some]
        else:
            for at in range(0, len(some), step):
                yield [tail + head for head in some[at : at + step] for tail in tails]


def _sliced(batches: Batches, start: int, stop: int) -> Batches:
    """Yield the codes from number `start` up to `stop`, counted across the batches."""
    for some in batches:
        if start < len(some):
            yield some if start <= 0 and len(some) <= stop else some[max(start, 0) : stop]
        start, stop = start - len(some), stop - len(some)
        if stop <= 0:
            return


class _Multisets(_Sequences):
    """Sequences that never rise."""

    def __init__(self) -> None:
        super().__init__()
        # Entry s of row n counts the multisets of n states with no item larger than s.
        self._rows: dict[int, list[int]] = {0: [1]}

    def count(self, n: int) -> int:
        if n not in self._rows:
            for m in range(len(self._rows), n + 1):
                checkpoint()
                row = [0]
                for size in range(1, m + 1):
                    row.append(row[-1] + self._led_by(m, size, self._item_count(size)))
                self._rows[m] = row
        return self._rows[n][n]

    def _led_by(self, n: int, size: int, items: int) -> int:
        """Count the multisets whose largest item is one of the first `items` of this size."""
        total = 0
        for copies in range(1, n // size + 1):
            left = n - copies * size
            total += comb(items + copies - 1, copies) * self._rows[left][min(left, size - 1)]
        return total

    def _before(self, n: int, size: int, number: int) -> int:
        return self._rows[n][size - 1] + self._led_by(n, size, number)


class _Forests(_Multisets):
    def _items(self, size: int, start: int, stop: int) -> Batches:
        return self.batches(size - 1, start, stop)

    def _root(self, n: int, size: int) -> bytes:
        return _step(size - n - 1)


class _Sums(_Multisets):
    def __init__(self, components: Enumeration) -> None:
        super().__init__()
        self._components = components

    def _item_count(self, size: int) -> int:
        return self._components.count(size)

    def _items(self, size: int, start: int, stop: int) -> Batches:
        return self._components.batches(size, start, stop)

    def _root(self, n: int, size: int) -> bytes:
        return b""


class _Words(_Sequences):
    """All sequences of trees."""

    def __init__(self) -> None:
        super().__init__()
        # Entry s of row n counts the words of n states whose first tree is no larger than s.
        self._rows: dict[int, list[int]] = {0: [1]}

    def count(self, n: int) -> int:
        if n not in self._rows:
            for m in range(len(self._rows), n + 1):
                terms = [_trees()[size] * self._rows[m - size][-1] for size in range(1, m + 1)]
                self._rows[m] = list(accumulate(terms, initial=0))
        return self._rows[n][n]

    def _before(self, n: int, size: int, number: int) -> int:
        return self._rows[n][size - 1] + number * self.count(n - size)

    def _items(self, size: int, start: int, stop: int) -> Batches:
        return _FORESTS.batches(size - 1, start, stop)

    def _root(self, n: int, size: int) -> bytes:
        return _step(size)


class _Cycles(Enumeration):
    def count(self, n: int) -> int:
        return min(n, 1)

    def _build(self, n: int, start: int, stop: int) -> Batches:
        yield [_step(1) * (n - 1) + _step(1 - n)]


class _Necklaces(Enumeration):
    """Connected systems: the words of trees that no rotation makes greater, in rising order."""

    def count(self, n: int) -> int:
        return _necklaces()[n]

    def _build(self, n: int, start: int, stop: int) -> Batches:
        return _sliced(_coalesced(self._extend(n, [], 0, b"", start, 0)), 0, stop - start)

    def _extend(
        self, n: int, prefix: list[Letter], period: int, code: bytes, start: int, at: int
    ) -> Batches:
        """Yield the necklaces with this prefix, the first of which is number `at`, from `start` on.

        As in the algorithm of Fredricksen, Kessler and Maiorana, no letter may exceed the one a
        period earlier, and a smaller one makes the whole prefix the period.
        """
        left = n - len(code)
        bound = prefix[-period] if prefix else (n + 1, 0)
        size, first = 1, 0
        if start > at:
            size, first = _letter_of(n, prefix, min(bound, (left, _trees()[left] - 1)), start)
            at = _necklaces_before(n, [*prefix, (size, first)])
        while size <= left and (size, first) <= bound:
            rest, root = left - size, _step(size if prefix else size - n)
            stop = bound[1] + 1 if size == bound[0] else _trees()[size]
            heads = _FORESTS.batches(size - 1, first, stop)
            # Once the first letter cannot come again, any word may follow.
            free = rest < (prefix[0][0] if prefix else size)
            if free and size < bound[0] and start <= at and (tails := _WORDS.whole(rest)):
                for some in _joined(heads, root, tails):
                    yield [tail + code for tail in some] if code else some
            else:
                for number, head in enumerate(chain.from_iterable(heads), first):
                    longer, head = [*prefix, (size, number)], root + head + code
                    repeat = period if longer[-1] == bound else len(longer)
                    if free and repeat == len(longer):
                        for some in _WORDS.batches(rest, start - at, _WORDS.count(rest)):
                            yield [tail + head for tail in some]
                    elif rest:
                        yield from self._extend(n, longer, repeat, head, start, at)
                    elif len(longer) % repeat == 0:
                        yield [head]
                    at = start  # Nothing more is skipped.
            size, first = size + 1, 0


def _coalesced(batches: Batches) -> Batches:
    """Merge tiny batches, each of which would cost a step at every level above."""
    held: list[bytes] = []
    for some in batches:
        held += some
        if len(held) >= _FEW_CODES:
            yield held
            held = []
    yield held


def _necklaces_before(n: int, prefix: list[Letter]) -> int:
    """Count the necklaces of n states that come before all those with this prefix.

    Such a necklace splits in one way into pieces, each of which follows the prefix for a while and
    ends in a smaller letter. So it is any necklace over the alphabet of those pieces.
    """
    trees, pieces, at = _trees(), [0] * (n + 1), 0
    for size, number in prefix:
        for smaller in range(1, size):
            pieces[at + smaller] += trees[smaller]
        at += size
        pieces[at] += number
    return necklace_count(ring_series(pieces), n)


def _letter_of(n: int, prefix: list[Letter], most: Letter, target: int) -> Letter:
    """Return the letter that follows the prefix in necklace number `target`."""

    def before(size: int, number: int = 0) -> int:
        return _necklaces_before(n, [*prefix, (size, number)])

    size = _last_at_most(before, target, 1, most[0] + 1)
    stop = most[1] + 1 if size == most[0] else _trees()[size]
    return size, _last_at_most(partial(before, size), target, 0, stop)


@cache
def _trees() -> list[int]:
    return tree_series(MOST_STATES)


@cache
def _necklaces() -> list[int]:
    rings = ring_series(_trees())
    return [necklace_count(rings, n) for n in range(MOST_STATES + 1)]


_FORESTS: Final = _Forests()
_WORDS: Final = _Words()


@cache
def enumeration(connected: bool, permutations: bool) -> Enumeration:
    """Return the systems of one kind."""
    if not connected:
        return _Sums(enumeration(True, permutations))
    return _Cycles() if permutations else _Necklaces()
