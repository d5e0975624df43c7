"""Basins by preimages: pull each attractor's label back through the rules."""

from collections import Counter
from collections.abc import Sequence
from math import gcd

from dynalg._bdd.manager import Diagram
from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.orbits import Cycles, Orbit, listed
from dynalg._networks.engines.symbolic.context import SymbolicContext
from dynalg._networks.engines.symbolic.decision_tree import decision_tree
from dynalg._networks.engines.symbolic.listing import States
from dynalg._networks.structure.percolation import Reduction


def basins_by_preimages(
    reduction: Reduction, start: int, orbits: Sequence[Orbit], other_period: int, budget: Budget
) -> Cycles:
    """Weigh the core's cycles by the states in which the gate `start` is on.

    Only the sum of the weights that are `other_period` steps apart is right. That is enough for a
    product with cycles whose lengths divide it, and saves a label for each state of a cycle.
    """
    core, bits = reduction.core, list(reduction.whole.nexts)
    context = SymbolicContext(bits, [*reduction.opening, core], budget)
    inputs = reduction.whole.frozen() & core.nexts.keys()
    bdd, (labels, earlier) = context.bdd, _labels(orbits, inputs, other_period)
    has_phases = any(label != other for label, other in earlier.items())

    def preimage(f: Diagram, rules: dict[int, Diagram]) -> Diagram:
        context.sift(f)
        return bdd.compose(f, rules, (lambda one: {earlier[min(one)]: 1}) if has_phases else None)

    # Cyclic states keep their labels. Once all states do, each has that of the one it ends up with.
    f, rules = decision_tree(bdd, labels, list(core.nexts)), context.rules(core)
    while (before := preimage(f, rules)).node != f.node:
        f = before
    for step in reversed(reduction.opening):
        f = before = preimage(f, rules := context.rules(step))
    (starting,) = context.sets(core.circuit, [start])
    totals = States(bdd, bdd.sum_over(f, starting, bdd.cube(set(bits) - inputs)), inputs)
    weighted = []
    for states, _ in orbits:
        phases, counts = gcd(len(states), other_period), totals.at(states[0])
        sums = [counts.get(labels[state], 0) for state in states[:phases]]
        weighted.append(Orbit(states, sums + [0] * (len(states) - phases)))
    return listed(weighted)


def _labels(
    orbits: Sequence[Orbit], inputs: set[int], other_period: int
) -> tuple[dict[int, int], dict[int, int]]:
    """Return each cyclic state's label, and the label that comes a step before each.

    No trajectory changes its inputs, so each setting of them uses the same labels again.
    """
    labels, earlier, firsts = dict[int, int](), dict[int, int](), dict[tuple[int, int], int]()
    ranks, mask = Counter[tuple[int, int]](), sum([1 << bit for bit in inputs])
    for states, _ in orbits:
        phases = gcd(len(states), other_period)
        ranks[kind := (states[0] & mask, phases)] += 1
        first = firsts.setdefault((ranks[kind], phases), len(earlier))
        labels |= {state: first + at % phases for at, state in enumerate(states)}
        earlier |= {first + at: first + (at - 1) % phases for at in range(phases)}
    return labels, earlier
