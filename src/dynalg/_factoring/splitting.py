"""Peeling with both sides unknown: every way to write a sum of terms as a product of two sums.

Terms of the product are numbers, ordered compatibly with multiplication. So its greatest term is
the product of the greatest terms u₀ and v₀, and the greatest term r that is still unexplained
comes from r / v₀ on the left, from r / u₀ on the right, or from both. The search branches on
how its copies are shared, until it is told which sums the left side can be.
"""

# Working out the inner functions' annotations at each call would slow small systems by a tenth.
from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from math import gcd
from typing import Generic, NamedTuple, Protocol, TypeAlias, TypeVar

from dynalg._numbers.integers import divisors, shares
from dynalg._runtime.watch import checkpoint

T = TypeVar("T")
Needs: TypeAlias = Iterable[tuple[int, int]]
# So many copies of a term on the left, and of a term on the right.
_Move: TypeAlias = tuple[T | None, int, T | None, int]
_PATIENCE = 32  # Moves between two requests for groupings. A refusal costs less than one move.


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
    products: list[Sequence[int]]


class Grouping(NamedTuple, Generic[T]):
    """What the left side may be, once the gcd of its counts is divided out."""

    first: int  # The copies of its greatest term.
    copies: Callable[[T, T], int | None]  # Given that term, those of another, if they are known.


