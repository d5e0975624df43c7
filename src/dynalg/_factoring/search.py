"""The search for factors, by rising size.

Splitting the census proposes a factor's unroll, `Lengths` its cycles, and dividing decides.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cmp_to_key, partial
from math import isqrt
from typing import NamedTuple

from dynalg._algebra.polynomial import X
from dynalg._algebra.system import System, from_parts, large_form_of, parts_of
from dynalg._arrays.summaries import image_sizes
from dynalg._factoring.array_census import ArrayCensus
from dynalg._factoring.census import Census
from dynalg._factoring.guide import Guide
from dynalg._factoring.images import may_split
from dynalg._factoring.lengths import Lengths
from dynalg._factoring.lifting import candidates
from dynalg._factoring.roots import as_power
from dynalg._factoring.tree_census import TreeCensus
from dynalg._numbers import integers
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError, NoSolution
from dynalg._runtime.watch import Stage, handing_over
from dynalg._solving.deciding import over_systems, over_unrolls
from dynalg._solving.outcomes import Regroupings
from dynalg._solving.words import WordDivider
from dynalg._trees.components import cyclic_states


class Split(NamedTuple):
    """A divisor with all its quotients. Those may be very many, and are listed only on demand."""

    divisor: System
    quotients: Regroupings
    quotient: System  # One of them.
    twin: bool  # Whether they have the divisor's unroll, and so each has a `Split` too.

    @property
    def size(self) -> int:
        """The size of the smaller side."""
        return min(self.divisor.size, self.quotient.size)

    def pairs(self) -> Iterator[tuple[System, System]]:
        """Yield the pairs that no other `Split` gives, each in order."""
        for y in self.quotients:
            if in_order(self.divisor, y):
                yield self.divisor, y
            elif not self.twin:
                yield y, self.divisor

    def smaller(self) -> Iterator[System]:
        """Yield the systems on the smaller side, or on both if their sizes are equal."""
        if self.divisor.size == self.size:
            yield self.divisor
        if self.quotient.size == self.size and not self.twin:
            yield from self.quotients

    def larger(self) -> Iterable[System]:
        """Return the systems on the larger side, where the sizes differ."""
        return self.quotients if self.divisor.size == self.size else [self.divisor]


def in_order(a: System, y: System) -> bool:
    """Compare two systems as `System.sort_key` does, which is slow for large ones."""
    if a.size != y.size:
        return a.size < y.size
    return a is y or a.sort_key() <= y.sort_key()


def quotients(b: System, a: System, divider: WordDivider) -> Iterator[System]:
    """Yield each X with a·X = b."""
    try:
        found = over_systems(a * X, b, divider)
    except NoSolution:
        return
    yield from found


def pairs_of(b: System) -> Iterator[tuple[System, System]]:
    """Yield each pair of factors once."""
    for split in splits_of(b):
        yield from split.pairs()


def irreducible_factors(b: System, splits: Iterator[Split] | None = None) -> list[System]:
    """Return one factorisation. An error that cuts it short has the factors found, as `partial`.

    A caller that will go on with ``splits_of(b)`` gives a copy of that search, to share its start.
    """
    found: list[System] = []
    try:
        with handing_over(lambda: _sorted(found)):
            for factor, power in _split_off(b, splits):
                found += [factor] * power
    except LimitError as stop:
        if found:
            stop.args = (
                f"{stop}, after {counted(len(found), 'irreducible factor')} had been split off",
            )
        raise
    return _sorted(found)


def _split_off(rest: System, splits: Iterator[Split] | None = None) -> Iterator[tuple[System, int]]:
    """Yield irreducible factors by rising size, each with a power. One may come again."""
    power, least = 1, 2
    while rest.size > 1:
        rest, degree = as_power(rest)
        power *= degree
        if splits is None or degree > 1:
            splits = splits_of(rest, least)
        # A factor of the least size is irreducible, and the rest has no smaller one.
        split, splits = next(splits, None), None
        if split is None:
            yield rest, power
            return
        factor, rest = _sorted([split.divisor, split.quotient])
        least = factor.size
        yield factor, power


def _sorted(systems: list[System]) -> list[System]:
    def compare(a: System, y: System) -> int:
        return -1 if in_order(a, y) else 1

    return sorted(systems, key=cmp_to_key(compare))


def splits_of(
    b: System, least: int = 2, is_wanted: Callable[[int], bool] = bool
) -> Iterator[Split]:
    """Yield the splits into factors of `least` states or more, one of which has a wanted size."""
    size = least
    try:
        sizes = [d for d in integers.divisors(b.size, isqrt(b.size)) if d >= least]
        sizes = [d for d in sizes if is_wanted(d) or is_wanted(b.size // d)]
        form = large_form_of(b)
        if sizes and form:
            images = image_sizes(form)
            sizes = [d for d in sizes if may_split(images, d)]
        if not sizes:
            return
        census = _census_of(b)
        guide, is_first = Guide(census), True
        guide.learn(partial(_root_census, b, census))
        lengths, divider = Lengths(b.cycles()), WordDivider()
        with Stage("factoring", len(sizes), "sizes") as stage:
            for size in sizes:
                for unroll, twin, guess in candidates(census, guide, size, stage):
                    divider.suggest([u for u, _ in guess])
                    try:
                        other = parts_of(over_unrolls(from_parts(unroll) * X, b, divider).one())
                    except NoSolution:
                        continue
                    for a in map(from_parts, lengths.assign(min(unroll, other, key=cyclic_states))):
                        stage.advance(0)
                        try:
                            found = over_systems(a * X, b, divider)
                        except NoSolution:
                            continue
                        y = next(iter(found))
                        if is_first:
                            guide.learn(partial(_factor_censuses, a, y))
                            is_first = False
                        yield Split(a, found, y, twin)
                stage.advance()
    except LimitError as stop:
        raise LimitError(
            f"{stop}; in a system of {counted(b.size, 'state')}, the search had covered every "
            f"factor of fewer than {counted(size, 'state')}"
        ) from None


def _census_of(b: System) -> Census:
    form = large_form_of(b, with_rings=True)
    return ArrayCensus(form) if form else TreeCensus(parts_of(b))


def _root_census(b: System, own: Census) -> list[tuple[Census, int]]:
    root, power = as_power(b)
    return [(own if power == 1 else _census_of(root), power)]


def _factor_censuses(a: System, y: System) -> list[tuple[Census, int]]:
    factors: Counter[System] = Counter()
    for factor, power in [*_split_off(a), *_split_off(y)]:
        factors[factor] += power
    return [(_census_of(factor), power) for factor, power in factors.items()]
