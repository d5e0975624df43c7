"""The transition function: the one synchronous step that rules, pins and a schedule come to."""

from collections.abc import Mapping, Sequence, Set
from typing import NamedTuple

from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.genes import Gene, Model, level_tests, space_of_genes
from dynalg._networks.model.initial import marginal
from dynalg._tables.states import Space


class Update(NamedTuple):
    """One step. The circuit tests no pinned gene, and every gene's levels count from 0."""

    space: Space
    circuit: Circuit
    nexts: list[tuple[int, ...]]  # For each gene and each of its levels: whether it is there next.
    faults: dict[int, str]
    start: tuple[int, ...] = ()  # The starting states are those in which all these gates are on.

    def part(
        self, genes: Sequence[int], start: Sequence[int] = (), held: Mapping[int, int] = {}
    ) -> "Update":
        """Keep some genes and some gates on them. The other genes that they read are `held`."""
        circuit, places = Circuit(), {gene: place for place, gene in enumerate(genes)}

        def test(gene: int, level: int) -> int:
            if gene in places:
                return circuit.has_level(places[gene], level)
            return TRUE if level == held.get(gene, 0) else FALSE

        *nexts, kept = [
            tuple(circuit.copy(self.circuit, gates, test))
            for gates in [*[self.nexts[gene] for gene in genes], start]
        ]
        space = Space([self.space.variables[gene] for gene in genes])
        return Update(space, circuit, nexts, {}, kept)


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
    from_zero = [gene._replace(lowest=0) if gene.lowest else gene for gene in model.genes]
    return Update(space_of_genes(from_zero), circuit, nexts, faults)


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
    return Model(update.circuit, tuple(genes), model.jump, start=model.start)


def restricted(model: Model, kept: Sequence[int]) -> Model:
    """Keep some genes, on which the others have no effect under the schedule."""
    start = marginal(model.start, {model.genes[place].name for place in kept})
    return cut(synchronous(model), kept)._replace(start=start)


def cut(model: Model, kept: Sequence[int], frozen: Set[int] = frozenset()) -> Model:
    """Keep some genes with their schedule. The `frozen` ones among them become inputs.

    The rules of the rest must depend on no gene that is left out.
    """
    circuit, places = Circuit(), {gene: place for place, gene in enumerate(kept)}

    def test(gene: int, level: int) -> int:
        if gene in places and model.genes[gene].pinned is None:
            return circuit.has_level(places[gene], level)
        return TRUE if level == (model.genes[gene].pinned or 0) else FALSE

    genes = []
    for place in kept:
        gene = model.genes[place]
        rule = gene.targets if gene.pinned is None and place not in frozen else None
        genes.append(gene._replace(targets=rule and tuple(circuit.copy(model.circuit, rule, test))))
    blocks = [tuple(places[gene] for gene in block if gene in places) for block in model.blocks]
    return Model(circuit, tuple(genes), model.jump, blocks=tuple(filter(None, blocks)))


def pinned(model: Model, pins: Mapping[int, int]) -> Model:
    """Pin genes, which are given by their places."""
    genes = [g._replace(pinned=pins.get(place, g.pinned)) for place, g in enumerate(model.genes)]
    return model._replace(genes=tuple(genes))


def with_switches(model: Model, pins: Sequence[tuple[int, int]]) -> Model:
    """Add an input for each gene and level in `pins`, which makes that level the gene's target.

    One network then holds all the mutants. At most one switch of a gene may be on.
    """
    circuit, genes = model.circuit.clone(), list(model.genes)
    switches: dict[int, dict[int, int]] = {}
    for at, (place, level) in enumerate(pins, len(genes)):
        switches.setdefault(place, {})[level] = circuit.has_level(at, 1)
    for place, own in switches.items():
        targets = []
        for level, rule in enumerate(
            genes[place].targets or level_tests(circuit, place, genes[place])
        ):
            others = circuit.any_of([switch for n, switch in own.items() if n != level])
            targets.append(
                circuit.or_(own.get(level, FALSE), circuit.and_(circuit.not_(others), rule))
            )
        genes[place] = genes[place]._replace(targets=tuple(targets))
    inputs = [Gene(f"{genes[place].name}={level}", None) for place, level in pins]
    return model._replace(circuit=circuit, genes=(*genes, *inputs))


def _toward(circuit: Circuit, now: Sequence[int], targets: Sequence[int]) -> tuple[int, ...]:
    """Return, for each level, the gate that says that one step toward the target ends there."""
    after = [FALSE] * len(now)
    below = FALSE
    for level, target in enumerate(targets):
        above = circuit.not_(circuit.or_(below, target))
        for moved, reason in ((level - 1, below), (level, target), (level + 1, above)):
            if 0 <= moved < len(now):
                after[moved] = circuit.or_(after[moved], circuit.and_(now[level], reason))
        below = circuit.or_(below, target)
    return tuple(after)
