"""How many copies of each candidate an unknown has: equations in numbers, with positive weights."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import count
from math import prod
from typing import NamedTuple, TypeAlias

from dynalg._equations.common.answers import Answers
from dynalg._equations.common.relations import Assignment
from dynalg._equations.constant.returning import ReturnCounts
from dynalg._numbers.counting import count_solutions
from dynalg._numbers.integers import capped_power, floor_root, whole_solution
from dynalg._numbers.linear import Constraint, Values, blocks, settle, whole_solutions
from dynalg._solving.seeds import combinations
from dynalg._trees.components import Component

Term: TypeAlias = tuple[tuple[int, int], ...]  # Variables in order, each with its exponent.
CopyEquation: TypeAlias = tuple[Mapping[Term, int], int]  # The weighted terms add up to the total.
_Case: TypeAlias = tuple[
    Sequence[CopyEquation], Values, int
]  # With the number of return counts chosen.


class Variable(NamedTuple):
    """The number of copies of a component in an unknown."""

    name: str
    component: Component
    most: int


class Copies(Answers):
    """The solutions of some rows. Numbers past the `variables` are slacks, which those settle."""

    def __init__(
        self,
        names: Sequence[str],
        variables: Sequence[Variable],
        rows: Sequence[CopyEquation],
        why: str,
        returns: Sequence[ReturnCounts] = (),
    ) -> None:
        self._names = names
        self._variables = variables
        self._rows = rows
        self._returns = returns
        self.why = why

    def __iter__(self) -> Iterator[Assignment]:
        for settled, groups in self._linear_cases():
            if all(next(whole_solutions(group), None) is not None for group in groups):
                for chosen in combinations([partial(whole_solutions, group) for group in groups]):
                    values: Assignment = {name: {} for name in self._names}
                    chosen |= settled
                    for at, (name, component, _) in enumerate(self._variables):
                        if chosen[at]:
                            values[name][component] = chosen[at]
                    yield values

    def count(self) -> int:
        return sum([prod(map(count_solutions, groups)) for _, groups in self._linear_cases()])

    def _linear_cases(self) -> Iterator[tuple[Values, list[list[Constraint]]]]:
        """Split into cases until the rows that are left are linear."""
        stack: list[Iterator[_Case]] = [iter([(self._rows, {}, 0)])]
        while stack:
            if (case := next(stack[-1], None)) is None:
                stack.pop()
            elif (rows := _simplified(case[0], values := case[1])) is None:
                continue
            elif all(_is_linear(term) for row, _ in rows for term in row):
                yield values, blocks([({t[0][0]: c for t, c in row.items()}, n) for row, n in rows])
            else:
                stack.append(self._split(rows, values, case[2]))

    def _split(self, rows: Sequence[CopyEquation], values: Values, used: int) -> Iterator[_Case]:
        """Choose a variable's value or, if every row has many, the unknowns' next counts."""
        nonlinear = {v for row, _ in rows for term in row if not _is_linear(term) for v, _ in term}
        variable, most, company = self._tightest(rows, nonlinear)
        for at, returns in enumerate(
            self._returns[used:] if company > len(self._names) else (), used
        ):
            if (points := returns.cases(values)) is not None:
                for point in points:
                    sums: list[CopyEquation] = [
                        ({((v, 1),): c for v, c in returns.weights[x].items()}, n)
                        for x, n in point.items()
                    ]
                    yield [*sums, *rows], dict(values), at + 1
                return
        yield from ((rows, values | {variable: n}, used) for n in range(most, -1, -1))

    def _tightest(self, rows: Sequence[CopyEquation], nonlinear: set[int]) -> tuple[int, int, int]:
        """Choose a variable from the shortest row with one. Add its bound and that row's length."""
        most = {v: self._variables[v].most for v in nonlinear}
        for row, total in rows:
            for ((v, k), *others), weight in row.items():
                if v in nonlinear and not others:
                    most[v] = min(most[v], floor_root(total // weight, k))
        choices = []
        for row, total in rows:
            present = {v for term in row for v, _ in term}
            choices += [(not total, len(present), most[v], v) for v in present & nonlinear]
        _, company, _, variable = min(choices)
        return variable, most[variable], company


def _is_linear(term: Term) -> bool:
    return len(term) == 1 == term[0][1]


def _substituted(row: CopyEquation, values: Values) -> CopyEquation:
    weights, total = row
    terms: dict[Term, int] = {}
    for term, weight in weights.items():
        if weight := weight * prod(
            [capped_power(values[v], k, total) for v, k in term if v in values]
        ):
            rest = tuple([factor for factor in term if factor[0] not in values])
            terms[rest] = terms.get(rest, 0) + weight
    return terms, total - terms.pop((), 0)


def _simplified(rows: Sequence[CopyEquation], values: Values) -> list[CopyEquation] | None:
    """`settle` the rows with each term as an unknown, and solve those left with one variable.

    The rows in which those variables stand go round again.
    """
    kept: dict[int, CopyEquation] = {}
    rows_of: dict[int, list[int]] = {}
    places = count()
    while rows:
        solved, forced = list[int](), dict[Term, int]()
        remaining = settle([_substituted(row, values) for row in rows], forced)
        if remaining is None:
            return None
        for terms, total in [*remaining, *[({term: 1}, n) for term, n in forced.items()]]:
            kept[at := next(places)] = terms, total
            for variable in (present := {v for term in terms for v, _ in term}):
                rows_of.setdefault(variable, []).append(at)
            if len(present) == 1 and variable not in values:
                number = whole_solution({term[0][1]: c for term, c in terms.items()}, total)
                if number is None:
                    return None
                values[variable] = number
                solved.append(variable)
        rows = [kept.pop(at) for v in solved for at in rows_of.pop(v) if at in kept]
    return list(kept.values())
