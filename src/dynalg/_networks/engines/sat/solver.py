"""An incremental SAT solver that polls the time limit."""

from collections.abc import Sequence
from typing import Any

from dynalg._runtime.extras import need
from dynalg._runtime.watch import checkpoint

_PROPAGATIONS = 1 << 20  # Between two polls.
TRUE_LITERAL = 1


class Solver:
    """Literals are as in DIMACS: a variable's number, or its negative."""

    def __init__(self, purpose: str) -> None:
        """`purpose` is for the message, if the optional package is missing."""
        self._glucose: Any = need("pysat.solvers", "networks", purpose).Solver(name="glucose4")
        self.add = self._glucose.add_clause
        self.add([TRUE_LITERAL])
        self._variables = TRUE_LITERAL

    def close(self) -> None:
        """Free the solver's memory."""
        self._glucose.delete()

    def fresh(self, count: int) -> range:
        """Return new variables."""
        self._variables += count
        return range(self._variables - count + 1, self._variables + 1)

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        """Tell whether the clauses can all hold, together with some literals."""
        verdict: bool | None = None
        while verdict is None:
            checkpoint()
            self._glucose.prop_budget(_PROPAGATIONS)
            verdict = self._glucose.solve_limited(assumptions, expect_interrupt=True)
        return verdict

    def true_among(self, variables: Sequence[int]) -> list[int]:
        """After a "yes", return the places of those variables that are true in the solution."""
        model = self._glucose.get_model()  # It stops at the last variable that a clause has.
        return [at for at, v in enumerate(variables) if v <= len(model) and model[v - 1] > 0]

    def core(self) -> list[int]:
        """After a "no", return some of the assumptions that are enough for it."""
        return list(self._glucose.get_core() or ())
