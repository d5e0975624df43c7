"""Estimates of fates, from starting states that are drawn uniformly at random."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, SupportsIndex

import numpy as np

from dynalg._bdd.manager import Diagram, Nodes
from dynalg._kernels.runner import chunks
from dynalg._networks.engines.simulation import WORDS, Ends, Lanes, by_outcome, program_of
from dynalg._networks.engines.symbolic.starts import start_set, sums_by
from dynalg._networks.model.encoding import transposed
from dynalg._networks.model.update import with_switches
from dynalg._networks.structure.question import (
    Given,
    Outcome,
    Pins,
    Question,
    Tally,
)
from dynalg._numbers.integers import whole
from dynalg._runtime.messages import spelled
from dynalg._runtime.watch import checkpoint


class Sampling(NamedTuple):
    """The random starts that are followed for each `given`."""

    samples: int
    seed: int


def sampling_of(sample: SupportsIndex | None, seed: SupportsIndex) -> Sampling | None:
    """Check a user's number of samples and seed."""
    checked = whole(seed, spelled("seed"))
    return None if sample is None else Sampling(whole(sample, spelled("sample"), 1), checked)


class Sampler:
    """Follows the same random starts in the wild type, and in each mutant made of some `pins`."""

    def __init__(
        self, question: Question, samples: int, seed: int, pins: Sequence[tuple[int, int]] = ()
    ) -> None:
        self._samples, self._seed, self._words = samples, seed, min(WORDS, -(-samples // 64))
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
        tally = Counter[tuple[Given, Outcome]]()
        for given, ends, samples in self._runs(pins):
            real = _packed(np.arange(64 * self._words) < samples)
            for outcome, lanes in by_outcome(ends, real).items():
                tally[given, outcome] += int(np.bitwise_count(lanes.view(np.uint64)).sum())
        return dict(tally)

    def basins(self, cycles: Sequence[Sequence[int]]) -> list[int]:
        """Count the samples that end in each cycle. The question must be of the whole network."""
        if len(cycles) == 1:
            return [self._samples]
        owners = {
            self._encoding.code(state): at for at, cycle in enumerate(cycles) for state in cycle
        }
        planes = transposed(list(owners), len(self._encoding.owners))
        # Bits that are constant, or equal to another, on all the cycles tell no two states apart.
        on = (1 << len(owners)) - 1
        telling = {
            min(plane, plane ^ on): bit for bit, plane in enumerate(planes) if 0 < plane < on
        }
        bits = list(telling.values())
        keys = dict(
            zip(
                transposed([planes[bit] for bit in bits], len(owners)), owners.values(), strict=True
            )
        )
        counts = Counter[int]()
        for _, ends, samples in self._runs(()):
            rows = [
                int.from_bytes(row.astype("<i8").tobytes(), "little") for row in ends.states[bits]
            ]
            counts.update(map(keys.__getitem__, transposed(rows, 64 * self._words)[:samples]))
        return [counts[at] for at in range(len(cycles))]

    def _runs(self, pins: Pins) -> Iterator[tuple[Given, Ends, int]]:
        """Yield where each batch of starts ends, and how many of its lanes are samples."""
        switches = [(gene, int(pin in pins)) for pin, gene in self._switches.items()]
        held = self._encoding.bits_at([*pins, *switches])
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
                yield given, self._lanes.run(starts, batches=batches), last - first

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
