"""The exact system: peel the state graph a whole layer at a time.

A state's multiset has its number of predecessors under label 0, and under the other labels those of
its children, leaves apart, whose trees are complete.
"""

from contextlib import suppress
from itertools import pairwise

import numpy as np

from dynalg._algebra.system import System, from_parts
from dynalg._arrays.form import array_form_of_table, components_on
from dynalg._bdd.manager import Diagram, OutOfStepsError
from dynalg._kernels.peel import peel_seeded
from dynalg._networks.engines.symbolic.listing import States
from dynalg._networks.engines.symbolic.order import Effort, Layout, Push
from dynalg._networks.engines.symbolic.periods import words
from dynalg._networks.model.encoding import Step
from dynalg._runtime.collector import paused
from dynalg._runtime.watch import Stage, checkpoint
from dynalg._trees.components import Components
from dynalg._trees.multiset import add_to
from dynalg._trees.tree import LEAF, Tree, Trees, tree
from dynalg._trees.word import word

# Orders that look equally good differ about threefold in cost.
_TRIALS, _TRIAL_STEPS, _CHEAP = 5, 1 << 25, 1 << 19


class _Labels:
    """The trees that are complete."""

    def __init__(self) -> None:
        self._trees = [LEAF]

    def children(self, multiset: dict[int, int], waiting: int = 0) -> Trees:
        """Return a state's children, less the predecessors that are still `waiting`."""
        found = {self._trees[label]: copies for label, copies in multiset.items() if label}
        leaves = multiset[0] - sum(found.values()) - waiting
        return found | {LEAF: leaves} if leaves else found

    def completed(self, multiset: dict[int, int]) -> dict[int, int]:
        """Label the tree of a state that waits for nothing. No other multiset gives that tree."""
        self._trees.append(tree(self.children(multiset)))
        return {len(self._trees) - 1: 1}


def _first_push(step: Step, valid: int) -> tuple[Layout, Push, Diagram]:
    """Count each state's predecessors, in the order of bits that does so most cheaply.

    That is about a tenth of the whole work, and foretells the rest.
    """

    def attempt(seed: int, steps: int | None) -> tuple[Layout, Push, Diagram]:
        layout = Layout(list(step.nexts), [step], Effort(steps, seed=seed))
        push = Push(layout, step, step.nexts)
        found = push(layout.sets(step.circuit, [valid])[0])
        layout.store.most_steps = None
        return layout, push, found

    best, steps = None, _TRIAL_STEPS
    for seed in range(_TRIALS):
        with suppress(OutOfStepsError):
            trial = attempt(seed, steps)
            if best is None or trial[0].store.steps < steps:
                best, steps = trial, trial[0].store.steps
        if steps < _CHEAP:
            break
    return best or attempt(0, None)


def system_by_layers(step: Step, valid: int, stage: Stage) -> System:
    """Return the system of the states in which the gate `valid` is on."""
    layout, push, found = _first_push(step, valid)
    store, labels = layout.store, _Labels()
    image = store.support(found)
    while not (states := States(layout, found, step.nexts)).are_few:
        smaller = push(image, is_set=True)
        if smaller.node == image.node:
            parts: Components = {}
            for multisets, length, copies in words(layout, step, push, found):
                trees = [tree(labels.children(multiset, 1)) for multiset in multisets]
                add_to(parts, {(word(trees).least(), length): copies})
            return from_parts(parts)
        layer = store.mapped(store.without(found, smaller), leaves=labels.completed)
        found, image = store.only(found, smaller), smaller
        found = store.add(found, push(layer))
        stage.advance()
    return _finished(states, step, labels)


@paused()
def _finished(states: States, step: Step, labels: _Labels) -> System:
    """Peel the few states that are left as a table, with what they hold so far as their seeds."""
    table, leaves = states.stepped(step)
    waiting = np.bincount(table, minlength=len(table))
    spread = len(table) + 1
    keys, seeds = np.unique(leaves * spread + waiting, return_inverse=True)
    known = len(keys) + 1
    peeled = peel_seeded(table, seeds + 1, known)
    below, counts, starts = (a.tolist() for a in (peeled.children, peeled.counts, peeled.starts))
    trees: dict[int, Tree] = {}
    for label, (begin, end) in enumerate(pairwise(starts[known:]), known):
        checkpoint()
        leaf, left = divmod(int(keys[min(below[begin:end]) - 1]), spread)
        children = labels.children(states.leaves[leaf], left)
        for child, copies in zip(below[begin:end], counts[begin:end], strict=True):
            if child >= known:  # Two labels may be one tree.
                children[trees[child]] = children.get(trees[child], 0) + copies
        trees[label] = tree(children)
    return from_parts(components_on(array_form_of_table(peeled).rings, trees.__getitem__))
