"""Show a system's size, depth, attractors and basins."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Iterator
from typing import Any

from dynalg._cli.attractors import attractor_lines
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.output import check_outputs, print_json, remark
from dynalg._formats import files
from dynalg._formats.catalogue import by_extension
from dynalg._formats.tables import attractors as gene_table
from dynalg._reports.attractors import Info, info
from dynalg._runtime.digits import to_digits
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.messages import printable

_SHOWN = 50  # Attractors.
_SEPARATORS = {"csv": ",", "tsv": "\t"}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("value", metavar="FILE-OR-EXPRESSION")
    add("--basins", action=BooleanOptionalAction, help="insist on the basins, or leave them out")
    add(
        "-o",
        "--output",
        metavar="FILE",
        help="write each attractor's states to a .csv or .tsv file",
    )
    add_inputs(parser)


def run(options: Namespace) -> int:
    path = options.output
    separator = "," if path in (None, "-") else _SEPARATORS.get(by_extension(path) or "")
    if separator is None:
        raise InputError(f"attractors are written to a .csv or .tsv file, not to {path}")
    quiet = check_outputs(options, path) or options.json
    (subject,) = Inputs(options).systems(options.value)
    known = None
    try:
        try:
            for latest in info(subject, None if options.json else _SHOWN, options.basins):
                known = latest
        finally:  # What is known is told at a limit too, and at Ctrl-C.
            if known and not quiet:
                print(*_lines(known), sep="\n", flush=True)
        if known and path is not None:
            with files.opened(path) as stream:
                gene_table.write(subject, known.attractors.has_basins, stream, separator)
    except LimitError as stop:
        if options.json:
            blank: dict[str, Any] = {"states": subject.size, "depth": None, "attractors": None}
            if genes := getattr(subject, "genes", ()):
                blank["genes"] = genes
            print_json((_report(known) if known else blank) | {"reason": str(stop)})
        raise
    if known and options.json:
        print_json(_report(known))
    if known and options.basins is None and not known.attractors.has_basins:
        remark("The basins are out of reach of a short effort; --basins insists on them.")
    return 0


def _report(known: Info) -> dict[str, Any]:
    report: dict[str, Any] = {"states": known.states, "depth": known.depth}
    if known.genes:
        report["genes"] = known.genes
    return report | {"attractors": known.attractors.entries}


def _lines(known: Info) -> Iterator[str]:
    yield f"states: {to_digits(known.states)}"
    if known.genes:
        yield f"genes: {printable(' '.join(known.genes))}"
    if known.depth is not None:
        yield f"longest transient: {known.depth}"
    yield f"attractors: {to_digits(known.attractors.total)}"
    yield from attractor_lines(known.attractors)
