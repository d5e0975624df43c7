"""Knock each cyclic state aside, and follow it to an attractor. Many mutants run side by side."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from dynalg._networks.engines.simulation import WORDS, Lanes, by_outcome, program_of
from dynalg._networks.model.encoding import Simulator, transposed
from dynalg._networks.model.update import with_switches
from dynalg._networks.structure.question import Outcome, Pins, Question

Moves = dict[tuple[Outcome, Outcome], int]  # How many cyclic states go from one outcome to another.


class Perturber:
    """A *plane* has a bit for each cyclic state. Each mutant gets a copy of the planes."""

    def __init__(
        self,
        question: Question,
        cyclic: Sequence[int],
        pins: Pins,
        hold: int,
        restored: Iterable[int],
    ) -> None:
        """The question is of the whole network. `restored` genes go back as pins are lifted."""
        self._encoding, phenotypes = question.encoded()
        self._program = program_of(self._encoding.step, phenotypes)
        self._lanes: dict[int, Lanes] = {}
        self._words, bits = -(-len(cyclic) // 64), len(self._encoding.owners)
        codes = list(map(self._encoding.code, cyclic))
        codes += codes[-1:] * (64 * self._words - len(codes))
        self._planes = _as_words(transposed(codes, bits) if bits else [], self._words)
        (real,) = _as_words([(1 << len(cyclic)) - 1], self._words)
        self._sources = {o: lanes & real for o, lanes in self._ends(self._planes, 1).items()}
        self._hold, self._pins = hold, pins
        self._restored = [bit for gene in restored for bit in self._encoding.bits[gene]]
        if hold:  # A switch for each pin keeps its gene there, under any schedule.
            switched, _ = question.encoded(with_switches(question.model, pins))
            self._held = Simulator(switched.step.part(range(bits)))

    def totals(self) -> dict[Outcome, int]:
        """Count the cyclic states by their own attractors' outcomes."""
        return {outcome: int(_counts(lanes).sum()) for outcome, lanes in self._sources.items()}

    def moves(self, mutants: Iterator[Pins], number: int) -> Iterator[tuple[Pins, Moves]]:
        """Yield each of so many mutants, with where it sends the cyclic states."""
        together = max(1, WORDS // self._words)
        while some := list(islice(mutants, together)):
            found: list[Moves] = [{} for _ in some]
            for outcome, lanes in self._ends(self._knocked(some), -(-number // together)).items():
                for source, own in self._sources.items():
                    counts = _counts(lanes.reshape(len(some), -1) & own).sum(axis=1)
                    for at in np.flatnonzero(counts):
                        found[at][source, outcome] = int(counts[at])
            yield from zip(some, found, strict=True)

    def _knocked(self, mutants: list[Pins]) -> Any:
        """Return the states at the moment when the pins are lifted."""
        before = np.tile(self._planes, len(mutants))
        planes, width = before.copy(), self._words
        for at, pins in enumerate(mutants):
            for bit, on in self._encoding.bits_at(pins).items():
                planes[bit, at * width : (at + 1) * width] = -on
        if self._hold:
            planes = self._stepped(planes, mutants)
        planes[self._restored] = before[self._restored]
        return planes

    def _stepped(self, planes: Any, mutants: list[Pins]) -> Any:
        lanes = 64 * self._words
        switches = dict.fromkeys(self._pins, 0)
        for at, pins in enumerate(mutants):
            for pin in pins:
                switches[pin] |= (1 << lanes) - 1 << at * lanes
        held = dict(enumerate(switches.values(), len(planes)))
        now = {
            bit: int.from_bytes(row.astype("<i8").tobytes(), "little")
            for bit, row in enumerate(planes)
        }
        on, mark, left = (1 << lanes * len(mutants)) - 1, (0, now), self._hold
        for time in range(1, self._hold + 1):
            if not left:
                break
            now, left = self._held.planes(now | held, on), left - 1
            if now == mark[1]:  # They have all come round, so whole turns can be left out.
                left %= time - mark[0]
            elif time.bit_count() == 1:
                mark = time, now
        return _as_words([now[bit] for bit in range(len(planes))], planes.shape[1])

    def _ends(self, planes: Any, runs: int) -> dict[Outcome, Any]:
        """Split the states by their outcomes. So many such `runs` are expected, in all."""
        found: dict[Outcome, Any] = {}
        for first in range(0, total := planes.shape[1], WORDS):
            words = min(WORDS, total - first)
            if words not in self._lanes:
                self._lanes[words] = Lanes(self._program, words)
            ends = self._lanes[words].run(planes[:, first : first + words], batches=runs)
            for outcome, lanes in by_outcome(ends, np.full(words, -1)).items():
                found.setdefault(outcome, np.zeros(total, np.int64))[first : first + words] = lanes
        return found


def _as_words(planes: Sequence[int], words: int) -> Any:
    data = b"".join([plane.to_bytes(8 * words, "little") for plane in planes])
    return np.frombuffer(data, "<i8").astype(np.int64).reshape(len(planes), words)


def _counts(lanes: Any) -> Any:
    return np.bitwise_count(lanes.view(np.uint64)).astype(np.int64)
