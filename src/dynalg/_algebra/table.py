"""Labelled systems: a successor table with the user's own state names."""

from collections.abc import Sequence
from functools import cached_property, partial
from itertools import pairwise
from math import prod
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dynalg._algebra.arrays import checked_table
from dynalg._algebra.outline import canonical_numbers, outline_of_table
from dynalg._algebra.states import Names, Variable, active_genes, levels_of, numbered
from dynalg._algebra.system import System, from_outline
from dynalg._digits import counted
from dynalg._errors import InputError
from dynalg._kernels import basins
from dynalg._kernels.peel import Peeled, peel
from dynalg._kernels.runner import Ints, chunks


class Attractor(NamedTuple):
    """A cycle of a `Table`."""

    cycle: tuple[int, ...]
    """Its states by number, in the order visited, from the least."""
    basin: int
    """The number of states that end in it, its own included."""

    @property
    def length(self) -> int:
        """The number of states on the cycle."""
        return len(self.cycle)


class Table:
    """A system whose states have numbers and names. State i goes to ``successors[i]``.

    >>> table = Table([1, 0, 0], names=["day", "night", "dusk"])
    >>> [table.names[state] for state in table.attractors[0].cycle]
    ['day', 'night']
    >>> table.system
    [1,0,1]
    """

    __module__ = "dynalg"

    def __init__(
        self,
        successors: Sequence[int] | NDArray[np.integer[Any]],
        names: Sequence[str] | None = None,
    ) -> None:
        self._table = checked_table(successors)
        self._variables: tuple[Variable, ...] = ()
        self._named = names is not None  # False where the names are only 0, 1, 2 ...
        self._names: Sequence[str] = Names(self.size, partial(numbered, 0))
        if names is not None:
            self._names = _checked_names(names, self.size)

    @staticmethod
    def _of_network(successors: Ints, variables: Sequence[Variable]) -> "Table":
        """Wrap a network's table. The first variable is the lowest digit of a state's number."""
        table = Table(successors)
        if prod(len(variable.levels) for variable in variables) != table.size:
            raise ValueError("the variables do not number the states")
        table._variables = tuple(variables)
        table._names = Names(table.size, partial(active_genes, table._variables))
        table._named = True
        return table

    @property
    def size(self) -> int:
        """The number of states."""
        return len(self._table)

    @property
    def successors(self) -> Ints:
        """The successor of each state, as a read-only array."""
        return _read_only(self._table)

    @property
    def names(self) -> Sequence[str]:
        """The name of each state. A network's state is named by the genes that are on."""
        return self._names

    @property
    def genes(self) -> tuple[str, ...]:
        """A network's genes, the first being the lowest digit of a state's number; else ``()``."""
        return tuple(variable.name for variable in self._variables)

    def levels(self, state: int) -> tuple[int, ...]:
        """Return the value of each of `genes` in a state."""
        return tuple(levels_of(self._variables, range(self.size)[state]))

    @cached_property
    def _peeled(self) -> Peeled:
        return peel(self._table)

    @cached_property
    def system(self) -> System:
        """The system, with the names forgotten."""
        return from_outline(outline_of_table(self._peeled))

    @cached_property
    def basins(self) -> Ints:
        """For each state, the index in `attractors` of the cycle that it reaches."""
        return _read_only(basins.basins(self._table, self._peeled))

    @cached_property
    def depths(self) -> Ints:
        """For each state, the number of steps that it takes to reach its cycle."""
        return _read_only(basins.depths(self._table, self._peeled))

    @cached_property
    def attractors(self) -> tuple[Attractor, ...]:
        """Every cycle, in the order of their least states."""
        bounds, order = self._peeled.bounds, self._peeled.order
        sizes = np.zeros(len(bounds) - 1, np.int64)
        for start, stop in chunks(self.size, "measuring basins", 1 << 24):
            sizes += np.bincount(self.basins[start:stop], minlength=len(sizes))
        found = []
        for first, last in chunks(len(sizes), "listing attractors", 1 << 16):
            edges = bounds[first : last + 1]
            states = order[edges[0] : edges[-1]].tolist()
            spans = pairwise((edges - edges[0]).tolist())
            for (begin, end), size in zip(spans, sizes[first:last].tolist(), strict=True):
                found.append(Attractor(tuple(states[begin:end]), size))
        return tuple(found)

    def _canonical(self) -> tuple[Ints, Ints]:
        """Return ``self.system.successors()``, and each state's number there."""
        return canonical_numbers(self._table, self._peeled)

    def __repr__(self) -> str:
        genes = f" of {counted(len(self._variables), 'gene')}" if self._variables else ""
        return f"<Table: {counted(self.size, 'state')}{genes}>"


Tabular: TypeAlias = Table | System | Sequence[int] | NDArray[np.integer[Any]]


def as_table(value: Tabular) -> Table:
    """Take a user's table. A system's states are numbered as in its `successors`."""
    if isinstance(value, System):
        return Table(value._table())
    return value if isinstance(value, Table) else Table(value)


def _read_only(array: Ints) -> Ints:
    view = array.view()
    view.flags.writeable = False
    return view


def _checked_names(names: Sequence[str], size: int) -> Sequence[str]:
    if len(names) != size:
        raise InputError(f"there are {counted(len(names), 'name')} for {counted(size, 'state')}")
    if isinstance(names, Names):
        return names
    texts = tuple(map(str, names))
    if len(set(texts)) < size:
        seen: set[str] = set()
        for text in texts:
            if text in seen:
                raise InputError(f"two states are both named {text!r}")
            seen.add(text)
    return texts
