"""List every system of n states once, or count them."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator

from dynalg._algebra.system import System
from dynalg._cli.inputs import natural
from dynalg._cli.output import STREAMED, check_folder, print_json
from dynalg._digits import to_digits
from dynalg._errors import InputError
from dynalg._formats import files
from dynalg._formats.digraph6_bulk import encode_block
from dynalg._formats.files import opened
from dynalg._search.generate import count_systems, generate, successor_blocks
from dynalg._watch import Stage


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
    add("-o", "--output", metavar="FILE", default="-", help="write to a file")


def run(options: Namespace) -> int:
    kind = options.states, options.connected, options.permutations
    if options.count:
        if options.output != "-" or options.format:
            raise InputError("--count prints a number, and takes no -o or --format")
        if options.irreducible:
            count = sum(1 for _ in _systems(options))
        else:
            count = count_systems(*kind, part=options.part)
        if options.json:
            print_json({"count": count})
        else:
            print(to_digits(count))
        return 0
    default = "successors" if options.json else "digraph6" if options.output == "-" else None
    format = files.output_format(options.output, options.format or default)
    if format not in STREAMED:
        raise InputError(f"the format {format} holds one system; use {', '.join(STREAMED)}")
    check_folder(options.output)
    with opened(options.output) as stream:
        if format == "digraph6" and not options.irreducible:
            blocks = successor_blocks(*kind, options.part)
            with _stage(options) as stage:
                for block in blocks:
                    stream.write(encode_block(block))
                    stage.advance(len(block))
        else:
            for system in _systems(options):
                files.write(system, stream, format)
    return 0


def _stage(options: Namespace) -> Stage:
    kind = options.states, options.connected, options.permutations
    return Stage("generating", count_systems(*kind, part=options.part), "systems")


def _systems(options: Namespace) -> Iterator[System]:
    from dynalg._search.factor import is_irreducible

    systems = generate(options.states, options.connected, options.permutations, part=options.part)
    with _stage(options) as stage:
        for system in systems:
            stage.advance()
            if not options.irreducible or is_irreducible(system):
                yield system
