"""From a network to its table, 64 states to the machine word.

A *plane* holds one bit for each state of a block. The lowest genes run through all their levels
within a block, so their planes are the same in every block, and each higher gene's is constant.
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from math import prod
from operator import mul
from typing import Any, TypeAlias

import numpy as np

from dynalg._algebra.states import Variable, active_genes
from dynalg._algebra.table import Table
from dynalg._digits import brief, counted
from dynalg._errors import InputError, LimitError
from dynalg._formats.networks.circuit import FALSE, TRUE, Circuit, Gene
from dynalg._formats.options import spelled
from dynalg._formats.source import Source, shown
from dynalg._kernels.runner import Ints, chunks, index_type
from dynalg._limits import require
from dynalg._watch import checkpoint

Plane: TypeAlias = Any  # An array of 64-bit words, or one word that stands for them all.

BLOCK = 1 << 18  # Planes of 32 kB stay in the cache, and outweigh the cost of a NumPy call.
_OFF, _ON = np.uint64(0), ~np.uint64(0)
_OPERATORS = {"&": np.bitwise_and, "|": np.bitwise_or, "^": np.bitwise_xor}


def tabulate(
    circuit: Circuit,
    genes: Sequence[Gene],
    source: Source,
    jump: bool = True,
    forbidden: Mapping[int, str] | None = None,
) -> Table:
    """Apply the options to a network, and find each state's successor.

    `forbidden` holds gates that must be off in every state, each with what is wrong otherwise.
    """
    faults = {gate: message for gate, message in (forbidden or {}).items() if gate != FALSE}
    variables = _variables(genes, source)
    radices = [len(variable.levels) for variable in variables]
    try:
        require("states", prod(radices), f"a network of {counted(len(genes), 'gene')}")
    except LimitError as error:
        raise LimitError(f"{error}, or pin some genes with {spelled('fix')}") from None
    strides = list(accumulate(radices, mul, initial=1))
    # A successor's number is the sum of the weights whose gates are on.
    outputs = [
        (gate, level * stride)
        for gene, radix, stride in zip(genes, radices, strides, strict=False)
        if radix > 1
        for level, gate in enumerate(_next_levels(circuit, gene, jump))
        if level
    ]
    places = {
        gene.key: (v.levels, s) for gene, v, s in zip(genes, variables, strides, strict=False)
    }
    size = strides[-1]
    block = max([stride for stride in strides if stride <= BLOCK])
    program = _Program(circuit, [*faults, *[gate for gate, _ in outputs]], places, block)
    table = np.empty(size, index_type(size))
    for start, stop in chunks(size, "tabulating the network", block):
        planes = program.run(start)
        for message in faults.values():
            for at in np.flatnonzero(_bits(planes.pop(0), block))[:1].tolist():
                state = shown(active_genes(variables, start + at))
                raise InputError(f"{message} in the state {state}")
        if max(radices) <= 2 and len(planes) <= 32:
            table[start:stop] = _transposed(planes, program.words)[:block]
        else:
            table[start:stop] = _weighted(planes, [weight for _, weight in outputs], block)
    return Table._of_network(table, variables)


def _variables(genes: Sequence[Gene], source: Source) -> list[Variable]:
    fix, drop_constants = source.option("fix") or {}, source.option("drop_constants")
    names = {gene.name for gene in genes}
    variables = []
    for gene in genes:
        levels = tuple(range(gene.levels))
        if drop_constants and gene.constant is not None:
            levels = (gene.constant,)
        for name in (None if gene.alias in names else gene.alias, gene.name):
            if name in fix:
                if not 0 <= fix[name] < gene.levels:
                    raise InputError(
                        f"cannot fix {shown(gene.name)} at {brief(fix[name])}: "
                        f"its levels are 0 to {gene.levels - 1}"
                    )
                source.used.add(f"fix:{name}")
                levels = (fix[name],)
        variables.append(Variable(gene.name, levels))
    return variables


def _next_levels(circuit: Circuit, gene: Gene, jump: bool) -> Sequence[int]:
    """Return, for each level, the gate that says that the gene has it after one step."""
    now = [circuit.has_level(gene.key, level) for level in range(gene.levels)]
    if gene.targets is None:
        return now
    if jump or gene.levels == 2:
        return gene.targets
    after = [FALSE] * gene.levels
    below = FALSE
    for level, target in enumerate(gene.targets):
        above = circuit.negation(circuit.either(below, target))
        for moved, reason in ((level - 1, below), (level, target), (level + 1, above)):
            if 0 <= moved < gene.levels:
                after[moved] = circuit.either(after[moved], circuit.both(now[level], reason))
        below = circuit.either(below, target)
    return after


class _Program:
    """The gates that the outputs need, ready to run on each block."""

    def __init__(
        self,
        circuit: Circuit,
        outputs: list[int],
        places: dict[int, tuple[tuple[int, ...], int]],
        block: int,
    ) -> None:
        self.words = -(-block // 64)
        self._outputs = outputs
        self._fixed: dict[int, Plane] = {FALSE: _OFF, TRUE: _ON}
        self._high: list[tuple[int, tuple[int, ...], int, int]] = []
        self._steps: list[tuple[int, Any, int, int, set[int]]] = []
        needed = set(outputs)
        for number in range(len(circuit.gates) - 1, TRUE, -1):
            if number not in needed:
                continue
            checkpoint()
            operator, left, right = circuit.gates[number]
            if operator != "is":
                # Going backward, a gate's first use is the last one, after which it is freed.
                self._steps.append(
                    (number, _OPERATORS[operator], left, right, {left, right} - needed)
                )
                needed.update((left, right))
                continue
            levels, stride = places[left]
            if stride * len(levels) > block or len(levels) == 1:
                self._high.append((number, levels, stride, right))
            else:
                pattern = np.repeat(np.array(levels) == right, stride)
                bits = np.zeros(64 * self.words, bool)
                bits[:block] = np.tile(pattern, block // len(pattern))
                self._fixed[number] = np.packbits(bits, bitorder="little").view(np.uint64)
        self._steps.reverse()

    def run(self, start: int) -> list[Plane]:
        """Return the outputs' planes for the block that begins at state `start`."""
        planes = dict(self._fixed)
        for number, levels, stride, level in self._high:
            planes[number] = _ON if levels[start // stride % len(levels)] == level else _OFF
        for count, (number, operator, left, right, spent) in enumerate(self._steps):
            planes[number] = operator(planes[left], planes[right])
            for gate in spent:
                del planes[gate]
            if not count & 0xFFF:
                checkpoint()
        return [np.broadcast_to(planes[gate], self.words) for gate in self._outputs]


def _transposed(planes: list[Plane], words: int) -> Any:
    """Turn the plane of each bit into the number of each state, by 32 × 32 transposes."""
    matrix = np.zeros((32, words), np.uint64)
    for bit, plane in enumerate(planes):
        matrix[bit] = plane
    rows = matrix.view("<u4")
    for span, mask in (
        (16, 0xFFFF),
        (8, 0xFF00FF),
        (4, 0xF0F0F0F),
        (2, 0x33333333),
        (1, 0x55555555),
    ):
        halves = rows.reshape(-1, 2, span * 2 * words)
        swapped = halves[:, 0] >> span
        swapped ^= halves[:, 1]
        swapped &= mask
        halves[:, 1] ^= swapped
        swapped <<= span
        halves[:, 0] ^= swapped
    return rows.T.ravel()


def _weighted(planes: list[Plane], weights: list[int], block: int) -> Ints:
    numbers = np.zeros(block, np.int64)
    for plane, weight in zip(planes, weights, strict=True):
        numbers += _bits(plane, block) * np.int64(weight)
    return numbers


def _bits(plane: Plane, block: int) -> Any:
    octets = np.ascontiguousarray(plane).view(np.uint8)
    return np.unpackbits(octets, count=block, bitorder="little")
