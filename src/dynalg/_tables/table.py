"""Labelled functional digraphs: a successor table with the user's own state names."""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple, Protocol, SupportsIndex, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from dynalg._algebra.system import HasSystem, System, from_array_form, successors_of
from dynalg._arrays.checking import checked_table
from dynalg._arrays.form import array_form_of_table, canonical_numbers
from dynalg._kernels.basins import Flow, flow, tally
from dynalg._kernels.peel import Peeled, peel
from dynalg._kernels.runner import Ints, chunks, index_type
from dynalg._numbers.sampling import wilson_interval
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError
from dynalg._runtime.naming import public
from dynalg._runtime.watch import within
from dynalg._tables.reading import State, StateNames, state_in
from dynalg._tables.states import Names, NetworkState, Space, Variable, state_type

_NO_GENES = Space(())
_COMPUTED = ("system", "basins", "depths", "attractors")


@public
class Attractor(NamedTuple):
    """A cycle of a `Table` or a `Network`, with the size of its basin.

    Example:
        >>> Table([1, 0, 0, 3]).attractors
        (Attractor(cycle=(0, 1), basin=3), Attractor(cycle=(3,), basin=1))
    """

    cycle: tuple[int, ...]
    """Its states by number, in the order visited, from the least."""
    basin: int | None
    """The number of states that end in it, its own included; `None` if it was not asked for."""

    @property
    def length(self) -> int:
        """The number of states on the cycle."""
        return len(self.cycle)


