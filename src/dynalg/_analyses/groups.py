"""The parts that a network's wiring shows, by what each gene really depends on."""

from collections.abc import Iterator
from itertools import accumulate
from typing import overload

import numpy as np

from dynalg._kernels.runner import Ints, chunks
from dynalg._networks.network import Network, from_model, model_in, workings_of
from dynalg._runtime.errors import InputError
from dynalg._runtime.graphs import connected_components
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint
from dynalg._tables.table import Table, space_of, table_on


@overload
def gene_groups(network: Network) -> list[Network]: ...
@overload
def gene_groups(network: Table) -> list[Table]: ...
@public
def gene_groups(network: Table | Network) -> list[Table] | list[Network]:
    """Split a network into the smallest groups of genes that do not regulate each other.

    A gene regulates another if changing it alone ever changes the other's next value, whatever
    the rules mention.

    Args:
        network: A `Network`, or a network's `Table`.

    Returns:
        A network, or a table, for each group. The whole is their product. Pinned genes belong to
        no group.

    Raises:
        InputError: The table has no genes.

    Example:
        >>> [part.genes for part in gene_groups(Network({"a": "c", "b": "!b", "c": "a"}))]
        [('a', 'c'), ('b',)]
    """
    if isinstance(network, Network):
        models = workings_of(network).groups()
        return [network if model is model_in(network) else from_model(model) for model in models]
    if not isinstance(network, Table):
        raise TypeError(
            f"expected a Network, or a Table from load_table, not {type(network).__name__}"
        )
    if not network.genes:
        raise InputError("this table is not a network's, so it has no genes")
    groups = connected_components(dict(_regulated(network)))
    if len(groups) == 1 and len(groups[0]) == len(network.genes):
        return [network]
    return [_restricted(network, genes) for genes in groups]


def _regulated(network: Table) -> Iterator[tuple[int, list[int]]]:
    """Yield each gene that is not pinned, together with those that it regulates."""
    radices, strides = space_of(network).radices, space_of(network).strides
    widths = [(radix - 1).bit_length() for radix in radices]
    shifts = list(accumulate(widths, initial=0))
    # With each gene in bits of its own, an exclusive or shows which next values differ.
    packed = table = network.successors
    if 1 << shifts[-1] != network.size:
        packed = np.zeros(network.size, np.int64)
        for start, stop in chunks(network.size, "reading the wiring"):
            piece = table[start:stop].astype(np.int64)
            for radix, stride, shift in zip(radices, strides, shifts, strict=False):
                packed[start:stop] |= piece // stride % radix << shift
    for gene, (radix, stride) in enumerate(zip(radices, strides, strict=False)):
        if radix > 1:
            checkpoint()
            cube = packed.reshape(-1, radix, stride)
            changed = int(np.bitwise_or.reduce(cube[:, 1:] ^ cube[:, :1], axis=None))
            fields = enumerate(zip(shifts, widths, strict=False))
            yield gene, [k for k, (shift, width) in fields if changed >> shift & 2**width - 1]


def _restricted(network: Table, genes: list[int]) -> Table:
    space = space_of(network)
    part = space.part([space.genes[gene] for gene in genes])
    states: Ints = space.embedding(np.arange(part.size), part)
    return table_on(part, space.projection(network.successors[states], part))
