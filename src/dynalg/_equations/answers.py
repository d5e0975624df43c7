"""Lazy sets of assignments to the unknowns, and their unions and products."""

import heapq
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, takewhile
from math import inf, prod
from operator import itemgetter
from typing import TypeAlias

from dynalg._equations.relations import Assignment, Span
from dynalg._runtime.caching import cached_property
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._solving.outcomes import Empty, Outcome
from dynalg._solving.seeds import lazy_product
from dynalg._trees.components import size_of
from dynalg._trees.multiset import add_to

Answers: TypeAlias = Outcome[Assignment]
# A total size, with a solution of that size. A search gives `None` to tell how far it has got.
Sized: TypeAlias = tuple[int, Assignment | None]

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
        self, members: Callable[[], Iterable[Assignment]], ways: Callable[[], int]
    ) -> None:
        self._members = members
        self._ways = ways

    def rising(self) -> Iterator[Sized]:
        return ((total_size(values), values) for values in self._members())

    def count(self) -> int:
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


def within_span(source: Answers, span: Span, why: str) -> Answers:
    """Keep the values of one unknown that have certain sizes. The set must not be a search."""
    if span == Span() or isinstance(source, Empty):
        return source
    if isinstance(source, OfOneSize):
        return source if span.holds(total_size(source.first or {})) else Empty(why)
    if source.finite:
        return filtered(source, lambda values: span.holds(total_size(values)), why)
    return _WithinSpan(source, span, why)


class _WithinSpan(Rising):
    def __init__(self, source: Answers, span: Span, why: str) -> None:
        self._source = source
        self._span = span
        self.finite = span.high is not None
        self.why = why

    def rising(self) -> Iterator[Sized]:
        low, high = self._span
        early = takewhile(lambda item: high is None or item[0] <= high, _by_size(self._source))
        return (item for item in early if item[0] >= low)

    def count(self) -> int | float:
        return super().count() if self.finite else inf
