"""Show a system's size, depth, attractors and basins."""

from argparse import ArgumentParser, Namespace
from typing import Any

from dynalg._algebra.table import Table
from dynalg._cli.attractors import attractor_lines, attractors, count_attractors
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.output import print_json
from dynalg._digits import printable, to_digits

_SHOWN_ATTRACTORS = 50


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("value", metavar="FILE-OR-EXPRESSION")
    add_inputs(parser)


def run(options: Namespace) -> int:
    (subject,) = Inputs(options).systems(options.value)
    if isinstance(subject, Table):
        genes, depth = subject.genes, int(subject.depths.max(initial=0))
    else:
        genes, depth = (), subject.depth
    if options.json:
        report: dict[str, Any] = {"states": subject.size, "depth": depth}
        if genes:
            report["genes"] = genes
        print_json(report | {"attractors": attractors(subject)})
        return 0
    print(f"states: {to_digits(subject.size)}")
    if genes:
        print(f"genes: {printable(' '.join(genes))}")
    print(f"longest transient: {depth}")
    print(f"attractors: {to_digits(count_attractors(subject))}")
    for line in attractor_lines(subject, _SHOWN_ATTRACTORS):
        print(f"  {line}")
    return 0
