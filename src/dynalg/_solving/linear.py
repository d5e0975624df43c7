"""Linear equations with positive coefficients, in whole numbers."""

import heapq
from collections.abc import Iterator, Mapping, Sequence
from math import gcd
from typing import Any, TypeAlias

from dynalg._runtime.digits import from_digits, to_digits
from dynalg._runtime.errors import LimitError
from dynalg._runtime.extras import need
from dynalg._runtime.graphs import overlapping
from dynalg._runtime.watch import checkpoint, seconds_left
from dynalg._trees.multiset import K

Constraint: TypeAlias = tuple[Mapping[int, int], int]  # {unknown: coefficient}, and their total.
Values: TypeAlias = dict[int, int]

_DEAD_ENDS = 256  # In a row, before Z3 is asked. They take about as long as a few of its answers.
_LONGEST_WAIT = 2**31 - 1  # Milliseconds; Z3 takes no more.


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
    z3, patience = _Z3(), _DEAD_ENDS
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
            most = z3.greatest(remaining, unknown, most)
            if most is None:
                continue
            chosen = values | {unknown: most}
            below = settle(remaining, chosen)
        if most:
            stack.append((remaining, values, most - 1))
        if below is not None:
            stack.append((below, chosen, None))


class _Z3:
    """Z3, imported on first use, in a context of its own so that threads do not share one."""

    def __init__(self) -> None:
        self._context: Any = None

    def greatest(self, rows: Sequence[Constraint], unknown: int, most: int) -> int | None:
        """Return the unknown's greatest value up to `most` in any solution."""
        z3 = need("z3", "z3", "the integer problem in this equation")
        self._context = context = self._context or z3.Context()

        def number(value: int) -> Any:
            return z3.IntVal(to_digits(value), context)

        names = {v: z3.Int(f"n{v}", context) for coefficients, _ in rows for v in coefficients}
        solver = z3.SimpleSolver(ctx=context)
        solver.add([name >= 0 for name in names.values()])
        for row, total in rows:
            solver.add(z3.Sum([number(c) * names[v] for v, c in row.items()]) == number(total))

        def attempt(low: int, high: int) -> int | None:
            solver.push()
            solver.add(names[unknown] >= number(low), names[unknown] <= number(high))
            found = _is_satisfiable(z3, solver)
            value = from_digits(solver.model()[names[unknown]].as_string()) if found else None
            solver.pop()
            return value

        best = attempt(0, most)
        reach = 1  # The answer is usually near the bound, so gallop down from it, then bisect.
        while best is not None and best < most:
            low = max(most - reach + 1, (best + most + 2) // 2)
            better = attempt(low, most)
            best, most = (best, low - 1) if better is None else (better, most)
            reach *= 4
        return best


def _is_satisfiable(z3: Any, solver: Any) -> bool:
    checkpoint()
    if (seconds := seconds_left()) is not None:
        solver.set("timeout", min(int(seconds * 1000) + 2, _LONGEST_WAIT))
    verdict = solver.check()
    if verdict == z3.unknown:
        checkpoint()
        reason = solver.reason_unknown()
        if "interrupt" in reason or "cancel" in reason:
            raise KeyboardInterrupt  # Z3 catches Ctrl-C itself, and time had not run out.
        raise LimitError(f"the integer solver stopped ({reason}), with the question still open")
    return bool(verdict == z3.sat)
