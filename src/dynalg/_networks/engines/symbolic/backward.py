"""Basins by preimages: pull each attractor's label back through the rules."""

from collections.abc import Sequence
from math import gcd

from dynalg._bdd.manager import Multiset
from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.orbits import Cycles, Orbit, listed
from dynalg._networks.engines.symbolic.context import SymbolicContext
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
    bdd = context.bdd
    labels: dict[int, Multiset] = {}
    for orbit in orbits:
        first, phases = len(labels), gcd(len(orbit.states), other_period)
        labels |= {state: {first + at % phases: 1} for at, state in enumerate(orbit.states)}
    f, rules, steps = context.at_states(labels, core.nexts), context.rules(core), 0
    while bdd.nonzero(f).node != bdd.true.node:
        f, steps = bdd.compose(f, rules), steps + 1
    for step in reversed(reduction.opening):
        f, steps = bdd.compose(f, context.rules(step)), steps + 1
    f = bdd.mask(f, context.sets(core.circuit, [start])[0])
    totals = {min(label): number for label, number in States(bdd, f, bits).tally()}
    weighted = []
    for states, _ in orbits:
        phases = gcd(len(states), other_period)
        sums = [totals.get(min(labels[state]), 0) for state in states[:phases]]
        weighted.append(Orbit(states, sums + [0] * (len(states) - phases)).earlier(steps))
    return listed(weighted)
