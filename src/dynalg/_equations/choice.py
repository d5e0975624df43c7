"""Which solver an equation goes to."""

from typing import NamedTuple

from dynalg._algebra.equation import Equation
from dynalg._algebra.forest import Forest
from dynalg._algebra.polynomial import Constant, Polynomial, forest_from, over_forests
from dynalg._algebra.system import System
from dynalg._runtime.collector import paused
from dynalg._runtime.errors import InputError, NoSolution
from dynalg._solving import deciding
from dynalg._solving.explain import Record
from dynalg._solving.outcomes import Outcome, Refuted
from dynalg._solving.words import WordDivider


class Problem(NamedTuple):
    """An equation as its solver takes it: P(X) = B, over one kind of value."""

    polynomial: Polynomial
    target: Constant
    unrolls: bool

    def decide(self, record: Record | None = None) -> Outcome:
        """Run the solver."""
        p, b = self.polynomial, self.target
        try:
            with paused():
                if isinstance(b, Forest):
                    return deciding.over_forests(p, b, record)
                solver = deciding.over_unrolls if self.unrolls else deciding.over_systems
                return solver(p, b, WordDivider(), record)
        except NoSolution as proof:
            if record:
                record.remark(f"No solution: {proof}.")
            return Refuted(str(proof))


def problem_of(equation: Equation, unrolls: bool = False) -> Problem:
    """Put the unknown on the left, or refuse an equation that no solver takes."""
    p, b = equation.left, equation.right
    if isinstance(b, Polynomial) and b.degree:
        p, b = b, p
    if not isinstance(p, Polynomial) or not p.degree:
        raise InputError("both sides are constant: X does not appear, or its coefficient is 0")
    if isinstance(b, Polynomial):
        if b.degree:
            raise InputError("X stands on both sides; only P(X) = B, with B constant, is supported")
        b = b.coefficients.get(0, System(0))
    if not over_forests(p) and not isinstance(b, Forest):
        return Problem(p, b, unrolls)
    if unrolls:
        raise InputError("solve_unrolls takes systems; for forests, use solve")
    forests = {i: forest_from(a) for i, a in p.coefficients.items()}
    return Problem(Polynomial(forests), forest_from(b), False)
