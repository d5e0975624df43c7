"""List a network's modules: its strongly connected sets of genes, regulators first."""

from argparse import ArgumentParser, Namespace
from typing import Any

from dynalg._cli.attractors import attractor_lines
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.output import Results, add_output, print_json, remark
from dynalg._reports.modules import modules
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError
from dynalg._runtime.messages import printable

_SHOWN_ATTRACTORS = 8


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="FILE")
    add_output(parser, "the network down to each module; a {} in the name stands for its number")
    add_inputs(parser)


def run(options: Namespace) -> int:
    results = Results(options, "module")
    (network,) = Inputs(options).networks(options.network)
    entries: list[dict[str, Any]] = []
    lacking = False
    try:
        found = modules(network, None if options.json else _SHOWN_ATTRACTORS)
        for number, (genes, regulators, part, attractors) in enumerate(found, 1):
            results.save(part)
            entries.append(
                {
                    "genes": genes,
                    "regulators": regulators,
                    "states": part.size,
                    "attractors": attractors.entries,
                }
            )
            lacking |= not attractors.has_basins
            lines = [
                f"module {number}: {' '.join(genes)}",
                f"  regulators: {' '.join(regulators) or 'none'}",
                f"  down to here: {counted(len(part.genes), 'gene')}, "
                f"{counted(attractors.total, 'attractor')}",
                *[f"  {line}" for line in attractor_lines(attractors)],
            ]
            results.line("\n".join(map(printable, lines)))
    except LimitError as stop:
        if options.json:
            print_json({"modules": entries, "reason": str(stop)})
        raise
    if options.json:
        print_json({"modules": entries})
    if lacking:
        remark("Some basins are left out: save that module with -o, and use info --basins.")
    return 0
