"""List every system of n states once, or count them."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from dynalg._cli.arguments import natural
from dynalg._cli.output import check_folder, print_json
from dynalg._formats import files
from dynalg._formats.catalogue import STREAMED
from dynalg._formats.files import opened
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
    add("--format", "--to", metavar="NAME", help=f"{', '.join(STREAMED)}; the first by default")
    add("-o", "--output", action="append", metavar="FILE", help="write to a file; may be repeated")


def run(options: Namespace) -> int:
    kind = Kind(*[getattr(options, field) for field in Kind._fields])
    if options.count:
        if options.output not in (None, ["-"]) or options.format:
            raise InputError("--count prints a number, and takes no -o or --format")
        count = kind.number()
        if options.json:
            print_json({"count": count})
        else:
            print(to_digits(count))
        return 0
    formats = {}
    for path in options.output or ["-"]:
        default = "successors" if options.json else "digraph6" if path == "-" else None
        formats[path] = format = files.output_format(path, options.format or default)
        if format not in STREAMED:
            raise InputError(f"the format {format} holds one system; use {', '.join(STREAMED)}")
        check_folder(path)
    for path, format in formats.items():
        with opened(path) as stream:
            kind.write(stream, format)
    return 0
