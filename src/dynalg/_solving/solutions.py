"""The set of solutions of one equation."""

from collections.abc import Iterator
from itertools import islice
from math import prod
from typing import Any, Generic, Literal, TypeVar, cast, final

import numpy as np

from dynalg._algebra.components import Components
from dynalg._algebra.forest import Forest
from dynalg._algebra.multiset import add_to
from dynalg._algebra.polynomial import Polynomial
from dynalg._algebra.printing import short_text
from dynalg._algebra.system import C, System, from_parts
from dynalg._algebra.tree import ENDLESS
from dynalg._collector import paused
from dynalg._errors import InputError, LimitError, NoSolution
from dynalg._solving import equations
from dynalg._solving.explain import Record
from dynalg._solving.peeling import unrolled
from dynalg._solving.regroup import Pool
from dynalg._solving.seeds import Tangle, combinations
from dynalg._solving.words import WordDivider
from dynalg._watch import Limited, check_seconds, within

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
        self, polynomial: Polynomial, target: V, time_limit: float | None, unrolls: bool = False
    ) -> None:
        check_seconds(time_limit)
        self._polynomial = polynomial
        self._target: V = target
        self._seconds = time_limit
        self._unrolls = unrolls
        # The reason why there is none, the only solution, or the choices that make them up.
        self._outcome: str | System | Forest | list[Pool | Tangle] | None = None

    @property
    def polynomial(self) -> Polynomial:
        """The side of the equation that holds the unknown."""
        return self._polynomial

    @property
    def target(self) -> V:
        """The constant side of the equation."""
        return self._target

    @property
    def unique_to_depth(self) -> int | None:
        """For forests, the depth at which the solution is cut: below it, anything may grow.

        It is `None` for systems, and where an integer coefficient settles X to every depth.
        """
        forests = [a for i, a in self._polynomial._terms.items() if i and isinstance(a, Forest)]
        if not forests or any(ENDLESS in a._trees for a in forests):
            return None
        return max([a.depth for a in forests])

    def _decide(self, record: Record | None = None) -> str | System | Forest | list[Pool | Tangle]:
        if self._outcome is None or record:
            p, b = self._polynomial, self._target
            try:
                with within(self._seconds), paused():
                    if isinstance(b, Forest):
                        self._outcome = Forest._of(equations.over_forests(p, b, record))
                    elif self._unrolls:
                        self._outcome = from_parts(
                            equations.over_unrolls(p, b, WordDivider(), record)
                        )
                    else:
                        self._outcome = equations.over_systems(p, b, WordDivider(), record)
            except NoSolution as proof:
                self._outcome = str(proof)
        return self._outcome

    def __bool__(self) -> bool:
        return self.reason is None

    @property
    def reason(self) -> str | None:
        """Why there is no solution, or `None` if there is one."""
        outcome = self._decide()
        return outcome if isinstance(outcome, str) else None

    def one(self, prefer: Literal["most", "fewest"] | None = None) -> V:
        """Return a solution, or raise `NoSolution` with the reason.

        With one seed it is the paper's, which has the most components. `prefer` asks for one
        with the most or the fewest components, for any polynomial.
        """
        if prefer not in (None, "most", "fewest"):
            raise InputError(f'prefer is "most" or "fewest", not {prefer!r:.40}')
        with within(self._seconds):
            outcome = self._decide()
            if isinstance(outcome, str):
                raise NoSolution(outcome)
            if not isinstance(outcome, list):
                return cast(V, outcome)
            parts: Components = {}
            for choice in outcome:
                if prefer == "fewest":
                    add_to(parts, choice.fewest())
                elif prefer == "most" and isinstance(choice, Tangle):
                    add_to(parts, choice.most())
                else:
                    add_to(parts, next(choice.regroupings()))
            found: Any = from_parts(parts)
            return cast(V, found)

    def count(self) -> int:
        """Return the number of solutions. With one seed it does not list them."""
        with within(self._seconds):
            outcome = self._decide()
            if isinstance(outcome, list):
                return prod([choice.ways() for choice in outcome])
            return int(not isinstance(outcome, str))

    def __iter__(self) -> Iterator[V]:
        return Limited(self._each(), self._seconds)

    def _each(self) -> Iterator[Any]:
        outcome = self._decide()
        if isinstance(outcome, list):
            yield from map(from_parts, combinations([choice.regroupings for choice in outcome]))
        elif not isinstance(outcome, str):
            yield outcome

    def __contains__(self, candidate: object) -> bool:
        b = self._target
        if isinstance(candidate, int | np.integer) and candidate >= 0:
            candidate = type(b)(candidate)
        if not isinstance(candidate, System | Forest) or type(candidate) is not type(b):
            return False
        with within(self._seconds):
            outcome = self._decide()
            if isinstance(outcome, str):
                return False
            if isinstance(candidate, Forest):
                depth = self.unique_to_depth
                return (candidate if depth is None else candidate.cut(depth)) == outcome
            if self._unrolls:
                return from_parts(unrolled(candidate._parts)) == outcome
            # Two systems have the same image exactly when each seed's cycle cannot tell them apart.
            known = self.one()
            return all(C(a) * candidate == C(a) * known for a in self._polynomial.seeds)

    def explain(self, format: Literal["text", "latex"] = "text") -> str:
        """Run the solver again, and return its steps as the paper's tables show them."""
        if format not in ("text", "latex"):
            raise InputError(f'format is "text" or "latex", not {format!r:.40}')
        record = Record(format == "latex", isinstance(self._target, Forest))
        with within(self._seconds):
            outcome = self._decide(record)
            if isinstance(outcome, str):
                record.remark(f"No solution: {outcome}.")
            elif (depth := self.unique_to_depth) is not None:
                record.remark(f"X is unique down to depth {depth}, and is cut there.")
            elif isinstance(outcome, list) and len(self._polynomial.seeds) > 1:
                record.remark(f"One is X = {self.one()!r}.")
        return str(record)

    def __repr__(self) -> str:
        over = " over unrolls" if self._unrolls else ""
        return f"<Solutions of {self._polynomial!r} = {self._target!r}{over}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Solutions, (self._polynomial, self._target, self._seconds, self._unrolls)

    def _repr_latex_(self) -> str | None:
        left, b = self._polynomial._repr_latex_(), self._target
        if left is None or not isinstance(b, System) or self._unrolls or not short_text(b._parts):
            return None
        try:
            with within(_DISPLAY_SECONDS):
                first = [x.latex() for x in islice(self._each(), _DISPLAYED + 1)]
        except (LimitError, InputError):  # A display must not fail; the plain text shows instead.
            return None
        first[_DISPLAYED:] = [r"\ldots"] * (len(first) > _DISPLAYED)
        listed = r",\; ".join(first)
        return rf"{left[:-1]} = {b.latex()} \iff X \in \{{{listed}\}}$"
