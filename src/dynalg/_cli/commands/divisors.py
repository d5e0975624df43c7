"""List the divisors of a system by rising size, or those that two systems share."""

from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

from dynalg._cli.arguments import add_saving, positive
from dynalg._cli.inputs import Inputs, add_inputs, is_binding
from dynalg._cli.printing import Printer, add_printing
from dynalg._cli.report import Piece, Report, Saving, Writes
from dynalg._factoring.api import common_divisors, divisors


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("value", metavar="B", help="a file or an expression")
    add("other", metavar="C", nargs="?", help="a second one, for their common divisors")
    add("--limit", type=positive, metavar="N", help="list at most N")
    add_printing(parser)
    add_saving(parser, "the divisors; a {} in the name stands for each one's number")
    add_inputs(parser)


class Command(Report):
    writes = Writes.SYSTEMS
    _is_complete = False

    def work(self) -> Iterator[Piece]:
        options, printer = self.options, Printer(self.options)
        texts = [options.value]
        if options.other is not None and is_binding(options.other):
            options.bindings = [options.other, *options.bindings]
        elif options.other is not None:
            texts.append(options.other)
        yield Saving(each="divisor")
        first, *others = Inputs(options).systems(*texts)
        found = common_divisors(first, *others) if others else divisors(first)
        for number, divisor in enumerate(found, 1):
            yield printer.item(divisor)
            if number == options.limit:
                return
        self._is_complete = True

    def data(self) -> dict[str, Any]:
        return {"divisors": self.entries, "complete": self._is_complete, "reason": None}
