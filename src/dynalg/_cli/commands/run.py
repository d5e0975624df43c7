"""Follow one state of a network to its attractor, and once round that."""

from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from typing import Any

from dynalg._cli.arguments import add_rows
from dynalg._cli.inputs import Inputs, add_genes, add_reading, remark_on_pins
from dynalg._cli.report import Piece, Report, Writes, drawn
from dynalg._cli.streams import remark
from dynalg._formats.results import Rows, result_rows
from dynalg._networks.network import space_in
from dynalg._tables.gene_lists import shown_part
from dynalg._tables.states import Space
from dynalg._tables.trajectory import Trajectory, projected


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="FILE")
    add(
        "state",
        metavar="STATE",
        nargs="?",
        help='the genes that are on, as in "{CDH1 CI=2}", or a level for each gene, as in 1020; '
        "by default, where the file says that the model starts",
    )
    add_genes(parser)
    add_rows(parser)
    add_reading(parser)


class Command(Report):
    writes = Writes.ROWS | Writes.PICTURES
    _shown = Space(())
    _course: Trajectory | None = None

    def work(self) -> Iterable[Piece]:
        options = self.options
        (network,) = Inputs(options).networks(options.network)
        self._shown = shown_part(space_in(network), options.genes)
        course = network.trajectory(options.state)
        if options.state is None:
            remark("It starts where the model's file says.")
        else:
            remark_on_pins(network, options.state)
        self._course = course if options.genes is None else projected(course, self._shown)
        return ()

    def lines(self) -> Iterator[str]:
        if self._course is None:
            return
        transient, cycle = self._course.transient, self._course.cycle
        digits = len(str(len(transient) + len(cycle) - 1))
        for step, state in enumerate(transient + cycle):
            if step == len(transient):
                yield "fixed point:" if len(cycle) == 1 else f"cycle of {len(cycle)}:"
            elif step == 0:
                yield "transient:"
            yield f"  {step:{digits}}  {self._shown.name(state)}"

    def data(self) -> dict[str, Any]:
        shown, course = self._shown, self._course
        if course is None:
            return {"genes": shown.genes or None, "transient": None, "cycle": None}
        return {
            "genes": shown.genes,
            "transient": map(shown.name, course.transient),
            "cycle": map(shown.name, course.cycle),
            "levels": map(shown.levels, course.transient + course.cycle),
        }

    def rows(self) -> Rows | None:
        return self._course and result_rows(self._course)

    def picture(self, format: str) -> bytes | None:
        return self._course and drawn(self._course, format)
