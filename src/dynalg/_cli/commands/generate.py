"""List every system of n states once, or count them."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from typing import Any

from dynalg._cli.arguments import add_output, natural
from dynalg._cli.report import Listing, Piece, Report, Writes
from dynalg._formats.catalogue import STREAMED
from dynalg._reports.generate import Kind
from dynalg._runtime.digits import to_digits
from dynalg._runtime.errors import InputError


def _part(text: str) -> tuple[int, int]:
    if not re.fullmatch(r"[0-9]+/[0-9]+", text):
        raise ArgumentTypeError(f"expected I/K, such as 3/16, not {text!r:.40}")
    index, _, parts = text.partition("/")
    return natural(index), natural(parts)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("states", type=natural, metavar="N", help="the number of states")
    add("--connected", action="store_true", help="only systems with one component")
    add("--permutations", action="store_true", help="only systems with no transient states")
    add("--irreducible", action="store_true", help="only irreducible systems")
    add("--count", action="store_true", help="print only how many there are")
    add("--part", type=_part, metavar="I/K", help="only the I-th of K equal parts, from 1")
    purpose = f"{', '.join(STREAMED)}; by default digraph6, or what the extension names"
    add("--format", "--to", dest="to", metavar="NAME", help=purpose)
    add_output(parser, "to a file")


class Command(Report):
    _count: int | None = None

    def __init__(self, options: Namespace) -> None:
        super().__init__(options)
        if options.count and (options.output or options.to):
            raise InputError("--count prints a number, and takes no -o or --format")
        self.writes = Writes.NOTHING if options.count else Writes.LISTING

    def work(self) -> Iterator[Piece]:
        kind = Kind(*[getattr(self.options, field) for field in Kind._fields])
        if self.options.count:
            self._count = kind.number()
            yield to_digits(self._count)
        else:
            yield Listing(kind.write)

    def data(self) -> dict[str, Any]:
        return {"count": self._count} if self.options.count else {}
