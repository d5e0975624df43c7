"""An equation's solutions, as far as they were asked for."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, permutations
from typing import Any

from dynalg._algebra.polynomial import over_forests
from dynalg._algebra.system import System, as_system, operand, stands_for
from dynalg._equations.problems import not_for_this_kind
from dynalg._equations.solutions import Solutions, is_proved_endless, problem_in
from dynalg._formats.catalogue import Subject
from dynalg._formats.tables.mapfile import StateMap
from dynalg._networks.network import Network, workings_of
from dynalg._runtime.errors import LimitError, MissingExtraError
from dynalg._runtime.watch import within
from dynalg._solving.outcomes import Preference
from dynalg._tables.maps import state_map
from dynalg._tables.table import as_table

_LOOK_AHEAD_SECONDS = 1.0  # For telling whether there are more solutions than were asked for.


@dataclass
class Batch:
    """Yields at most `wanted` solutions. Afterwards, it knows how many, and if there are more."""

    found: Solutions[Any]
    wanted: int | None
    any_one: bool = False  # Whether the one that is wanted need not be the first of the list.
    prefer: Preference = None
    listed: int = 0
    more: bool | None = None  # `None` if that is not quick to tell.

    def __iter__(self) -> Iterator[Any]:
        solutions = iter(self.found)
        for solution in [self.found.one(self.prefer)] if self.any_one else solutions:
            yield solution
            self.listed += 1
            if self.listed == self.wanted:
                with suppress(LimitError, MissingExtraError), within(_LOOK_AHEAD_SECONDS):
                    others = islice(solutions, self.any_one, self.any_one + 1)
                    self.more = is_proved_endless(self.found) or bool(list(others))
                return
        self.more = False


def require_plain(found: Solutions[Any], option: str) -> None:
    """Refuse an option that only P(X) = B has."""
    if problem_in(found) is None:
        raise not_for_this_kind(option)


def divisor_in(found: Solutions[Any]) -> System | None:
    """Return A, if the equation is a division of systems, A·X = B."""
    asked = problem_in(found)
    if asked is None or asked.unrolls or over_forests(p := asked.polynomial):
        return None
    return operand(p.coefficients[1]) if list(p.coefficients) == [1] else None


def coordinates(found: Solutions[Any], x: System, labelled: Mapping[str, Subject]) -> StateMap:
    """Give each state of B = A·X as one of A and one of X, in the names of the user's files."""
    (unknown,), a, b = found.unknowns, found.polynomial.coefficients[1], found.target
    whole = next((value for value in labelled.values() if stands_for(b, value)), b)
    others = [(name, value) for name, value in labelled.items() if value is not whole]
    title, divisor = next((pair for pair in others if as_system(pair[1]) == a), ("A", as_system(a)))
    table, part = as_table(whole), as_table(divisor)
    states = state_map(table, [part, x])
    return StateMap(table, [(title, part, states[:, 0]), (unknown, x, states[:, 1])])


def projection_in(found: Solutions[Any], labelled: Mapping[str, Subject]) -> tuple[str, str] | None:
    """Return the names of networks for A and B in A·X = B, if A is a projection of B."""
    if (a := divisor_in(found)) is None:
        return None
    b = found.target
    networks = [(name, value) for name, value in labelled.items() if isinstance(value, Network)]
    for (name, part), (other, whole) in permutations(networks, 2):
        if (
            stands_for(a, part)
            and stands_for(b, whole)
            and workings_of(part).is_projection_of(workings_of(whole))
        ):
            return name, other
    return None
