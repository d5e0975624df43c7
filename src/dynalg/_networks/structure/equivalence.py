"""Equivalence checking: whether two networks step alike, and whether a rule's terms conflict."""

from collections.abc import Iterable

from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.encoding import BinaryEncoding
from dynalg._networks.model.genes import Gene, Model, level_tests
from dynalg._networks.model.update import Update, update_of
from dynalg._networks.structure.support import Simplifier, substituted
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown
from dynalg._tables.states import Space


def is_projection(part: Update, whole: Update) -> bool:
    """Tell whether each gene of `part` that can change steps in just the same way in `whole`.

    Each must have the same levels there.
    """
    places = {gene: place for place, gene in enumerate(whole.space.genes)}
    circuit = Circuit()

    def test(gene: int, level: int) -> int:
        return circuit.has_level(places[part.space.genes[gene]], level)

    differences = {}
    for variable, nexts in zip(part.space.variables, part.nexts, strict=True):
        if len(nexts) > 1:
            others = circuit.copy(whole.circuit, whole.nexts[places[variable.name]])
            for a, b in zip(circuit.copy(part.circuit, nexts, test), others, strict=True):
                differences[circuit.xor(a, b)] = variable.name
    blank = [(TRUE, *[FALSE] * (radix - 1)) for radix in whole.space.radices]
    return _first_fault(Update(whole.space, circuit, blank, differences)) is None


def changed_rules(first: Model, second: Model, shared: Iterable[str]) -> tuple[str, ...]:
    """Return the genes whose rules differ, with no pin and no schedule put in."""
    numbers: dict[str, set[int]] = {}
    for gene in (*first.genes, *second.genes):
        numbers.setdefault(gene.name, set()).update(gene.numbers)
    # A gene that only one of them has, or has at some level, is free to take it.
    either = [
        Gene(name, None, max(own) - min(own) + 1, lowest=min(own)) for name, own in numbers.items()
    ]
    circuit = Circuit()
    tests = {gene.name: level_tests(circuit, at, gene) for at, gene in enumerate(either)}

    def has_level(gene: Gene, level: int) -> int:
        return tests[gene.name][gene.numbers[level] - min(numbers[gene.name])]

    def rule(model: Model, gene: Gene) -> list[int]:
        if gene.targets is None:
            return [has_level(gene, level) for level in range(gene.levels)]
        return circuit.copy(
            model.circuit, gene.targets, lambda at, n: has_level(model.genes[at], n)
        )

    left, right = ({gene.name: gene for gene in model.genes} for model in (first, second))
    differences = dict.fromkeys(shared, TRUE)
    for name in differences:
        if left[name].numbers == right[name].numbers:
            pairs = zip(rule(first, left[name]), rule(second, right[name]), strict=True)
            differences[name] = circuit.any_of([circuit.xor(a, b) for a, b in pairs])
    encoding = BinaryEncoding(update_of(Model(Circuit(), tuple(either))))
    gates, simplify = (
        encoding.gates(circuit, list(differences.values())),
        Simplifier(encoding, True),
    )
    return tuple(
        [
            name
            for name, gate in zip(differences, gates, strict=True)
            if simplify.gate(gate) != FALSE
        ]
    )


def check_terms(update: Update, space: Space) -> None:
    """Refuse rules that give some state no successor, or two."""
    if update.faults and (fault := _first_fault(update)):
        raise InputError(f"{fault[0]} in the state {shown(space.name(fault[1]))}")


def _first_fault(update: Update) -> tuple[str, int] | None:
    """Return the message of a gate that should always be off, and a state in which it is on."""
    encoding = BinaryEncoding(update)
    circuit = encoding.step.circuit
    simplify = Simplifier(encoding, insist=True)
    for gate, message in encoding.faults.items():
        if (gate := simplify.gate(gate)) != FALSE:
            code = 0
            for bit in reversed(circuit.mentions([gate])):  # Each is off if it can be.
                off, on = (substituted(circuit, [gate], {bit: value})[0] for value in (FALSE, TRUE))
                gate = simplify.gate(off)
                if gate == FALSE:
                    gate, code = on, code | 1 << bit
            return message, encoding.number(code)
    return None
