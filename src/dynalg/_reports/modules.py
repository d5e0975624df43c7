"""A network's modules, each with the attractors of the network down to it."""

from typing import NamedTuple

from dynalg._networks.network import Network, regulators_of
from dynalg._reports.attractors import GLANCE, Attractors, attractors


class Module(NamedTuple):
    """A strongly connected set of genes. `network` has them and all that is upstream."""

    genes: tuple[str, ...]
    regulators: tuple[str, ...]
    network: Network

    def attractors(self, most: int | None) -> Attractors:
        """Find the attractors of `network`, with basins where they come quickly."""
        return attractors(self.network, most, steps=GLANCE)


def modules(network: Network) -> list[Module]:
    """List the modules, regulators first."""
    return [
        Module(genes, regulators_of(network, genes), network.restrict(genes))
        for genes in network.modules()
    ]
