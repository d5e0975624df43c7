"""Basins, by pulling each attractor's name back through the rules."""

from collections.abc import Sequence
from math import gcd

from dynalg._networks.engines.orbits import Cycles, Orbit, listed
from dynalg._networks.engines.symbolic.listing import States
from dynalg._networks.engines.symbolic.order import Effort, Layout
from dynalg._networks.structure.percolation import Reduction


def basins_by_preimages(
    reduction: Reduction, valid: int, orbits: Sequence[Orbit], beat: int, effort: Effort
) -> Cycles:
    """Give weights to the core's cycles.

    Only the sum of the weights that are `beat` steps apart is right. That is enough for a product
    with cycles whose lengths divide it, and saves a name for each state of a cycle.
    """
    core, bits = reduction.core, list(reduction.whole.nexts)
    layout = Layout(bits, [*reduction.opening, core], effort)
    store = layout.store
    names: dict[int, dict[int, int]] = {}
    for orbit in orbits:
        first, phases = len(names), gcd(len(orbit.states), beat)
        names |= {state: {first + at % phases: 1} for at, state in enumerate(orbit.states)}
    f, rules, steps = layout.at_states(names, core.nexts), layout.rules(core), 0
    while store.support(f).node != store.true.node:
        f, steps = store.mapped(f, rules), steps + 1
    for step in reversed(reduction.opening):
        f, steps = store.mapped(f, layout.rules(step)), steps + 1
    f = store.only(f, layout.sets(core.circuit, [valid])[0])
    totals = {min(name): number for name, number in States(layout, f, bits).tally()}
    weighted = []
    for states, _ in orbits:
        length, phases = len(states), gcd(len(states), beat)
        leads = [totals[min(names[state])] - length // phases + 1 for state in states[:phases]]
        weighted.append(Orbit(states, leads + [1] * (length - phases)).earlier(steps))
    return listed(weighted)
