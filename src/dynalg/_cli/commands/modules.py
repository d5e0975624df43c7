"""List a network's modules: its strongly connected sets of genes, regulators first."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from dynalg._cli.attractors import attractor_lines
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.output import Results, add_output, print_json, remark
from dynalg._networks.engines.budget import GLANCE
from dynalg._networks.network import module_sizes, regulators_of
from dynalg._reports.attractors import attractors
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
        for genes in network.modules():
            regulators = regulators_of(network, genes)
            entries.append({"genes": genes, "regulators": regulators, "attractors": None})
            if results.formats:
                results.save(network.restrict(genes))
        if options.json:
            for entry, states in zip(entries, module_sizes(network), strict=True):
                entry["states"] = states
        for number, entry in enumerate(entries, 1):
            results.line(printable(f"module {number}: {' '.join(entry['genes'])}"))
            results.line(printable(f"  regulators: {' '.join(entry['regulators']) or 'none'}"))
            if not options.wiring:
                sys.stdout.flush()
                part = network.restrict(entry["genes"])
                found = attractors(
                    part, None if options.json else _SHOWN_ATTRACTORS, operations=GLANCE
                )
                entry["attractors"] = found.entries
                lacking |= not found.has_basins
                results.line(
                    f"  down to here: {counted(len(part.genes), 'gene')}, "
                    f"{counted(found.total, 'attractor')}"
                )
                for line in attractor_lines(found):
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
