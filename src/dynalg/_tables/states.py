"""States as mixed-radix numbers, and their names, with no string held for each."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from math import prod
from operator import mul
from typing import Any, ClassVar, NamedTuple, TypeVar, overload

from dynalg._kernels.runner import Ints
from dynalg._runtime.caching import cached_property
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import nearest, shown
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint

S = TypeVar("S", int, Ints)


class Variable(NamedTuple):
    """A gene of a network, and the levels that it takes. A pinned gene has one level."""

    name: str
    levels: tuple[int, ...]


@public
class NetworkState(int):
    """A network's state: its number there, which also knows the level of each gene.

    It prints, compares and hashes as its number, and arithmetic gives a plain ``int``. Whatever
    takes a state reads one from another network gene by gene.

    Example:
        >>> from dynalg import Network
        >>> wild = Network({"a": "!b", "b": "a"})
        >>> state, mutant = wild.state("{b}"), wild.fix({"a": 0})
        >>> state, mutant.state(state), mutant.names[state]
        (2, 1, '{b}')
    """

    __slots__ = ()
    variables: ClassVar[tuple[Variable, ...]] = ()

    def by_gene(self) -> dict[str, int]:
        """Decode the state.

        Returns:
            The level of each gene.

        Example:
            >>> from dynalg import Network
            >>> Network({"a": "!b", "b": "a"}).state("{b}").by_gene()
            {'a': 0, 'b': 1}
        """
        names = [variable.name for variable in self.variables]
        return dict(zip(names, _levels_of(self.variables, self), strict=True))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.variables, int(self))


@lru_cache(maxsize=64)
def state_type(variables: tuple[Variable, ...]) -> type[NetworkState]:
    """Return the class of some genes' states. It holds the genes, so that no state has to."""
    return type("NetworkState", (NetworkState,), {"__slots__": (), "variables": variables})


def _restore(variables: tuple[Variable, ...], number: int) -> NetworkState:
    """Unpickle. Saved pickles name this function, so its place and arguments are fixed."""
    return state_type(variables)(number)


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
        return f"[{', '.join(map(repr, self[:8]))}{', ...' if self._states[8:] else ''}]"


def numbered(first: int, state: int) -> str:
    """Name a state by its number, counting from `first`."""
    return str(first + state)


def _levels_of(variables: Sequence[Variable], state: int) -> list[int]:
    """Decode a state's number. The first variable is the lowest digit."""
    levels = []
    for variable in variables:
        state, digit = divmod(state, len(variable.levels))
        levels.append(variable.levels[digit])
    return levels


def active_genes(variables: Sequence[Variable], state: int) -> str:
    """Name a network's state by the genes that are on, as in ``{Cdh1 Sic1}`` or ``{CI=2}``."""
    words = map(gene_word, variables, _levels_of(variables, state))
    return "{" + " ".join(filter(None, words)) + "}"


def gene_word(variable: Variable, level: int) -> str:
    """Write one gene of a state's name. One that is off, and at its lowest level, is left out."""
    name, levels = variable
    if level == 0 == levels[0]:
        return ""
    return name if levels in ((0, 1), (1,)) else f"{name}={level}"


class Space:
    """The states of some genes. The first gene is the lowest digit of a state's number."""

    def __init__(
        self,
        variables: Iterable[Variable],
        aliases: Mapping[str, int] | None = None,
        unpinned: Mapping[int, range] | None = None,
    ) -> None:
        """`aliases` has other names that genes go by, such as their ids, with their places.

        `unpinned` has the levels that each pinned gene would have, where those are known.
        """
        self._unpinned = unpinned or {}
        self.variables = tuple(variables)
        self.genes = tuple(variable.name for variable in self.variables)
        self.places = {**(aliases or {}), **{gene: at for at, gene in enumerate(self.genes)}}
        self.radices = [len(variable.levels) for variable in self.variables]
        self.size: int = prod([radix ** self.radices.count(radix) for radix in set(self.radices)])

    @cached_property
    def strides(self) -> list[int]:
        """What one step of each gene adds to a state's number. Their digits grow as genes²."""
        return list(accumulate(self.radices, mul, initial=1))[:-1]

    def place(self, name: str) -> int:
        """Look up a user's name for a gene."""
        if not isinstance(name, str):
            raise TypeError(f"a gene is named by a str, not by {name!r:.40}")
        if name not in self.places:
            raise InputError(f"{shown(name)} is not a gene here{nearest(name, self.genes)}")
        return self.places[name]

    def gene_named(self, name: str) -> str | None:
        """Return the gene that has this name, or else this id."""
        return self.genes[self.places[name]] if name in self.places else None

    def possible_levels(self, place: int, wanted: int) -> Sequence[int]:
        """Return the levels that a state may give a gene, before any pin overwrites them.

        A saved table does not know those of a pinned gene, and so allows the one that is `wanted`.
        """
        levels = self.variables[place].levels
        return levels if len(levels) > 1 else self._unpinned.get(place, (wanted,))

    def levels(self, state: int) -> tuple[int, ...]:
        """Return each gene's level in a state."""
        return tuple(_levels_of(self.variables, state))

    def digits(self, state: int) -> list[int]:
        """Return the place of each gene's level among those that it takes."""
        return [state // stride % n for stride, n in zip(self.strides, self.radices, strict=True)]

    def name(self, state: int) -> str:
        """Name a state by the genes that are on."""
        return active_genes(self.variables, state)

    def part(self, genes: Iterable[str]) -> "Space":
        """Return the space of some of the genes."""
        return Space([self.variables[self.places[gene]] for gene in genes])

    def projection(self, states: S, part: "Space") -> S:
        """Return what a state, or each of an array of states, is in a `part`."""
        found = states * 0
        for gene in map(self.places.__getitem__, reversed(part.genes)):
            checkpoint()
            found = found * self.radices[gene] + states // self.strides[gene] % self.radices[gene]
        return found

    def embedding(self, states: S, part: "Space") -> S:
        """Undo `projection`, with every other gene at its lowest level."""
        found = states * 0
        for gene, radix, stride in zip(part.genes, part.radices, part.strides, strict=True):
            found = found + states // stride % radix * self.strides[self.places[gene]]
        return found

    def by_halves(self, text: Callable[["Space", int], str]) -> Callable[[int], str]:
        """Tabulate, for a table's states, a text that is the texts of its genes in a row."""
        half = len(self.genes) // 2
        halves = Space(self.variables[:half]), Space(self.variables[half:])
        low, high = ([text(some, state) for state in range(some.size)] for some in halves)
        return lambda state: low[state % len(low)] + high[state // len(low)]
