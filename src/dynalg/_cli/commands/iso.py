"""Tell whether two systems differ only in the names of their states."""

from argparse import ArgumentParser
from collections.abc import Iterator
from functools import partial
from typing import Any

from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.report import Aside, Map, Piece, Report
from dynalg._reports.iso import difference, matching


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("first", metavar="FILE-OR-EXPRESSION")
    parser.add_argument("second", metavar="FILE-OR-EXPRESSION")
    parser.add_argument("--map", metavar="FILE", help="write each state's match in the second")
    add_inputs(parser)


class Command(Report):
    is_answered = False
    _reason: str | None = None

    def work(self) -> Iterator[Piece]:
        options, inputs = self.options, Inputs(self.options)
        if options.map:
            inputs.require_tables(options.first, options.second)
        first, second = inputs.systems(options.first, options.second)
        self._reason = difference(first, second)
        self.is_no, self.is_answered = self._reason is not None, True
        if self._reason is not None:
            yield "not isomorphic"
            yield Aside(self._reason)
            return
        yield Map(partial(matching, first, second))
        if options.map != "-":  # The map says as much.
            yield "isomorphic"

    def data(self) -> dict[str, Any]:
        return {"isomorphic": not self.is_no if self.is_answered else None, "reason": self._reason}
