"""The search by size, for what no exact solver takes. It may never end."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import inf
from typing import Protocol

from dynalg._equations.common.answers import Answers, Rising, Sized
from dynalg._equations.common.domains import Domains
from dynalg._equations.common.relations import Assignment, Relation
from dynalg._equations.common.sizes import Sizes
from dynalg._equations.search.endless import can_always_grow, has_a_ray, scalable
from dynalg._equations.search.nearby import Neighbourhood
from dynalg._equations.search.relaxation import Relaxation
from dynalg._numbers.programs import has_z3
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError
from dynalg._runtime.messages import spelled
from dynalg._runtime.watch import Stage, checkpoint
from dynalg._solving.words import WordDivider

# Z3 gets its first turn after so many steps, and another whenever they have grown this many times.
_FIRST_TURN, _GROWTH = 50, 4
_EFFORT_A_STEP = 1000  # Z3's own steps. So many take about as long as one of the search.
_MOST_VARIABLES = 2000  # Of the program for the components near the constants.
# A count looks for a proof in so many steps, and from so many solutions.
_COUNTING_STEPS, _FEW_SOLUTIONS = 2000, 8


class _SpentError(Exception):
    pass


class Effort:
    """The planner's steps so far. They measure its work alike on every machine."""

    def __init__(self) -> None:
        self.steps = 0
        self._most: float = inf

    def step(self) -> None:
        """Count one."""
        checkpoint()
        self.steps += 1
        if self.steps > self._most:
            raise _SpentError

    @contextmanager
    def at_most(self, steps: float) -> Iterator[None]:
        """Leave a block after so many more steps."""
        outer, self._most = self._most, min(self._most, self.steps + steps)
        try:
            yield
        except _SpentError:
            if self.steps > outer:
                raise
        finally:
            self._most = outer


class Solver(Protocol):
    """The planner, which takes each list of sizes."""

    divider: WordDivider
    effort: Effort

    def plan(self, relations: Sequence[Relation], domains: Domains) -> Answers: ...

    def warn(self) -> None: ...


class Search(Rising):
    """The solutions of each list of sizes in turn."""

    def __init__(
        self,
        relations: Sequence[Relation],
        domains: Domains,
        solver: Solver,
        source: str,
        taken: int,
    ) -> None:
        """`source` names the relations, from whose unknowns so many states were `taken` out."""
        self._relations, self._domains, self._solver = relations, domains, solver
        self._source, self._taken = source, taken
        self._known: Assignment | None = None  # A solution, in or out of its turn.
        self.finite = all(domain.high is not None for domain in domains.values())
        self.is_search = not self.finite
        self.why = f"every size that the numbers of states allow in {source} was searched"

    def rising(self) -> Iterator[Sized]:
        if self.is_search:
            self._solver.warn()
        total, began, turn = 0, self._solver.effort.steps, _FIRST_TURN
        try:
            with Stage("searching", None, "sizes") as stage:
                for total, sizes in Sizes(self._relations).rising(self._domains):
                    stage.advance()
                    self._solver.effort.step()
                    if (steps := self._solver.effort.steps - began) >= turn and has_z3():
                        turn = steps * _GROWTH
                        if self._ends_before(total, steps):
                            return
                    yield total, None
                    for values in self._solver.plan(self._relations, sizes) if sizes else ():
                        self._known = self._known or values
                        yield total, values
        except LimitError as stop:
            raise LimitError(
                f"{stop}; the search had covered every {', '.join(self._domains)} of fewer than "
                f"{counted(total + self._taken, 'state')} in all"
            ) from None

    @cached_property
    def _relaxation(self) -> Relaxation:
        return Relaxation(self._relations, self._domains)

    @cached_property
    def _nearby(self) -> Neighbourhood:
        return Neighbourhood(self._relations, self._domains, self._solver.divider)

    def _ends_before(self, total: int, steps: int) -> bool:
        """Give Z3 its turn: to prove that no solution is so large, or else to find one."""
        effort = steps * _EFFORT_A_STEP
        if self._known is None:
            self._nearby.widen(min(steps, _MOST_VARIABLES))
            if self._nearby.is_refuted(effort):
                self.why = (
                    f"in {self._source}, no numbers of copies balance the components of the "
                    "constants together with those that they bring in"
                )
                return True
        if self._relaxation.is_small and self._relaxation.rules_out(total, effort):
            self.why = (
                f"every size of fewer than {counted(total + self._taken, 'state')} in all was "
                f"searched, and no larger numbers of cycles and transients satisfy {self._source}"
            )
            return True
        for guess in self._guesses(effort) if self._known is None else ():
            if guess is not None and self._holds(guess):
                self._known = guess
                break
        return False

    def _holds(self, values: Assignment) -> bool:
        return all(domain.admits(values[x]) for x, domain in self._domains.items()) and all(
            r.allows(r.excess(values, self._solver.divider)) for r in self._relations
        )

    def _guesses(self, effort: int) -> Iterator[Assignment | None]:
        if all(r.is_linear for r in self._relations):
            yield self._nearby.guess(effort)
        if self._relaxation.is_small:
            yield self._relaxation.guess(effort)

    @cached_property
    def first(self) -> Assignment | None:
        for _ in self.rising() if self._known is None else ():
            if self._known is not None:
                break
        return self._known

    def count(self) -> int | float:
        relations, domains, solver = self._relations, self._domains, self._solver
        if self.finite:
            boxes = Sizes(relations).rising(domains) if self.first is not None else ()
            return sum([solver.plan(relations, sizes).count() for _, sizes in boxes if sizes])
        if can_always_grow(relations, domains):
            return 0 if self.first is None else inf
        if has_a_ray(relations, domains, [], solver.divider):
            return inf
        scaled, found = scalable(relations, domains), list[Assignment]()

        def has_a_known_ray() -> bool:
            some = [known for known in [*found[:_FEW_SOLUTIONS], self._known] if known]
            return has_a_ray(relations, domains, some, solver.divider)

        with solver.effort.at_most(inf if scaled else _COUNTING_STEPS):
            for _, values in self.rising():
                found += [values] if values is not None else []
                if any(x[name] for x in [*found[-1:], self._known] if x for name in scaled):
                    return inf
                if values is not None and len(found) == _FEW_SOLUTIONS and has_a_known_ray():
                    return inf
            return len(found)
        if has_a_known_ray():
            return inf
        raise LimitError(
            "no proof is known that these solutions end, or that they do not; "
            f"{spelled('max_size')} counts those up to a size"
        )
