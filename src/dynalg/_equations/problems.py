"""The two kinds of problem, and the choice between them. Each can `decide` itself."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from dynalg._algebra.equation import Equation, Statement
from dynalg._algebra.forest import Forest
from dynalg._algebra.polynomial import Constant, Polynomial, forest_from, from_terms, terms_of
from dynalg._algebra.system import (
    System,
    as_system,
    cycles_of,
    from_parts,
    is_deferred,
    lazy_trees_of,
    parts_of,
)
from dynalg._equations.common.answers import Answers
from dynalg._equations.common.domains import Domain, Restrictions, require_size, restricted
from dynalg._equations.common.relations import Assignment, relation_of
from dynalg._equations.common.sizes import Sizes
from dynalg._runtime.caching import cached_property
from dynalg._runtime.collector import paused
from dynalg._runtime.errors import InputError, NoSolution
from dynalg._runtime.messages import spelled
from dynalg._solving import deciding
from dynalg._solving.explain import Record
from dynalg._solving.outcomes import Empty, Outcome
from dynalg._solving.words import WordDivider


class PolynomialProblem(NamedTuple):
    """P(X) = B, over one kind of value. It goes to `_solving`."""

    polynomial: Polynomial
    target: Constant
    unrolls: bool
    domain: Domain

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The name of its one unknown."""
        return self.polynomial.unknowns

    def __str__(self) -> str:
        over = " over unrolls" if self.unrolls else ""
        return f"{self.polynomial!r} = {self.target!r}{over}"

    def decide(self, record: Record | None = None) -> Outcome[Any]:
        """Run the solver."""
        p, b = self.polynomial, self.target
        try:
            with paused():
                if isinstance(b, Forest):
                    return deciding.over_forests(p, b, record)
                if not self.unrolls:
                    found = deciding.over_systems(p, b, WordDivider(), record)
                    if record and self.domain.connected:
                        record.remark(
                            "Every solution has the same trees, so a connected one would have "
                            "them all on one cycle."
                        )
                    return restricted(found, p.unknowns[0], self.domain)
                shortest = deciding.over_unrolls(p, b, WordDivider(), record)
                require_size(shortest.one().size, p.unknowns[0], self.domain)
                return shortest
        except NoSolution as proof:
            if record:
                record.conclude(f"No solution: {proof}.")
            return Empty(str(proof))


class GeneralProblem(NamedTuple):
    """Any other equations and inequalities over systems. They go to the planner."""

    statements: tuple[Statement, ...]
    unknowns: tuple[str, ...]
    asked: Restrictions

    def __str__(self) -> str:
        return "; ".join(map(repr, self.statements))

    def decide(self, record: Record | None = None) -> Outcome[Any]:
        """Choose the solvers. They go on only as far as later questions need."""
        from dynalg._equations.planner import Planner  # P(X) = B starts sooner without them.

        with paused():
            if reason := self._cheap_refusal():
                if record:
                    record.conclude(f"No solution: {reason}.")
                return Empty(reason)
            relations = list(map(relation_of, self.statements))
            domains = {name: self.asked.domain(name) for name in self.unknowns}
            divider = WordDivider()
            for side in [side for s in self.statements for side in (s.left, s.right)]:
                divider.expect(lazy_trees_of(as_system(terms_of(side).get((), 0))))
            answers = Planner(divider, record).plan(relations, domains)
        found = _Presented(self, answers)
        if record and found.first is None:
            record.conclude(f"No solution: {found.why}.")
        elif record and (values := answers.first):
            shown = [f"{name} = {from_parts(values[name])!r}" for name in self.unknowns]
            record.conclude(f"One solution is {'; '.join(shown)}.")
        return found

    def _cheap_refusal(self) -> str | None:
        """Before the trees of a network are found, try the sizes, and then the cycles."""
        from dynalg._equations.planner import Planner

        sides = [terms_of(side) for s in self.statements for side in (s.left, s.right)]
        if not any(is_deferred(a) for terms in sides for a in terms.values()):
            return None
        # Counting the states, and cutting the trees off, both respect sums and products.
        for image in (lambda system: System(system.size), cycles_of):
            relations = [relation_of(statement, image) for statement in self.statements]
            # Others may be harder with no trees to guide them.
            decided = [r for r in relations if r.has_constant_side and r.is_linear]
            domains = dict.fromkeys(self.unknowns, Domain())
            if (answers := Planner(WordDivider(), None).plan(decided, domains)).first is None:
                if image is cycles_of:
                    return f"on the cycles alone, {answers.why}"
                return f"no numbers of states for {', '.join(self.unknowns)} make the sizes agree"
        return None

    def holds(self, values: Mapping[str, System]) -> bool:
        """Test a value for each unknown, by their sizes first."""
        relations = list(map(relation_of, self.statements))
        sizes = {name: Domain(x.size, x.size) for name, x in values.items()}
        fits = all(self.asked.domain(name).admits(parts_of(x)) for name, x in values.items())
        if not fits or not Sizes(relations).allows(sizes):
            return False
        given, divider = {name: parts_of(x) for name, x in values.items()}, WordDivider()
        return all(r.allows(r.excess(given, divider)) for r in relations)


