"""Count the fates of the wild type, and of every mutant of a few pins."""

from argparse import ArgumentParser
from collections.abc import Iterable
from typing import Any

from dynalg._analyses.fates_and_screens import screen, ways_out
from dynalg._analyses.fates_table import given_up
from dynalg._cli.arguments import natural
from dynalg._cli.commands import fates
from dynalg._cli.mutants import add_mutants, mutants_asked
from dynalg._cli.report import Piece
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add_mutants(parser)
    add("--workers", type=natural, metavar="N", help="processes; by default, one for each core")
    add("--time-limit-each", type=float, metavar="SECONDS", help="give up a mutant after this")
    fates.add_arguments(parser)


class Command(fates.Command):
    def work(self) -> Iterable[Piece]:
        options, asked = self.options, self.question()
        asked |= mutants_asked(options, self.inputs, asked["network"])
        self.table = screen(
            **asked, workers=options.workers, time_limit_each=options.time_limit_each
        )
        if left_out := len(given_up(self.table)):
            advice = ways_out(asked["network"]) if self.table.exact else ""
            raise LimitError(f"a limit left out {counted(left_out, 'mutant')}{advice}")
        return ()

    def advice(self) -> str:
        has_many = self.table is not None and self.table.not_begun > 0
        return "--among and --max-size leave fewer mutants" if has_many else ""

    def data(self) -> dict[str, Any]:
        if self.table is None:
            return super().data() | {"unreached": None, "not_begun": None}
        return super().data() | {
            "unreached": [dict(mutant.pins) for mutant in given_up(self.table)],
            "not_begun": self.table.not_begun,
        }
