"""Count a network's starting states by the phenotypes of the attractors in which they end."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import Any

from dynalg._analyses.asking import by_in
from dynalg._analyses.fates_and_screens import fates
from dynalg._analyses.fates_table import Fates, FatesRow, given_up, is_screen, table_lines
from dynalg._cli.arguments import NameList, add_rows, add_sampling, check_sampling
from dynalg._cli.inputs import Inputs, add_reading, add_start, remark_on_start
from dynalg._cli.phenotypes import add_phenotypes, labelled
from dynalg._cli.report import Piece, Report, Writes, drawn
from dynalg._cli.streams import remark
from dynalg._formats.results import Rows, fate_rows
from dynalg._networks.model.own_start import own_start
from dynalg._networks.network import Network, model_in
from dynalg._runtime.notices import listening


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="FILE")
    add_phenotypes(parser)
    add_start(parser)
    purpose = "split the table by these genes' starting levels, or by inputs"
    add("--by", action=NameList, help=purpose)
    add_sampling(parser, "estimate, from N starts for each setting of --by")
    add_rows(parser)
    add_reading(parser)


class Command(Report):
    """`screen` has the same report, with more rows."""

    writes = Writes.ROWS | Writes.PICTURES
    table: Fates | None = None

    def __init__(self, options: Namespace) -> None:
        super().__init__(options)
        self.inputs = Inputs(options)
        check_sampling(options)

    def work(self) -> Iterable[Piece]:
        self.table = fates(**self.question())
        return ()

    def question(self) -> dict[str, Any]:
        """Read the arguments of `fates`."""
        options = self.options
        (network,) = self.inputs.networks(options.network)
        phenotypes = labelled(network, options.phenotypes)
        self._remark_on_start(network)
        asked = {"network": network, "phenotypes": phenotypes, "start": options.start}
        return asked | {"by": options.by or (), "sample": options.sample, "seed": options.seed or 0}

    def _remark_on_start(self, network: Network) -> None:
        remark_on_start(network, self.options.start)
        if self.options.start is None:
            with listening(lambda _: None):  # The analysis makes any remark on these.
                freed = by_in(network, self.options.by)
            if start := own_start(model_in(network), freed):
                remark(f"The start is the file's own, {start}; --start true counts every state.")

    def salvage(self, partial: Any) -> None:
        if partial is not None:
            self.table = partial

    def lines(self) -> Iterable[str]:
        return () if self.table is None else table_lines(self.table)

    def data(self) -> dict[str, Any]:
        rows = None if self.table is None else map(self._entry, self.table)
        return {"exact": self.options.sample is None, "rows": rows}

    def _entry(self, row: FatesRow) -> dict[str, Any]:
        entry: dict[str, Any] = (
            {"name": row.name, "pins": row.pins} if self.table and is_screen(self.table) else {}
        )
        entry.update(given=row.given, outcome=row.outcome, states=row.states, total=row.total)
        return entry if row.exact else entry | {"interval": row.interval}

    def rows(self) -> Rows | None:
        return fate_rows(self.table, given_up(self.table)) if self.table else None

    def picture(self, format: str) -> bytes | None:
        return drawn(self.table, format) if self.table else None
