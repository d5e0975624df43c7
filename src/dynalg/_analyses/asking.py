"""The arguments that the questions about phenotypes share."""

from collections.abc import Iterable, Iterator, Mapping
from typing import SupportsIndex, TypeAlias

from dynalg._networks.model.circuit import FALSE
from dynalg._networks.model.conditions import Condition, Start, parse_condition
from dynalg._networks.model.genes import pins_of
from dynalg._networks.network import Network, model_in, space_in, workings_of
from dynalg._networks.structure.question import Pins
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import printable, shown, spelled
from dynalg._runtime.notices import notice
from dynalg._tables.gene_lists import Item, places_in, readings
from dynalg._tables.reading import is_one_state, level_of, no_such_level
from dynalg._tables.states import Space

Phenotypes: TypeAlias = Mapping[str, str] | Iterable[str] | str
Genes: TypeAlias = Iterable[str] | str
Among: TypeAlias = Genes | Mapping[str, SupportsIndex | Iterable[SupportsIndex] | None]
NamedPins: TypeAlias = tuple[tuple[str, int], ...]


def require_network(network: object) -> None:
    """Refuse an argument that has no rules."""
    if not isinstance(network, Network):
        raise TypeError(f"expected a Network, as from load_network, not {type(network).__name__}")


def phenotypes_in(network: Network, phenotypes: Phenotypes) -> dict[str, Condition]:
    """Read the phenotypes, each under its label."""
    require_network(network)
    if not isinstance(phenotypes, Mapping):
        texts = [phenotypes] if isinstance(phenotypes, str) else phenotypes
        phenotypes = {text: text for text in texts}
    if not phenotypes:
        raise InputError('give at least one phenotype, such as "Apoptosis & !Growth"')
    genes = model_in(network).genes
    found = {str(label): parse_condition(text, genes) for label, text in phenotypes.items()}
    for label, condition in found.items():
        if condition.gate == FALSE and condition.genes:
            notice(f"No state at all meets the phenotype {shown(label)}.")
    return found


def by_in(network: Network, by: Genes | None) -> list[int]:
    """Look up the genes whose starting levels split a table."""
    if isinstance(by, str) and by == "inputs" and by not in space_in(network).places:
        if not (inputs := workings_of(network).inputs_by_rule()):
            notice("The network has no input that is not pinned, so the table is not split.")
        return inputs
    with located(f"{spelled('by')}: "):
        return places_in(space_in(network), () if by is None else by)


def pins_among(
    network: Network, among: Among | None, spared: Iterable[int], knockouts: bool = False
) -> Pins:
    """List the pins that may be tried: by default, each level of all genes but the `spared`."""
    space, genes = space_in(network), model_in(network).genes
    if among is None:
        free = {at for at, radix in enumerate(space.radices) if radix > 1}.difference(spared)
        among = [space.genes[at] for at in free]
    pins: set[tuple[int, int]] = set()
    with located(f"{spelled('among')}: "):
        for name, level in with_levels(among, space):
            gene = genes[place := space.place(name)]
            if space.radices[place] == 1:
                raise already_pinned(gene.name)
            if level is None:
                pins.update([(place, n) for n in range(1 if knockouts else gene.levels)])
            elif level not in gene.numbers:
                raise no_such_level(name, level, gene.numbers)
            elif knockouts and level != gene.lowest:
                raise InputError(f"{shown(name)}={level} is no knock-out")
            else:
                pins.add((place, level - gene.lowest))
    return tuple(sorted(pins))


def with_levels(among: Among, space: Space) -> Iterator[Item]:
    """Yield each gene that is named, with each level that it is given, or else `None`."""
    if isinstance(among, str):
        yield from readings(among, space.places)[0]
    elif not isinstance(among, Mapping):
        for name in among:
            is_pin = isinstance(name, str) and "=" in name
            yield from readings(name, space.places)[0] if is_pin else [(name, None)]
    else:
        for name, levels in among.items():
            for level in levels if isinstance(levels, Iterable) else [levels]:
                yield name, None if level is None else level_of(name, level)


def already_pinned(gene: str) -> InputError:
    """Return the error for a mutant's gene that the network itself pins."""
    return InputError(
        f"{shown(gene)} is pinned already; for a mutant to pin it, leave it out of {spelled('fix')}"
    )


def named_pins(network: Network, pins: Pins) -> NamedPins:
    """Give some pins the user's names and numbers."""
    genes = model_in(network).genes
    return tuple([(genes[place].name, genes[place].numbers[level]) for place, level in pins])


def setting(network: Network, start: Start = None) -> str:
    """Say under which update scheme, pins and start a result holds, for a figure's note."""
    model = model_in(network)
    words = [f"{'Block-sequential' if model.blocks else 'Synchronous'} updating."]
    if pins := [f"{gene}={level}" for gene, level in pins_of(model.genes).items()]:
        words.append(f"Pinned: {', '.join(pins)}.")
    if isinstance(start, Mapping):
        start = ", ".join([f"{gene}={level}" for gene, level in start.items()]) or None
    elif start is not None and (
        not isinstance(start, str) or is_one_state(start, space_in(network))
    ):
        start = network.names[network.state(start)]
    return printable(" ".join(words if start is None else [*words, f"Start: {start}."]))
