"""The domain of an unknown: the values that it may take, whatever the equations say."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from dynalg._algebra.polynomial import Polynomial, unknown
from dynalg._algebra.printing import describe
from dynalg._algebra.system import from_parts, parts_of
from dynalg._runtime.digits import brief, counted
from dynalg._runtime.errors import InputError, NoSolution
from dynalg._runtime.messages import shown, spelled
from dynalg._solving.outcomes import Regroupings, Unique
from dynalg._trees.components import Components, cyclic_states, is_permutation, size_of

Chosen: TypeAlias = bool | str | Iterable[str | Polynomial]  # Every unknown, none, or some.


class Domain(NamedTuple):
    """The systems of `low` to `high` states, perhaps only permutations or connected ones."""

    low: int = 0
    high: int | None = None
    permutation: bool = False
    connected: bool = False  # Then `low` is at least 1.

    def holds(self, size: int) -> bool:
        """Tell whether a size is allowed."""
        return self.low <= size and (self.high is None or size <= self.high)

    def admits(self, parts: Components) -> bool:
        """Tell whether a system is one of them."""
        return (
            self.holds(size_of(parts))
            and (not self.permutation or is_permutation(parts))
            and (not self.connected or sum(parts.values()) == 1)
        )

    def sized(self, low: int, high: int | None = None) -> "Domain":
        """Return the same kind of system, with other sizes."""
        return Domain(low, high, self.permutation, self.connected)

    def without(self, parts: Components) -> "Domain | None":
        """Return the domain of what is left beside a part other than 0, if it can be one."""
        if not self.sized(0, self.high).admits(parts):
            return None
        size = size_of(parts)
        if self.connected:
            return Domain(0, 0) if self.holds(size) else None
        return self.sized(max(0, self.low - size), None if self.high is None else self.high - size)

    def capped(self, most: int) -> "Domain":
        """Leave out the sizes above `most`."""
        return self.sized(self.low, most if self.high is None else min(self.high, most))


Domains: TypeAlias = dict[str, Domain]


class Restrictions(NamedTuple):
    """What a user asks of the unknowns: a greatest size, and the names under each restriction."""

    max_size: int | None
    permutations: tuple[str, ...]
    connected: tuple[str, ...]
    nonzero: tuple[str, ...]

    @property
    def chosen(self) -> tuple[tuple[str, ...], ...]:
        """The three lists of names."""
        return self.permutations, self.connected, self.nonzero

    def domain(self, name: str) -> Domain:
        """Return one unknown's domain."""
        connected = name in self.connected
        low = int(connected or name in self.nonzero)
        return Domain(low, self.max_size, name in self.permutations, connected)

    def __str__(self) -> str:
        kinds = "a permutation" if len(self.permutations) == 1 else "permutations"
        some = {kinds: self.permutations, "connected": self.connected, "not 0": self.nonzero}
        clauses = [f"{shown(', '.join(names))} {kind}" for kind, names in some.items() if names]
        if self.max_size is not None:
            clauses.append(f"at most {counted(self.max_size, 'state')} in each unknown")
        return " and ".join(clauses)


def chosen_names(option: str, chosen: Chosen, names: Sequence[str]) -> tuple[str, ...]:
    """Check a user's choice of unknowns for a restriction."""
    if isinstance(chosen, bool):
        return tuple(names) * chosen
    if not isinstance(chosen, Iterable):
        raise TypeError(f'{option} is True, or a list of names such as ["X"], not {chosen!r:.40}')
    listed = chosen.replace(",", " ").split() if isinstance(chosen, str) else chosen
    spellings = {key: x for x in names for key in (x.replace("_", ""), x, unknown(x))}
    found = set()
    for item in listed:
        if not isinstance(item, str | Polynomial) or item not in spellings:
            raise InputError(
                f"{spelled(option)} names {shown(str(item))}, but the unknowns are "
                f"{shown(', '.join(names))}"
            )
        found.add(spellings[item])
    return tuple([name for name in names if name in found])


def require_size(size: int, name: str, domain: Domain) -> None:
    """Raise `NoSolution` if the one size that an unknown can have is not in its domain."""
    lead = f"{name} needs {counted(size, 'state')}, and"
    if size < domain.low:
        raise NoSolution(f"{lead} must have at least {brief(domain.low)}")
    if domain.high is not None and size > domain.high:
        raise NoSolution(f"{lead} at most {brief(domain.high)} were allowed")


def restricted(found: Regroupings, name: str, domain: Domain) -> Regroupings | Unique:
    """Cut down the solutions of P(X) = B, or raise `NoSolution`. They all have the same unroll."""
    if domain == Domain():
        return found
    parts = parts_of(found.one())
    require_size(size := size_of(parts), name, domain)
    if domain.permutation and not is_permutation(parts):
        transients = counted(size - cyclic_states(parts), "transient state")
        raise NoSolution(f"{name} needs {transients}, so it is no permutation")
    if not domain.connected:
        return found
    (u, _), *others = parts
    if any(other is not u for other, _ in others):
        raise NoSolution(f"{name} needs cycles with different trees, so it is not connected")
    only = {(u, cyclic_states(parts)): 1}
    if from_parts(only) not in found:
        raise NoSolution(f"a connected {name} could only be {describe(only)}, which is no solution")
    return Unique(from_parts(only), lambda x: x)
