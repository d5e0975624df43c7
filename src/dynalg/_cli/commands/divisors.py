"""List the divisors of a system by rising size, or those that two systems share."""

from argparse import ArgumentParser, Namespace
from typing import Any

from dynalg._cli.arguments import positive
from dynalg._cli.inputs import Inputs, add_inputs, is_binding
from dynalg._cli.output import Results, add_output, add_printing, print_json
from dynalg._factoring.api import common_divisors, divisors
from dynalg._runtime.errors import LimitError


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("value", metavar="B", help="a file or an expression")
    add("other", metavar="C", nargs="?", help="a second one, for their common divisors")
    add("--limit", type=positive, metavar="N", help="list at most N")
    add_printing(parser)
    add_output(parser, "the divisors; a {} in the name stands for each one's number")
    add_inputs(parser)


def run(options: Namespace) -> int:
    texts = [options.value]
    if options.other is not None and is_binding(options.other):
        options.bindings = [options.other, *options.bindings]
    elif options.other is not None:
        texts.append(options.other)
    results = Results(options, "divisor")
    results.require_plain()
    report: dict[str, Any] = {"divisors": [], "complete": False, "reason": None}
    try:
        first, *others = Inputs(options).systems(*texts)
        for number, found in enumerate(
            common_divisors(first, *others) if others else divisors(first), 1
        ):
            results.add(found)
            if options.json:
                report["divisors"].append(results.text(found))
            if number == options.limit:
                break
        else:
            report["complete"] = True
    except LimitError as stop:
        if options.json:
            print_json(report | {"reason": str(stop)})
        raise
    if options.json:
        print_json(report)
    return 0
