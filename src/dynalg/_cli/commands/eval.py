"""Evaluate an expression, or convert a file. A file may hold many systems."""

from argparse import ArgumentParser, Namespace
from itertools import chain, islice

from dynalg._algebra.system import as_system
from dynalg._cli.arguments import natural_or_power
from dynalg._cli.inputs import Input, Inputs, add_inputs, as_subject, unlabelled
from dynalg._cli.output import Results, add_output, add_printing, print_json, remark
from dynalg._formats.catalogue import STREAMED
from dynalg._formats.files import opened
from dynalg._networks.network import Network
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import limits


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("value", metavar="FILE-OR-EXPRESSION")
    parser.add_argument(
        "--iterate",
        type=natural_or_power,
        metavar="K",
        help="give the system that takes K steps at a time",
    )
    add_printing(parser)
    add_output(parser, "the value, with its state names where the format has them")
    add_inputs(parser)


def run(options: Namespace) -> int:
    results = Results(options)
    inputs = Inputs(options)
    if options.iterate is not None or inputs.is_computed(options.value):
        results.require_plain()
    values = inputs.each(options.value)
    if options.iterate is not None:
        values = (as_system(as_subject(value)).iterate(options.iterate) for value in values)
    first = list(islice(values, 1 if results.path is None else 2))
    if not first:
        raise InputError(f"{options.value} holds no system")
    values = chain(first, values)
    if results.path is None:
        for plain in map(unlabelled, values):
            if options.json:
                print_json({"value": results.text(plain)})
            results.add(plain)
        return 0
    count = 0
    if results.format == "json":
        values = map(_tabulated, values)
    if "{}" in results.path:
        for value in values:
            results.save(value)
            count += 1
    elif len(first) > 1 and results.format not in STREAMED:
        raise InputError(
            f"{options.value} holds several systems, and the format {results.format} takes one; "
            "put a {} in -o for each one's number, or choose one with --index"
        )
    else:
        with opened(results.path) as stream:
            for value in values:
                results.write(value, stream)
                count += 1
    if options.json:
        print_json({"output": results.path, "count": count})
    elif count > 1 and results.path != "-":
        remark(f"Wrote {count} systems.")
    return 0


def _tabulated(value: Input) -> Input:
    """Programs read the successors of a converted network, so it gets them wherever it can."""
    if isinstance(value, Network) and value.size <= limits.states:
        remark("The JSON has the network's table; --to network saves its rules instead.")
        return value.to_table()
    return value
