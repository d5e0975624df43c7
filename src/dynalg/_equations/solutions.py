"""The set of solutions of one equation."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, Generic, Literal, TypeVar, cast, final

import numpy as np

from dynalg._algebra.equation import Equation
from dynalg._algebra.forest import Forest
from dynalg._algebra.polynomial import Operand, Polynomial, is_readable
from dynalg._algebra.system import System, operand
from dynalg._equations.choice import Problem, problem_of
from dynalg._runtime.errors import InputError, LimitError, MissingExtraError
from dynalg._runtime.watch import Limited, within
from dynalg._solving.deciding import unique_to_depth
from dynalg._solving.explain import Record
from dynalg._solving.outcomes import Outcome

V = TypeVar("V", System, Forest)

_DISPLAY_SECONDS = 2.0  # How long a notebook's display may work.
_DISPLAYED = 5


@final
class Solutions(Generic[V]):
    """The solutions of an equation, from `solve`. Nothing is computed until it is asked for.

    It is true if there is a solution. Iteration yields each one once, and ``in`` tests a
    candidate. Each question, and each iteration, has the whole time limit to itself, and raises
    `LimitError` if that is not enough.
    """

    __module__ = "dynalg"

    def __init__(
        self, polynomial: Operand, target: Operand, time_limit: float | None, unrolls: bool = False
    ) -> None:
        with within(time_limit):
            self._problem = problem_of(Equation(polynomial, target), unrolls)
        self._seconds = time_limit
        self._outcome: Outcome | None = None

    @property
    def polynomial(self) -> Polynomial:
        """The side of the equation that holds the unknown."""
        return self._problem.polynomial

    @property
    def target(self) -> V:
        """The constant side of the equation."""
        return cast(V, self._problem.target)

    @property
    def unique_to_depth(self) -> int | None:
        """For forests, the depth at which the solution is cut: below it, anything may grow.

        It is `None` for systems, and where an integer coefficient settles X to every depth.
        """
        return unique_to_depth(self.polynomial)

    def _decided(self) -> Outcome:
        if self._outcome is None:
            with within(self._seconds):
                self._outcome = self._problem.decide()
        return self._outcome

    def __bool__(self) -> bool:
        return self.reason is None

    @property
    def reason(self) -> str | None:
        """Why there is no solution, or `None` if there is one."""
        return self._decided().reason

    def one(self, prefer: Literal["most", "fewest"] | None = None) -> V:
        """Return a solution, or raise `NoSolution` with the reason.

        With one seed it is the paper's, which has the most components. `prefer` asks for one
        with the most or the fewest components, for any polynomial.
        """
        if prefer not in (None, "most", "fewest"):
            raise InputError(f'prefer is "most" or "fewest", not {prefer!r:.40}')
        with within(self._seconds):
            return cast(V, self._decided().one(prefer))

    def count(self) -> int:
        """Return the number of solutions. With one seed it does not list them."""
        with within(self._seconds):
            return self._decided().count()

    def __iter__(self) -> Iterator[V]:
        return Limited(self._each(), self._seconds)

    def _each(self) -> Iterator[Any]:
        yield from self._decided()

    def __contains__(self, candidate: object) -> bool:
        if isinstance(candidate, int | np.integer) and candidate < 0:
            return False
        with within(self._seconds):
            if isinstance(self._problem.target, System):
                candidate = operand(candidate)
            elif isinstance(candidate, int | np.integer):
                candidate = Forest(candidate)
            return type(candidate) is type(self.target) and candidate in self._decided()

    def explain(self, format: Literal["text", "latex"] = "text") -> str:
        """Run the solver again, and return its steps as the paper's tables show them."""
        if format not in ("text", "latex"):
            raise InputError(f'format is "text" or "latex", not {format!r:.40}')
        record = Record(format == "latex", isinstance(self.target, Forest))
        with within(self._seconds):
            self._outcome = self._problem.decide(record)
        return str(record)

    def __repr__(self) -> str:
        over = " over unrolls" if self._problem.unrolls else ""
        return f"<Solutions of {self.polynomial!r} = {self.target!r}{over}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Solutions, (self.polynomial, self.target, self._seconds, self._problem.unrolls)

    def _repr_latex_(self) -> str | None:
        p, b, unrolls = self._problem
        if unrolls or isinstance(b, Forest) or not is_readable(p) or not is_readable(b):
            return None
        try:
            with within(_DISPLAY_SECONDS):
                first = [x.latex() for x in islice(self._each(), _DISPLAYED + 1)]
        except (LimitError, MissingExtraError):  # The plain text shows instead.
            return None
        first[_DISPLAYED:] = [r"\ldots"] * (len(first) > _DISPLAYED)
        listed = r",\; ".join(first)
        return rf"${p.latex()} = {b.latex()} \iff X \in \{{{listed}\}}$"


def problem_in(solutions: Solutions[Any]) -> Problem:
    """Return the question that a set of solutions answers."""
    return solutions._problem
