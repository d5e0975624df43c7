"""Count the whole solutions of linear equations, with no list of them."""

import heapq
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from dynalg._numbers.integers import shares
from dynalg._numbers.linear import Constraint
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint

# The ways to reach each state: the rows that are in use, each with what its unknowns add up to.
_States: TypeAlias = dict[frozenset[tuple[int, int]], int]
_Column: TypeAlias = list[tuple[int, int]]  # An unknown's rows, with its coefficient in each.

_FEW = 32  # Values of an unknown that are tried in turn. More are chosen by binary digits.
_STATE_DIGITS = 30  # What one row of one state counts against the limit on results.


def count_solutions(rows: Sequence[Constraint], most: Mapping[int, int] | None = None) -> int:
    """Add up each row as in column addition, counting the ways to reach each set of carries.

    Every unknown gets its lowest digit, which must give the lowest digit of each total, and so on.
    The carries stay within the sums of the coefficients, so the time is linear in the digits.
    Coefficients may be negative if `most` is given, which no unknown of a solution may pass.
    """
    if most is None and len(rows) == 1 and len(rows[0][0]) == 2:
        (n, m), total = rows[0][0].values(), rows[0][1]
        found = shares(total, n, total, m, total)
        return max(0, -((found.start - found.stop) // found.step))
    columns, totals = _columns(rows), [total for _, total in rows]
    most = most or {v: min([totals[at] // c for at, c in column]) for v, column in columns.items()}
    widest = max([most[v] for v in columns])
    beyond = 1 + max([abs(n) + sum([abs(c) * most[v] for v, c in row.items()]) for row, n in rows])
    base, digits = (2, widest.bit_length()) if widest > _FEW else (beyond, 1)
    last = {at: v for v, column in columns.items() for at, _ in column}
    states: _States = {frozenset(): 1}
    for _ in range(digits):
        # What the higher digits, and this digit of the later unknowns, can add to each row.
        spare = [[0, 0] for _ in rows]
        for v, column in columns.items():
            for at, c in column:
                spare[at][c > 0] += c * most[v]
        for v, column in columns.items():
            for at, c in column:
                spare[at][c > 0] -= c * (most[v] % base)
            windows = [(totals[at] - spare[at][1], totals[at] - spare[at][0]) for at, _ in column]
            ending = [at for at, _ in column if last[at] == v]
            states = _chosen(states, column, windows, min(base - 1, most[v]), ending, totals, base)
            require("result", sum(map(len, states)) * _STATE_DIGITS, "counting")
        totals, most = [n // base for n in totals], {v: n // base for v, n in most.items()}
    return states.get(frozenset([pair for pair in enumerate(totals) if pair[1]]), 0)


def _columns(rows: Sequence[Constraint]) -> dict[int, _Column]:
    """Order the unknowns so that few rows are in use at once: finish the shortest of those next."""
    unplaced: dict[int, _Column] = {}
    for at, (row, _) in enumerate(rows):
        for unknown, coefficient in row.items():
            unplaced.setdefault(unknown, []).append((at, coefficient))
    columns, done = dict[int, _Column](), set[int]()
    queue = sorted([(True, len(row), at) for at, (row, _) in enumerate(rows)])
    while queue:
        if (at := heapq.heappop(queue)[2]) not in done:
            done.add(at)
            for unknown in [unknown for unknown in rows[at][0] if unknown in unplaced]:
                columns[unknown] = unplaced.pop(unknown)
                for other, _ in columns[unknown]:
                    heapq.heappush(queue, (False, len(rows[other][0]), other))
    return columns


def _chosen(
    states: _States,
    column: _Column,
    windows: list[tuple[int, int]],
    most: int,
    ending: list[int],
    totals: list[int],
    base: int,
) -> _States:
    """Give one unknown each digit that keeps its rows in their windows. Rows that end carry."""
    following: _States = {}
    for state, ways in states.items():
        checkpoint()
        before = dict(state)
        low, high = 0, most
        for (at, c), window in zip(column, windows, strict=True):
            first, last = [end - before.get(at, 0) for end in window[:: 1 if c > 0 else -1]]
            low, high = max(low, -(-first // c)), min(high, last // c)
        for digit in range(low, high + 1):
            sums = before | {at: before.get(at, 0) + digit * c for at, c in column}
            if all((totals[at] - sums[at]) % base == 0 for at in ending):
                for at in ending:
                    sums[at] //= base
                key = frozenset([pair for pair in sums.items() if pair[1]])
                following[key] = following.get(key, 0) + ways
    return following
