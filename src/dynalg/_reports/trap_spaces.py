"""A network's minimal trap spaces, and the cycles that lie in none."""

from collections.abc import Iterator, Sequence
from typing import Any

from dynalg._networks.engines.sat.trap_spaces import TrapSpaces
from dynalg._networks.model.encoding import BinaryEncoding
from dynalg._networks.network import Network, space_in, workings_of
from dynalg._reports.attractors import View
from dynalg._tables.table import Attractor


def trap_spaces(view: View) -> Iterator[dict[str, Any]]:
    """Yield each as its held genes, each with its level or with a list of them."""
    for held in view.network.trap_spaces():
        levels = [(gene, held[gene]) for gene in view.shown.genes if gene in held]
        yield {gene: list(n) if isinstance(n, range) else n for gene, n in levels}


def are_trapped(network: Network, attractors: Sequence[Attractor]) -> list[bool]:
    """Tell, for each attractor, whether it lies in a minimal trap space."""
    spaces = TrapSpaces(BinaryEncoding(workings_of(network).unscheduled))
    return [
        len(cycle) == 1 or spaces.has_within_minimal(map(space_in(network).digits, cycle))
        for cycle, _ in attractors
    ]
