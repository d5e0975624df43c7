"""Peeling with both sides unknown: every way to write a sum of terms as a product of two sums.

Terms of the product are numbers, ordered compatibly with multiplication. So its greatest term is
the product of the greatest terms u₀ and v₀, and the greatest term r that is still unexplained
comes from r / v₀ on the left, from r / u₀ on the right, or from both.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import takewhile
from math import gcd
from typing import Generic, NamedTuple, Protocol, TypeAlias, TypeVar

from dynalg._numbers.integers import divisors, shares
from dynalg._runtime.watch import checkpoint

T = TypeVar("T")
Needs: TypeAlias = Iterable[tuple[int, int]]
# A search that has tried so many moves, on so few terms, looks ahead before it branches widely.
_PATIENCE, _FEW_TERMS, _FEW_SHARES = 200, 100, 4
_is_known = (-1).__ne__


class Side(Protocol[T]):
    """The terms that one factor may have."""

    room: Mapping[int, int]  # How much of each resource the factor may use.
    content_bound: int  # A multiple of the gcd of the factor's counts, or 0.

    def needs(self, term: T) -> Needs:
        """Return what one copy of a term uses of each resource."""

    def quotient(self, product: int, other: T) -> T | None:
        """Return the term that gives `product` with a term of the other side."""

    def products(self, term: T, others: list[T]) -> Iterable[int]:
        """Multiply by terms of the other side. A product that the whole lacks may be -1."""


class Factor(NamedTuple, Generic[T]):
    """Terms, from the greatest, each with its products by the other side's earlier terms."""

    terms: list[T]
    counts: list[int]
    products: list[list[int]]


class Rest:
    """What is left to explain of a sum of terms, once the gcd of their counts is divided out."""

    def __init__(self, whole: Mapping[int, int]) -> None:
        self.content = gcd(*whole.values())
        self.left = {term: count // self.content for term, count in whole.items()}
        self.order: Sequence[int] = sorted(whole, reverse=True)

    def take(self, products: list[int], count: int, counts: list[int]) -> bool:
        """Take a multiple of some distinct terms, if they are there. A negative one gives back."""
        left = self.left
        for product, times in zip(products, counts, strict=True):
            if left.get(product, 0) < count * times:
                return False
        for product, times in zip(products, counts, strict=True):
            left[product] -= count * times
        return True


class _PartialFactor(Generic[T]):
    """One factor of the search, which takes what each new term explains out of `rest`."""

    def __init__(self, side: Side[T], scale: int, rest: Rest) -> None:
        self.side = side
        self.factor = Factor[T]([], [], [])
        self._scale = scale
        self._room = {key: amount // scale for key, amount in side.room.items()}
        self._rest = rest

    def most(self, term: T | None) -> int:
        """Return how many copies of a term there is room for."""
        if term is None:
            return 0
        return min([self._room.get(key, 0) // amount for key, amount in self.side.needs(term)])

    def push(self, term: T, count: int, other: Factor[T]) -> bool:
        products = list(takewhile(_is_known, self.side.products(term, other.terms)))
        if len(products) < len(other.terms) or not self._rest.take(products, count, other.counts):
            return False
        self.factor.terms.append(term)
        self.factor.counts.append(count)
        self.factor.products.append(products)
        self._use(term, count)
        return True

    def pop(self, other: Factor[T]) -> None:
        terms, counts, products = self.factor
        self._rest.take(products.pop(), -counts[-1], other.counts)
        self._use(terms.pop(), -counts.pop())

    def _use(self, term: T, count: int) -> None:
        for key, amount in self.side.needs(term):
            self._room[key] -= count * amount

    def scaled(self) -> Factor[T]:
        terms, counts, products = self.factor
        return Factor(terms[:], [count * self._scale for count in counts], products[:])


def splits(
    rest: Rest,
    left: Side[T],
    right: Side[T],
    pairs: Callable[[int], Iterable[tuple[T, T]]],
) -> Iterator[tuple[Factor[T], Factor[T]]]:
    """Yield each pair of factors of the whole. `pairs` splits one of its terms in every way."""
    # By Gauss's lemma, the gcds of the factors' counts multiply to that of the product's.
    content, greatest = rest.content, rest.order[0]
    known_pairs = cache(lambda product: list(pairs(product)))
    scales = [
        (scale, content // scale)
        for scale in divisors(gcd(content, left.content_bound), max(left.room.values()))
        if right.content_bound % (content // scale) == 0
    ]
    for u, v in pairs(greatest) if scales else ():
        for left_scale, right_scale in scales:
            checkpoint()
            a, x = _PartialFactor(left, left_scale, rest), _PartialFactor(right, right_scale, rest)
            copies = rest.left[greatest]
            first = [
                (u, m, v, copies // m)
                for m in divisors(copies, a.most(u))
                if copies // m <= x.most(v)
            ]
            yield from _search(rest.order, rest.left, a, x, iter(first), known_pairs)


def _search(
    order: Sequence[int],
    rest: dict[int, int],
    a: _PartialFactor[T],
    x: _PartialFactor[T],
    first: Iterator[tuple[T | None, int, T | None, int]],
    pairs: Callable[[int], list[tuple[T, T]]],
) -> Iterator[tuple[Factor[T], Factor[T]]]:
    """Try every sequence of moves, depth first, and leave `rest` as it was."""

    def can_explain(r: int) -> bool:
        """Some pair that gives it needs a term that may yet come, and none that cannot."""

        def state(own: _PartialFactor[T], term: T, other: _PartialFactor[T]) -> int:
            (lead,) = own.side.products(term, other.factor.terms[:1])
            return 2 if lead in order and rest[lead] else int(term in own.factor.terms)

        return any(state(a, u, x) * state(x, v, a) > 1 for u, v in pairs(r))

    def moves(r: int) -> Iterator[tuple[T | None, int, T | None, int]]:
        u, v = a.side.quotient(r, x.factor.terms[0]), x.side.quotient(r, a.factor.terms[0])
        m, n = a.factor.counts[0], x.factor.counts[0]
        ways = shares(rest[r], n, a.most(u), m, x.most(v))
        is_wide = tried > _PATIENCE and len(order) <= _FEW_TERMS and ways[_FEW_SHARES:]
        if is_wide and not all(can_explain(later) for later in order if rest[later]):
            return
        for i in ways:
            yield u, i, v, (rest[r] - i * n) // m

    trail: list[tuple[_PartialFactor[T], Factor[T]]] = []
    stack, tried = [(0, 0, first)], 0
    while stack:
        checkpoint()
        mark, at, options = stack[-1]
        while len(trail) > mark:
            side, other = trail.pop()
            side.pop(other)
        if (move := next(options, None)) is None:
            stack.pop()
            continue
        (u, i, v, j), tried = move, tried + 1
        for side, term, count, other in ((a, u, i, x.factor), (x, v, j, a.factor)):
            if count and term is not None:
                if not side.push(term, count, other):
                    break
                trail.append((side, other))
        else:
            while at < len(order) and not rest[order[at]]:
                at += 1
            if at < len(order):
                stack.append((len(trail), at, moves(order[at])))
            else:
                yield a.scaled(), x.scaled()
