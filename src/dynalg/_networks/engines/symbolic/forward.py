"""Cycles, basins and depth, from images of the whole space."""

from collections.abc import Iterator

import numpy as np

from dynalg._bdd.manager import Diagram
from dynalg._kernels.basins import flow
from dynalg._networks.engines.orbits import Cycles, Orbit, cycles_in, flattened, listed
from dynalg._networks.engines.symbolic.listing import States
from dynalg._networks.engines.symbolic.order import Effort, Layout, Push
from dynalg._networks.engines.symbolic.periods import words
from dynalg._networks.model.encoding import Runner, Step
from dynalg._networks.structure.percolation import Reduction
from dynalg._runtime.limits import require


def cycles_by_images(step: Step, effort: Effort) -> Cycles:
    """Find the cycles, each state with the weight 1."""
    layout = Layout(list(step.nexts), [step], effort)
    return _cycles(layout, step, layout.store.true, 0, is_set=True)


def basins_by_images(reduction: Reduction, valid: int, effort: Effort) -> Cycles:
    """Find the core's cycles with their weights, by pushing forward a count of the states."""
    core, bits = reduction.core, list(reduction.whole.nexts)
    layout = Layout(bits, [*reduction.opening, core], effort)
    (f,) = layout.sets(core.circuit, [valid])
    steps = [*reduction.opening, core]
    for step in steps:
        f, bits = Push(layout, step, bits)(f), list(step.nexts)
    return _cycles(layout, core, f, len(steps), is_set=False)


def depth_by_images(step: Step, valid: int, effort: Effort) -> int:
    """Return the most steps that a state takes to reach a cycle."""
    layout = Layout(list(step.nexts), [step], effort)
    (f,) = layout.sets(step.circuit, [valid])
    _, states, steps = _shrunk(layout, step, Push(layout, step, step.nexts), f, is_set=True)
    return steps + (flow(states.stepped(step)[0]).depth() if states.are_few else 0)


def _shrunk(
    layout: Layout, step: Step, push: Push, f: Diagram, is_set: bool
) -> tuple[Diagram, States, int]:
    """Step a function until its states are few, or all cyclic. Also return the number of steps."""
    store, steps = layout.store, 0
    support = f if is_set else store.support(f)
    while not (states := States(layout, f, step.nexts)).are_few:
        after = push(f, is_set)
        smaller = after if is_set else store.support(after)
        if smaller.node == support.node:
            break
        f, support, steps = after, smaller, steps + 1
    return f, states, steps


def _cycles(layout: Layout, step: Step, f: Diagram, taken: int, is_set: bool) -> Cycles:
    """Finish a function that has `taken` steps behind it, and whose states the step keeps."""
    push = Push(layout, step, step.nexts)
    f, states, steps = _shrunk(layout, step, push, f, is_set)
    if states.are_few:
        return listed(_listed(states, step, taken + steps, is_set))
    kinds = words(layout, step, push, f)
    flat = flattened(([c[0] for c in counts], length, n) for counts, length, n in kinds)
    return Cycles(flat, lambda: _walked(states, Runner(step), taken + steps))


def _listed(states: States, step: Step, taken: int, is_set: bool) -> Iterator[Orbit]:
    table, leaves = states.stepped(step)
    found = flow(table)
    weights = [int(is_set)] * len(found.cyclic[0])
    if not is_set:
        spread = int(leaves.max()) + 1
        keys = found.phases().astype(np.int64) * spread + leaves
        for key, n in zip(*[a.tolist() for a in np.unique(keys, return_counts=True)], strict=True):
            weights[key // spread] += n * states.leaves[key % spread][0]
    for orbit in cycles_in(found, states.states(found.cyclic[0]), weights):
        yield orbit.earlier(taken)


def _walked(cyclic: States, runner: Runner, taken: int) -> Iterator[Orbit]:
    """Yield each cycle when its least state comes up."""
    for first in cyclic:
        orbit = [first]
        while (state := runner.after(orbit[-1])) > first:
            orbit.append(state)
            require("states", len(orbit), "listing an attractor")
        if state == first:
            yield Orbit(orbit, [cyclic.at(state)[0] for state in orbit]).earlier(taken)
