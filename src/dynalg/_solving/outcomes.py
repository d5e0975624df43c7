"""What every solver returns: a set of solutions, which is not listed until that is asked for."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from math import prod
from typing import Any, Generic, Literal, TypeAlias, TypeVar

from dynalg._algebra.system import C, System, from_parts
from dynalg._numbers.multiset import add_to
from dynalg._runtime.caching import cached_property
from dynalg._runtime.errors import NoSolution
from dynalg._solving.regroup import Pool
from dynalg._solving.seeds import CoupledPools, combinations
from dynalg._trees.components import Components

Preference: TypeAlias = Literal["most", "fewest"] | None
T = TypeVar("T")


class Outcome(ABC, Generic[T]):
    """A set of solutions. One that is not `finite` is endless, unless it `is_search`."""

    finite = True  # Whether that is proved.
    is_search = False  # Whether it rests on a search that may never end.
    why = ""  # The reason, if it turns out to be empty.

    @abstractmethod
    def __iter__(self) -> Iterator[T]:
        """Yield each solution once: by rising size, unless the set is `finite`."""

    @cached_property
    def first(self) -> T | None:
        """Some solution."""
        return next(iter(self), None)

    def count(self) -> int | float:
        """Return the number of solutions, or `math.inf`."""
        return sum(1 for _ in self)

    def one(self, prefer: Preference = None) -> T:
        """Return a solution, or raise `NoSolution`."""
        if self.first is None:
            raise NoSolution(self.why)
        return self.first


class Empty(Outcome[Any]):
    """A proof that there is no solution."""

    def __init__(self, why: str) -> None:
        self.why = why

    def __iter__(self) -> Iterator[Any]:
        return iter(())


class Unique(Outcome[Any]):
    """One solution, which stands for every value with the same `normal` form."""

    def __init__(self, value: Any, normal: Callable[[Any], Any]) -> None:
        self._value = value
        self._normal = normal

    def __iter__(self) -> Iterator[Any]:
        yield self._value

    def __contains__(self, candidate: Any) -> bool:
        return bool(self._normal(candidate) == self._value)


class Regroupings(Outcome[System]):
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

    @cached_property
    def first(self) -> System:
        return self._chosen(None)

    def one(self, prefer: Preference = None) -> System:
        return self._chosen(prefer) if prefer else self.first

    def _chosen(self, prefer: Preference) -> System:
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
