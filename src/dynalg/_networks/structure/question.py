"""A question about phenotypes, cut down to the genes that can bear on it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dynalg._networks.model.conditions import Condition
from dynalg._networks.model.encoding import BinaryEncoding
from dynalg._networks.model.genes import Model, space_of_genes
from dynalg._networks.model.update import Update, cut, pinned, update_of
from dynalg._networks.structure.regulation import Wiring, regulators
from dynalg._runtime.graphs import reachable

ALWAYS, SOMETIMES, NEVER = range(3)  # A phenotype's fate: how often it holds on an attractor.
Pins = tuple[tuple[int, int], ...]  # Genes, each with a level.
Given = tuple[int, ...]  # The starting level of each of the `by` genes.
Outcome = tuple[int, ...]  # The fate of each phenotype.
Tally = dict[tuple[Given, Outcome], int]  # Numbers of starting states, none of them 0.


class Question(NamedTuple):
    """The genes upstream of some phenotypes. Others that the start or `by` names are inputs."""

    model: Model
    phenotypes: list[Condition]
    start: Condition
    by: list[int]
    places: dict[int, int]  # Here, of the whole network's genes.
    wiring: Wiring  # Of the rules: a schedule would hide genes through which a pin still acts.
    copies: int  # The whole network's states for each state here.

    def update(self, model: Model | None = None) -> tuple[Update, list[int]]:
        """Return the step of the model or of a variant, with its start, and the phenotypes."""
        update = update_of(model := model or self.model)
        conditions = [*self.phenotypes, self.start]
        *phenotypes, start = [c.placed(update.circuit, model.genes).gate for c in conditions]
        return update._replace(start=tuple(update.circuit.conjuncts(start))), phenotypes

    def encoded(self, model: Model | None = None) -> tuple[BinaryEncoding, list[int]]:
        """Return the same on bits."""
        update, phenotypes = self.update(model)
        return (encoding := BinaryEncoding(update)), encoding.gates(update.circuit, phenotypes)

    def effective(self, pins: Iterable[tuple[int, int]]) -> Pins:
        """Place the whole network's pins here, less those that cannot reach a phenotype."""
        here = {self.places[gene]: level for gene, level in pins if gene in self.places}
        read = [gene for phenotype in self.phenotypes for gene in phenotype.genes]
        upstream = reachable(self.wiring | {gene: set() for gene in here}, read)
        return tuple(sorted([pin for pin in here.items() if pin[0] in upstream]))

    def case(self, inputs: Pins) -> "Question":
        """Ask the same of the starting states that have some inputs at given levels."""
        return question_of(pinned(self.model, dict(inputs)), self.phenotypes, self.start, self.by)

    def mutant(self, pins: Pins) -> "Question":
        """Ask the same of a mutant. Its `copies` are of this question's states."""
        return question_of(self.model, self.phenotypes, self.start, self.by, pins)


def question_of(
    model: Model,
    phenotypes: Sequence[Condition],
    start: Condition,
    by: Sequence[int] = (),
    pins: Pins = (),
    wiring: Wiring | None = None,
) -> Question:
    """Cut a network down. With `pins`, the starting states are still the wild type's.

    `wiring` is that of the rules under those pins, if it is known.
    """
    mutant = pinned(model, dict(pins))
    if wiring is None:
        wiring = regulators(update_of(mutant._replace(blocks=())), insist=False)
    upstream = reachable(wiring, [gene for phenotype in phenotypes for gene in phenotype.genes])
    kept = sorted(upstream.union(start.genes, by))
    small = cut(mutant, kept, frozen=set(kept) - upstream)
    places = {gene: place for place, gene in enumerate(kept)}
    asked = [phenotype.placed(small.circuit, small.genes, places) for phenotype in phenotypes]
    # No rule and no phenotype reads the pinned genes now, so they can be inputs again.
    genes = [
        new._replace(pinned=model.genes[old].pinned)
        for old, new in zip(kept, small.genes, strict=True)
    ]
    return Question(
        small._replace(genes=tuple(genes)),
        asked,
        start.placed(small.circuit, genes, places),
        [places[gene] for gene in by],
        places,
        {places[gene]: {places[other] for other in wiring.get(gene, ())} for gene in upstream},
        space_of_genes(model.genes).size // space_of_genes(genes).size,
    )
