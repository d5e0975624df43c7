"""Equivalence checking: whether two networks step alike, and whether a rule's terms conflict."""

from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.encoding import BinaryEncoding
from dynalg._networks.model.update import Update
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
