"""How many copies of each candidate an unknown has: equations in numbers, with positive weights."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import count
from math import prod
from typing import NamedTuple, TypeAlias

from dynalg._equations.answers import Answers
from dynalg._equations.relations import Assignment
from dynalg._solving.counting import count_solutions
from dynalg._solving.linear import Constraint, Values, blocks, settle, whole_solutions
from dynalg._solving.seeds import combinations
from dynalg._trees.components import Component
from dynalg._trees.integers import capped_power, floor_root, whole_solution

Term: TypeAlias = tuple[tuple[int, int], ...]  # Variables in order, each with its exponent.
Row: TypeAlias = tuple[Mapping[Term, int], int]  # The weighted terms add up to the total.


class Variable(NamedTuple):
    """The number of copies of a component in an unknown."""

    name: str
    component: Component
    most: int


class Copies(Answers):
    """The solutions of some rows. Numbers past the `variables` are slacks, which those settle."""

    def __init__(
        self, names: Sequence[str], variables: Sequence[Variable], rows: Sequence[Row], why: str
    ) -> None:
        self._names = names
        self._variables = variables
        self._rows = rows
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
        """Give values to variables, the greatest first, until the rows that are left are linear."""
        stack: list[tuple[Sequence[Row], Values, int | None]] = [(self._rows, {}, None)]
        while stack:
            given, values, last = stack.pop()
            if last is not None and values[last]:
                stack.append((given, values | {last: values[last] - 1}, last))
            rows = _simplified(given, values)
            if rows is None:
                continue
            nonlinear = {
                v for row, _ in rows for term in row if not _is_linear(term) for v, _ in term
            }
            if nonlinear:
                variable, most = self._tightest(rows, nonlinear)
                stack.append((rows, values | {variable: most}, variable))
            else:
                yield values, blocks([({t[0][0]: c for t, c in row.items()}, n) for row, n in rows])

    def _tightest(self, rows: Sequence[Row], nonlinear: set[int]) -> tuple[int, int]:
        """Choose a variable from the shortest row that has one, and bound it."""
        most = {v: self._variables[v].most for v in nonlinear}
        for row, total in rows:
            for ((v, k), *others), weight in row.items():
                if v in nonlinear and not others:
                    most[v] = min(most[v], floor_root(total // weight, k))
        choices = []
        for row, total in rows:
            present = {v for term in row for v, _ in term}
            choices += [(not total, len(present), most[v], v) for v in present & nonlinear]
        variable = min(choices)[-1]
        return variable, most[variable]


def _is_linear(term: Term) -> bool:
    return len(term) == 1 == term[0][1]


def _substituted(row: Row, values: Values) -> Row:
    weights, total = row
    terms: dict[Term, int] = {}
    for term, weight in weights.items():
        if weight := weight * prod(
            [capped_power(values[v], k, total) for v, k in term if v in values]
        ):
            rest = tuple([factor for factor in term if factor[0] not in values])
            terms[rest] = terms.get(rest, 0) + weight
    return terms, total - terms.pop((), 0)


def _simplified(rows: Sequence[Row], values: Values) -> list[Row] | None:
    """`settle` the rows with each term as an unknown, and solve those left with one variable.

    The rows in which those variables stand go round again.
    """
    kept: dict[int, Row] = {}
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
