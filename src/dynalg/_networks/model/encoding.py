"""The binary encoding: a network on bits alone, which is what BDDs and SAT take.

A gene has the bits of its level's number. A code past its top level acts as the top level does, and
no state leads to one. A state is an integer with bit b in place b.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.update import Update
from dynalg._runtime.watch import checkpoint
from dynalg._tables.states import Space


class Step(NamedTuple):
    """A Boolean transition function: the next value of some bits, as gates of two inputs."""

    circuit: Circuit
    nexts: dict[int, int]

    def part(self, bits: Iterable[int]) -> "Step":
        """Keep the rules of some of the bits."""
        return Step(self.circuit, {bit: self.nexts[bit] for bit in sorted(bits)})

    def power(self, steps: int) -> "Step":
        """Return so many steps as one, in a circuit of its own."""
        circuit = Circuit()
        nexts = {bit: circuit.has_level(bit, 1) for bit in self.nexts}

        def before(bit: int, _: int) -> int:
            return nexts[bit]

        for _ in range(steps):
            gates = circuit.copy(self.circuit, list(self.nexts.values()), before)
            nexts = dict(zip(self.nexts, gates, strict=True))
        return Step(circuit, nexts)

    def frozen(self) -> set[int]:
        """Return the bits whose rule is to keep their value."""
        return {
            bit for bit, gate in self.nexts.items() if self.circuit.gates[gate] == ("is", bit, 1)
        }

    def reads(self) -> dict[int, list[int]]:
        """Return the bits that each rule mentions."""
        return {bit: self.circuit.mentions([gate]) for bit, gate in self.nexts.items()}


class Simulator:
    """Bit-parallel simulation. A *plane* is an integer, or an array, with a bit for each state."""

    def __init__(self, step: Step) -> None:
        self._nexts = step.nexts
        cone = step.circuit.cone(step.nexts.values())
        self._gates = [(number, *step.circuit.gates[number]) for number in cone]

    def planes(self, planes: Mapping[int, Any], on: Any) -> dict[int, Any]:
        """Return each bit's next plane. `on` is the plane of a bit that is always on."""
        checkpoint()
        made = {FALSE: on ^ on, TRUE: on}
        for number, operator, left, right in self._gates:
            if operator == "&":
                made[number] = made[left] & made[right]
            elif operator == "|":
                made[number] = made[left] | made[right]
            else:
                made[number] = planes[left] if operator == "is" else made[left] ^ made[right]
        return {bit: made[gate] for bit, gate in self._nexts.items()}

    def after(self, state: int) -> int:
        """Return one state's successor."""
        following = self.planes(_BitsOf(state), 1)
        return sum([1 << bit for bit, value in following.items() if value])


class _BitsOf(dict[int, int]):
    def __init__(self, state: int) -> None:
        self._state = state

    def __missing__(self, bit: int) -> int:
        return self._state >> bit & 1


class BinaryEncoding:
    """The bits of a network's genes, and its step on them."""

    def __init__(self, update: Update) -> None:
        self.space: Space = update.space
        widths = [(radix - 1).bit_length() for radix in self.space.radices]
        starts = list(accumulate(widths, initial=0))
        self.bits = [range(start, start + n) for start, n in zip(starts, widths, strict=False)]
        self.owners = [gene for gene, own in enumerate(self.bits) for _ in own]
        self._circuit = circuit = Circuit()
        gates = [gate for nexts in update.nexts for gate in nexts]
        copies = iter(self.gates(update.circuit, gates))
        nexts = {}
        for own, levels in zip(self.bits, update.nexts, strict=True):
            there = [next(copies) for _ in levels]
            for place, bit in enumerate(own):
                nexts[bit] = circuit.any_of([g for n, g in enumerate(there) if n >> place & 1])
        self.step = Step(circuit, nexts)
        past = [self._at_least(gene, radix) for gene, radix in enumerate(self.space.radices)]
        self.valid = circuit.not_(circuit.any_of(past))  # No gene is past its top level.
        self.start = circuit.all_of([self.valid, *self.gates(update.circuit, update.start)])
        faults = self.gates(update.circuit, list(update.faults))
        self.faults = dict(zip(faults, update.faults.values(), strict=True))

    def gates(self, source: Circuit, gates: Sequence[int]) -> list[int]:
        """Turn gates on genes into gates on bits."""
        return self._circuit.copy(source, gates, self._has_level, votes=False)

    def _at_least(self, gene: int, level: int) -> int:
        circuit, found = self._circuit, TRUE
        for place, bit in enumerate(self.bits[gene]):
            join = circuit.and_ if level >> place & 1 else circuit.or_
            found = join(circuit.has_level(bit, 1), found)
        return FALSE if level >> len(self.bits[gene]) else found

    def _has_level(self, gene: int, level: int) -> int:
        circuit, reached = self._circuit, self._at_least(gene, level)
        if level == self.space.radices[gene] - 1:
            return reached
        return circuit.and_(reached, circuit.not_(self._at_least(gene, level + 1)))

    def bits_at(self, levels: Iterable[tuple[int, int]]) -> dict[int, int]:
        """Return the values of the bits of some genes that have these levels."""
        return {
            bit: level >> at & 1 for gene, level in levels for at, bit in enumerate(self.bits[gene])
        }

    def level(self, gene: int, code: int) -> int:
        """Read a gene's level from the bits of a valid state."""
        own = self.bits[gene]
        return self.space.variables[gene].levels[code >> own.start & (1 << len(own)) - 1]

    def code(self, state: int) -> int:
        """Turn a state's number into its bits."""
        if self.space.size == 1 << len(self.owners):
            return state
        digits = zip(self.space.digits(state), self.bits, strict=True)
        return sum([digit << own.start for digit, own in digits])

    def number(self, code: int) -> int:
        """Undo `code`."""
        if self.space.size == 1 << len(self.owners):
            return code
        places = zip(self.bits, self.space.radices, self.space.strides, strict=True)
        return sum(
            [min(code >> own.start & (1 << len(own)) - 1, n - 1) * s for own, n, s in places]
        )


def transposed(rows: Sequence[int], width: int) -> list[int]:
    """Turn states into planes, or planes into states: bit j of row i becomes bit i of row j."""
    size = -(-width // 8)
    octets = np.frombuffer(b"".join([row.to_bytes(size, "little") for row in rows]), np.uint8)
    bits = np.unpackbits(octets.reshape(len(rows), size), axis=1, count=width, bitorder="little")
    columns = np.packbits(bits.T, axis=1, bitorder="little")
    return [int.from_bytes(column.tobytes(), "little") for column in columns]
