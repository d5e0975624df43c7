"""Which solver a question goes to."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dynalg._algebra.equation import Equation, Statement
from dynalg._algebra.forest import Forest
from dynalg._algebra.polynomial import Constant, Polynomial, forest_from, from_terms, terms_of
from dynalg._algebra.system import System
from dynalg._equations.common.domains import Domain, Restrictions, require_size, restricted
from dynalg._equations.general import Question
from dynalg._runtime.collector import paused
from dynalg._runtime.errors import InputError, NoSolution
from dynalg._runtime.messages import spelled
from dynalg._solving import deciding
from dynalg._solving.explain import Record
from dynalg._solving.outcomes import Empty, Outcome
from dynalg._solving.words import WordDivider


class Problem(NamedTuple):
    """P(X) = B, over one kind of value."""

    polynomial: Polynomial
    target: Constant
    unrolls: bool
    domain: Domain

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


def not_for_this_kind(option: str) -> InputError:
    """Return the error for an option that only P(X) = B has."""
    return InputError(f"{option} is only for P(X) = B: one equation, one unknown, a constant side")


def problem_of(
    statements: Sequence[Statement], names: tuple[str, ...], unrolls: bool, asked: Restrictions
) -> Problem | Question:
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
            return Problem(from_terms(varying[0]), b, unrolls, asked.domain(names[0]))
        if unrolls:
            raise InputError("solve_unrolls takes systems; for forests, use solve")
        if asked.max_size is not None:
            raise InputError(f"{spelled('max_size')} counts states, so it is not for forests")
        p = from_terms({m: forest_from(a) for m, a in varying[0].items()})
        return Problem(p, forest_from(b), False, Domain())
    if forests:
        raise not_for_this_kind("solving over forests")
    if unrolls:
        raise not_for_this_kind("--unrolls (solve_unrolls)")
    return Question(tuple(statements), names, asked)
