"""Cycles, basins and depth by images: step the whole space until it stops shrinking."""

from collections.abc import Iterator

import numpy as np

from dynalg._bdd.manager import Diagram
from dynalg._kernels.basins import flow
from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.orbits import Cycles, Orbit, by_kind, cycles_in, listed
from dynalg._networks.engines.symbolic import listing
from dynalg._networks.engines.symbolic.context import SymbolicContext
from dynalg._networks.engines.symbolic.fixed_points import fixed_states
from dynalg._networks.engines.symbolic.image import Image
from dynalg._networks.engines.symbolic.listing import States
from dynalg._networks.engines.symbolic.periods import words
from dynalg._networks.model.encoding import Simulator, Step
from dynalg._networks.structure.percolation import Reduction


def cycles_by_images(step: Step, budget: Budget) -> Cycles:
    """Find the cycles, each state with the weight 1."""
    context = SymbolicContext(list(step.nexts), [step], budget)
    return _finish(context, step, context.bdd.true, 0, None)


def cycles_of_period(step: Step, period: int, budget: Budget) -> Cycles:
    """Find the cycles whose lengths divide a period: the fixed points of so many steps."""
    context = SymbolicContext(list(step.nexts), [step], budget)
    return _finish(context, step, fixed_states(context, step.power(period)), 0, None)


def basins_by_images(reduction: Reduction, valid: int, start: int, budget: Budget) -> Cycles:
    """Find the core's cycles with their weights, by pushing forward a count of the states.

    Label 0 counts the `valid` states, which keeps the states that hold a count closed under the
    step. If the gate `start` is another, label 1 counts the starting states.
    """
    core, bits = reduction.core, list(reduction.whole.nexts)
    steps = [*reduction.opening, core]
    context = SymbolicContext(bits, steps, budget)
    f, starting = context.sets(core.circuit, [valid, start])
    if label := int(start != valid):
        f = context.bdd.ite(starting, context.bdd.terminal({0: 1, 1: 1}), f)
    for step in steps:
        f, bits = Image(context, step, bits)(f), list(step.nexts)
    return _finish(context, core, f, len(steps), label)


def depth_by_images(step: Step, valid: int, budget: Budget) -> int:
    """Return the most steps that a state takes to reach a cycle."""
    context = SymbolicContext(list(step.nexts), [step], budget)
    (f,) = context.sets(step.circuit, [valid])
    _, states, steps = _shrunk(context, step, Image(context, step, step.nexts), f, is_set=True)
    return steps + (flow(states.stepped(step)[0]).depth() if states.are_few else 0)


def _shrunk(
    context: SymbolicContext, step: Step, image: Image, f: Diagram, is_set: bool
) -> tuple[Diagram, States, int]:
    """Step a function until its states are few, or all cyclic. Also return the number of steps."""
    bdd, steps = context.bdd, 0
    held = f if is_set else bdd.nonzero(f)
    while not (states := States(bdd, f, step.nexts)).are_few:
        after = image(f, is_set)
        smaller = after if is_set else bdd.nonzero(after)
        if smaller.node == held.node:
            break
        f, held, steps = after, smaller, steps + 1
    return f, states, steps


def _finish(
    context: SymbolicContext, step: Step, f: Diagram, taken: int, label: int | None
) -> Cycles:
    """Finish a function that has `taken` steps behind it, and whose states the step keeps.

    Weights are the counts of `label`. With none, the function is a set, and each weight is 1.
    """
    image = Image(context, step, step.nexts)
    f, states, steps = _shrunk(context, step, image, f, label is None)
    if states.are_few:
        return listed(_listed(states, step, taken + steps, label))
    kinds = by_kind(
        ([multiset.get(label or 0, 0) for multiset in word], length, copies)
        for word, length, copies in words(context, step, image, f)
    )
    if states.size <= listing.MOST_LISTED:
        return Cycles(kinds, lambda: _listed(states, step, taken + steps, label))
    return Cycles(kinds, lambda: _walked(states, Simulator(step), taken + steps, label or 0))


def _listed(states: States, step: Step, taken: int, label: int | None) -> Iterator[Orbit]:
    """Yield the cycles among a few states, from their table."""
    table, terminals = states.stepped(step)
    found = flow(table)
    weights = [int(label is None)] * len(found.cyclic[0])
    if label is not None:
        spread = int(terminals.max()) + 1
        keys = found.phases().astype(np.int64) * spread + terminals
        for key, n in zip(*[a.tolist() for a in np.unique(keys, return_counts=True)], strict=True):
            weights[key // spread] += n * states.terminals[key % spread].get(label, 0)
    for orbit in cycles_in(found, states.states(found.cyclic[0]), weights):
        yield orbit.earlier(taken)


def _walked(cyclic: States, simulator: Simulator, taken: int, label: int) -> Iterator[Orbit]:
    """Yield each cycle when its least state comes up."""
    for first in cyclic:
        orbit = [first]
        while (state := simulator.after(orbit[-1])) > first:
            orbit.append(state)
        if state == first:
            yield Orbit(orbit, [cyclic.at(state).get(label, 0) for state in orbit]).earlier(taken)
