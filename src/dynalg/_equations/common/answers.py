"""Lazy sets of assignments to the unknowns, and their unions and products."""

import heapq
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, count, islice, takewhile
from math import inf, prod
from operator import itemgetter
from typing import TypeAlias, TypeVar

from dynalg._equations.common.domains import Domain
from dynalg._equations.common.relations import Assignment
from dynalg._numbers.multiset import add_to
from dynalg._runtime.caching import cached_property
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._solving.outcomes import Empty, Outcome
from dynalg._solving.seeds import lazy_product
from dynalg._trees.components import size_of

T = TypeVar("T")
Answers: TypeAlias = Outcome[Assignment]
# A total size, with a solution of that size. A search gives `None` to tell how far it has got.
Sized: TypeAlias = tuple[int, Assignment | None]
Stream: TypeAlias = Iterator[tuple[int, T | None]]  # The same, for anything that has a size.

_HELD_DIGITS = 1000  # What one solution that is held counts against the limit on results.


def total_size(values: Assignment) -> int:
    """Count the states of all the unknowns."""
    return sum(map(size_of, values.values()))


def joined(pieces: Iterable[Assignment]) -> Assignment:
    """Put assignments together. Two values of one unknown are added."""
    total: Assignment = {}
    for values in pieces:
        for name, parts in values.items():
            total[name] = add_to(dict(total[name]), parts) if name in total else parts
    return total


def best_first(
    first: Stream[T], moves: Callable[[int, T], Iterable[Stream[T]]], key: Callable[[T], Hashable]
) -> Stream[T]:
    """Yield by rising size, and once each, a stream's items and all that moves lead to from them.

    A move from an item is a stream of others that are no smaller.
    """
    turns, seen, reached = count(), set[Hashable](), 0
    heap: list[tuple[int, int, T | None, Stream[T]]] = [(0, next(turns), None, first)]
    while heap:
        checkpoint()
        size, _, item, stream = heapq.heappop(heap)
        if size > reached:
            seen, reached = set(), size
            yield size, None
        if item is not None and (known := key(item)) not in seen:
            seen.add(known)
            yield size, item
            for move in moves(size, item):
                heapq.heappush(heap, (size, next(turns), None, move))
            require("result", len(heap) * _HELD_DIGITS, "listing the solutions by size")
        if (following := next(stream, None)) is not None:
            heapq.heappush(heap, (following[0], next(turns), following[1], stream))


def remembered(start: Callable[[], Iterator[T]]) -> Callable[[], Iterator[T]]:
    """Return a way to go through a stream many times, while it is worked out only once."""
    held: list[T] = []
    source: list[Iterator[T]] = []

    def again() -> Iterator[T]:
        for at in count():
            if at == len(held):
                # A limit ends a generator for good, so one that has raised is not put back.
                items = source.pop() if source else islice(start(), at, None)
                held.extend(islice(items, 1))
                source.append(items)
            if at == len(held):
                return
            yield held[at]

    return again


class Rising(Answers):
    """A set that can be listed by size without being sorted."""

    @abstractmethod
    def rising(self) -> Iterator[Sized]:
        """Yield each member once, by rising size."""

    def __iter__(self) -> Iterator[Assignment]:
        return (values for _, values in self.rising() if values is not None)


def _by_size(source: Answers) -> Iterator[Sized]:
    if isinstance(source, Rising):
        yield from source.rising()
        return
    held = []
    for values in source:
        held.append((total_size(values), values))
        require("result", len(held) * _HELD_DIGITS, "sorting the solutions by size")
    yield from sorted(held, key=itemgetter(0))


class OfOneSize(Rising):
    """Members of one size, from a function that lists them and one that counts them."""

    def __init__(
        self, members: Callable[[], Iterable[Assignment]], ways: Callable[[], int | float]
    ) -> None:
        self._members = members
        self._ways = ways

    def rising(self) -> Iterator[Sized]:
        return ((total_size(values), values) for values in self._members())

    def count(self) -> int | float:
        return self._ways()


def singleton(values: Assignment) -> Answers:
    """Return the set with one member."""
    return OfOneSize(lambda: [values], lambda: 1)


class LazyUnion(Answers):
    """The union of finite sets that share no member, which a function yields as they are needed."""

    def __init__(self, parts: Callable[[], Iterable[Answers]], why: str) -> None:
        self._parts = parts
        self.why = why

    def __iter__(self) -> Iterator[Assignment]:
        for part in self._parts():
            checkpoint()
            yield from part

    def count(self) -> int | float:
        return sum([part.count() for part in self._parts()])


