"""The set of solutions that `solve` returns."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any, Generic, Literal, SupportsIndex, TypeAlias, TypeVar, cast, final

import numpy as np

from dynalg._algebra.equation import Equation, Statement
from dynalg._algebra.forest import Forest
from dynalg._algebra.monomial import in_order, name_latex
from dynalg._algebra.polynomial import Constant, Operand, Polynomial, is_readable
from dynalg._algebra.system import System, operand
from dynalg._equations.common.domains import Chosen, Restrictions, chosen_names
from dynalg._equations.problems import (
    GeneralProblem,
    PolynomialProblem,
    not_for_this_kind,
    problem_of,
)
from dynalg._numbers.integers import whole
from dynalg._runtime.errors import InputError, LimitError, MissingExtraError
from dynalg._runtime.naming import public
from dynalg._runtime.watch import Limited, within
from dynalg._solving.deciding import unique_to_depth
from dynalg._solving.explain import Record
from dynalg._solving.outcomes import Outcome

V = TypeVar("V", System, Forest, dict[str, System])
Statements: TypeAlias = Statement | Iterable[Statement]

_DISPLAY_SECONDS = 2.0  # How long a notebook's display may work.
_DISPLAYED = 5


@public
@final
class Solutions(Generic[V]):
    """The solutions of some equations, from `solve`. Nothing is computed until it is asked for.

    It is true if there is a solution. Iteration yields each one once, an endless set by rising
    total size, and ``in`` tests a candidate. With several unknowns, a solution is a dict from
    name to system. Each question, and each iteration, has the whole time limit to itself, and
    raises `LimitError` if that is not enough.

    Args:
        polynomial: What `solve` takes as `P`.
        target: What it takes as `B`.
        time_limit: Seconds, or `None` for no limit.
        unrolls: Whether to solve as `solve_unrolls` does.
        max_size: The most states in each unknown.
        unknowns: More names to solve for, which need not stand in any equation.
        permutations: As in `solve`.
        connected: As in `solve`.
        nonzero: As in `solve`.

    Example:
        >>> from dynalg import C, X, solve
        >>> found = solve(C(2) * X, 2 * C(2))
        >>> bool(found), list(found), 1 + C(2) in found
        (True, [2, C2], False)
    """

    def __init__(
        self,
        polynomial: "Operand | Statements",
        target: "Operand | None",
        time_limit: float | None,
        unrolls: bool = False,
        max_size: SupportsIndex | None = None,
        unknowns: Iterable[str] = (),
        permutations: Chosen = False,
        connected: Chosen = False,
        nonzero: Chosen = False,
    ) -> None:
        with within(time_limit):
            self._equations = _statements(polynomial, target)
            names = in_order([*unknowns, *[x for s in self._equations for x in s.unknowns]])
            self._asked = Restrictions(
                None if max_size is None else whole(max_size, "max_size"),
                chosen_names("permutations", permutations, names),
                chosen_names("connected", connected, names),
                chosen_names("nonzero", nonzero, names),
            )
            self._problem = problem_of(self._equations, names, unrolls, self._asked)
        self._seconds = time_limit
        self._outcome: Outcome[Any] | None = None

    @property
    def equations(self) -> tuple[Statement, ...]:
        """What was asked: each an `Equation` or a `PartOf`."""
        return self._equations

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The unknowns' names, in alphabetical order."""
        return self._problem.unknowns

    def _plain(self, option: str) -> PolynomialProblem:
        if isinstance(self._problem, GeneralProblem):
            raise not_for_this_kind(option)
        return self._problem

    @property
    def polynomial(self) -> Polynomial:
        """For P(X) = B, the side that holds the unknown. Any other kind raises `InputError`."""
        return self._plain(".polynomial").polynomial

    @property
    def target(self) -> V:
        """For P(X) = B, the constant side. Any other kind raises `InputError`."""
        return cast(V, self._plain(".target").target)

    @property
    def _over_forests(self) -> bool:
        return isinstance(self._problem, PolynomialProblem) and isinstance(
            self._problem.target, Forest
        )

    @property
    def unique_to_depth(self) -> int | None:
        """For forests, the depth at which the solution is cut: below it, anything may grow.

        It is `None` for systems, and where an integer coefficient settles X to every depth.
        """
        return unique_to_depth(self.polynomial) if self._over_forests else None

    def _decided(self) -> Outcome[Any]:
        if self._outcome is None:
            with within(self._seconds):
                self._outcome = self._problem.decide()
        return self._outcome

    def __bool__(self) -> bool:
        return self.reason is None

    @property
    def reason(self) -> str | None:
        """Why there is no solution, or `None` if there is one.

        Example:
            >>> from dynalg import C, divide
            >>> print(divide(C(6), C(4)).reason)  # doctest: +ELLIPSIS
            the right side has 6 states, but ... the left side has 4n, which is never 6
        """
        with within(self._seconds):
            outcome = self._decided()
            return outcome.why if outcome.first is None else None

    @property
    def may_be_endless(self) -> bool:
        """Whether listing them may never end: they are infinitely many, or come from a search."""
        return not self._decided().finite

    def one(self, prefer: Literal["most", "fewest"] | None = None) -> V:
        """Find one solution, without listing the others.

        Args:
            prefer: For P(X) = B, ask for one with the ``"most"`` or the ``"fewest"`` components.

        Returns:
            A solution. For P(X) = B with one seed, the default is the paper's, which has the most
            components.

        Raises:
            NoSolution: If there is none. Its message is `reason`.
            InputError: If `prefer` has another value, or the equation is of another kind.
            LimitError: If time or room runs out first.

        Example:
            >>> from dynalg import C, divide
            >>> found = divide(4 * C(2), C(2))
            >>> found.one(), found.one("fewest")
            (4, 2C2)
        """
        if prefer not in (None, "most", "fewest"):
            raise InputError(f'prefer is "most" or "fewest", not {prefer!r:.40}')
        if prefer:
            self._plain("--prefer (prefer=)")
        with within(self._seconds):
            solution = self._decided().one(prefer)
        return cast(V, dict(solution) if isinstance(solution, dict) else solution)

    def count(self) -> Any:
        """Count the solutions, with no list of them where a method is known.

        Returns:
            Their exact number, or `math.inf` if they are proved to be endless.

        Raises:
            LimitError: If time or room runs out, or if no proof is known that a search ends or
                that it does not.

        Example:
            >>> from dynalg import C, divide
            >>> divide(10**20 * C(2), C(2)).count()
            50000000000000000001
        """
        with within(self._seconds):
            return self._decided().count()

    def __iter__(self) -> Iterator[V]:
        return Limited(self._each(), self._seconds)

    def _each(self) -> Iterator[Any]:
        yield from self._decided()

    def __contains__(self, candidate: object) -> bool:
        def value(given: object) -> System | Forest | None:
            if isinstance(given, int | np.integer):
                return None if given < 0 else Forest(given) if self._over_forests else System(given)
            if self._over_forests:
                return given if isinstance(given, Forest) else None
            return operand(given)

        named = candidate if isinstance(candidate, Mapping) else {self.unknowns[0]: candidate}
        with within(self._seconds):
            values: dict[str, Any] = {name: value(given) for name, given in named.items()}
            if values.keys() != set(self.unknowns) or any(x is None for x in values.values()):
                return False
            if isinstance(self._problem, GeneralProblem):
                return self._problem.holds(values)
            return values[self.unknowns[0]] in self._decided()

    def explain(self, format: Literal["text", "latex"] = "text") -> str:
        """Run the solver again as far as one solution, and write down its steps.

        Args:
            format: ``"text"`` or ``"latex"``.

        Returns:
            Remarks, and the paper's tables of what is left of B beside the growing X. A long run
            is cut short.

        Raises:
            InputError: If the format is neither of those.
            LimitError: If time or room runs out.

        Example:
            >>> from dynalg import C, divide
            >>> print(divide(C(2) + C(6), C(2)).explain())
            B - P(X)  X       add to X
            --------  ------  --------
            C2 + C6   0       1
            C6        1       C3
            0         1 + C3
        """
        if format not in ("text", "latex"):
            raise InputError(f'format is "text" or "latex", not {format!r:.40}')
        record = Record(format == "latex", self._over_forests)
        with within(self._seconds):
            outcome = self._problem.decide(record)
        if isinstance(
            self._problem, PolynomialProblem
        ):  # The others would go on writing to the record.
            self._outcome = outcome
        return str(record)

    def __repr__(self) -> str:
        if any(self._asked.chosen):
            return f"<Solutions of {self._problem}, with {self._asked}>"
        return f"<Solutions of {self._problem}>"

    def __reduce__(self) -> tuple[Any, ...]:
        unrolls = isinstance(self._problem, PolynomialProblem) and self._problem.unrolls
        most, permutations, connected, nonzero = self._asked
        return Solutions, (
            self._equations,
            None,
            self._seconds,
            unrolls,
            most,
            self.unknowns,
            permutations,
            connected,
            nonzero,
        )

    def _repr_latex_(self) -> str | None:
        asked, shown = self._problem, self._equations
        if isinstance(asked, PolynomialProblem):
            shown = (Equation(asked.polynomial, asked.target),)
            if asked.unrolls or self._over_forests:
                return None
        if str(self._asked) or not all(is_readable(s.left) & is_readable(s.right) for s in shown):
            return None

        def written(texts: list[str]) -> str:
            return texts[0] if len(texts) == 1 else f"({', '.join(texts)})"

        try:
            with within(_DISPLAY_SECONDS):
                some = [by_name(self, x).values() for x in islice(self._each(), _DISPLAYED + 1)]
                first = [written([x.latex() for x in values]) for values in some]
        except (LimitError, MissingExtraError):  # The plain text shows instead.
            return None
        first[_DISPLAYED:] = [r"\ldots"] * (len(first) > _DISPLAYED)
        given, listed = r",\; ".join([s.latex() for s in shown]), r",\; ".join(first)
        return rf"${given} \iff {written(list(map(name_latex, self.unknowns)))} \in \{{{listed}\}}$"


def _statements(first: Any, second: Any) -> tuple[Statement, ...]:
    if second is not None:
        return (Equation(first, second),)
    listed = tuple(first) if isinstance(first, Iterable) else (first,)
    if isinstance(first, str) or not all(isinstance(item, Statement) for item in listed):
        hint = "; parse reads text" if isinstance(first, str) else ""
        raise TypeError(f"solve takes two sides, an Equation, a PartOf, or a list of those{hint}")
    if not listed:
        raise InputError("solve needs at least one equation")
    return listed


def by_name(solutions: Solutions[Any], solution: Any) -> Mapping[str, Constant]:
    """Take one of the solutions as a dict, however many unknowns there are."""
    return solution if isinstance(solution, Mapping) else {solutions.unknowns[0]: solution}


def problem_in(solutions: Solutions[Any]) -> PolynomialProblem | None:
    """Return the question that a set of solutions answers, if it is P(X) = B."""
    return solutions._problem if isinstance(solutions._problem, PolynomialProblem) else None


def is_proved_endless(solutions: Solutions[Any]) -> bool:
    """Tell whether it is known, with no search, that they do not end if there is one."""
    return solutions.may_be_endless and not solutions._decided().is_search
