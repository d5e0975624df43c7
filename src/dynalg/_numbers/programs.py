"""Integer programs: linear equations over the natural numbers, with any signs, solved by Z3."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from importlib.util import find_spec
from typing import Any, Generic, NamedTuple, TypeAlias

from dynalg._numbers.multiset import K
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import from_digits, to_digits
from dynalg._runtime.errors import LimitError
from dynalg._runtime.extras import need
from dynalg._runtime.watch import POLL_SECONDS, checkpoint

_MOST_EFFORT = 2**31 - 1  # Z3 takes no more.
_VALUE = re.compile(r"\(define-fun n(\d+) \(\) Int\s+(\d+)\)")


class Bound(NamedTuple, Generic[K]):
    """The claim that a weighted sum of variables is from `low` to `high`."""

    weights: Mapping[K, int]
    low: int | None = None
    high: int | None = None


Clause: TypeAlias = Sequence[Bound[K]]  # At least one of them holds.


def weighted_sum(weights: Mapping[K, int], values: Mapping[K, int]) -> int:
    """Add up a row at a solution."""
    return sum([weights.get(v, 0) * n for v, n in values.items()])


def has_z3() -> bool:
    """Tell whether the optional package is installed."""
    return find_spec("z3") is not None


class Z3:
    """Z3, imported on first use, in a context of its own so that threads do not share one."""

    @cached_property
    def module(self) -> Any:
        return need("z3", "z3", "the integer problem in this equation")

    @cached_property
    def context(self) -> Any:
        return self.module.Context()


class Program(Generic[K]):
    """Rows that each add up to a total. A solution leaves out the variables that are 0."""

    def __init__(
        self, z3: Z3, rows: Sequence[tuple[Mapping[K, int], int]], variables: Iterable[K] = ()
    ) -> None:
        """More `variables` may be given, which stand in no row."""
        self._z3 = z3.module
        self._solver = z3.module.SimpleSolver(ctx=z3.context)
        self.variables = list(dict.fromkeys([*variables, *[v for row, _ in rows for v in row]]))
        self._names = {v: f"n{at}" for at, v in enumerate(self.variables)}
        lines = [f"(declare-const {n} Int)(assert (>= {n} 0))" for n in self._names.values()]
        lines += [f"(assert (= {self._sum(row)} {numeral(total)}))" for row, total in rows]
        self._solver.from_string("\n".join(lines))

    def _sum(self, weights: Mapping[K, int]) -> str:
        return (
            f"(+ 0 {' '.join([f'(* {numeral(c)} {self._names[v]})' for v, c in weights.items()])})"
        )

    def _claim(self, bound: Bound[K]) -> str:
        sides = [numeral(n) if n is not None else "" for n in bound[1:]]
        return f"(<= {sides[0]} {self._sum(bound.weights)} {sides[1]})"

    def solution(self, *clauses: Clause[K], effort: int = 0) -> dict[K, int] | None:
        """Return a solution that also meets some clauses, if there is one.

        With an `effort`, in Z3's own steps, `None` may also mean that none was found in so many.
        """
        self._solver.push()
        try:
            texts = [" ".join(map(self._claim, clause)) for clause in clauses]
            self._solver.from_string("".join([f"(assert (or false {text}))" for text in texts]))
            if not is_satisfiable(self._z3, self._solver, effort):
                return None
            return {self.variables[at]: n for at, n in _model(self._solver).items()}
        finally:
            self._solver.pop()

    def is_refuted(self, effort: int) -> bool:
        """Try to prove that there is no solution, in so many of Z3's steps."""
        return is_satisfiable(self._z3, self._solver, effort) is False

    def least(
        self,
        weights: Mapping[K, int],
        low: int,
        high: int | None = None,
        *clauses: Clause[K],
        effort: int = 0,
    ) -> dict[K, int] | None:
        """Return a solution with the least weighted sum from `low` to `high`.

        With an `effort` for each try at a better one, it is only a small sum.
        """
        best = self.solution([Bound(weights, low, high)], *clauses)
        reach = 1  # The answer is usually near the bound, so gallop up from it, then bisect.
        while best is not None and low < (value := weighted_sum(weights, best)):
            probe = min(low + reach - 1, (low + value - 1) // 2)
            better = self.solution([Bound(weights, low, probe)], *clauses, effort=effort)
            best, low = (best, probe + 1) if better is None else (better, low)
            reach *= 4
        return best

    def greatest(self, weights: Mapping[K, int]) -> int:
        """Return the greatest weighted sum, of which there must be one."""
        most = 0
        while (beyond := self.solution([Bound(weights, 2 * most + 1)])) is not None:
            most = weighted_sum(weights, beyond)
        top = self.least({v: -c for v, c in weights.items()}, -2 * most)
        return weighted_sum(weights, top or {})

    def each(self, known: dict[K, int], *clauses: Clause[K]) -> Iterator[dict[K, int]]:
        """Yield a known solution, and then every other that meets some clauses.

        Two solutions differ in some variable, which splits their region in two with one in each.
        """
        yield known
        regions: list[tuple[dict[K, int], dict[tuple[K, bool], Clause[K]]]] = [(known, {})]
        while regions:
            known, walls = regions.pop()
            differs = [Bound({v: 1}, None, n - 1) for v, n in known.items()]
            differs.append(Bound(dict.fromkeys(self.variables, 1), sum(known.values()) + 1))
            if (other := self.solution(*clauses, *walls.values(), differs)) is not None:
                yield other
                v = next(v for v in [*known, *other] if known.get(v) != other.get(v))
                lower, upper = sorted([known, other], key=lambda values: values.get(v, 0))
                regions += [
                    (lower, walls | {(v, False): [Bound({v: 1}, None, lower.get(v, 0))]}),
                    (upper, walls | {(v, True): [Bound({v: 1}, lower.get(v, 0) + 1)]}),
                ]


def attempt(z3: Z3, variables: int, claims: Sequence[str], effort: int) -> dict[int, int] | bool:
    """Try to satisfy any claims about the integers n0, n1, ... in so many of Z3's steps.

    Return their values, or else whether there may be some.
    """
    solver = z3.module.SimpleSolver(ctx=z3.context)
    lines = [f"(declare-const n{at} Int)" for at in range(variables)]
    solver.from_string("".join(lines + [f"(assert {claim})" for claim in claims]))
    verdict = is_satisfiable(z3.module, solver, effort)
    return _model(solver) if verdict else verdict is None


def _model(solver: Any) -> dict[int, int]:
    pairs = _VALUE.findall(solver.model().sexpr())
    return dict(sorted([(int(at), from_digits(n)) for at, n in pairs if n != "0"]))


def numeral(value: int) -> str:
    """Write an integer for Z3."""
    return to_digits(value) if value >= 0 else f"(- {to_digits(-value)})"


def is_satisfiable(z3: Any, solver: Any, effort: int = 0) -> bool | None:
    """Ask Z3, under the time limit. Only with an `effort` may it give up, which is `None`.

    Z3 reports its own timeout and Ctrl-C alike. So it works in a thread, and this one stops it.
    """
    checkpoint()
    solver.set(ctrl_c=False, rlimit=min(effort, _MOST_EFFORT))
    with ThreadPoolExecutor(1) as aside:
        future = aside.submit(solver.check)
        try:
            while not wait([future], POLL_SECONDS).done:
                checkpoint()
        finally:
            while not future.done():
                solver.interrupt()
                wait([future], POLL_SECONDS)
    if (verdict := future.result()) != z3.unknown:
        return bool(verdict == z3.sat)
    if effort:
        return None
    reason = solver.reason_unknown()
    raise LimitError(f"the integer solver stopped ({reason}), with the question still open")
