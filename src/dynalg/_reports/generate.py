"""All systems of one kind: their number, or a stream of them."""

from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from dynalg._algebra.system import System
from dynalg._formats import files
from dynalg._formats.graphs.digraph6 import encode_block
from dynalg._generation.generate import Part, count_systems, generate, successor_blocks
from dynalg._runtime.watch import Stage


class Kind(NamedTuple):
    """Which systems are wanted."""

    states: int
    connected: bool
    permutations: bool
    irreducible: bool
    part: Part | None

    def number(self) -> int:
        """Count them."""
        return count_systems(*self[:3], irreducible=self.irreducible, part=self.part)

    def write(self, stream: BinaryIO, format: str) -> None:
        """Write them one after another."""
        if format != "digraph6" or self.irreducible:
            for system in self._systems():
                files.append(system, stream, format)
            return
        blocks = successor_blocks(self.states, self.connected, self.permutations, self.part)
        with Stage("generating", self._total(), "systems") as stage:
            for block in blocks:
                stream.write(encode_block(block))
                stage.advance(len(block))

    def _total(self) -> int:
        return count_systems(self.states, self.connected, self.permutations, part=self.part)

    def _systems(self) -> Iterator[System]:
        systems = generate(*self[:3], irreducible=self.irreducible, part=self.part)
        with Stage("generating", self._total(), "systems") as stage:
            for system in systems:
                stage.advance()
                yield system
