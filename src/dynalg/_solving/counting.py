"""Count the whole solutions of linear equations, with no list of them."""

import heapq
from collections.abc import Sequence
from typing import TypeAlias

from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._solving.linear import Constraint
from dynalg._trees.integers import shares

# The ways to reach each state: the rows that are in use, each with what its unknowns add up to.
_States: TypeAlias = dict[frozenset[tuple[int, int]], int]
_Column: TypeAlias = list[tuple[int, int]]  # An unknown's rows, with its coefficient in each.

_FEW = 32  # Values of an unknown that are tried in turn. More are chosen by binary digits.
_STATE_DIGITS = 30  # What one row of one state counts against the limit on results.


def count_solutions(rows: Sequence[Constraint]) -> int:
    """Add up each row as in column addition, counting the ways to reach each set of carries.

    Every unknown gets its lowest digit, which must give the lowest digit of each total, and so on.
    The carries stay within the sums of the coefficients, so the time is linear in the digits.
    """
    if len(rows) == 1 and len(rows[0][0]) == 2:
        (n, m), total = rows[0][0].values(), rows[0][1]
        found = shares(total, n, total, m, total)
        return max(0, -((found.start - found.stop) // found.step))
    columns, totals = _columns(rows), [total for _, total in rows]
    last = {at: column for column in columns for at, _ in column}
    widest = max([min([totals[at] // c for at, c in column]) for column in columns])
    base, digits = (2, max(totals).bit_length()) if widest > _FEW else (max(totals) + 1, 1)
    states: _States = {frozenset(): 1}
    for _ in range(digits):
        for column in columns:
            ending = [at for at, _ in column if last[at] is column]
            states = _chosen(states, column, ending, totals, base)
            require("result", sum(map(len, states)) * _STATE_DIGITS, "counting")
        totals = [total // base for total in totals]
    return states.get(frozenset(), 0)


def _columns(rows: Sequence[Constraint]) -> list[_Column]:
    """Order the unknowns so that few rows are in use at once: finish the shortest of those next."""
    unplaced: dict[int, _Column] = {}
    for at, (row, _) in enumerate(rows):
        for unknown, coefficient in row.items():
            unplaced.setdefault(unknown, []).append((at, coefficient))
    columns, done = [], set[int]()
    queue = sorted([(True, len(row), at) for at, (row, _) in enumerate(rows)])
    while queue:
        if (at := heapq.heappop(queue)[2]) not in done:
            done.add(at)
            for unknown in [unknown for unknown in rows[at][0] if unknown in unplaced]:
                columns.append(unplaced.pop(unknown))
                for other, _ in columns[-1]:
                    heapq.heappush(queue, (False, len(rows[other][0]), other))
    return columns


def _chosen(
    states: _States, column: _Column, ending: list[int], totals: list[int], base: int
) -> _States:
    """Give one unknown each digit, and carry in the rows that have no later unknown."""
    following: _States = {}
    for state, ways in states.items():
        checkpoint()
        before = dict(state)
        most = min([(totals[at] - before.get(at, 0)) // c for at, c in column])
        for digit in range(min(base - 1, most) + 1):
            sums = before | {at: before.get(at, 0) + digit * c for at, c in column}
            if all((totals[at] - sums[at]) % base == 0 for at in ending):
                for at in ending:
                    sums[at] //= base
                key = frozenset([pair for pair in sums.items() if pair[1]])
                following[key] = following.get(key, 0) + ways
    return following
