"""Which solver a question goes to."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dynalg._algebra.equation import Equation, Statement
from dynalg._algebra.forest import Forest
from dynalg._algebra.monomial import in_order
from dynalg._algebra.polynomial import Constant, Polynomial, forest_from, from_terms, terms_of
from dynalg._algebra.system import System
from dynalg._equations.general import Question
from dynalg._runtime.collector import paused
from dynalg._runtime.digits import brief, counted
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
    max_size: int | None

    def decide(self, record: Record | None = None) -> Outcome[Any]:
        """Run the solver."""
        p, b = self.polynomial, self.target
        try:
            with paused():
                if isinstance(b, Forest):
                    return deciding.over_forests(p, b, record)
                solver = deciding.over_unrolls if self.unrolls else deciding.over_systems
                found = solver(p, b, WordDivider(), record)
                if self.max_size is not None and (size := found.one().size) > self.max_size:
                    raise NoSolution(
                        f"{p.unknowns[0]} needs {counted(size, 'state')}, and at most "
                        f"{brief(self.max_size)} were allowed"
                    )
                return found
        except NoSolution as proof:
            if record:
                record.conclude(f"No solution: {proof}.")
            return Empty(str(proof))


def not_for_this_kind(option: str) -> InputError:
    """Return the error for an option that only P(X) = B has."""
    return InputError(f"{option} is only for P(X) = B: one equation, one unknown, a constant side")


def problem_of(
    statements: Sequence[Statement], others: Sequence[str], unrolls: bool, max_size: int | None
) -> Problem | Question:
    """Choose a solver, or refuse what none takes. `others` are unknowns that need not stand."""
    names = in_order([*others, *[name for s in statements for name in s.unknowns]])
    if not any(statement.unknowns for statement in statements):
        raise InputError("both sides are constant: X does not appear, or its coefficient is 0")
    sides = [terms_of(side) for s in statements for side in (s.left, s.right)]
    forests = any(isinstance(a, Forest) for terms in sides for a in terms.values()) or any(
        isinstance(side, Forest) for s in statements for side in (s.left, s.right)
    )
    varying = [terms for terms in sides if any(terms)]
    if len(statements) == len(names) == len(varying) == 1 and isinstance(statements[0], Equation):
        b = sides[sides[0] is varying[0]].get((), System(0))
        if not forests:
            return Problem(from_terms(varying[0]), b, unrolls, max_size)
        if unrolls:
            raise InputError("solve_unrolls takes systems; for forests, use solve")
        if max_size is not None:
            raise InputError(f"{spelled('max_size')} counts states, so it is not for forests")
        p = from_terms({m: forest_from(a) for m, a in varying[0].items()})
        return Problem(p, forest_from(b), False, None)
    if forests:
        raise not_for_this_kind("solving over forests")
    if unrolls:
        raise not_for_this_kind("--unrolls (solve_unrolls)")
    return Question(tuple(statements), names, max_size)
