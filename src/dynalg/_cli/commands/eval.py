"""Evaluate an expression, or convert a file. A file may hold many systems."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

from dynalg._algebra.system import as_system
from dynalg._cli.arguments import add_saving, natural_or_power
from dynalg._cli.inputs import Input, Inputs, add_inputs, as_subject, unlabelled
from dynalg._cli.printing import Printer, add_printing
from dynalg._cli.report import Aside, Item, Piece, Report, Saving, Writes, one
from dynalg._runtime.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("value", metavar="FILE-OR-EXPRESSION")
    parser.add_argument(
        "--iterate",
        type=natural_or_power,
        metavar="K",
        help="give the system that takes K steps at a time",
    )
    add_printing(parser)
    add_saving(parser, "the value, with its state names where the format has them")
    add_inputs(parser)


class Command(Report):
    writes = Writes.SYSTEMS

    def __init__(self, options: Namespace) -> None:
        super().__init__(options)
        self._printer, self._count = Printer(options), 0
        self._is_converting = bool(options.output or options.to)
        self.has_separate_entries = not self._is_converting

    def work(self) -> Iterator[Piece]:
        options, inputs = self.options, Inputs(self.options)
        saving = Saving(may_share_a_file=True, in_place_of_text=True)
        yield saving
        values = inputs.each(options.value)
        if options.iterate is not None:
            values = (as_system(as_subject(value)).iterate(options.iterate) for value in values)
        first = list(islice(values, 2 if self._is_converting else 1))
        if not first:
            raise InputError(f"{options.value} holds no system")
        if len(first) > 1:
            yield saving._replace(each="system")
        has_entries = self.has_separate_entries or options.latex or options.cycles
        for value in chain(first, values):
            entry = partial(self._entry, value) if has_entries else None
            yield Item(one(self._line, value), entry, {"": value})
            self._count += 1
        if self._count > 1 and options.output not in (None, ["-"]):
            yield Aside(f"Wrote {self._count} systems.")

    def _line(self, value: Input) -> str:
        return self._printer.readable(unlabelled(value))

    def _entry(self, value: Input) -> dict[str, str]:
        return {"value": self._printer.text(unlabelled(value))}

    def data(self) -> dict[str, Any]:
        if not self.options.output:
            return {"value": None}
        data = {"output": self.options.output[0], "count": self._count}
        return (
            data | {"values": [entry["value"] for entry in self.entries]} if self.entries else data
        )
