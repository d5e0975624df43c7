"""Tell whether two systems differ only in the names of their states."""

from argparse import ArgumentParser, Namespace

from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.output import check_outputs, print_json, remark, write_map
from dynalg._reports.iso import difference, matching


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("first", metavar="FILE-OR-EXPRESSION")
    parser.add_argument("second", metavar="FILE-OR-EXPRESSION")
    parser.add_argument("--map", metavar="FILE", help="write each state's match in the second")
    add_inputs(parser)


def run(options: Namespace) -> int:
    taken = check_outputs(options)
    inputs = Inputs(options)
    if options.map:
        inputs.require_tables(options.first, options.second)
    first, second = inputs.systems(options.first, options.second)
    reason = difference(first, second)
    if options.map and reason is None and (found := matching(first, second)):
        write_map(options.map, found)
    if options.json:
        print_json({"isomorphic": reason is None, "reason": reason})
    elif reason:
        print("not isomorphic")
        remark(reason)
    elif not taken:
        print("isomorphic")
    return 1 if reason else 0
