"""From the gates of a circuit on bits to BDDs."""

from collections.abc import Callable, Sequence

from dynalg._bdd.manager import Diagram, Manager
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit


def to_bdds(
    bdd: Manager, circuit: Circuit, outputs: Sequence[int], bit: Callable[[int], Diagram]
) -> list[Diagram]:
    """Return the set in which each output is on, given the set in which each `bit` is."""
    made = {FALSE: bdd.false, TRUE: bdd.true}
    build = {"&": bdd.mask, "|": bdd.union, "^": bdd.xor}
    cone = circuit.cone(outputs)
    last_user = {gate: number for number in cone for gate in circuit.inputs(number)}
    last_user |= dict.fromkeys([FALSE, TRUE, *outputs], 0)
    for number in cone:
        operator, left, right = circuit.gates[number]
        made[number] = bit(left) if operator == "is" else build[operator](made[left], made[right])
        for gate in circuit.inputs(number):
            if last_user[gate] == number:
                del made[gate]
    return [made[gate] for gate in outputs]
