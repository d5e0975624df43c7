"""A network in dynalg's JSON, from version 2 on. docs/formats.md specifies it."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any, BinaryIO

from dynalg._formats.fields import (
    EXACT,
    as_level,
    as_list,
    as_text,
    as_whole,
    described,
    fields,
    write_items,
)
from dynalg._formats.networks.mathml import MOST_LEVELS
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.genes import Gene, Model, space_of_genes
from dynalg._networks.model.initial import Levels, Odds, odds_of
from dynalg._networks.model.modifiers import with_schedule
from dynalg._networks.model.spelling import WithoutWeights
from dynalg._networks.network import Network, from_model, model_in
from dynalg._runtime.digits import brief, to_digits
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import printable, shown
from dynalg._runtime.watch import checkpoint

_NAMES = {"&": "and", "|": "or", "^": "xor"}
_FEW_VOTERS = 64  # Up to this many, repeats are read as weights, whose partial sums are then few.


def read(pairs: Any, version: int) -> Network:
    """Check a document, and build its network."""
    keys, gene_keys = "format version gates genes jump schedule", "name levels rule pinned"
    if version > 2:
        keys, gene_keys = f"{keys} start faults", f"{gene_keys} lowest"
    _, _, rows, entries, jump, schedule, *later = fields(pairs, "the file", keys)
    found = [
        fields(entry, f"genes[{at}]", gene_keys)
        for at, entry in enumerate(as_list(entries, "genes"))
    ]
    levels = [
        _below(n, f"genes[{at}].levels", MOST_LEVELS + 1, 1) for at, (_, n, *_) in enumerate(found)
    ]
    circuit, gates = Circuit(), list[int]()
    for at, row in enumerate(as_list(rows, "gates")):
        checkpoint()
        gates.append(_gate(circuit, gates, levels, row, f"gates[{at}]"))
    genes: dict[str, Gene] = {}
    for at, (name, _, rule, pinned, *rest) in enumerate(found):
        where = f"genes[{at}]"
        if not as_text(name, f"{where}.name") or name in genes:
            raise InputError(f"{where} needs a name of its own, not {shown(name)}")
        targets = (
            None if rule is None else _targets(circuit, gates, rule, levels[at], f"{where}.rule")
        )
        constant = targets.index(TRUE) if targets and TRUE in targets else None
        level = None if pinned is None else _below(pinned, f"{where}.pinned", levels[at])
        lowest = as_level(rest[0], f"{where}.lowest") if rest else 0
        genes[name] = Gene(name, targets, levels[at], constant, pinned=level, lowest=lowest)
    if not genes or not isinstance(jump, bool):
        raise InputError("a network needs at least one gene, and jump must be true or false")
    blocks = [
        [
            as_text(name, "a gene of the schedule")
            for name in as_list(block, "a block of the schedule")
        ]
        for block in as_list(schedule, "schedule")
    ]
    start, faults = later or ([], [])
    model = Model(circuit, tuple(genes.values()), jump, _faults(as_list(faults, "faults"), gates))
    model = model._replace(start=_start(as_list(start, "start"), genes))
    return from_model(with_schedule(model, space_of_genes(model.genes), blocks))


def _faults(entries: list[Any], gates: list[int]) -> dict[int, str]:
    found = {}
    for at, entry in enumerate(entries):
        gate, message = fields(entry, where := f"faults[{at}]", "gate message")
        found[gates[_below(gate, f"{where}.gate", len(gates))]] = printable(
            as_text(message, f"{where}.message")
        )
    return found


def _start(groups: list[Any], genes: dict[str, Gene]) -> tuple[Odds, ...]:
    found, free = [], dict(genes)
    for at, group in enumerate(groups):
        where = f"start[{at}]"
        names, rows = fields(group, where, "genes weights")
        own = []
        for name in as_list(names, f"{where}.genes"):
            if as_text(name, f"{where}.genes") not in free:
                raise InputError(f"{where} names {shown(name)}, which is no gene, or has a start")
            own.append(free.pop(name))
        chances = [_chance(row, own, where) for row in as_list(rows, f"{where}.weights")]
        if not chances:
            raise InputError(f"{where}.weights must have at least one row")
        found.append(odds_of(names, chances))
    return tuple(found)


def _chance(row: Any, genes: list[Gene], where: str) -> tuple[Levels, int]:
    if len(as_list(row, f"a row of {where}")) != len(genes) + 1:
        raise InputError(f"a row of {where} has a level for each of its genes, and then a weight")
    levels = [_below(n, f"a level of {where}", g.levels) for g, n in zip(genes, row, strict=False)]
    return tuple(levels), as_whole(row[-1], f"a weight of {where}", 1)


def _below(value: Any, where: str, bound: int, least: int = 0) -> int:
    if (number := as_whole(value, where, least)) >= bound:
        raise InputError(f"{where} must be below {bound}, not {brief(number)}")
    return number


def _gate(circuit: Circuit, gates: list[int], levels: list[int], row: Any, where: str) -> int:
    def earlier(items: list[Any]) -> list[int]:
        return [gates[_below(item, f"a gate that {where} reads", len(gates))] for item in items]

    match as_list(row, where):
        case ["is", gene, level]:
            gene = _below(gene, f"the gene of {where}", len(levels))
            return circuit.has_level(gene, _below(level, f"the level of {where}", levels[gene]))
        case ["not", gate]:
            return circuit.not_(*earlier([gate]))
        case ["and", *items]:
            return circuit.all_of(earlier(items))
        case ["or", *items]:
            return circuit.any_of(earlier(items))
        case ["xor", a, b]:
            return circuit.xor(*earlier([a, b]))
        case ["more", count, *items]:
            weights = Counter(voters := earlier(items))
            count = as_whole(count, f"the count of {where}")
            if len(weights) <= _FEW_VOTERS:
                return circuit.weighs_more(list(weights), list(weights.values()), count)
            return circuit.more_than(voters, count)
    raise InputError(f"{where} is not a gate; it starts with {described(next(iter(row), None))}")


def _targets(
    circuit: Circuit, gates: list[int], rule: Any, levels: int, where: str
) -> tuple[int, ...]:
    """The highest level whose gate is on wins, and 0 is left."""
    if len(as_list(rule, where)) != levels - 1:
        raise InputError(f"{where} must have a gate for each level above 0")
    targets, higher = [], FALSE
    for item in reversed(rule):
        gate = gates[_below(item, f"a gate of {where}", len(gates))]
        targets.append(circuit.and_(gate, circuit.not_(higher)))
        higher = circuit.or_(higher, gate)
    return (circuit.not_(higher), *reversed(targets))


def version_for(network: Network) -> int:
    """Return the lowest version that holds a network."""
    model = model_in(network)
    is_renumbered = any(gene.lowest for gene in model.genes)
    return 3 if model.start or is_renumbered or _hidden_faults(model) else 2


def _hidden_faults(model: Model) -> dict[int, str]:
    """Return the faults that another level of a pin could bring out. The rest are proved absent."""
    pinned = {place for place, gene in enumerate(model.genes) if gene.pinned is not None}
    if not pinned:
        return {}
    faults = model.faults.items()
    return {
        gate: text for gate, text in faults if pinned.intersection(model.circuit.mentions([gate]))
    }


def write(network: Network, stream: BinaryIO) -> None:
    """Write the keys that follow the version."""
    stated, genes, jump, _, blocks, start = model_in(network)
    version, faults = version_for(network), _hidden_faults(model_in(network))
    used = [gate for gene in genes for gate in (gene.targets or ())[1:]] + list(faults)
    circuit = WithoutWeights()
    copies = circuit.copy(stated, used)
    order = [*sorted({FALSE, TRUE} & {*copies}), *circuit.cone(copies)]
    numbers = {gate: at for at, gate in enumerate(order)}
    outputs = {gate: numbers[copy] for gate, copy in zip(used, copies, strict=True)}

    def rows() -> Iterator[list[str | int]]:
        for gate in order:
            operator, left, right = circuit.gates[gate]
            if operator in ("constant", "is"):
                yield ["is", left, right] if operator == "is" else ["and" if gate else "or"]
            elif operator == "vote":
                yield ["more", left, *map(numbers.__getitem__, circuit.voters[right])]
            elif left == TRUE:
                yield ["not", numbers[right]]
            else:
                yield [_NAMES[operator], numbers[left], numbers[right]]

    def entry(gene: Gene) -> dict[str, Any]:
        rule = gene.targets and [outputs[gate] for gate in gene.targets[1:]]
        found = {"name": gene.name, "levels": gene.levels, "rule": rule, "pinned": gene.pinned}
        return found | {"lowest": gene.lowest} if version > 2 else found

    def group(odds: Odds) -> dict[str, Any]:
        weights = [[*levels, n if n < EXACT else to_digits(n)] for levels, n in odds.weights]
        return {"genes": odds.genes, "weights": weights}

    write_items(stream, "gates", map(json.dumps, rows()))
    write_items(stream, "genes", map(json.dumps, map(entry, genes)))
    if version > 2:
        write_items(stream, "start", map(json.dumps, map(group, start)))
        entries = [{"gate": outputs[gate], "message": text} for gate, text in faults.items()]
        write_items(stream, "faults", map(json.dumps, entries))
    schedule = json.dumps([[genes[place].name for place in block] for block in blocks])
    stream.write(f',\n "jump": {json.dumps(jump)}, "schedule": {schedule}'.encode())
