"""Estimates of fates, from starting states that are drawn uniformly at random."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from dynalg._bdd.manager import Diagram, Nodes
from dynalg._kernels.runner import chunks
from dynalg._networks.engines.simulation import Lanes, program_of
from dynalg._networks.engines.symbolic.starts import start_set, sums_by
from dynalg._networks.model.update import with_switches
from dynalg._networks.structure.question import (
    ALWAYS,
    NEVER,
    SOMETIMES,
    Given,
    Outcome,
    Pins,
    Question,
    Tally,
)
from dynalg._runtime.watch import checkpoint

_WORDS = 64  # Of each plane: a network of 100 genes then fits the processor's second cache.


class Sampler:
    """Follows the same random starts in the wild type, and in each mutant made of some `pins`."""

    def __init__(
        self, question: Question, samples: int, seed: int, pins: Sequence[tuple[int, int]] = ()
    ) -> None:
        self._samples, self._seed, self._words = samples, seed, min(_WORDS, -(-samples // 64))
        self._encoding, phenotypes = question.encoded(with_switches(question.model, pins))
        self._switches = {pin: gene for gene, pin in enumerate(pins, len(question.model.genes))}
        self._lanes = Lanes(program_of(self._encoding.step, phenotypes), self._words)
        self._bdd, self._start = start_set(self._encoding)
        self._by = question.by
        self._givens = sorted(
            [g for g, _ in sums_by(self._bdd, self._start, self._encoding, self._by)]
        )

    def tally(self, pins: Pins = ()) -> Tally:
        """Count the samples by their outcomes."""
        switches = [(gene, int(pin in pins)) for pin, gene in self._switches.items()]
        held, tally = self._encoding.bits_at([*pins, *switches]), Counter[tuple[Given, Outcome]]()
        fixed = -np.array(list(held.values()), np.int64)[:, None]
        random, size = np.random.default_rng(self._seed), 64 * self._words
        batches = len(self._givens) * -(-self._samples // size)
        for given in self._givens:
            walk = _Walk(self._bdd.export(where := self._starts(given), self._bdd.support(where)))
            for first, last in chunks(self._samples, "sampling", size):
                starts = np.empty((len(self._encoding.owners), self._words), np.int64)
                own = starts[: len(starts) - len(switches)]
                own[:] = random.bit_generator.random_raw(own.shape).view(np.int64)
                walk.draw(random, starts)
                starts[list(held)] = fixed
                _, _, on, off = self._lanes.run(starts, batches=batches)
                parts: dict[Outcome, Any] = {(): _packed(np.arange(size) < last - first)}
                for a, b in zip(on, off, strict=True):
                    fates = {ALWAYS: ~b, SOMETIMES: a & b, NEVER: ~a}
                    parts = {
                        (*outcome, fate): part
                        for outcome, lanes in parts.items()
                        for fate, ending in fates.items()
                        if (part := lanes & ending).any()
                    }
                for outcome, lanes in parts.items():
                    tally[given, outcome] += int(np.bitwise_count(lanes.view(np.uint64)).sum())
        return dict(tally)

    def _starts(self, given: Given) -> Diagram:
        bdd, states = self._bdd, self._start
        for bit, on in self._encoding.bits_at(zip(self._by, given, strict=True)).items():
            states = (bdd.mask if on else bdd.without)(states, bdd.variable(bit))
        return states


class _Walk:
    """Draws uniformly from a BDD's states: at each node, a branch is as likely as it has states."""

    def __init__(self, nodes: Nodes) -> None:
        self._nodes, self._high_chances = nodes, np.zeros(len(nodes.places))
        n = len(nodes.variables)
        counts = [bool(multiset) << n for multiset in nodes.terminals.values()]  # Over all n bits.
        for node in range(len(counts), len(nodes.places)):
            checkpoint()
            low, high = counts[nodes.lows[node]], counts[nodes.highs[node]]
            counts.append((low + high) // 2)
            self._high_chances[node] = high / (low + high)

    def draw(self, random: np.random.Generator, planes: Any) -> None:
        """Overwrite the planes of the bits that the diagram tests."""
        variables, places, lows, highs, _ = self._nodes
        at: Any = np.array([len(places) - 1])  # One node stands for all, until their ways part.
        for place, bit in enumerate(variables):
            tests = places[at] == place
            chances = np.where(tests, self._high_chances[at], 0.5)
            if len(at) == 1 and chances[0] in (0, 1):
                on, planes[bit] = chances == 1, -int(chances[0])
            else:
                planes[bit] = _packed(on := random.random(64 * planes.shape[1]) < chances)
            at = np.where(tests, np.where(on, highs[at], lows[at]), at)


def _packed(bits: Any) -> Any:
    return np.packbits(bits, bitorder="little").view("<i8")
