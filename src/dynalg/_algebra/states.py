"""How a table names its states, without holding a string for each."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, overload


class Variable(NamedTuple):
    """A gene of a network, and the levels that it takes. A pinned gene has one level."""

    name: str
    levels: tuple[int, ...]


class Names(Sequence[str]):
    """State names that are worked out when asked for."""

    def __init__(self, size: int, name: Callable[[int], str]) -> None:
        self._states = range(size)
        self._name = name

    def __len__(self) -> int:
        return len(self._states)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self._name(state) for state in self._states[index]]
        return self._name(self._states[index])

    def __repr__(self) -> str:
        return f"[{', '.join(map(repr, self[:8]))}{', ...' if len(self) > 8 else ''}]"


def numbered(first: int, state: int) -> str:
    """Name a state by its number, counting from `first`."""
    return str(first + state)


def levels_of(variables: Sequence[Variable], state: int) -> list[int]:
    """Decode a state's number. The first variable is the lowest digit."""
    levels = []
    for variable in variables:
        state, digit = divmod(state, len(variable.levels))
        levels.append(variable.levels[digit])
    return levels


def active_genes(variables: Sequence[Variable], state: int) -> str:
    """Name a network's state by the genes that are on, as in ``{Cdh1 Sic1}`` or ``{CI=2}``."""
    on = [
        variable.name if max(variable.levels) == 1 else f"{variable.name}={level}"
        for variable, level in zip(variables, levels_of(variables, state), strict=True)
        if level
    ]
    return "{" + " ".join(on) + "}"
