"""The exact system: peel the state graph a whole layer at a time.

A state's multiset has its number of predecessors under label 0, and under the other labels those of
its children, leaves apart, whose trees are complete.
"""

from itertools import pairwise

import numpy as np

from dynalg._algebra.system import System, from_parts
from dynalg._arrays.form import array_form_of_table, components_on
from dynalg._bdd.manager import Multiset
from dynalg._kernels.peel import peel_coloured
from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.symbolic.context import SymbolicContext
from dynalg._networks.engines.symbolic.image import Image
from dynalg._networks.engines.symbolic.listing import States
from dynalg._networks.engines.symbolic.periods import words
from dynalg._networks.model.encoding import Step
from dynalg._numbers.multiset import add_to
from dynalg._runtime.collector import paused
from dynalg._runtime.watch import Stage, checkpoint
from dynalg._trees.components import Components
from dynalg._trees.tree import LEAF, Tree, Trees, tree
from dynalg._trees.word import word


class _Labels:
    """The trees that are complete."""

    def __init__(self) -> None:
        self._trees = [LEAF]

    def children(self, multiset: Multiset, waiting: int = 0) -> Trees:
        """Return a state's children, less the predecessors that are still `waiting`."""
        found = {self._trees[label]: copies for label, copies in multiset.items() if label}
        leaves = multiset[0] - sum(found.values()) - waiting
        return found | {LEAF: leaves} if leaves else found

    def completed(self, multiset: Multiset) -> Multiset:
        """Label the tree of a state that waits for nothing. No other multiset gives that tree."""
        self._trees.append(tree(self.children(multiset)))
        return {len(self._trees) - 1: 1}


def system_by_layers(step: Step, valid: int, budget: Budget, stage: Stage) -> System:
    """Return the system of the states in which the gate `valid` is on."""
    context = SymbolicContext(list(step.nexts), [step], budget)
    image = Image(context, step, step.nexts)
    found = image(context.sets(step.circuit, [valid])[0])
    bdd, labels = context.bdd, _Labels()
    inner = bdd.nonzero(found)
    while not (states := States(bdd, found, step.nexts)).are_few:
        smaller = image(inner, is_set=True)
        if smaller.node == inner.node:
            parts: Components = {}
            for multisets, length, copies in words(context, step, image, found):
                trees = [tree(labels.children(multiset, 1)) for multiset in multisets]
                add_to(parts, {(word(trees).least(), length): copies})
            return from_parts(parts)
        layer = bdd.compose(bdd.without(found, smaller), terminals=labels.completed)
        found, inner = bdd.mask(found, smaller), smaller
        found = bdd.add(found, image(layer))
        stage.advance()
    return _finished(states, step, labels)


@paused()
def _finished(states: States, step: Step, labels: _Labels) -> System:
    """Peel the few states that are left as a table, each coloured by what it holds so far."""
    table, terminals = states.stepped(step)
    waiting = np.bincount(table, minlength=len(table))
    spread = len(table) + 1
    keys, colours = np.unique(terminals * spread + waiting, return_inverse=True)
    known = len(keys) + 1
    peeled = peel_coloured(table, colours + 1, known)
    below, counts, starts = (a.tolist() for a in (peeled.children, peeled.counts, peeled.starts))
    trees: dict[int, Tree] = {}
    for label, (begin, end) in enumerate(pairwise(starts[known:]), known):
        checkpoint()
        terminal, left = divmod(int(keys[min(below[begin:end]) - 1]), spread)
        children = labels.children(states.terminals[terminal], left)
        for child, copies in zip(below[begin:end], counts[begin:end], strict=True):
            if child >= known:  # Two labels may be one tree.
                children[trees[child]] = children.get(trees[child], 0) + copies
        trees[label] = tree(children)
    return from_parts(components_on(array_form_of_table(peeled).rings, trees.__getitem__))
