"""What a solver returns. Each kind of set answers the same questions in its own way."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from math import prod
from typing import Any, Literal, NoReturn, TypeAlias

from dynalg._algebra.system import C, System, from_parts
from dynalg._runtime.errors import NoSolution
from dynalg._solving.regroup import Pool
from dynalg._solving.seeds import CoupledPools, combinations
from dynalg._trees.components import Components
from dynalg._trees.multiset import add_to

Preference: TypeAlias = Literal["most", "fewest"] | None


class Outcome(ABC):
    """The solutions of a decided question."""

    is_finite = True  # Whether that is proved.

    @property
    def reason(self) -> str | None:
        """Why there is none."""
        return None

    @abstractmethod
    def __iter__(self) -> Iterator[Any]:
        """Yield each solution once."""

    @abstractmethod
    def __contains__(self, candidate: Any) -> bool:
        """Test a value of the same type as the solutions."""

    def count(self) -> int | float:
        """Return the number of solutions, or `math.inf`."""
        return sum(1 for _ in self)

    def one(self, prefer: Preference = None) -> Any:
        """Return a solution."""
        return next(iter(self))


class Refuted(Outcome):
    """A proof that there is no solution."""

    def __init__(self, reason: str) -> None:
        self._reason = reason

    @property
    def reason(self) -> str:
        return self._reason

    def __iter__(self) -> Iterator[Any]:
        return iter(())

    def __contains__(self, candidate: Any) -> bool:
        return False

    def one(self, prefer: Preference = None) -> NoReturn:
        raise NoSolution(self.reason)


class Unique(Outcome):
    """One solution, which stands for every value with the same `normal` form."""

    def __init__(self, value: Any, normal: Callable[[Any], Any]) -> None:
        self._value = value
        self._normal = normal

    def __iter__(self) -> Iterator[Any]:
        yield self._value

    def __contains__(self, candidate: Any) -> bool:
        return bool(self._normal(candidate) == self._value)


class Regroupings(Outcome):
    """The solutions of P(X) = B over systems: one way of each independent choice, added up."""

    def __init__(self, choices: list[Pool | CoupledPools], seeds: tuple[int, ...]) -> None:
        self._choices = choices
        self._seeds = seeds

    def __iter__(self) -> Iterator[System]:
        return map(from_parts, combinations([choice.regroupings for choice in self._choices]))

    def __contains__(self, candidate: System) -> bool:
        # Two systems have the same image exactly when each seed's cycle cannot tell them apart.
        known = self.one()
        return all(C(a) * candidate == C(a) * known for a in self._seeds)

    def count(self) -> int:
        return prod([choice.ways() for choice in self._choices])

    def one(self, prefer: Preference = None) -> System:
        parts: Components = {}
        for choice in self._choices:
            if prefer == "fewest":
                add_to(parts, choice.fewest())
            elif prefer == "most" and isinstance(choice, CoupledPools):
                add_to(parts, choice.most())
            elif isinstance(choice, Pool):  # Its first way joins no cycles.
                add_to(parts, {(choice.word, choice.shortest): choice.copies})
            else:
                add_to(parts, next(choice.regroupings()))
        return from_parts(parts)