class Rest:
    """What is left to explain of a sum of terms, once the gcd of their counts is divided out."""

    def __init__(self, whole: Mapping[int, int]) -> None:
        self.content = gcd(*whole.values())
        self.left = {term: count // self.content for term, count in whole.items()}
        self.order: Sequence[int] = sorted(whole, reverse=True)
        self._taken: list[list[tuple[int, int]]] = []

    def take(self, products: Iterable[int], count: int, counts: list[int]) -> Sequence[int] | None:
        """Take a multiple of some distinct terms and return them, unless some are not there."""
        left, taken = self.left, []
        for product, times in zip(products, counts, strict=True):
            if left.get(product, 0) < count * times:
                return None
            taken.append((product, count * times))
        for product, amount in taken:
            left[product] -= amount
        self._taken.append(taken)
        return [product for product, _ in taken]

    def give_back(self) -> None:
        """Undo the latest taking."""
        for product, amount in self._taken.pop():
            self.left[product] += amount

    def next_left(self, at: int) -> int:
        """Return the first place in `order`, from `at` on, whose term is left; or else its end."""
        order, left = self.order, self.left
        while at < len(order) and not left[order[at]]:
            at += 1
        return at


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
        products = self._rest.take(self.side.products(term, other.terms), count, other.counts)
        if products is None:
            return False
        self.factor.terms.append(term)
        self.factor.counts.append(count)
        self.factor.products.append(products)
        self._use(term, count)
        return True

    def pop(self) -> None:
        terms, counts, products = self.factor
        self._rest.give_back()
        products.pop()
        self._use(terms.pop(), -counts.pop())

    def _use(self, term: T, count: int) -> None:
        for key, amount in self.side.needs(term):
            self._room[key] -= count * amount

    def scaled(self) -> Factor[T]:
        terms, counts, products = self.factor
        return Factor(terms[:], [count * self._scale for count in counts], products[:])


def splits(
    whole: Callable[[], Rest],
    left: Side[T],
    right: Side[T],
    pairs: Callable[[int], Iterable[tuple[T, T]]],
    groupings: Callable[[int], Sequence[Grouping[T]] | None],
) -> Iterator[tuple[Factor[T], Factor[T]]]:
    """Yield each pair of factors of the whole, once.

    `pairs` splits its greatest term in every way. While the search branches, `groupings` is told
    of its moves. If that answers, the search starts again, and follows each grouping in turn.
    """
    given, moves = [], 0
    for step in _splits(whole(), left, right, pairs, None):
        if not isinstance(step, int):
            given.append(step[0])
            yield step
            continue
        moves += step
        if moves >= _PATIENCE:
            known, moves = groupings(moves), 0
            if known is not None:
                break
    else:
        return
    if not known:
        return
    seen = {(*factor.terms, *factor.counts) for factor in given}
    for step in _splits(whole(), left, right, pairs, known):
        if isinstance(step, int):
            continue
        key = (*step[0].terms, *step[0].counts)
        if key not in seen:
            seen.add(key)
            yield step


def _splits(
    rest: Rest,
    left: Side[T],
    right: Side[T],
    pairs: Callable[[int], Iterable[tuple[T, T]]],
    groupings: Sequence[Grouping[T]] | None,
) -> Iterator[tuple[Factor[T], Factor[T]] | int]:
    """Share out the content and the greatest term, and search on."""
    # By Gauss's lemma, the gcds of the factors' counts multiply to that of the product's.
    content, greatest = rest.content, rest.order[0]
    scales = [
        (scale, content // scale)
        for scale in divisors(gcd(content, left.content_bound), max(left.room.values()))
        if right.content_bound % (content // scale) == 0
    ]
    if not scales:
        return
    copies = rest.left[greatest]
    for u, v in pairs(greatest):
        for left_scale, right_scale in scales:
            checkpoint()
            a, x = _PartialFactor(left, left_scale, rest), _PartialFactor(right, right_scale, rest)
            firsts = [m for m in divisors(copies, a.most(u)) if copies // m <= x.most(v)]
            if groupings is None:
                for m in firsts:
                    yield from _search(rest, a, x, (u, m, v, copies // m), None)
                continue
            for grouping in groupings:
                m = grouping.first
                if m in firsts:
                    yield from _search(rest, a, x, (u, m, v, copies // m), grouping)


def _from_middle(ways: range, middle: int) -> Iterator[int]:
    """Yield the numbers of a range, those near `middle` first."""
    at = max(0, -((ways.start - middle) // ways.step))
    for pair in zip_longest(ways[at:], ways[:at][::-1]):
        for number in pair:
            if number is not None:
                yield number


def _search(
    whole: Rest,
    a: _PartialFactor[T],
    x: _PartialFactor[T],
    first: _Move[T],
    grouping: Grouping[T] | None,
) -> Iterator[tuple[Factor[T], Factor[T]] | int]:
    """Try every sequence of moves, depth first, and leave the rest as it was.

    Beside the splits, it yields the number of its latest moves whenever it goes back on a share.
    """
    order, rest, made = whole.order, whole.left, 0

    def moves(r: int) -> Iterator[_Move[T] | None]:
        """Yield each way to share a term, and `None` after each if there are several."""
        u, v = a.side.quotient(r, x.factor.terms[0]), x.side.quotient(r, a.factor.terms[0])
        m, n, total = a.factor.counts[0], x.factor.counts[0], rest[r]
        ways = shares(total, n, a.most(u), m, x.most(v))
        if ways and grouping and u is not None:
            i = grouping.copies(a.factor.terms[0], u)
            if i is not None:
                ways = range(i, i + 1) if i in ways else range(0)
        if not ways[1:]:
            for i in ways:
                yield u, i, v, (total - i * n) // m
            return
        # The even share explains the most copies of u·v, so if it is wrong, it tends to fail now.
        for i in _from_middle(ways, total // (2 * n)):
            yield u, i, v, (total - i * n) // m
            yield None

    trail: list[_PartialFactor[T]] = []
    stack: list[tuple[int, int, Iterator[_Move[T] | None]]] = [(0, 0, iter([first]))]
    while stack:
        checkpoint()
        mark, at, options = stack[-1]
        while len(trail) > mark:
            trail.pop().pop()
        for move in options:
            if move is not None:
                break
            yield made
            made = 0
        else:
            stack.pop()
            continue
        u, i, v, j = move
        made += 1
        for side, term, count, other in ((a, u, i, x.factor), (x, v, j, a.factor)):
            if count and term is not None:
                if not side.push(term, count, other):
                    break
                trail.append(side)
        else:
            if (at := whole.next_left(at)) < len(order):
                stack.append((len(trail), at, moves(order[at])))
            else:
                yield a.scaled(), x.scaled()
