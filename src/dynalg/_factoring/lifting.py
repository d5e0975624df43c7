"""Split a census in two, one level after another, until one side shows its whole unroll."""

# Working out the inner functions' annotations at each call would slow small systems by a tenth.
from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import count
from math import gcd
from typing import NamedTuple, TypeVar

import numpy as np

from dynalg._factoring.census import (
    Census,
    Colour,
    KnownLevel,
    Level,
    Top,
    ground,
    is_settled,
    unroll_of,
)
from dynalg._factoring.guide import Guide
from dynalg._factoring.monomials import GROUND, Name, Namer, TooLargeError
from dynalg._factoring.polynomials import Monomial, Polynomial, times
from dynalg._factoring.splitting import Factor, Grouping, Needs, Rest, splits
from dynalg._kernels.runner import Ints
from dynalg._runtime.watch import Stage
from dynalg._trees.components import Components

T = TypeVar("T")


class _FactorLevel:
    """One factor's level, with `table[i][j]`: its colour i times the other factor's colour j."""

    def __init__(self, level: Level, table: Ints, lower: _FactorLevel | None = None) -> None:
        self.level = level
        self.table = table
        self.rows: list[Sequence[int]] = [row.data for row in table]
        self.k: int = lower.k + 1 if lower else 0
        self._lower = lower
        self._names = [] if lower else [GROUND]
        self._columns: dict[int, dict[int, int]] = {}

    def names(self, namer: Namer) -> list[Name]:
        """Name its colours, and first those of any lower levels that are still unnamed."""
        unnamed, half = [], self
        while half._lower and not half._names:
            unnamed.append((half, half._lower))
            half = half._lower
        for half, lower in reversed(unnamed):
            half._names = [namer.name(own, half.k, lower._names) for own in half.level.colours]
        return self._names

    def column(self, other: int) -> dict[int, int]:
        """Return the quotient of each multiple of one of the other factor's colours."""
        if other not in self._columns:
            self._columns[other] = dict(zip(self.table[:, other].tolist(), count()))
        return self._columns[other]

    def pairs(self, product: int) -> list[tuple[int, int]]:
        """Return the pairs of colours that have this product."""
        own, other = (self.table == product).nonzero()
        return list(zip(own.tolist(), other.tolist(), strict=True))


class _Children:
    """The `Side` of a colour's `Top`: its children go on from those of the colour below."""

    content_bound = 0

    def __init__(self, half: _FactorLevel, below: int) -> None:
        self._half = half
        self.room: Mapping[int, int] = dict(half.level.colours[below][1])

    def needs(self, term: int) -> Needs:
        return ((self._half.level.colours[term][0], 1),)

    def quotient(self, product: int, other: int) -> int | None:
        return self._half.column(other).get(product)

    def products(self, term: int, others: list[int]) -> Iterable[int]:
        return map(self._half.rows[term].__getitem__, others)


class _States:
    """The `Side` of a new level. Each state goes on at most once, and is a child just once."""

    def __init__(self, half: _FactorLevel, whole: KnownLevel) -> None:
        self._half = half
        self._whole = whole
        self._multiply = whole.multiplier(half.table)
        counts = half.level.counts
        self.content_bound = gcd(*counts)
        self.room: Mapping[int, int] = dict(enumerate(counts + counts, -len(counts)))

    def needs(self, term: Colour) -> Needs:
        return ((term[0] - len(self._half.table), 1), *term[1])

    def quotient(self, product: int, other: Colour) -> Colour | None:
        half, (cut, top), divisor = self._half, self._whole.colour(product), other[1]
        below = half.column(other[0]).get(cut)
        if below is None or len(top) < len(divisor):
            return None
        colours, column = half.level.colours, half.column(divisor[0][0])
        rest, room, found = dict(top), dict(colours[below][1]), []
        for lead, _ in top:
            if rest[lead]:
                child = column.get(lead)
                copies, spare = divmod(rest[lead], divisor[0][1])
                if child is None or spare or room.get(colours[child][0], 0) < copies:
                    return None
                room[colours[child][0]] -= copies
                row = half.rows[child]
                for factor, n in divisor:
                    rest[row[factor]] = left = rest.get(row[factor], 0) - copies * n
                    if left < 0:
                        return None
                found.append((child, copies))
        return below, tuple(found)

    def products(self, term: Colour, others: list[Colour]) -> Iterable[int]:
        return self._multiply(term, others)


def _top(factor: Factor[int]) -> Top:
    return tuple(zip(factor.terms, factor.counts, strict=True))


