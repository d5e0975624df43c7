"""A network as its rules state it, and the one synchronous step that they come to."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dynalg._networks.circuit import FALSE, TRUE, Circuit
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


class Update(NamedTuple):
    """One step. The circuit tests no pinned gene."""

    space: Space
    circuit: Circuit
    nexts: list[tuple[int, ...]]  # For each gene and each of its levels: whether it is there next.
    faults: dict[int, str]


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
    """Put in the pinned levels, and turn each target into a next level."""
    circuit = Circuit()
    now = [level_tests(circuit, place, gene) for place, gene in enumerate(model.genes)]

    def copied(gates: Sequence[int]) -> list[int]:
        return circuit.copy(model.circuit, gates, lambda gene, level: now[gene][level])

    faults = dict(zip(copied(list(model.faults)), model.faults.values(), strict=True))
    faults.pop(FALSE, None)
    nexts: list[tuple[int, ...]] = []
    for gene, own in zip(model.genes, now, strict=True):
        if gene.pinned is not None:
            nexts.append((TRUE,))
        elif gene.targets is None:
            nexts.append(own)
        else:
            targets = tuple(copied(gene.targets))
            nexts.append(targets if model.jump or len(own) < 3 else _toward(circuit, own, targets))
    return Update(space_of_genes(model.genes), circuit, nexts, faults)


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
