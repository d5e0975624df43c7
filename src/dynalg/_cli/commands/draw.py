"""Draw a system, a network, a forest or an equation. Several systems make a gallery."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from dynalg._cli.arguments import YesOrNo, add_output, add_sampling, check_sampling
from dynalg._cli.inputs import Inputs, add_genes, add_inputs, is_binding
from dynalg._cli.phenotypes import add_labels, labelled
from dynalg._cli.report import Aside, Line, Piece, Report, Writes, drawn
from dynalg._cli.unknowns import add_unknowns, restrictions_in
from dynalg._draw.networks.wiring import LAYOUTS
from dynalg._draw.subjects import Identities
from dynalg._draw.systems.panels import MOST_PANELS
from dynalg._equations.api import solve
from dynalg._formats.catalogue import as_network
from dynalg._networks.network import Network
from dynalg._runtime.errors import InputError
from dynalg._tables.table import Table

_VIEWS = {
    "trees": "draw a network's states, in place of its heat map",
    "wiring": "draw who activates and inhibits whom, by module",
    "factors": "draw the system as a product of irreducibles",
}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("subject", metavar="FILE-EXPRESSION-OR-EQUATION")
    add_output(parser, "a .svg, .png, .pdf or .tikz file", required=True)
    add("--to", metavar="NAME", help="svg, png, pdf or tikz, whatever the file's name")
    one = parser.add_mutually_exclusive_group().add_argument
    for view, purpose in _VIEWS.items():
        one(f"--{view}", dest="view", action="store_const", const=view, help=purpose)
    one("--caption", action="append", metavar="TEXT", help="caption the next system of a gallery")
    one("--captions", action="store_true", help="caption each system with its notation")
    add("--layout", choices=LAYOUTS, help="how to draw the wiring; by default, a graph if sparse")
    add("--basins", action=YesOrNo, help="insist on a network's basins, or leave them out")
    add_sampling(parser, "estimate the basins, from N random starts")
    add_labels(parser)
    add_genes(parser)
    add_unknowns(parser)
    add_inputs(parser)


class Command(Report):
    writes = Writes.PICTURES
    writing_is_work = True
    is_answered = False
    _subject: Any = None
    _reason: str | None = None  # Why the picture shows a "no".

    def __init__(self, options: Namespace) -> None:
        super().__init__(options)
        check_sampling(options)
        self._phenotypes = options.phenotype

    def work(self) -> Iterable[Piece]:
        options, restrictions = self.options, restrictions_in(self.options)
        others = [text for text in options.bindings if not is_binding(text)]
        options.bindings = list(filter(is_binding, options.bindings))
        inputs = Inputs(options)
        statements = [] if others else inputs.statements(options.subject)
        if any(statement.unknowns for statement in statements):
            self._subject = solve(statements, **restrictions)
            self._reason = self._subject.reason
        elif given := [n for n, x in restrictions.items() if x is not None and x is not False]:
            raise InputError(f"--{given[0].replace('_', '-')} is for an equation with an unknown")
        elif statements:
            self._subject = Identities(statements, inputs.as_written(options.subject))
            self._reason = None if all(self._subject.verdicts()) else "it does not hold"
        elif others:
            self._subject = inputs.values(options.subject, *others)
        else:
            values = list(islice(inputs.each(options.subject), MOST_PANELS + 1))
            self._subject = values[0] if len(values) == 1 else values
        if self._phenotypes and isinstance(self._subject, Network | Table) and self._subject.genes:
            self._phenotypes = labelled(as_network(self._subject), self._phenotypes)
        self.is_no = self._reason is not None
        return ()

    def picture(self, format: str) -> bytes | None:
        if not self.is_whole:
            return None
        options = self.options
        captions = options.caption or options.captions
        names = ("view", "genes", "layout", "sample", "seed", "basins")
        asked = {name: getattr(options, name) for name in names}
        return drawn(self._subject, format, captions=captions, phenotypes=self._phenotypes, **asked)

    def lines(self) -> Iterator[Line]:
        if self._reason is not None:
            is_identity = isinstance(self._subject, Identities)
            yield Aside(self._reason if is_identity else f"no solution: {self._reason}")

    def data(self) -> dict[str, Any]:
        return {"output": self.options.output[0], "reason": self._reason}
