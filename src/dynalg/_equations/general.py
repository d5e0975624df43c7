"""Any equations and inequalities over systems, and their solutions as users see them."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from dynalg._algebra.equation import Statement
from dynalg._algebra.polynomial import terms_of
from dynalg._algebra.system import System, as_system, from_parts, lazy_trees_of, parts_of
from dynalg._equations.common.answers import Answers
from dynalg._equations.common.domains import Domain, Restrictions
from dynalg._equations.common.relations import Assignment, relation_of
from dynalg._equations.common.sizes import Sizes
from dynalg._runtime.caching import cached_property
from dynalg._runtime.collector import paused
from dynalg._solving.explain import Record
from dynalg._solving.outcomes import Outcome
from dynalg._solving.words import WordDivider


class Question(NamedTuple):
    """Statements that must all hold."""

    statements: tuple[Statement, ...]
    names: tuple[str, ...]
    asked: Restrictions

    def decide(self, record: Record | None = None) -> "Found":
        """Choose the solvers. They go on only as far as later questions need."""
        from dynalg._equations.planner import Planner  # P(X) = B starts sooner without them.

        with paused():
            relations = list(map(relation_of, self.statements))
            domains = {name: self.asked.domain(name) for name in self.names}
            divider = WordDivider()
            for side in [side for s in self.statements for side in (s.left, s.right)]:
                divider.expect(lazy_trees_of(as_system(terms_of(side).get((), 0))))
            answers = Planner(divider, record).plan(relations, domains)
        found = Found(self, answers)
        if record and found.first is None:
            record.conclude(f"No solution: {found.why}.")
        elif record and (values := answers.first):
            shown = [f"{name} = {from_parts(values[name])!r}" for name in self.names]
            record.conclude(f"One solution is {'; '.join(shown)}.")
        return found

    def holds(self, values: Mapping[str, System]) -> bool:
        """Test a value for each unknown, by their sizes first."""
        relations = list(map(relation_of, self.statements))
        sizes = {name: Domain(x.size, x.size) for name, x in values.items()}
        fits = all(self.asked.domain(name).admits(parts_of(x)) for name, x in values.items())
        if not fits or not Sizes(relations).allows(sizes):
            return False
        given, divider = {name: parts_of(x) for name, x in values.items()}, WordDivider()
        return all(r.allows(r.excess(given, divider)) for r in relations)


class Found(Outcome[Any]):
    """The solutions of a question: systems if it has one unknown, and otherwise dicts."""

    def __init__(self, question: Question, answers: Answers) -> None:
        self._question = question
        self._answers = answers
        self.finite, self.is_search = answers.finite, answers.is_search

    def _solution(self, values: Assignment) -> Any:
        found = {name: from_parts(values[name]) for name in self._question.names}
        return found if len(found) > 1 else found.popitem()[1]

    @cached_property
    def first(self) -> Any:
        with paused():
            if (values := self._answers.first) is not None:
                return self._solution(values)
        self.why = self._answers.why
        if restrictions := str(self._question.asked):
            self.why = f"with {restrictions}, {self.why}"
        return None

    def __iter__(self) -> Iterator[Any]:
        return map(self._solution, self._answers)

    def count(self) -> int | float:
        with paused():
            return self._answers.count()
