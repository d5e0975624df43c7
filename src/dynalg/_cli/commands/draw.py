"""Draw a system, a forest or an equation."""

from argparse import ArgumentParser, Namespace

from dynalg._algebra.polynomial import Polynomial
from dynalg._cli.inputs import Inputs, add_inputs, add_unknowns
from dynalg._cli.output import check_outputs, print_json, remark
from dynalg._draw.api import draw, picture_format
from dynalg._equations.api import solve
from dynalg._formats.files import opened
from dynalg._runtime.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("subject", metavar="FILE-EXPRESSION-OR-EQUATION")
    add("-o", "--output", metavar="FILE", required=True, help="a .svg, .png, .pdf or .tikz file")
    add("--to", metavar="NAME", help="svg, png, pdf or tikz, whatever the file's name")
    add_unknowns(parser)
    add_inputs(parser)


def run(options: Namespace) -> int:
    format = picture_format(options.output, options.to)
    check_outputs(options, options.output)
    inputs, reason = Inputs(options), None
    if statements := inputs.statements(options.subject):
        found = solve(statements, max_size=options.max_size)
        picture, reason = draw(found, format=format), found.reason
    else:
        (value,) = inputs.values(options.subject)
        if isinstance(value, Polynomial):
            raise InputError('a polynomial is drawn as part of an equation, such as "C2*X = C6"')
        picture = draw(value, format=format)
    with opened(options.output) as stream:
        stream.write(picture.data)
    if options.json:
        print_json({"output": options.output, "reason": reason})
    elif reason:
        remark(f"no solution: {reason}")
    return 1 if reason else 0
