"""Networks, as values that keep their rules."""

import operator
from collections.abc import Mapping
from functools import cached_property
from typing import final

from dynalg._algebra.system import System
from dynalg._algebra.value import Value
from dynalg._networks.model import Model, space_of_genes, update_of
from dynalg._networks.tabulate import tabulate
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown
from dynalg._tables.table import Table


@final
class Network(Value):
    """Genes with rules, all updated at once."""

    _model: Model

    @property
    def genes(self) -> tuple[str, ...]:
        """The genes' names, the first being the lowest digit of a state's number."""
        return tuple(gene.name for gene in self._model.genes)

    @property
    def size(self) -> int:
        """The number of states."""
        return space_of_genes(self._model.genes).size

    def fix(self, levels: Mapping[str, int]) -> "Network":
        """Return the network with these genes pinned, whatever their rules say."""
        genes = list(self._model.genes)
        for name, level in levels.items():
            at = self.genes.index(name)
            if not 0 <= operator.index(level) < genes[at].levels:
                raise InputError(
                    f"cannot fix {shown(name)} at {brief(level)}: "
                    f"its levels are 0 to {genes[at].levels - 1}"
                )
            genes[at] = genes[at]._replace(pinned=level)
        return from_model(self._model._replace(genes=tuple(genes)))

    @cached_property
    def _table(self) -> Table:
        return tabulate(update_of(self._model))

    def to_table(self) -> Table:
        """Return the successor of every state."""
        return self._table

    def to_system(self) -> System:
        """Return the system, with the genes forgotten."""
        return self._table.system


def from_model(model: Model) -> Network:
    """Wrap what a reader found."""
    network = object.__new__(Network)
    object.__setattr__(network, "_model", model)
    return network


def constants_of(network: Network) -> dict[str, int]:
    """Return the level of each gene whose rule is a constant."""
    return {g.name: g.constant for g in network._model.genes if g.constant is not None}


def gene_named(network: Network, name: str) -> str | None:
    """Return the gene that has this name, or else this id."""
    if name in network.genes:
        return name
    return next((gene.name for gene in network._model.genes if gene.alias == name), None)
