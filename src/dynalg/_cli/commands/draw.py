"""Draw a system, a network, a forest or an equation. Several systems make a gallery."""

from argparse import ArgumentParser, Namespace
from itertools import islice
from typing import Any

from dynalg._cli.inputs import Inputs, add_genes, add_inputs, is_binding
from dynalg._cli.output import check_outputs, print_json, remark
from dynalg._cli.unknowns import add_unknowns, restrictions_in
from dynalg._draw.api import draw, picture_format
from dynalg._draw.panels import MOST_PANELS
from dynalg._draw.subjects import Identities
from dynalg._equations.api import solve
from dynalg._formats.files import opened

_VIEWS = {
    "trees": "draw a network's states, in place of its heat map",
    "wiring": "draw who activates and inhibits whom, by module",
    "factors": "draw the system as a product of irreducibles",
}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("subject", metavar="FILE-EXPRESSION-OR-EQUATION")
    purpose = "a .svg, .png, .pdf or .tikz file; may be repeated"
    add("-o", "--output", action="append", metavar="FILE", required=True, help=purpose)
    add("--to", metavar="NAME", help="svg, png, pdf or tikz, whatever the file's name")
    one = parser.add_mutually_exclusive_group().add_argument
    for view, purpose in _VIEWS.items():
        one(f"--{view}", dest="view", action="store_const", const=view, help=purpose)
    one("--caption", action="append", metavar="TEXT", help="caption the next system of a gallery")
    one("--captions", action="store_true", help="caption each system with its notation")
    add_genes(parser)
    add_unknowns(parser)
    add_inputs(parser)


def run(options: Namespace) -> int:
    formats = {path: picture_format(path, options.to) for path in options.output}
    check_outputs(options)
    subject, reason = _subject(options)
    captions = options.caption or options.captions
    for path, format in formats.items():
        picture = draw(
            subject, format=format, view=options.view, captions=captions, genes=options.genes
        )
        with opened(path) as stream:
            stream.write(picture.data)
    if options.json:
        print_json({"output": options.output[0], "reason": reason})
    elif reason:
        remark(reason if isinstance(subject, Identities) else f"no solution: {reason}")
    return 1 if reason else 0


def _subject(options: Namespace) -> tuple[Any, str | None]:
    """Return what is to be drawn, and the reason if that shows a "no"."""
    others = [text for text in options.bindings if not is_binding(text)]
    options.bindings = list(filter(is_binding, options.bindings))
    inputs = Inputs(options)
    if others:
        return inputs.values(options.subject, *others), None
    if not (statements := inputs.statements(options.subject)):
        values = list(islice(inputs.each(options.subject), MOST_PANELS + 1))
        return values[0] if len(values) == 1 else values, None
    if any(statement.unknowns for statement in statements):
        found = solve(statements, **restrictions_in(options))
        return found, found.reason
    claims = Identities(statements, inputs.as_written(options.subject))
    return claims, None if all(claims.verdicts()) else "it does not hold"
