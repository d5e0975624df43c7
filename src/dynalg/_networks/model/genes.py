"""A network as its rules state it, and the one synchronous step that they come to."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dynalg._kernels.runner import Ints
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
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


class Model(NamedTuple):
    """What a reader finds. The circuit's tests know the genes by their places."""

    circuit: Circuit
    genes: tuple[Gene, ...]
    jump: bool = True  # Whether a gene goes straight to its target, or one level toward it.
    faults: Mapping[int, str] = {}  # Gates that must be off in every state, and what is wrong.
    blocks: tuple[tuple[int, ...], ...] = ()  # Genes that are updated in turn, before the rest.


class Update(NamedTuple):
    """One step. The circuit tests no pinned gene."""

    space: Space
    circuit: Circuit
    nexts: list[tuple[int, ...]]  # For each gene and each of its levels: whether it is there next.
    faults: dict[int, str]

    def part(self, genes: Sequence[int]) -> "Update":
        """Keep some genes, which must not depend on the others."""
        circuit, places = Circuit(), {gene: place for place, gene in enumerate(genes)}

        def test(gene: int, level: int) -> int:
            return circuit.has_level(places[gene], level) if gene in places else int(level == 0)

        nexts = [tuple(circuit.copy(self.circuit, self.nexts[gene], test)) for gene in genes]
        return Update(Space([self.space.variables[gene] for gene in genes]), circuit, nexts, {})


def space_of_genes(genes: Sequence[Gene]) -> Space:
    """Return the states of these genes."""
    return Space(
        Variable(g.name, tuple(range(g.levels)) if g.pinned is None else (g.pinned,)) for g in genes
    )


def level_tests(circuit: Circuit, place: int, gene: Gene) -> tuple[int, ...]:
    """Return, for each level, the gate that says that the gene has it now."""
    if gene.pinned is not None or gene.levels == 1:
        return tuple(TRUE if level == (gene.pinned or 0) else FALSE for level in range(gene.levels))
    if gene.levels == 2:
        return circuit.negation(circuit.has_level(place, 1)), circuit.has_level(place, 1)
    return tuple(circuit.has_level(place, level) for level in range(gene.levels))


def update_of(model: Model) -> Update:
    """Put in the pinned levels, turn each target into a next level, and run the blocks in turn."""
    circuit = Circuit()
    now = [level_tests(circuit, place, gene) for place, gene in enumerate(model.genes)]

    def copied(gates: Sequence[int]) -> list[int]:
        return circuit.copy(model.circuit, gates, lambda gene, level: now[gene][level])

    faults = dict(zip(copied(list(model.faults)), model.faults.values(), strict=True))
    faults.pop(FALSE, None)

    def following(place: int) -> tuple[int, ...]:
        gene, own = model.genes[place], now[place]
        if gene.pinned is not None or gene.targets is None:
            return own
        targets = tuple(copied(gene.targets))
        return targets if model.jump or len(own) < 3 else _toward(circuit, own, targets)

    scheduled = {place for block in model.blocks for place in block}
    for block in (*model.blocks, [place for place in range(len(now)) if place not in scheduled]):
        for place, gates in [(place, following(place)) for place in block]:
            now[place] = gates
    nexts = [
        gates if g.pinned is None else (TRUE,) for g, gates in zip(model.genes, now, strict=True)
    ]
    return Update(space_of_genes(model.genes), circuit, nexts, faults)


def synchronous(model: Model) -> Model:
    """Return the same network with its schedule written into its rules."""
    if not model.blocks:
        return model
    update = update_of(model)
    genes = [
        gene if gene.targets is None or gene.pinned is not None else gene._replace(targets=nexts)
        for gene, nexts in zip(model.genes, update.nexts, strict=True)
    ]
    # A pinned gene's own rule is in the old circuit.
    genes = [g if g.pinned is None else g._replace(targets=None, constant=None) for g in genes]
    return Model(update.circuit, tuple(genes), model.jump)


def restricted(model: Model, kept: Sequence[int]) -> Model:
    """Keep some genes, which must not depend on the others."""
    model, circuit = synchronous(model), Circuit()
    places = {gene: place for place, gene in enumerate(kept)}

    def test(gene: int, level: int) -> int:
        if gene in places and model.genes[gene].pinned is None:
            return circuit.has_level(places[gene], level)
        return TRUE if level == (model.genes[gene].pinned or 0) else FALSE

    genes = []
    for gene in map(model.genes.__getitem__, kept):
        rule = gene.targets if gene.pinned is None else None
        genes.append(gene._replace(targets=rule and tuple(circuit.copy(model.circuit, rule, test))))
    return Model(circuit, tuple(genes), model.jump)


def model_of_table(space: Space, successors: Ints) -> Model:
    """Return rules that give a table, each as a decision diagram."""
    circuit = Circuit()
    genes = [
        Gene(name, None, max(2, levels[-1] + 1), pinned=levels[0] if len(levels) == 1 else None)
        for name, levels in space.variables
    ]
    if space_of_genes(genes).variables != space.variables:
        raise InputError("this table's genes skip some levels, so they cannot be given rules")

    def rule(holds: Ints) -> int:
        gates, cases = [FALSE, TRUE], holds.astype(np.int64)
        for place, radix in enumerate(space.radices):
            checkpoint()
            tests = level_tests(circuit, place, genes[place]) if radix > 1 else (TRUE,)
            rows, cases = np.unique(cases.reshape(-1, radix), axis=0, return_inverse=True)
            gates = [
                circuit.some([circuit.both(t, gates[at]) for t, at in zip(tests, row, strict=True)])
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


def _toward(circuit: Circuit, now: Sequence[int], targets: Sequence[int]) -> tuple[int, ...]:
    """Return, for each level, the gate that says that one step toward the target ends there."""
    after = [FALSE] * len(now)
    below = FALSE
    for level, target in enumerate(targets):
        above = circuit.negation(circuit.either(below, target))
        for moved, reason in ((level - 1, below), (level, target), (level + 1, above)):
            if 0 <= moved < len(now):
                after[moved] = circuit.either(after[moved], circuit.both(now[level], reason))
        below = circuit.either(below, target)
    return tuple(after)
