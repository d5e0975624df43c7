"""Count the whole solutions of linear equations, with no list of them.

There is one step: write an unknown as digit + base·rest, and try each digit. A table holds the
ways to reach each list of remainders of the rows. Every order of such steps gives the count, and
they differ in the size of the table. docs/several-seeds.md has an example.
"""

import heapq
from collections.abc import Container, Mapping, Sequence
from math import gcd, lcm

from dynalg._numbers.integers import coprime_base, exponents_over, shares
from dynalg._numbers.linear import Constraint
from dynalg._numbers.remainders import Column, Plan, Remainders
from dynalg._runtime.limits import limits, require
from dynalg._runtime.watch import checkpoint

LONGEST_TABLE = 1 << 18  # Of the ways to make each total of a group: some 20 MB at most.
_SMALL_PRIMES = (2, 3, 5, 7)  # Other factors of the coefficients are found by gcds alone.


def count_solutions(rows: Sequence[Constraint], most: Mapping[int, int] | None = None) -> int:
    """Follow several plans, always the one that looks nearest to its end.

    Coefficients may be negative if `most` is given, which no unknown of a solution may pass.
    """
    if most is None and len(rows) == 1 and len(rows[0][0]) == 2:
        (n, m), total = rows[0][0].values(), rows[0][1]
        found = shares(total, n, total, m, total)
        return max(0, -((found.start - found.stop) // found.step))
    columns = _columns(rows)
    if most is None:
        most = {v: min([rows[at][1] // c for at, c in columns[v].items()]) for v in columns}
    most = {v: most[v] for v in columns}
    tables = [_by_groups(rows, columns, most)]
    by_bits, by_primes = _by_bits(most), _by_primes(columns, most)
    tables.append(Remainders(rows, columns, most, by_primes))
    if by_bits != by_primes:
        tables.append(Remainders(rows, columns, most, by_bits))
    while True:
        table = min(tables, key=lambda table: table.outlook())
        if table.is_done:
            return table.count()
        table.advance()
        if table.size > limits.result and len(tables) > 1:
            tables.remove(table)
        else:
            require("result", table.size, "counting")


def _columns(rows: Sequence[Constraint]) -> dict[int, Column]:
    """Order the unknowns so that few rows are in use at once: finish the shortest of those next."""
    unplaced: dict[int, Column] = {}
    for at, (row, _) in enumerate(rows):
        for unknown, coefficient in row.items():
            unplaced.setdefault(unknown, {})[at] = coefficient
    columns, done = dict[int, Column](), set[int]()
    queue = sorted([(True, len(row), at) for at, (row, _) in enumerate(rows)])
    while queue:
        at = heapq.heappop(queue)[2]
        if at not in done:
            done.add(at)
            for unknown in [unknown for unknown in rows[at][0] if unknown in unplaced]:
                columns[unknown] = unplaced.pop(unknown)
                for other in columns[unknown]:
                    heapq.heappush(queue, (False, len(rows[other][0]), other))
    return columns


def _by_groups(
    rows: Sequence[Constraint], columns: Mapping[int, Column], most: Mapping[int, int]
) -> Remainders:
    """Finish each group before the next. This suits small totals, and long chains of rows.

    Unknowns whose columns are multiples of one column form a group, and only its total matters.
    """
    groups: dict[frozenset[tuple[int, int]], dict[int, int]] = {}
    for v, column in columns.items():
        factor = gcd(*column.values())
        direction = frozenset([(at, c // factor) for at, c in column.items()])
        groups.setdefault(direction, {})[v] = factor
    merged = [(dict(row), total) for row, total in rows]
    most, coins = dict(most), dict[int, list[int]]()
    for direction, factors in groups.items():
        unit = gcd(*factors.values())
        greatest = sum([most[v] * factor for v, factor in factors.items()]) // unit
        for at, c in direction:
            if min(rows[at][0].values()) > 0:
                greatest = min(greatest, max(0, rows[at][1]) // (c * unit))
        if len(factors) > 1 and 0 < greatest <= LONGEST_TABLE:
            leader = min(factors)
            coins[leader] = [factor // unit for factor in factors.values()]
            most[leader] = greatest
            for at, c in direction:
                for v in factors:
                    del merged[at][0][v]
                merged[at][0][leader] = c * unit
    columns = _columns(merged)
    return Remainders(merged, columns, most, _in_turn(columns, most, coins), coins)


def _in_turn(
    columns: Mapping[int, Column], most: Mapping[int, int], groups: Container[int]
) -> Plan:
    """Take a group's total in one step, and any other unknown bit by bit."""
    later: dict[int, int] = {}  # The gcd of each row's coefficients after the unknown at hand.
    backwards: Plan = []
    for v in reversed(list(columns)):
        checkpoint()
        # The rows fix the unknown modulo this, so that digit is no choice. At 0 they fix all of it.
        fixed = lcm(*[later.get(at, 0) // gcd(later.get(at, 0), c) for at, c in columns[v].items()])
        base = fixed
        if fixed == 0 or v in groups:
            base = most[v] + 1
        backwards += [(v, 2)] * (most[v] // base).bit_length()
        if base > 1 and most[v]:
            backwards.append((v, base))
        for at, c in columns[v].items():
            later[at] = gcd(later.get(at, 0), c)
    return backwards[::-1]


def _by_bits(most: Mapping[int, int]) -> Plan:
    """Take the lowest bit of every unknown, and so on, as in column addition.

    The carries stay within the sums of the coefficients, so the time is linear in the digits.
    """
    plan: Plan = []
    for place in range(max(most.values()).bit_length()):
        checkpoint()
        plan += [(v, 2) for v in most if most[v].bit_length() > place]
    return plan


def _by_primes(columns: Mapping[int, Column], most: Mapping[int, int]) -> Plan:
    """Bring the columns' common factors up to their lcm, a prime at a time, and then take bits.

    Where the factors are cycle lengths, the carries then stay within the numbers of unknowns.
    """
    most = dict(most)
    factors = {v: gcd(*column.values()) for v, column in columns.items()}
    primes = coprime_base([*factors.values(), *_SMALL_PRIMES])
    exponents = {v: exponents_over(primes, factor) for v, factor in factors.items()}
    plan: Plan = []
    for prime in reversed(primes):
        for power in range(max([own[prime] for own in exponents.values()])):
            checkpoint()
            for v in most:
                if most[v] and exponents[v][prime] <= power:
                    plan.append((v, prime))
                    most[v] //= prime
    return plan + _by_bits(most)
