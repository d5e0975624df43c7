"""The mutants that a user asks for: all those of a few pins, or some that have names."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import combinations, groupby, product
from typing import Generic, NamedTuple, SupportsIndex, TypeAlias, TypeVar

from dynalg._analyses.asking import Among, already_pinned, pins_among, with_levels
from dynalg._networks.model.modifiers import with_pins
from dynalg._networks.network import Network, model_in, space_in
from dynalg._networks.structure.question import Pins
from dynalg._numbers.integers import whole
from dynalg._runtime.errors import InputError, LimitError, located
from dynalg._runtime.messages import shown, spelled
from dynalg._runtime.watch import checkpoint

Given: TypeAlias = Mapping[str, Mapping[str, SupportsIndex]] | Iterable[Mapping[str, SupportsIndex]]

WILD_TYPE = "wild type"
_MOST_MUTANTS = 1 << 22  # Their tallies take a few gigabytes. The triples of 140 genes fit.
G = TypeVar("G", int, str)  # A gene's place, or its name.


class AllMutants(NamedTuple, Generic[G]):
    """The wild type, and then each set of pins on different genes, by rising size."""

    pins: tuple[tuple[G, int], ...]  # Those of one gene stand together.
    most: int

    def _by_gene(self) -> list[list[tuple[G, int]]]:
        return [list(own) for _, own in groupby(self.pins, key=lambda pin: pin[0])]

    def number(self) -> int:
        """Count them."""
        counts = [1]  # Of the mutants of each size, on the genes so far.
        for own in self._by_gene():
            if len(counts) <= self.most:
                counts.append(0)
            for size in reversed(range(1, len(counts))):
                counts[size] += counts[size - 1] * len(own)
        return sum(counts)

    def each(self) -> Iterator[tuple[tuple[G, int], ...]]:
        """Yield them."""
        genes = self._by_gene()
        for size in range(min(self.most, len(genes)) + 1):
            for some in combinations(genes, size):
                checkpoint()
                yield from product(*some)


class ChosenMutants(NamedTuple):
    """The wild type, and then a user's own mutants, which need not differ."""

    named: list[tuple[str | None, Pins]]

    @property
    def pins(self) -> Pins:
        """All that some mutant has."""
        return tuple(sorted({pin for _, pins in self.named for pin in pins}))

    def number(self) -> int:
        """Count them."""
        return len(self.named)

    def each(self) -> Iterator[Pins]:
        """Yield them."""
        return (pins for _, pins in self.named)


def mutants_in(
    network: Network,
    mutants: Given | None,
    max_size: SupportsIndex,
    among: Among | None,
    knockouts: bool,
    spared: Iterable[int] = (),
) -> AllMutants[int] | ChosenMutants:
    """Read the arguments that choose the mutants. By default, no `spared` gene is pinned."""
    most = whole(max_size, spelled("max_size"))
    if mutants is None:
        every = AllMutants(pins_among(network, among, spared, knockouts), most)
        if every.number() > _MOST_MUTANTS:
            raise LimitError(
                f"there are over {_MOST_MUTANTS} mutants; name fewer genes with "
                f"{spelled('among')}, or look for controls"
            )
        return every
    if most != 1 or among is not None or knockouts:
        raise InputError(
            f"named mutants take the place of {spelled('max_size')}, {spelled('among')} and "
            f"{spelled('knockouts', True)}; give only one or the other"
        )
    pairs = mutants.items() if isinstance(mutants, Mapping) else [(None, m) for m in mutants]
    named: list[tuple[str | None, Pins]] = [(None, ())]
    for name, levels in pairs:
        if not isinstance(levels, Mapping):
            raise TypeError('mutants is a dict from names to pins, as in {"APC loss": {"APC": 0}}')
        if name == WILD_TYPE and levels:
            raise InputError(f"a mutant with pins cannot be named {WILD_TYPE}")
        with located("" if name is None else f"in the mutant {shown(str(name))}, "):
            pins = _pins_of(network, levels)
        if name != WILD_TYPE and (pins or name is not None):
            named.append((None if name is None else str(name), pins))
    return ChosenMutants(named)


def genes_named(network: Network, mutants: Given | None, among: Among | None) -> set[str]:
    """Return the genes that the user's own choice of mutants names. `mutants_in` checks them."""
    space, names = space_in(network), list[str]()
    with suppress(InputError, TypeError):
        names += [name for name, _ in with_levels(among or (), space)]
        for levels in mutants.values() if isinstance(mutants, Mapping) else mutants or ():
            names += levels
    return {space.genes[space.places[name]] for name in names if name in space.places}


def _pins_of(network: Network, levels: Mapping[str, SupportsIndex]) -> Pins:
    """Pinning a gene where it is pinned already changes nothing."""
    model = model_in(network)
    pairs = zip(model.genes, with_pins(model, space_in(network), levels).genes, strict=True)
    pins = []
    for place, (before, after) in enumerate(pairs):
        if before.pinned is not None and before.pinned != after.pinned:
            raise already_pinned(before.name)
        if before.pinned is None and after.pinned is not None:
            pins.append((place, after.pinned))
    return tuple(pins)
