"""A rule as two irredundant sums of products, for on and for off (Minato, 1992; Morreale, 1970).

A *cube* is a list of literals, as in DIMACS. A truth table is an integer with a bit for each row.
"""

from collections.abc import Sequence
from functools import cache

from dynalg._networks.model.circuit import Circuit
from dynalg._networks.model.encoding import Simulator, Step

_MOST_READ = 20  # Its truth table has 128 KiB.

Cubes = list[list[int]]


class _TooManyCubesError(Exception):
    pass


def covers(
    circuit: Circuit, gate: int, bits: Sequence[int], variables: Sequence[int], most: int
) -> tuple[Cubes, Cubes] | None:
    """Cover where a gate on some bits is on, and where off, unless that takes over `most` cubes."""
    if len(bits) > _MOST_READ:
        return None

    def between(least: int, greatest: int, n: int) -> tuple[Cubes, int]:
        """Cover all of one set and no more than another. Also return the set that is covered."""
        nonlocal most
        if not least:
            return [], 0
        if greatest == _everywhere(n):
            if (most := most - 1) < 0:
                raise _TooManyCubesError
            return [[]], greatest
        half, lower = 1 << n - 1, _everywhere(n - 1)
        need_off, need_on = least & lower, least >> half
        may_off, may_on = greatest & lower, greatest >> half
        off, got_off = between(need_off & ~may_on, may_off, n - 1)
        on, got_on = between(need_on & ~may_off, may_on, n - 1)
        either, got = between(need_off & ~got_off | need_on & ~got_on, may_off & may_on, n - 1)
        last = variables[n - 1]
        cubes = [[-last, *cube] for cube in off] + [[last, *cube] for cube in on] + either
        return cubes, got_off | got | (got_on | got) << half

    n = len(bits)
    columns = dict(zip(bits, _columns(n), strict=True))
    holds = Simulator(Step(circuit, {0: gate})).planes(columns, _everywhere(n))[0]
    fails = holds ^ _everywhere(n)
    try:
        return between(holds, holds, n)[0], between(fails, fails, n)[0]
    except _TooManyCubesError:
        return None


@cache
def _everywhere(n: int) -> int:
    return (1 << (1 << n)) - 1


@cache
def _columns(n: int) -> list[int]:
    """The truth table of each of n variables."""
    if not n:
        return []
    half = 1 << n - 1
    return [column | column << half for column in _columns(n - 1)] + [_everywhere(n - 1) << half]