@public
class SampledAttractor(Attractor):
    """An `Attractor` whose basin is estimated, from ``Network.attractors(sample=...)``.

    Its `basin` is `None`.

    Attributes:
        samples: How many of the random starts ended in it.
        total: How many there were.

    Example:
        >>> (found,) = Network({"a": "0"}).attractors(sample=100)
        >>> found.basin, found.share, found.interval[1]
        (None, Fraction(1, 1), 1.0)
    """

    samples: int
    total: int

    def __new__(cls, cycle: tuple[int, ...], samples: int, total: int) -> "SampledAttractor":
        made = super().__new__(cls, cycle, None)
        vars(made).update(samples=samples, total=total)
        return made

    @property
    def share(self) -> Fraction:
        """The estimate of its basin's share of the starting states: `samples` over `total`."""
        return Fraction(self.samples, self.total)

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval for that share."""
        return wilson_interval(self.samples, self.total)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a SampledAttractor is immutable")

    def __eq__(self, other: object) -> bool:
        return tuple(self) == other and vars(self) == getattr(other, "__dict__", vars(self))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return f"SampledAttractor(cycle={self.cycle}, samples={self.samples}, total={self.total})"

    def __reduce__(self) -> tuple[Any, ...]:
        return SampledAttractor, (self.cycle, self.samples, self.total)


@public
class Table(HasSystem):
    """A system whose states have numbers and names: a labelled functional digraph.

    It stands for its `system` in arithmetic, and wherever a system is taken. Its attributes are
    read-only. ``==`` does not look at the arrows: for that, use `is_isomorphic`.

    Args:
        successors: State i goes to ``successors[i]``, counting from 0.
        names: A different name for each state. By default, its number.

    Raises:
        InputError: A successor is no state, or the names are not one to a state.

    Example:
        >>> table = Table([1, 0, 0], names=["day", "night", "dusk"])
        >>> [table.names[state] for state in table.attractors[0].cycle]
        ['day', 'night']
        >>> table.system, table.basins.tolist(), table.depths.tolist()
        (C2<0,1>, [0, 0, 0], [0, 0, 1])
    """

    def __init__(
        self,
        successors: Sequence[int] | NDArray[np.integer[Any]],
        names: Sequence[str] | None = None,
    ) -> None:
        self._table = checked_table(successors)
        self._space = _NO_GENES
        # `None` where the names are only 0, 1, 2 ...
        self._names = None if names is None else _checked_names(names, self.size)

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
        return Names(self.size, str) if self._names is None else self._names

    @property
    def genes(self) -> tuple[str, ...]:
        """A network's genes, the first being the lowest digit of a state's number; else ``()``."""
        return self._space.genes

    def levels(self, state: State) -> tuple[int, ...]:
        """Decode a state of a network's table.

        Args:
            state: The state's number, or any form that `Network.state` takes. A negative number
                counts from the end, as in a list.

        Returns:
            The level of each of `genes`.

        Raises:
            IndexError: There is no state with this number.
            InputError: There is no such gene, or it has no such level.

        Example:
            >>> from dynalg import Network
            >>> Network({"a": "b", "b": "a"}).to_table().levels(2)
            (0, 1)
        """
        is_number = isinstance(state, SupportsIndex) and not np.ndim(state)  # type: ignore[arg-type]
        if is_number and not isinstance(state, NetworkState):
            return self._space.levels(range(self.size)[cast(int, state)])
        return self._space.levels(self.state(state))

    def state(self, state: State) -> int:
        """Find a state's number, which is its place in `successors`, `basins` and `depths`.

        Args:
            state: A state's number or, in a network's table, any form that `Network.state` takes.

        Returns:
            The number.

        Raises:
            InputError: There is no such state.

        Example:
            >>> from dynalg import Network
            >>> table = Network({"a": "a & b", "b": "a"}).to_table()
            >>> int(table.depths[table.state("{a}")])
            2
        """
        return self._state_type(state_in(self._space, self.size, state))

    @cached_property
    def _state_type(self) -> type[int]:
        return state_type(self._space.variables) if self.genes else int

    def step(self, state: State) -> int:
        """Follow one arrow.

        Args:
            state: A state's number or, in a network's table, any form that `Network.state` takes.

        Returns:
            The number of its successor.

        Raises:
            InputError: There is no such state.

        Example:
            >>> Table([1, 0, 0]).step(2)
            0
        """
        return self._state_type(self._table[self.state(state)])

    @cached_property
    def _peeled(self) -> Peeled:
        known = vars(self).get("_flow")
        return known.peeled if known and not known.cuts else peel(self._table)

    @cached_property
    def _flow(self) -> Flow:
        return flow(self._table, vars(self).get("_peeled"))

    @cached_property
    def system(self) -> System:
        """The system, with the names forgotten."""
        return from_array_form(array_form_of_table(self._peeled))

    def to_system(self, *, time_limit: float | None = None) -> System:
        """Forget the names, as `Network.to_system` does.

        Args:
            time_limit: Seconds, after which `LimitError` is raised.

        Returns:
            The table's `system`.

        Example:
            >>> Table([1, 0, 2]).to_system()
            1 + C2
        """
        with within(time_limit):
            return self.system

    def to_table(self, *, time_limit: float | None = None) -> "Table":
        """Answer as `Network.to_table` does, so that a program can take either.

        Args:
            time_limit: Seconds. There is no work to limit.

        Returns:
            The table itself.

        Example:
            >>> Table([1, 0]).to_table()
            <Table: 2 states>
        """
        with within(time_limit):
            return self

    def cycles(self, *, time_limit: float | None = None) -> dict[int, int]:
        """Count the attractors of each length, without listing them.

        Args:
            time_limit: Seconds, after which `LimitError` is raised.

        Returns:
            ``{length: number of attractors}``, by rising length.

        Example:
            >>> Table([1, 0, 0, 3, 4]).cycles()
            {1: 2, 2: 1}
        """
        with within(time_limit):
            lengths, counts = np.unique(np.diff(self._flow.bounds), return_counts=True)
        return dict(zip(lengths.tolist(), counts.tolist(), strict=True))

    @cached_property
    def basins(self) -> Ints:
        """For each state, the index in `attractors` of the cycle that it reaches."""
        return _read_only(self._flow.basins())

    @cached_property
    def depths(self) -> Ints:
        """For each state, the number of steps that it takes to reach its cycle."""
        return _read_only(self._flow.depths())

    @cached_property
    def attractors(self) -> tuple[Attractor, ...]:
        """Every cycle, in the order of their least states."""
        bounds, order = self._flow.bounds, self._flow.cyclic[0]
        sizes = tally(self.basins, len(bounds) - 1)
        found = []
        for first, last in chunks(len(sizes), "listing attractors", 1 << 16):
            edges = bounds[first : last + 1]
            states = order[edges[0] : edges[-1]].tolist()
            if self.genes:
                states = list(map(self._state_type, states))
            spans = pairwise((edges - edges[0]).tolist())
            for (begin, end), size in zip(spans, sizes[first:last].tolist(), strict=True):
                found.append(Attractor(tuple(states[begin:end]), size))
        return tuple(found)

    def _require_writable(self, name: str) -> None:
        if name in _COMPUTED and type(self) is Table:  # A subclass may fill in its own.
            raise AttributeError(f"a Table's {name} cannot be changed; make another Table")

    def __setattr__(self, name: str, value: object) -> None:
        self._require_writable(name)
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        self._require_writable(name)
        super().__delattr__(name)

    def __repr__(self) -> str:
        genes = f" of {counted(len(self.genes), 'gene')}" if self.genes else ""
        return f"<Table: {counted(self.size, 'state')}{genes}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self.genes:
            return _restore, (self._table, None, [tuple(v) for v in self._space.variables])
        return _restore, (self._table, self._names, [])

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle that holds the attributes themselves, as those of version 0.1.0 do."""
        names = state["_names"] if state["_named"] else None
        vars(self).update(vars(_restore(state["_table"], names, state["_variables"])))


