"""Count the whole solutions of linear equations, with no list of them."""

from collections.abc import Sequence

from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._solving.linear import Constraint
from dynalg._trees.integers import shares

_FEW = (
    32  # Values of an unknown that are tried in turn. More are chosen one binary digit at a time.
)
_STATE_DIGITS = 30  # What one row of one state counts against the limit on results.


def count_solutions(rows: Sequence[Constraint]) -> int:
    """Choose the lowest digit of every unknown, and count the ways to each remainder.

    Each remainder must then be a multiple of the base, and is divided by it. The remainders stay
    within the sums of the coefficients, so the time is linear in the digits of the totals.
    """
    if len(rows) == 1 and len(rows[0][0]) == 2:
        (n, m), total = rows[0][0].values(), rows[0][1]
        found = shares(total, n, total, m, total)
        return max(0, -((found.start - found.stop) // found.step))
    columns: dict[int, list[tuple[int, int]]] = {}
    for at in sorted(range(len(rows)), key=lambda at: len(rows[at][0])):  # Short rows end early.
        for unknown, coefficient in rows[at][0].items():
            columns.setdefault(unknown, []).append((at, coefficient))
    last = {at: unknown for unknown, column in columns.items() for at, _ in column}
    totals = tuple(total for _, total in rows)
    widest = max([min([totals[at] // c for at, c in column]) for column in columns.values()])
    base, digits = (2, max(totals).bit_length()) if widest > _FEW else (max(totals) + 1, 1)
    states = {totals: 1}
    for _ in range(digits):
        for unknown, column in columns.items():
            ending = [at for at, _ in column if last[at] == unknown]
            states = _chosen(states, column, ending, base)
            require("result", len(states) * len(rows) * _STATE_DIGITS, "counting")
    return states.get((0,) * len(rows), 0)


def _chosen(
    states: dict[tuple[int, ...], int], column: list[tuple[int, int]], ending: list[int], base: int
) -> dict[tuple[int, ...], int]:
    """Give one unknown each digit, and carry in the rows that have no later unknown."""
    following: dict[tuple[int, ...], int] = {}
    for state, ways in states.items():
        checkpoint()
        for digit in range(min(base - 1, *[state[at] // c for at, c in column]) + 1):
            left = list(state)
            for at, coefficient in column:
                left[at] -= digit * coefficient
            if all(left[at] % base == 0 for at in ending):
                for at in ending:
                    left[at] //= base
                key = tuple(left)
                following[key] = following.get(key, 0) + ways
    return following
