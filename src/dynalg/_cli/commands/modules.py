"""List a network's modules: its strongly connected sets of genes, regulators first."""

import sys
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
    parser.add_argument("--wiring", action="store_true", help="leave out the attractors")
    add_output(parser, "the network down to each module; a {} in the name stands for its number")
    add_inputs(parser)


def run(options: Namespace) -> int:
    results = Results(options, "module")
    (network,) = Inputs(options).networks(options.network)
    entries: list[dict[str, Any]] = []
    lacking = False
    try:
        found = modules(network)
        for genes, regulators, part in found:
            results.save(part)
            entries.append(
                {"genes": genes, "regulators": regulators, "states": part.size, "attractors": None}
            )
        for number, (module, entry) in enumerate(zip(found, entries, strict=True), 1):
            results.line(printable(f"module {number}: {' '.join(module.genes)}"))
            results.line(printable(f"  regulators: {' '.join(module.regulators) or 'none'}"))
            if not options.wiring:
                sys.stdout.flush()
                attractors = module.attractors(None if options.json else _SHOWN_ATTRACTORS)
                entry["attractors"] = attractors.entries
                lacking |= not attractors.has_basins
                results.line(
                    f"  down to here: {counted(len(module.network.genes), 'gene')}, "
                    f"{counted(attractors.total, 'attractor')}"
                )
                for line in attractor_lines(attractors):
                    results.line(f"  {line}")
    except LimitError as stop:
        if options.json:
            print_json({"modules": entries, "reason": str(stop)})
        elif entries:
            remark("--wiring lists the modules without their attractors.")
        raise
    if options.json:
        print_json({"modules": entries})
    elif not entries:
        remark("Every gene is pinned, so there is no module.")
    if lacking:
        remark("Some basins are left out: save that module with -o, and use info --basins.")
    return 0
