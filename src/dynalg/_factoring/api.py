"""Factorisation. The method and its proof are in docs/how-it-works.md."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import count, islice, tee
from math import isqrt

from dynalg._algebra.polynomial import X
from dynalg._algebra.system import (
    System,
    SystemLike,
    as_system,
    from_parts,
    large_form_of,
    parts_of,
)
from dynalg._arrays.summaries import image_sizes
from dynalg._factoring.array_census import ArrayCensus
from dynalg._factoring.images import may_split
from dynalg._factoring.lengths import Lengths
from dynalg._factoring.lifting import candidates
from dynalg._factoring.tree_census import TreeCensus
from dynalg._numbers import integers
from dynalg._runtime.collector import paused
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError, LimitError, NoSolution
from dynalg._runtime.naming import public
from dynalg._runtime.watch import Limited, Stage, within
from dynalg._solving.deciding import over_systems, over_unrolls
from dynalg._solving.words import WordDivider
from dynalg._trees.components import cyclic_states

_STALE_PAIRS = 12  # So many may give nothing new, for each that does.
_FEW_COPIES, _EARLY_PAIRS = 16, 2000  # Past those copies, so many pairs are factored first.


@public
def factor_pairs(
    B: SystemLike, *, time_limit: float | None = None
) -> Iterator[tuple[System, System]]:
    """Find every way to write B as a product of two systems other than 1.

    No polynomial bound is known for this search.

    Args:
        B: A system, a table, a network or an integer.
        time_limit: The most seconds to spend on all items together, or `None` for no limit.

    Yields:
        Each unordered pair (A, Y) with A·Y = B, once. The smaller factor comes first, and pairs
        come by its size.

    Raises:
        InputError: If B is 0, which is a multiple of everything.
        LimitError: If time or room runs out before the answer is complete.

    Example:
        >>> from dynalg import C
        >>> list(factor_pairs(2 * C(2)))
        [(2, C2), (C2, C2)]
    """
    return Limited(_pairs(_nonzero(B, time_limit)), time_limit)


@public
def is_irreducible(B: SystemLike, *, time_limit: float | None = None) -> bool:
    """Tell whether B has two or more states and is no product of smaller systems.

    That is weaker than being prime: 2 divides C2·C2, but not C2.

    Args:
        B: A system, a table, a network or an integer.
        time_limit: The most seconds to spend, or `None` for no limit.

    Returns:
        The answer, which is proved either way. 0 and 1 are not irreducible.

    Raises:
        LimitError: If time or room runs out before the answer is complete.

    Example:
        >>> from dynalg import C
        >>> is_irreducible(C(4)), is_irreducible(C(6))
        (True, False)
    """
    with within(time_limit), paused():
        b = as_system(B)
        return b.size > 1 and next(_pairs(b), None) is None


@public
def factor(B: SystemLike, *, time_limit: float | None = None) -> list[System]:
    """Write B as a product of irreducible systems. There may be other ways: see `factorisations`.

    Args:
        B: A system, a table, a network or an integer.
        time_limit: The most seconds to spend, or `None` for no limit.

    Returns:
        The factors, smallest first and with repeats. For 1 the list is empty.

    Raises:
        InputError: If B is 0, which is a multiple of everything.
        LimitError: If time or room runs out before the answer is complete.

    Example:
        >>> from dynalg import C
        >>> factor(C(60))
        [C3, C4, C5]
    """
    with within(time_limit), paused():
        rest, found = _nonzero(B), list[System]()
        try:
            # A factor of the least size is irreducible, and the rest has no smaller one.
            while pair := next(_pairs(rest, found[-1].size if found else 2), None):
                found.append(pair[0])
                rest = pair[1]
        except LimitError as stop:
            if not found:
                raise
            raise LimitError(
                f"{stop}, after {counted(len(found), 'irreducible factor')} had been split off"
            ) from None
    return sorted([*found, rest], key=System.sort_key) if rest != 1 else []


@public
def factorisations(B: SystemLike, *, time_limit: float | None = None) -> Iterator[list[System]]:
    """Find every way to write B as a product of irreducible systems.

    Args:
        B: A system, a table, a network or an integer.
        time_limit: The most seconds to spend on all items together, or `None` for no limit.

    Yields:
        Each list of factors once, smallest factor first. The first list is that of `factor`.

    Raises:
        InputError: If B is 0, which is a multiple of everything.
        LimitError: If time or room runs out before the answer is complete.

    Example:
        >>> from dynalg import C
        >>> list(factorisations(2 * C(2)))
        [[2, C2], [C2, C2]]
    """
    return Limited(_factorisations(_nonzero(B, time_limit)), time_limit)


@public
def divisors(B: SystemLike, *, time_limit: float | None = None) -> Iterator[System]:
    """Find every system A for which A·X = B has a solution.

    Args:
        B: A system, a table, a network or an integer.
        time_limit: The most seconds to spend on all items together, or `None` for no limit.

    Yields:
        Each divisor once, by rising size, from 1 to B.

    Raises:
        InputError: If B is 0, which is a multiple of everything.
        LimitError: If time or room runs out before the answer is complete.

    Example:
        >>> from dynalg import C
        >>> list(divisors(2 * C(2)))
        [1, 2, C2, 2C2]
    """
    return Limited(divisors_of(_nonzero(B, time_limit)), time_limit)


@public
def common_divisors(
    A: SystemLike, B: SystemLike, *, time_limit: float | None = None
) -> Iterator[System]:
    """Find every system that divides both A and B. There may be no greatest one.

    Args:
        A: A system, a table, a network or an integer.
        B: Another.
        time_limit: The most seconds to spend on all items together, or `None` for no limit.

    Yields:
        Each common divisor once, by rising size.

    Raises:
        InputError: If both are 0.
        LimitError: If time or room runs out before the answer is complete.

    Example:
        >>> from dynalg import C
        >>> list(common_divisors(2 * C(2), 2 * C(6)))
        [1, 2, C2, 2C2]
    """
    with within(time_limit):
        small, large = sorted([as_system(A), as_system(B)], key=lambda system: system.size)
    if not small:
        return divisors(large, time_limit=time_limit)
    divider = WordDivider()
    found = divisors_of(small, lambda size: large.size % size == 0)
    return Limited((a for a in found if any(_quotients(large, a, divider))), time_limit)


def divisors_of(b: System, is_wanted: Callable[[int], bool] = bool) -> Iterator[System]:
    """Yield those divisors of a system other than 0 whose sizes are wanted."""
    yield from [System(1)] * is_wanted(1)
    seen, larger = set(), {b} - {System(1)}
    for a, y in _pairs(b, is_wanted=is_wanted):
        larger.add(y)
        if a not in seen and is_wanted(a.size):
            seen.add(a)
            yield a
    yield from sorted([y for y in larger - seen if is_wanted(y.size)], key=System.sort_key)


def _nonzero(value: SystemLike, seconds: float | None = None) -> System:
    with within(seconds):
        system = as_system(value)
    if not system:
        raise InputError(
            "0 has no factorisation, and no list of divisors: it is 0 times any system"
        )
    return system


def _quotients(b: System, a: System, divider: WordDivider) -> Iterator[System]:
    try:
        found = over_systems(a * X, b, divider)
    except NoSolution:
        return
    yield from found


def _pairs(
    b: System, least: int = 2, is_wanted: Callable[[int], bool] = bool
) -> Iterator[tuple[System, System]]:
    """Yield the pairs of factors of `least` states or more, one of which has a wanted size.

    Splitting the census proposes a factor's unroll, `Lengths` its cycles, and dividing decides.
    """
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
        census = ArrayCensus(form) if form else TreeCensus(parts_of(b))
        lengths, divider = Lengths(b.cycles()), WordDivider()
        with Stage("factoring", len(sizes), "sizes") as stage:
            for size in sizes:
                for unroll, twin, guess in candidates(census, size, stage):
                    divider.suggest([u for u, _ in guess])
                    try:
                        other = parts_of(over_unrolls(from_parts(unroll) * X, b, divider).one())
                    except NoSolution:
                        continue
                    for a in map(from_parts, lengths.assign(min(unroll, other, key=cyclic_states))):
                        stage.advance(0)
                        for y in _quotients(b, a, divider):
                            if _in_order(a, y):
                                yield a, y
                            elif not twin:  # Twins are met the other way round too.
                                yield y, a
                stage.advance()
    except LimitError as stop:
        raise LimitError(
            f"{stop}; in a system of {counted(b.size, 'state')}, the search had covered every "
            f"factor of fewer than {counted(size, 'state')}"
        ) from None


def _in_order(a: System, y: System) -> bool:
    return a.size < y.size if a.size != y.size else a.sort_key() <= y.sort_key()


def _factorisations(b: System) -> Iterator[list[System]]:
    first = factor(b)
    yield first
    if len(first) < 2:
        return
    pairs, early = tee(_pairs(b))
    seen, factors = {tuple(first)}, cache(factor)
    # With many copies of a component, the search in order has long dead ends. Some come sooner.
    patience = _STALE_PAIRS
    for a, y in islice(early, _EARLY_PAIRS * (max(parts_of(b).values()) > _FEW_COPIES)):
        if (way := tuple(sorted(factors(a) + factors(y), key=System.sort_key))) not in seen:
            seen.add(way)
            patience += _STALE_PAIRS
            yield list(way)
        elif not (patience := patience - 1):
            break
    del early
    atoms = _Atoms(b, pairs)
    taken: list[System] = []
    stack = [atoms.dividing(b, System(1))]
    while stack:
        if (step := next(stack[-1], None)) is None:
            stack.pop()
            continue
        atom, rest = step
        taken[len(stack) - 1 :] = [atom]
        if not atoms.is_irreducible(rest):
            stack.append(atoms.dividing(rest, atom))
        elif _in_order(atom, rest) and (*taken, rest) not in seen:
            yield [*taken, rest]


class _Atoms:
    """The irreducible factors of a system, by rising size, found only as far as they are needed.

    A factor's factors are factors too, so beside that one search there are only divisions.
    """

    def __init__(self, b: System, pairs: Iterator[tuple[System, System]]) -> None:
        self._divisors = (a for pair in pairs for a in pair if a.size**2 <= b.size)
        self._reached = 1  # The size that the search has come to.
        self._found: list[System] = []
        self._irreducible: dict[System, bool] = {}
        self._met: set[System] = set()
        self._divider = WordDivider()

    def dividing(self, rest: System, least: System) -> Iterator[tuple[System, System]]:
        """Yield each one from `least` on that divides a factor, with a quotient no smaller."""
        for atom in self._up_to(isqrt(rest.size)):
            if rest.size % atom.size == 0 and _in_order(least, atom):
                yield from ((atom, y) for y in _quotients(rest, atom, self._divider))

    def is_irreducible(self, divisor: System) -> bool:
        if divisor not in self._irreducible:
            self._irreducible[divisor] = next(self.dividing(divisor, System(1)), None) is None
        return self._irreducible[divisor]

    def _up_to(self, most: int) -> Iterator[System]:
        for at in count():
            while at == len(self._found) and self._reached <= most:
                if (a := next(self._divisors, None)) is None:
                    return
                self._reached = a.size
                if a not in self._met and self.is_irreducible(a):
                    self._found.append(a)
                self._met.add(a)
            if at == len(self._found) or self._found[at].size > most:
                return
            yield self._found[at]
