"""A network's modules, each with the attractors of the network down to it."""

from collections.abc import Iterator
from typing import NamedTuple

from dynalg._networks.network import Network, regulators_of
from dynalg._reports.attractors import GLANCE, Attractors, attractors


class Module(NamedTuple):
    """A strongly connected set of genes. `network` has them and all that is upstream."""

    genes: tuple[str, ...]
    regulators: tuple[str, ...]
    network: Network
    attractors: Attractors


def modules(network: Network, most: int | None) -> Iterator[Module]:
    """Yield each module, regulators first, with basins where they come quickly."""
    for genes in network.modules():
        part = network.restrict(genes)
        yield Module(
            genes, regulators_of(network, genes), part, attractors(part, most, steps=GLANCE)
        )