def _restore(successors: Ints, names: Sequence[str] | None, variables: Any) -> Table:
    """Unpickle. Saved pickles name this function, so its place and arguments are fixed."""
    if variables:
        return table_on(Space([Variable(*variable) for variable in variables]), successors)
    return Table(successors, names)


def _wrap(successors: Ints, space: Space, names: Sequence[str] | None) -> Table:
    table = object.__new__(Table)
    table._table, table._space, table._names = successors, space, names
    return table


def table_on(space: Space, successors: Ints) -> Table:
    """Wrap a network's successors, which the caller must not change afterwards."""
    narrow = successors.astype(index_type(space.size), copy=False)
    return _wrap(narrow, space, StateNames(space))


def space_of(table: Table) -> Space:
    """Return a network's genes and levels. Any other table has no genes."""
    return table._space


def is_named(table: Table) -> bool:
    """Tell whether the states have names other than 0, 1, 2 ..."""
    return table._names is not None


def namer(table: Table) -> Callable[[int], str]:
    """Return a function from a state's number to its name, which is fast for naming them all."""
    if not table.genes:
        return str if table._names is None else table._names.__getitem__

    def spaced(half: Space, state: int) -> str:
        name = half.name(state)[1:-1]
        return name and " " + name

    genes = table._space.by_halves(spaced)
    return lambda state: "{" + genes(state)[1:] + "}"


def canonical(table: Table) -> tuple[Ints, Ints]:
    """Return ``table.system.successors()``, and each state's number there."""
    return canonical_numbers(table._table, table._peeled)


class HasTable(Protocol):
    """A network: something that can be tabulated."""

    def to_table(self) -> Table: ...


Tabular: TypeAlias = Table | System | HasTable | Sequence[int] | NDArray[np.integer[Any]]


def as_table(value: Tabular) -> Table:
    """Take a user's table. A system's states are numbered as in its `successors`."""
    if isinstance(value, Table):
        return value
    if isinstance(value, System):
        return _wrap(successors_of(value), _NO_GENES, None)
    return value.to_table() if hasattr(value, "to_table") else Table(value)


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
        repeated = next(text for text, times in Counter(texts).items() if times > 1)
        raise InputError(f"two states are both named {repeated!r}")
    return texts
