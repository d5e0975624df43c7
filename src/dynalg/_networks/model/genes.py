"""A network as its rules state it: genes, their target levels, pins and a schedule."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dynalg._kernels.runner import Ints
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.initial import Odds
from dynalg._runtime.errors import InputError
from dynalg._runtime.watch import checkpoint
from dynalg._tables.states import Space, Variable


class Gene(NamedTuple):
    """A gene and its rule."""

    name: str
    targets: tuple[int, ...] | None
    """For each level, the gate that says that the gene heads there. An input has none."""
    levels: int = 2
    constant: int | None = None
    """The level that its rule names, if the rule mentions no gene."""
    alias: str | None = None
    pinned: int | None = None
    lowest: int = 0
    """The user's number for its first level. Everything else here counts the levels from 0."""

    @property
    def numbers(self) -> range:
        """The user's number for each level."""
        return range(self.lowest, self.lowest + self.levels)

    @property
    def is_boolean(self) -> bool:
        """Whether its levels are 0 and 1."""
        return self.numbers == range(2)


class Model(NamedTuple):
    """What a reader finds. The circuit's tests know the genes by their places."""

    circuit: Circuit
    genes: tuple[Gene, ...]
    jump: bool = True  # Whether a gene goes straight to its target, or one level toward it.
    faults: Mapping[int, str] = {}  # Gates that must be off in every state, and what is wrong.
    blocks: tuple[tuple[int, ...], ...] = ()  # Genes that are updated in turn, before the rest.
    start: tuple[Odds, ...] = ()  # The file's own. A gene that is in none may start anywhere.


def space_of_genes(genes: Sequence[Gene]) -> Space:
    """Return the states of these genes, with the user's numbers for their levels."""
    levels = [tuple(g.numbers) if g.pinned is None else (g.numbers[g.pinned],) for g in genes]
    aliases = {gene.alias: place for place, gene in list(enumerate(genes))[::-1] if gene.alias}
    unpinned = {at: gene.numbers for at, gene in enumerate(genes) if len(levels[at]) == 1}
    return Space(map(Variable, [gene.name for gene in genes], levels), aliases, unpinned)


def pins_of(genes: Iterable[Gene]) -> dict[str, int]:
    """Return the user's number for the level of each gene that is pinned."""
    return {gene.name: gene.numbers[gene.pinned] for gene in genes if gene.pinned is not None}


def level_tests(circuit: Circuit, place: int, gene: Gene) -> tuple[int, ...]:
    """Return, for each level, the gate that says that the gene has it now."""
    if gene.pinned is not None or gene.levels == 1:
        return tuple(TRUE if level == (gene.pinned or 0) else FALSE for level in range(gene.levels))
    if gene.levels == 2:
        return circuit.not_(circuit.has_level(place, 1)), circuit.has_level(place, 1)
    return tuple(circuit.has_level(place, level) for level in range(gene.levels))


def _gene_for(variable: Variable) -> Gene:
    name, levels = variable
    if len(levels) > 1:
        return Gene(name, None, len(levels), lowest=levels[0])
    lowest = min(levels[0], 0)
    return Gene(
        name, None, max(levels[0], 1) - lowest + 1, pinned=levels[0] - lowest, lowest=lowest
    )


def model_of_table(space: Space, successors: Ints) -> Model:
    """Return rules that give a table, each as a decision diagram."""
    circuit = Circuit()
    genes = list(map(_gene_for, space.variables))
    if space_of_genes(genes).variables != space.variables:
        raise InputError("this table's genes skip some levels, so they cannot be given rules")

    def rule(holds: Ints) -> int:
        gates, cases = [FALSE, TRUE], holds.astype(np.int64)
        for place, radix in enumerate(space.radices):
            checkpoint()
            tests = level_tests(circuit, place, genes[place]) if radix > 1 else (TRUE,)
            rows, cases = np.unique(cases.reshape(-1, radix), axis=0, return_inverse=True)
            gates = [
                circuit.any_of(
                    [circuit.and_(t, gates[at]) for t, at in zip(tests, row, strict=True)]
                )
                if len(set(row)) > 1
                else gates[row[0]]
                for row in rows.tolist()
            ]
        return gates[0] if space.genes else TRUE

    for place, (radix, stride) in enumerate(zip(space.radices, space.strides, strict=True)):
        if radix > 1:
            digits = successors // stride % radix
            targets = tuple(rule(digits == level) for level in range(radix))
            genes[place] = genes[place]._replace(targets=targets)
    return Model(circuit, tuple(genes))