class _Compound(Rising):
    def __init__(self, parts: Sequence[Answers]) -> None:
        self._parts = sorted(parts, key=lambda part: part.is_search)
        self.finite = all(part.finite for part in parts)
        self.is_search = any(part.is_search for part in parts)

    @abstractmethod
    def _unordered(self) -> Iterator[Assignment]: ...

    def __iter__(self) -> Iterator[Assignment]:
        return self._unordered() if self.finite else super().__iter__()


class _Union(_Compound):
    def _unordered(self) -> Iterator[Assignment]:
        return chain.from_iterable(self._parts)

    @cached_property
    def first(self) -> Assignment | None:
        for part in self._parts:
            if not part.is_search and part.first is not None:
                return part.first
        return next(iter(self), None) if self.is_search else None

    def count(self) -> int | float:
        total = 0
        for part in self._parts:
            if isinstance(number := part.count(), float):
                return inf
            total += number
        return total

    def rising(self) -> Iterator[Sized]:
        return heapq.merge(*map(_by_size, self._parts), key=itemgetter(0))


def union(parts: Iterable[Answers], why: str) -> Answers:
    """Return the union of sets that share no member."""
    kept = [part for part in parts if not isinstance(part, Empty)]
    found = _Union(kept) if kept else Empty(why)
    found.why = why
    return found


class _Product(_Compound):
    def _unordered(self) -> Iterator[Assignment]:
        if self.first is None:
            return iter(())
        ways = lazy_product([part.__iter__ for part in reversed(self._parts)])
        return (joined(reversed(chosen)) for chosen in ways)

    @cached_property
    def first(self) -> Assignment | None:
        found = []
        for part in self._parts:
            if part.first is None:
                self.why = part.why
                return None
            found.append(part.first)
        return joined(found)

    def count(self) -> int | float:
        return self._count

    @cached_property
    def _count(self) -> int | float:  # The planner's cases share products.
        counts = []
        for part in self._parts:
            counts.append(part.count())
            if not counts[-1]:
                return 0
        return inf if inf in counts else prod(counts)

    def rising(self) -> Iterator[Sized]:
        streams = list(map(_by_size, self._parts))
        while len(streams) > 1:  # In pairs, so that the generators nest to a logarithmic depth.
            streams = [*map(_sums, streams[::2], streams[1::2]), *streams[len(streams) // 2 * 2 :]]
        return streams[0]


def _sums(left: Iterator[Sized], right: Iterator[Sized]) -> Iterator[Sized]:
    """Yield the sum of each pair by rising size, and read no further ahead than that needs."""
    held: tuple[list[Sized], list[Sized]] = [], []
    heap = [(0, 0, 0)]  # Each pair's size, or a bound from below if the pair has not been read.
    while heap:
        checkpoint()
        bound, i, j = heapq.heappop(heap)
        for items, stream, at in ((held[0], left, i), (held[1], right, j)):
            if at == len(items) and (item := next(stream, None)) is not None:
                items.append(item)
        if i == len(held[0]) or j == len(held[1]):
            continue
        (m, a), (n, b) = held[0][i], held[1][j]
        if m + n > bound:
            heapq.heappush(heap, (m + n, i, j))
            continue
        yield m + n, None if a is None or b is None else joined([a, b])
        if a is not None:
            heapq.heappush(heap, (bound, i, j + 1))
        if not j:
            heapq.heappush(heap, (bound, i + 1, 0))


def product(parts: Sequence[Answers]) -> Answers:
    """Return the sums of one member of each set."""
    endless = not all(part.finite for part in parts)
    for part in parts:
        if isinstance(part, Empty) or (endless and part.finite and part.first is None):
            return Empty(part.why)
    return parts[0] if len(parts) == 1 else _Product(parts or [singleton({})])


def filtered(source: Answers, keep: Callable[[Assignment], bool], why: str) -> Answers:
    """Return those members of a finite set that pass a test."""
    return LazyUnion(lambda: map(singleton, filter(keep, source)), why)


def of_sizes(source: Answers, domain: Domain, why: str) -> Answers:
    """Keep the values of one unknown that have certain sizes. The set must not be a search."""
    if domain[:2] == (0, None) or isinstance(source, Empty):
        return source
    if source.finite:
        return filtered(source, lambda values: domain.holds(total_size(values)), why)
    return _OfSizes(source, domain, why)


class _OfSizes(Rising):
    def __init__(self, source: Answers, domain: Domain, why: str) -> None:
        self._source = source
        self._domain = domain
        self.finite = domain.high is not None
        self.why = why

    def rising(self) -> Iterator[Sized]:
        low, high = self._domain[:2]
        early = takewhile(lambda item: high is None or item[0] <= high, _by_size(self._source))
        return (item for item in early if item[0] >= low)

    def count(self) -> int | float:
        return super().count() if self.finite else inf
