"""List every minimal set of pins that forces a condition on all attractors."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from dynalg._analyses.controls import Controls, asked_of, controls, not_tried, spared_by
from dynalg._analyses.fates_table import mutant_name
from dynalg._cli.arguments import add_rows, natural
from dynalg._cli.inputs import Inputs, add_reading
from dynalg._cli.mutants import add_among
from dynalg._cli.report import Aside, Piece, Report, Writes, drawn
from dynalg._formats.results import Rows, control_rows
from dynalg._networks.model.genes import pins_of
from dynalg._networks.network import model_in
from dynalg._runtime.digits import counted


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="FILE")
    add("condition", metavar="CONDITION", help='such as "Apoptosis & !Metastasis"')
    add("--max-size", type=natural, default=3, metavar="N", help="pins in a control; by default, 3")
    add_among(parser)
    add("--fixed-points", action="store_true", help="ask only for fixed points that all meet it")
    add_rows(parser)
    add_reading(parser)


class Command(Report):
    writes = Writes.ROWS | Writes.PICTURES
    is_answered = False

    def __init__(self, options: Namespace) -> None:
        super().__init__(options)
        self._search: Controls | None = None
        self._found: list[dict[str, int]] = []

    def work(self) -> Iterator[Piece]:
        options = self.options
        (network,) = Inputs(options).networks(options.network)
        asked = {
            name: getattr(options, name)
            for name in ("max_size", "among", "knockouts", "fixed_points")
        }
        self._search = controls(network, options.condition, **asked)
        for control in self._search:
            self._found.append(control)
            self.is_answered = True
            yield mutant_name(control)
        self.is_no = not self._found
        if self.is_no:
            yield Aside(
                f"no control: no set of up to {counted(options.max_size, 'pin')} forces this"
            )
            if options.among is None and (spared := spared_by(self._search)):
                yield Aside(f"{spared} --among names the genes to try.")
            if pins := pins_of(model_in(network).genes):
                yield Aside(f"Not tried, being pinned: {mutant_name(pins)}. --fix changes those.")

    def advice(self) -> str:
        size = len(self._found[-1]) if self._found else 0
        return f"those of under {size} pins are all listed" if size > 1 else ""

    def data(self) -> dict[str, Any]:
        spared = None if self._search is None else not_tried(self._search)
        return {"controls": self._found, "not_tried": spared}

    def rows(self) -> Rows | None:
        if self._search is None or not (self._found or self.is_whole):
            return None
        return control_rows(asked_of(self._search)[0].genes, self._found)

    def picture(self, format: str) -> bytes | None:
        return drawn(self._search, format) if self.is_whole else None
