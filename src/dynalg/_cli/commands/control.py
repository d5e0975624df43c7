"""List every minimal set of pins that forces a condition on all attractors."""

import sys
from argparse import ArgumentParser, Namespace

from dynalg._analyses.controls import controls, not_tried, spared_by
from dynalg._analyses.outcomes import mutant_name
from dynalg._cli.arguments import NameList, natural
from dynalg._cli.inputs import Inputs, add_reading
from dynalg._cli.output import remark
from dynalg._cli.results import Outputs, add_result
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="FILE")
    add("condition", metavar="CONDITION", help='such as "Apoptosis & !Metastasis"')
    add("--max-size", type=natural, default=3, metavar="N", help="pins in a control; by default, 3")
    add("--among", action=NameList, help="pin only these genes")
    add("--fixed-points", action="store_true", help="ask only for fixed points that all meet it")
    add_result(parser)
    add_reading(parser)


def run(options: Namespace) -> int:
    outputs, (network,) = Outputs(options), Inputs(options).networks(options.network)
    asked = {name: getattr(options, name) for name in ("max_size", "among", "fixed_points")}
    search, found = controls(network, options.condition, **asked), []
    try:
        for control in search:
            found.append(control)
            outputs.lines([mutant_name(control)])
            sys.stdout.flush()
    except LimitError as stop:
        outputs.report({"controls": found, "not_tried": not_tried(search), "reason": str(stop)})
        whole = f"; those of under {len(found[-1])} pins are all listed" if found[1:] else ""
        unsaved = "; no file is written of a list that is cut short" * bool(options.output)
        raise LimitError(f"{stop}{whole}{unsaved}") from None
    outputs.report({"controls": found, "not_tried": not_tried(search)})
    outputs.save(search)
    if not found and not options.json:
        remark(f"no control: no set of up to {counted(options.max_size, 'pin')} forces this")
        if options.among is None and (spared := spared_by(search)):
            remark(f"{spared} --among names the genes to try.")
    return 0 if found else 1