class _Presented(Outcome[Any]):
    """The planner's answers as users see them: systems for one unknown, and otherwise dicts."""

    def __init__(self, problem: GeneralProblem, answers: Answers) -> None:
        self._problem = problem
        self._answers = answers
        self.finite, self.is_search = answers.finite, answers.is_search

    def _solution(self, values: Assignment) -> Any:
        found = {name: from_parts(values[name]) for name in self._problem.unknowns}
        return found if len(found) > 1 else found.popitem()[1]

    @cached_property
    def first(self) -> Any:
        with paused():
            if (values := self._answers.first) is not None:
                return self._solution(values)
        self.why = self._answers.why
        if restrictions := str(self._problem.asked):
            self.why = f"with {restrictions}, {self.why}"
        return None

    def __iter__(self) -> Iterator[Any]:
        return map(self._solution, self._answers)

    def count(self) -> int | float:
        with paused():
            return self._answers.count()


Problem: TypeAlias = PolynomialProblem | GeneralProblem


def not_for_this_kind(option: str) -> InputError:
    """Return the error for an option that only P(X) = B has."""
    return InputError(f"{option} is only for P(X) = B: one equation, one unknown, a constant side")


def problem_of(
    statements: Sequence[Statement], names: tuple[str, ...], unrolls: bool, asked: Restrictions
) -> Problem:
    """Choose a solver, or refuse what none takes. Not all the unknowns need stand anywhere."""
    if not any(statement.unknowns for statement in statements):
        raise InputError("both sides are constant: X does not appear, or its coefficient is 0")
    sides = [terms_of(side) for s in statements for side in (s.left, s.right)]
    forests = any(isinstance(a, Forest) for terms in sides for a in terms.values()) or any(
        isinstance(side, Forest) for s in statements for side in (s.left, s.right)
    )
    varying = [terms for terms in sides if any(terms)]
    if len(statements) == len(names) == len(varying) == 1 and isinstance(statements[0], Equation):
        b = sides[sides[0] is varying[0]].get((), System(0))
        if (forests or unrolls) and any(asked.chosen):
            kind = "forests" if forests else "unrolls"
            raise InputError(f"an unknown over {kind} cannot be restricted, as to {asked}")
        if not forests:
            return PolynomialProblem(from_terms(varying[0]), b, unrolls, asked.domain(names[0]))
        if unrolls:
            raise InputError("solve_unrolls takes systems; for forests, use solve")
        if asked.max_size is not None:
            raise InputError(f"{spelled('max_size')} counts states, so it is not for forests")
        p = from_terms({m: forest_from(a) for m, a in varying[0].items()})
        return PolynomialProblem(p, forest_from(b), False, Domain())
    if forests:
        raise not_for_this_kind("solving over forests")
    if unrolls:
        raise not_for_this_kind("--unrolls (solve_unrolls)")
    return GeneralProblem(tuple(statements), names, asked)
