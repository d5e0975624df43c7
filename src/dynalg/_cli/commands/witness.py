"""Show that a system X is not prime: find A*B = X*Y, where X divides neither A nor B."""

from argparse import ArgumentParser
from collections.abc import Iterator
from functools import partial
from typing import Any

from dynalg._cli.arguments import add_saving
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.printing import Printer, add_printing
from dynalg._cli.report import Aside, Item, Piece, Report, Saving, Writes, one
from dynalg._factoring.witness import Witness, nonprime_witness


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("value", metavar="X", help="a file or an expression")
    add_printing(parser)
    add_saving(parser, "the three systems; {name} stands for A, B or Y")
    add_inputs(parser)


class Command(Report):
    writes = Writes.SYSTEMS

    def work(self) -> Iterator[Piece]:
        printer = Printer(self.options)
        yield Saving(has_names=True)
        (x,) = Inputs(self.options, Witness._fields).systems(self.options.value)
        found = nonprime_witness(x)._asdict()
        yield Aside("A*B = X*Y, and X divides neither A nor B.")
        yield Item(one(printer.named, found), partial(printer.texts, found), found)

    def data(self) -> dict[str, Any]:
        return self.entries[0] if self.entries else dict.fromkeys(Witness._fields)
