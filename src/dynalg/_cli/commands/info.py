"""Show a system's size, depth, attractors and basins."""

from argparse import ArgumentParser, Namespace
from typing import Any

from dynalg._cli.attractors import attractor_lines
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.output import print_json
from dynalg._reports.attractors import info
from dynalg._runtime.digits import to_digits
from dynalg._runtime.messages import printable

_SHOWN_ATTRACTORS = 50


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("value", metavar="FILE-OR-EXPRESSION")
    add_inputs(parser)


def run(options: Namespace) -> int:
    (subject,) = Inputs(options).systems(options.value)
    states, depth, genes, found = info(subject, None if options.json else _SHOWN_ATTRACTORS)
    if options.json:
        report: dict[str, Any] = {"states": states, "depth": depth}
        if genes:
            report["genes"] = genes
        print_json(report | {"attractors": found.entries})
        return 0
    print(f"states: {to_digits(states)}")
    if genes:
        print(f"genes: {printable(' '.join(genes))}")
    print(f"longest transient: {depth}")
    print(f"attractors: {to_digits(found.total)}")
    for line in attractor_lines(found):
        print(f"  {line}")
    return 0
