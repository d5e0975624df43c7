"""A system's inner form: a multiset of components."""

from collections.abc import Mapping
from typing import TypeAlias

from dynalg._algebra.word import Word

Component: TypeAlias = tuple[Word, int]  # A word at its least rotation, and a cycle length.
Components: TypeAlias = dict[Component, int]


def component_size(component: Component) -> int:
    """Count the states of one copy."""
    u, length = component
    return u.size * (length // u.period)


def size_of(parts: Mapping[Component, int]) -> int:
    """Count the states."""
    return sum([component_size(component) * copies for component, copies in parts.items()])


def cyclic_states(parts: Mapping[Component, int]) -> int:
    """Count the states that lie on cycles."""
    return sum([length * copies for (_, length), copies in parts.items()])
