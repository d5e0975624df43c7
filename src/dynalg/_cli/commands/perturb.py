"""Find what a passing flip, or a pulse of a drug, does to a cell that has settled."""

from argparse import ArgumentParser
from collections.abc import Iterable
from typing import Any, cast

from dynalg._analyses.perturbations import Perturbations, changed_lines, perturb
from dynalg._cli.arguments import add_rows, natural
from dynalg._cli.inputs import Inputs, add_reading
from dynalg._cli.mutants import add_mutants, mutants_asked
from dynalg._cli.phenotypes import add_phenotypes, labelled
from dynalg._cli.report import Piece, Report, Writes, drawn
from dynalg._formats.results import Rows, result_rows
from dynalg._networks.network import Network, workings_of


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="FILE")
    add_phenotypes(parser)
    add_mutants(parser)
    add(
        "--hold",
        type=natural,
        default=0,
        metavar="K",
        help="keep the pins for K steps; by default, 0",
    )
    add("--restore-inputs", action="store_true", help="put an input back when its pin is lifted")
    add_rows(parser)
    add_reading(parser)


class Command(Report):
    writes = Writes.ROWS | Writes.PICTURES
    _network: Network | None = None
    _table: Perturbations | None = None

    def work(self) -> Iterable[Piece]:
        options, inputs = self.options, Inputs(self.options)
        (network,) = inputs.networks(options.network)
        self._network = network
        asked = mutants_asked(options, inputs, network)
        asked |= {"hold": options.hold, "restore_inputs": options.restore_inputs}
        self._table = perturb(network, labelled(network, options.phenotypes), **asked)
        return ()

    def salvage(self, partial: Any) -> None:
        if partial is not None:
            self._table = partial

    def advice(self) -> str:
        if self._network is None or (workings := workings_of(self._network)).dynamics.has_cycles:
            return ""
        return f"it needs every attractor, so pin {workings.genes_to_pin()}"

    def lines(self) -> Iterable[str]:
        return () if self._table is None else changed_lines(self._table)

    def data(self) -> dict[str, Any]:
        if self._table is None:
            return {"rows": None, "not_begun": None}
        return {"rows": (row._asdict() for row in self._table), "not_begun": self._table.not_begun}

    def rows(self) -> Rows | None:
        is_known = self._table is not None and (self._table or self.is_whole)
        return result_rows(cast(Perturbations, self._table)) if is_known else None

    def picture(self, format: str) -> bytes | None:
        return drawn(self._table, format) if self._table or self.is_whole else None
