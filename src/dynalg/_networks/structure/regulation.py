"""Who regulates whom, by what each rule really depends on, and other facts about rules."""

from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.encoding import Coding
from dynalg._networks.model.genes import Update
from dynalg._networks.structure.percolation import Simplifier, connected, substituted
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown
from dynalg._runtime.watch import checkpoint


def regulators(update: Update, insist: bool = True) -> dict[int, set[int]]:
    """Return, for each gene that can change, those whose change alone can change its next level.

    Unless it is to `insist`, it takes a rule that is hard to tell about at its word.
    """
    coding = Coding(update)
    step = Simplifier(coding.step.circuit, len(coding.owners), insist)(coding.step)
    found: dict[int, set[int]] = {}
    for bit, reads in step.reads().items():
        found.setdefault(coding.owners[bit], set()).update([coding.owners[read] for read in reads])
    return found


def unconnected(update: Update, insist: bool = False) -> list[list[int]]:
    """Return the smallest groups of genes that do not regulate each other."""
    return connected([gene, *others] for gene, others in regulators(update, insist).items())


def upstream(wiring: dict[int, set[int]], genes: set[int]) -> set[int]:
    """Return some genes, and all from which a chain of regulations leads to them."""
    checkpoint()
    found, latest = set(genes), genes
    while latest := {other for gene in latest for other in wiring.get(gene, ())} - found:
        found |= latest
    return found


def strong_components(wiring: dict[int, set[int]]) -> list[list[int]]:
    """Return the strongly connected sets of genes, regulators first."""
    found: dict[frozenset[int], list[int]] = {}
    for gene in wiring:
        found.setdefault(frozenset(upstream(wiring, {gene})), []).append(gene)
    return [found[above] for above in sorted(found, key=len)]


def is_projection(part: Update, whole: Update) -> bool:
    """Tell whether each gene of `part` that can change steps in just the same way in `whole`."""
    free = [variable for variable in part.space.variables if len(variable.levels) > 1]
    if not set(free) <= set(whole.space.variables):
        return False
    places = {gene: place for place, gene in enumerate(whole.space.genes)}
    circuit = Circuit()

    def test(gene: int, level: int) -> int:
        return circuit.has_level(places[part.space.genes[gene]], level)

    differences = {}
    for variable, nexts in zip(part.space.variables, part.nexts, strict=True):
        if len(nexts) > 1:
            others = circuit.copy(whole.circuit, whole.nexts[places[variable.name]])
            for a, b in zip(circuit.copy(part.circuit, nexts, test), others, strict=True):
                differences[circuit.differ(a, b)] = variable.name
    blank = [(TRUE, *[FALSE] * (radix - 1)) for radix in whole.space.radices]
    return _first_fault(Update(whole.space, circuit, blank, differences)) is None


def check_terms(update: Update) -> None:
    """Refuse rules that give some state no successor, or two."""
    if update.faults and (fault := _first_fault(update)):
        raise InputError(f"{fault[0]} in the state {shown(update.space.name(fault[1]))}")


def _first_fault(update: Update) -> tuple[str, int] | None:
    """Return the message of a gate that should always be off, and a state in which it is on."""
    coding = Coding(update)
    circuit = coding.step.circuit
    simplify = Simplifier(circuit, len(coding.owners), insist=True)
    for gate, message in coding.faults.items():
        if (gate := simplify.gate(gate)) != FALSE:
            code = 0
            for bit in reversed(circuit.mentions([gate])):  # Each is off if it can be.
                off, on = (substituted(circuit, [gate], {bit: value})[0] for value in (FALSE, TRUE))
                gate = simplify.gate(off)
                if gate == FALSE:
                    gate, code = on, code | 1 << bit
            return message, coding.number(code)
    return None
