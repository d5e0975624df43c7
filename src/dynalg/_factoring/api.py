"""Factorisation. The method and its proof are in docs/how-it-works.md."""

from collections.abc import Callable, Iterator

from dynalg._algebra.system import System, SystemLike, as_system
from dynalg._factoring.listing import factorisations_of
from dynalg._factoring.roots import as_power
from dynalg._factoring.search import irreducible_factors, pairs_of, quotients, splits_of
from dynalg._runtime.collector import paused
from dynalg._runtime.errors import InputError
from dynalg._runtime.naming import public
from dynalg._runtime.watch import Limited, within
from dynalg._solving.words import WordDivider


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
    return Limited(pairs_of(_nonzero(B, time_limit)), time_limit)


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
        return b.size > 1 and as_power(b)[1] == 1 and next(splits_of(b), None) is None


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
        LimitError: If time or room runs out before the answer is complete. Its `partial` lists
            the irreducible factors that had been split off, smallest first and with repeats.

    Example:
        >>> from dynalg import C
        >>> factor(C(60))
        [C3, C4, C5]
    """
    with within(time_limit), paused():
        return irreducible_factors(_nonzero(B))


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
    return Limited(factorisations_of(_nonzero(B, time_limit)), time_limit)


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
    return Limited((a for a in found if any(quotients(large, a, divider))), time_limit)


def divisors_of(b: System, is_wanted: Callable[[int], bool] = bool) -> Iterator[System]:
    """Yield those divisors of a system other than 0 whose sizes are wanted."""
    if is_wanted(1):
        yield System(1)
    seen, later = set(), []
    for split in splits_of(b, is_wanted=is_wanted):
        if is_wanted(split.size):
            for a in split.smaller():
                if a not in seen:
                    seen.add(a)
                    yield a
        if split.size**2 < b.size and is_wanted(b.size // split.size):
            later.append(split)
    for split in sorted(later, key=lambda split: -split.size):
        for y in split.larger():
            if y not in seen:
                seen.add(y)
                yield y
    if b.size > 1 and is_wanted(b.size):
        yield b


def _nonzero(value: SystemLike, seconds: float | None = None) -> System:
    with within(seconds):
        system = as_system(value)
    if not system:
        raise InputError(
            "0 has no factorisation, and no list of divisors: it is 0 times any system"
        )
    return system
