"""Peeling with both sides unknown: every way to write a sum of terms as a product of two sums.

Terms of the product are numbers, ordered compatibly with multiplication. So its greatest term is
the product of the greatest terms u₀ and v₀, and the greatest term r that is still unexplained
comes from r / v₀ on the left, from r / u₀ on the right, or from both.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from math import gcd
from typing import Generic, NamedTuple, Protocol, TypeAlias, TypeVar

from dynalg._runtime.watch import checkpoint
from dynalg._trees.integers import divisors, shares

T = TypeVar("T")
Needs: TypeAlias = Iterable[tuple[int, int]]


class Side(Protocol[T]):
    """The terms that one factor may have."""

    room: Mapping[int, int]  # How much of each resource the factor may use.
    content_bound: int  # A multiple of the gcd of the factor's counts, or 0.

    def needs(self, term: T) -> Needs:
        """Return what one copy of a term uses of each resource."""

    def quotient(self, product: int, other: T) -> T | None:
        """Return the term that gives `product` with a term of the other side."""

    def products(self, term: T, others: list[T]) -> Iterable[int | None]:
        """Multiply by terms of the other side. `None` stands for a product with no number."""


class Factor(NamedTuple, Generic[T]):
    """Terms, from the greatest, each with its products by the other side's earlier terms."""

    terms: list[T]
    counts: list[int]
    products: list[list[int]]


class _PartialFactor(Generic[T]):
    """One factor of the search, which takes what each new term explains out of `rest`."""

    def __init__(self, side: Side[T], scale: int, rest: dict[int, int]) -> None:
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
        rest, products = self._rest, []
        for product, times in zip(self.side.products(term, other.terms), other.counts, strict=True):
            if product is None or rest.get(product, 0) < count * times:
                return False
            products.append(product)
        self.factor.terms.append(term)
        self.factor.counts.append(count)
        self.factor.products.append(products)
        self._take(term, count, products, other)
        return True

    def pop(self, other: Factor[T]) -> None:
        terms, counts, products = self.factor
        self._take(terms.pop(), -counts.pop(), products.pop(), other)

    def _take(self, term: T, count: int, products: list[int], other: Factor[T]) -> None:
        rest = self._rest
        for product, times in zip(products, other.counts, strict=True):
            rest[product] -= count * times
        for key, amount in self.side.needs(term):
            self._room[key] -= count * amount

    def scaled(self) -> Factor[T]:
        terms, counts, products = self.factor
        return Factor(terms[:], [count * self._scale for count in counts], products[:])


def splits(
    whole: Mapping[int, int],
    left: Side[T],
    right: Side[T],
    pairs: Callable[[int], Iterable[tuple[T, T]]],
) -> Iterator[tuple[Factor[T], Factor[T]]]:
    """Yield each pair of factors of `whole`. `pairs` splits one of its terms in every way."""
    # By Gauss's lemma, the gcds of the factors' counts multiply to that of the product's.
    content = gcd(*whole.values())
    order = sorted(whole, reverse=True)
    rest = {term: count // content for term, count in whole.items()}
    scales = [
        (scale, content // scale)
        for scale in divisors(gcd(content, left.content_bound), max(left.room.values()))
        if right.content_bound % (content // scale) == 0
    ]
    for u, v in pairs(order[0]) if scales else ():
        for left_scale, right_scale in scales:
            checkpoint()
            a, x = _PartialFactor(left, left_scale, rest), _PartialFactor(right, right_scale, rest)
            copies = rest[order[0]]
            first = [
                (u, m, v, copies // m)
                for m in divisors(copies, a.most(u))
                if copies // m <= x.most(v)
            ]
            yield from _search(order, rest, a, x, iter(first))


def _search(
    order: list[int],
    rest: dict[int, int],
    a: _PartialFactor[T],
    x: _PartialFactor[T],
    first: Iterator[tuple[T | None, int, T | None, int]],
) -> Iterator[tuple[Factor[T], Factor[T]]]:
    """Try every sequence of moves, depth first, and leave `rest` as it was."""

    def moves(r: int) -> Iterator[tuple[T | None, int, T | None, int]]:
        u, v = a.side.quotient(r, x.factor.terms[0]), x.side.quotient(r, a.factor.terms[0])
        m, n = a.factor.counts[0], x.factor.counts[0]
        for i in shares(rest[r], n, a.most(u), m, x.most(v)):
            yield u, i, v, (rest[r] - i * n) // m

    trail: list[tuple[_PartialFactor[T], Factor[T]]] = []
    stack = [(0, 0, first)]
    while stack:
        checkpoint()
        mark, at, options = stack[-1]
        while len(trail) > mark:
            side, other = trail.pop()
            side.pop(other)
        if (move := next(options, None)) is None:
            stack.pop()
            continue
        u, i, v, j = move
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
