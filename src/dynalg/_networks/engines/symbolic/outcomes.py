"""Fates by preimages of a phenotype, with no attractor found. docs/phenotypes.md has the method."""

from collections import deque
from collections.abc import Callable
from functools import partial, reduce

from dynalg._bdd.manager import Diagram
from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.symbolic.context import SymbolicContext
from dynalg._networks.engines.symbolic.starts import sums_by
from dynalg._networks.structure.question import (
    ALWAYS,
    NEVER,
    SOMETIMES,
    Outcome,
    Pins,
    Question,
    Tally,
)
from dynalg._networks.structure.support import Simplifier

_LONGEST_PERIOD = 32  # So many sets are kept while waiting for one to repeat.
_MOST_STEPS = 96  # Published models' sets repeat within about 50 steps, or not in hundreds.

Preimage = Callable[[Diagram], Diagram]


class SymbolicFates:
    """One manager, with one set of rules, for a question and all its mutants."""

    def __init__(self, question: Question, budget: Budget, by_period: bool = True) -> None:
        """Unless it goes `by_period` first, it finds each fate as a fixpoint straight away."""
        model, self._by = question.model, question.by
        self._encoding, phenotypes = question.encoded(model._replace(blocks=()))
        step = Simplifier(self._encoding)(self._encoding.step)
        self.context = context = SymbolicContext(list(step.nexts), [step], budget)
        self.bdd, self._steps = context.bdd, _MOST_STEPS if by_period else 0
        self._rules, self._reads = context.rules(step), step.reads()
        self._start, *self._phenotypes = context.sets(
            step.circuit, [self._encoding.start, *phenotypes]
        )
        last = set(range(len(model.genes))).difference(*model.blocks)
        blocks = [
            [bit for gene in genes for bit in self._encoding.bits[gene]]
            for genes in (*model.blocks, last)
        ]
        self._blocks = [bits for bits in blocks if bits]

    def tally(self, pins: Pins = ()) -> Tally:
        """Count the wild type's starting states by their outcomes in a mutant."""
        bdd = self.bdd
        held = {
            bit: bdd.true if on else bdd.false for bit, on in self._encoding.bits_at(pins).items()
        }
        rules = {
            bit: rule if held.keys().isdisjoint(self._reads[bit]) else bdd.compose(rule, held)
            for bit, rule in self._rules.items()
        }
        preimage = partial(self._preimage, [{b: rules[b] for b in bits} for bits in self._blocks])
        parts: dict[Outcome, Diagram] = {(): self._start}
        for phenotype in self._phenotypes:
            always, ever = self._always_and_ever(bdd.compose(phenotype, held), preimage)
            fates = {
                ALWAYS: always,
                SOMETIMES: bdd.without(ever, always),
                NEVER: bdd.complement(ever),
            }
            parts = {
                (*outcome, fate): part
                for outcome, states in parts.items()
                for fate, ending in fates.items()
                if (part := bdd.mask(states, ending))
            }
        labelled, outcomes = bdd.false, list(parts)
        for label, states in enumerate(parts.values()):
            labelled = bdd.ite(states, bdd.terminal({label: 1}), labelled)
        return {
            (given, outcomes[label]): count
            for given, counts in sums_by(bdd, labelled, self._encoding, self._by)
            for label, count in counts.items()
        }

    def _preimage(self, blocks: list[dict[int, Diagram]], states: Diagram) -> Diagram:
        for rules in reversed(blocks):
            states = self.bdd.compose(states, rules)
        return states

    def _always_and_ever(self, holds: Diagram, preimage: Preimage) -> tuple[Diagram, Diagram]:
        """Return the states on whose attractors a set holds always, and holds at some time.

        After t preimages it is the set of states from which it holds t steps later. Once those
        repeat, one period of them shows every state's whole attractor.
        """
        bdd, earlier = self.bdd, deque[Diagram](maxlen=_LONGEST_PERIOD)
        for _ in range(self._steps):
            earlier.appendleft(holds)
            holds = preimage(holds)
            if holds.node in (nodes := [states.node for states in earlier]):
                period = list(earlier)[: nodes.index(holds.node) + 1]
                return reduce(bdd.mask, period), reduce(bdd.union, period)
            self.context.sift(holds, earlier.clear)
        earlier.clear()  # A preimage of a set has the same fates as the set.
        never = self._ending_within(bdd.complement(holds), preimage)
        return self._ending_within(holds, preimage), bdd.complement(never)

    def _ending_within(self, holds: Diagram, preimage: Preimage) -> Diagram:
        """Shrink a set to the states that stay in it for good, and add all that reach those."""
        states = holds
        while (after := self.bdd.mask(holds, preimage(states))).node != states.node:
            self.context.sift(states := after)
        while (after := preimage(states)).node != states.node:
            self.context.sift(states := after)
        return states
