"""The arguments that the questions about phenotypes share."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from dynalg._analyses.fates_table import NamedPins
from dynalg._networks.model.circuit import FALSE
from dynalg._networks.model.conditions import Condition, Start, parse_condition
from dynalg._networks.model.genes import pins_of
from dynalg._networks.network import Network, model_in, space_in, workings_of
from dynalg._networks.structure.question import Pins
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import printable, shown, spelled
from dynalg._runtime.notices import notice
from dynalg._tables.gene_lists import places_in
from dynalg._tables.reading import is_one_state

Phenotypes: TypeAlias = Mapping[str, str] | Iterable[str] | str
Genes: TypeAlias = Iterable[str] | str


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


def pins_among(network: Network, among: Genes | None, spared: Iterable[int]) -> Pins:
    """List each level of each gene that may be pinned: by default, all but the `spared` ones."""
    space = space_in(network)
    if among is None:
        genes = set(range(len(space.genes))).difference(spared)
    else:
        with located(f"{spelled('among')}: "):
            genes = set(places_in(space, among))
            if fixed := [space.genes[gene] for gene in sorted(genes) if space.radices[gene] == 1]:
                raise InputError(
                    f"{shown(fixed[0])} is pinned already; {spelled('fix')} sets its level"
                )
    radices = [(gene, space.radices[gene]) for gene in sorted(genes)]
    return tuple([(gene, level) for gene, n in radices if n > 1 for level in range(n)])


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
