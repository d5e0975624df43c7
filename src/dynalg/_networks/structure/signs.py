"""The signed influence graph: whether each regulator activates, inhibits, or does both."""

from collections.abc import Iterable, Mapping
from enum import Flag
from itertools import accumulate, pairwise

from dynalg._bdd.manager import Manager
from dynalg._networks.model.encoding import BinaryEncoding
from dynalg._networks.model.to_bdd import to_bdds
from dynalg._networks.model.update import Update
from dynalg._networks.structure.support import by_first_use


class Sign(Flag):
    """What raising a regulator by one level does to its target's next level, in some state."""

    ACTIVATES = 1
    INHIBITS = 2
    DUAL = ACTIVATES | INHIBITS


def signs(update: Update, wiring: Mapping[int, Iterable[int]]) -> dict[tuple[int, int], Sign]:
    """Return the sign of each regulator and target in a part of the influence graph."""
    encoding = BinaryEncoding(update)
    circuit, bdd = encoding.step.circuit, Manager(range(len(encoding.owners)))

    def effects(target: int) -> Iterable[tuple[int, Sign]]:
        # A level rises just where it comes to reach some threshold that it did not.
        levels = encoding.gates(update.circuit, update.nexts[target])
        gates = list(accumulate(levels[:0:-1], circuit.or_))
        variables = {bit: at for at, bit in enumerate(by_first_use(circuit, gates))}
        reached = to_bdds(bdd, circuit, gates, lambda bit: bdd.variable(variables[bit]))
        for regulator in wiring[target]:
            cofactors = []
            for level in range(update.space.radices[regulator]):
                bits = encoding.bits_at([(regulator, level)]).items()
                held = {variables[b]: (bdd.false, bdd.true)[on] for b, on in bits if b in variables}
                cofactors.append([bdd.compose(threshold, held) for threshold in reached])
            sign = Sign(0)
            for lower, higher in pairwise(cofactors):
                if any(map(bdd.without, higher, lower)):
                    sign |= Sign.ACTIVATES
                if any(map(bdd.without, lower, higher)):
                    sign |= Sign.INHIBITS
            yield regulator, sign

    return {(other, target): sign for target in wiring for other, sign in effects(target)}