def _copies(left: Polynomial, monomial: Callable[[T], Monomial], first: T, term: T) -> int | None:
    """Read a term's copies off a grouping, in which the greatest term has the monomial 1."""
    try:
        return left.get(times(monomial(term), monomial(first), -1), 0)
    except TooLargeError:
        return None


def _groupings(
    found: list[Polynomial] | None, monomial: Callable[[T], Monomial]
) -> list[Grouping[T]] | None:
    if found is None:
        return None
    return [Grouping(left[()], partial(_copies, left, monomial)) for left in found]


def _lifts(
    a: _FactorLevel, x: _FactorLevel, census: Census, guide: Guide
) -> Iterator[tuple[_FactorLevel, _FactorLevel]]:
    """Yield each split of the next level that goes on from a split of this one."""
    k, namer = a.k + 1, guide.namer
    whole = census.level(k).suited_to(min(len(a.table), len(x.table)))

    def of_level(moves: int) -> list[Grouping[Colour]] | None:
        found = guide.groupings(k, False, (sum(a.level.counts), sum(x.level.counts)), moves)
        return _groupings(found, lambda colour: namer.name(colour, k, a.names(namer)).monomial)

    def of_top(sides: Sequence[_Children], moves: int) -> list[Grouping[int]] | None:
        own, other = (sum(side.room.values()) for side in sides)
        found = guide.groupings(k, True, (own, other), moves)
        return _groupings(found, lambda child: a.names(namer)[child].monomial)

    def pairs(greatest: int) -> Iterator[tuple[Colour, Colour]]:
        cut, top = whole.colour(greatest)
        for i, j in a.pairs(cut):
            sides = _Children(a, i), _Children(x, j)
            for u, v in splits(lambda: Rest(dict(top)), *sides, a.pairs, partial(of_top, sides)):
                yield (i, _top(u)), (j, _top(v))

    for left, right in splits(whole.rest, _States(a, whole), _States(x, whole), pairs, of_level):
        table = np.empty((len(left.terms), len(right.terms)), np.int64)
        for falling, factor in (table[::-1, ::-1], left), (table.T[::-1, ::-1], right):
            for at, products in enumerate(factor.products):
                falling[at, : len(products)] = products
        yield (
            _FactorLevel(Level(left.terms[::-1], left.counts[::-1]), table, a),
            _FactorLevel(Level(right.terms[::-1], right.counts[::-1]), table.T.copy(), x),
        )


class Candidate(NamedTuple):
    """What may be the unroll of a factor."""

    unroll: Components
    twin: bool  # Whether the other factor has the same unroll.
    guess: Components  # What may be the other's, or else nothing.


def _guess(
    census: Census, guide: Guide, split: Sequence[_FactorLevel], side: int, levels: list[Level]
) -> Components:
    """Follow one way up for a few levels, in case the other side then shows its unroll too."""
    for _ in range(census.look_ahead(census.size // levels[0].counts[0])):
        if is_settled(*levels[-2:]):
            return unroll_of(levels)
        if not (split := next(_lifts(split[0], split[1], census, guide), ())):
            break
        levels.append(split[side].level)
    return {}


def candidates(census: Census, guide: Guide, size: int, stage: Stage) -> Iterator[Candidate]:
    """Yield one unroll of each unordered pair that may split a census, one side of this size."""
    table = np.zeros((1, 1), np.int64)
    start = _FactorLevel(ground(size), table), _FactorLevel(ground(census.size // size), table)
    path: list[tuple[Level, Level]] = []
    # Each entry: the splits of one level, and whether the sides are equal on all levels below.
    stack: list[tuple[Iterator[tuple[_FactorLevel, _FactorLevel]], bool]] = [(iter([start]), True)]
    while stack:
        stage.advance(0)
        options, tied = stack[-1]
        if (split := next(options, None)) is None:
            stack.pop()
            continue
        a, x = split
        if tied and a.level > x.level:
            continue
        tied = tied and a.level == x.level
        path[len(stack) - 1 :] = [(a.level, x.level)]
        for side in (0, 1):
            if len(path) > 1 and is_settled(path[-2][side], path[-1][side]):
                # No state is a child twice, and the product's all are once. So this side's are too.
                guess = _guess(
                    census, guide, split, 1 - side, [levels[1 - side] for levels in path]
                )
                yield Candidate(unroll_of([levels[side] for levels in path]), tied, guess)
                break
        else:
            stack.append((_lifts(a, x, census, guide), tied))
