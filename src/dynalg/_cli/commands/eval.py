"""Evaluate an expression, or convert a file. A file may hold many systems."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, nullcontext
from itertools import chain, islice

from dynalg._algebra.system import as_system
from dynalg._cli.arguments import natural_or_power
from dynalg._cli.inputs import Inputs, add_inputs, as_subject, unlabelled
from dynalg._cli.output import Results, add_output, add_printing, print_json, remark, write_value
from dynalg._formats.catalogue import STREAMED
from dynalg._formats.files import opened
from dynalg._runtime.errors import InputError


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
    first = list(islice(values, 2 if results.formats else 1))
    if not first:
        raise InputError(f"{options.value} holds no system")
    values = chain(first, values)
    if not results.formats:
        for plain in map(unlabelled, values):
            if options.json:
                print_json({"value": results.text(plain)})
            results.add(plain)
        return 0
    for path, format in results.formats.items():
        if len(first) > 1 and "{}" not in path and format not in STREAMED:
            raise InputError(
                f"{options.value} holds several systems, and the format {format} takes one; "
                "put a {} in -o for each one's number, or choose one with --index"
            )
    with ExitStack() as stack:
        shared = {p: stack.enter_context(opened(p)) for p in results.formats if "{}" not in p}
        for count, value in enumerate(values, 1):
            for path, format in results.formats.items():
                own = path.replace("{}", str(count))
                with nullcontext(shared[path]) if path in shared else opened(own) as stream:
                    write_value(value, stream, format)
    if options.json:
        print_json({"output": options.output[0], "count": count})
    elif count > 1 and "-" not in results.formats:
        remark(f"Wrote {count} systems.")
    return 0
