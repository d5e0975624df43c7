"""Linear equations with positive coefficients, in whole numbers."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from math import gcd
from typing import TypeAlias

from dynalg._numbers.multiset import K
from dynalg._numbers.programs import Z3, Program
from dynalg._runtime.graphs import overlapping
from dynalg._runtime.watch import checkpoint

Constraint: TypeAlias = tuple[Mapping[int, int], int]  # {unknown: coefficient}, and their total.
Values: TypeAlias = dict[int, int]

_DEAD_ENDS = 256  # In a row, before Z3 is asked. They take about as long as a few of its answers.


def settle(
    rows: Sequence[tuple[Mapping[K, int], int]], values: dict[K, int]
) -> list[tuple[Mapping[K, int], int]] | None:
    """Add the forced unknowns to `values`. Return the open rows, or `None` on a conflict.

    This is unit propagation. A row is read again only when one of its unknowns has got a value,
    and short rows go first, so that a long one waits for a chain of them.
    """
    remaining = dict(enumerate(rows))
    queue = sorted([(len(row), at) for at, (row, _) in remaining.items()])
    waiting = set[int]()  # The open rows that are not in the queue.
    rows_of: dict[K, list[int]] = {}
    while queue:
        checkpoint()
        at = heapq.heappop(queue)[1]
        row, total = remaining[at]
        total -= sum([c * values[v] for v, c in row.items() if v in values])
        free = {v: c for v, c in row.items() if v not in values and c <= total}
        if total and (not free or total % gcd(*free.values())):
            return None
        if len(free) > 1:
            remaining[at] = free, total
        else:
            del remaining[at]
        for v in row:
            if v in free and len(free) > 1:
                rows_of.setdefault(v, []).append(at)
            elif v not in values:
                values[v] = total // free[v] if v in free else 0
                for other in waiting.intersection(rows_of.pop(v, ())):
                    waiting.remove(other)
                    heapq.heappush(queue, (len(remaining[other][0]), other))
        if len(free) > 1:
            waiting.add(at)
    return list(remaining.values())


def blocks(rows: Sequence[Constraint]) -> list[list[Constraint]]:
    """Split rows into groups that share no unknown."""
    return [[rows[at] for at in group] for group in overlapping([row for row, _ in rows])]


def whole_solutions(rows: Sequence[Constraint]) -> Iterator[Values]:
    """Yield every solution, in falling lexicographic order of the unknowns' values."""
    start: Values = {}
    remaining = settle(rows, start)
    if remaining is None:
        return
    z3, patience = Z3(), _DEAD_ENDS
    # Each entry: open rows, settled values, and a bound on the first open unknown.
    stack: list[tuple[list[Constraint], Values, int | None]] = [(remaining, start, None)]
    while stack:
        remaining, values, most = stack.pop()
        if not remaining:
            yield values
            patience = _DEAD_ENDS
            continue
        unknown = min([min(coefficients) for coefficients, _ in remaining])
        if most is None:
            most = min([total // row[unknown] for row, total in remaining if unknown in row])
        chosen = values | {unknown: most}
        below = settle(remaining, chosen)
        patience -= below is None
        if patience < 0 and below != []:  # Ask for the next value that can work.
            if (best := Program(z3, remaining).least({unknown: -1}, -most)) is None:
                continue
            most = best.get(unknown, 0)
            chosen = values | {unknown: most}
            below = settle(remaining, chosen)
        if most:
            stack.append((remaining, values, most - 1))
        if below is not None:
            stack.append((below, chosen, None))
