"""Solve equations and inequalities, or say why they have no solution."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial
from math import inf
from typing import Any

from dynalg._cli.arguments import add_saving, positive
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.printing import Printer, add_printing
from dynalg._cli.report import Aside, Item, Map, Piece, Report, Saving, Writes, one
from dynalg._cli.streams import remark
from dynalg._cli.unknowns import add_unknowns, restrictions_in
from dynalg._equations.api import solve
from dynalg._equations.solutions import Solutions
from dynalg._reports.solve import Batch, coordinates, divisor_in, projection_in, require_plain
from dynalg._runtime.digits import to_digits
from dynalg._runtime.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "equation",
        metavar="EQUATION",
        help='for example "C2*X^2 + C4*X = 6C2 + C4", or "X + Y = A; X*Y <= B"',
    )
    add("--all", action="store_true", help="list every solution")
    add("--limit", type=positive, metavar="N", help="list at most N solutions")
    add("--count", action="store_true", help="count the solutions")
    add("--prefer", choices=["most", "fewest"], help="find one with the most or fewest components")
    add("--unrolls", action="store_true", help="solve over unrolls")
    add("--explain", action="store_true", help="show the solver's steps")
    add_printing(parser)
    add("--map", metavar="FILE", help="for A*X = B, write each state of B as one of A and one of X")
    add_unknowns(parser)
    add_saving(
        parser, "the solution; {name} stands for an unknown's name, and with --all, {} for a number"
    )
    add_inputs(parser)


class Command(Report):
    writes = Writes.SYSTEMS
    is_answered = False

    def __init__(self, options: Namespace) -> None:
        super().__init__(options)
        self._is_listing = options.all or options.limit is not None
        if (self._is_listing or options.count) and (options.map or options.prefer):
            raise InputError(
                "--map and --prefer are for one solution, not --all, --limit or --count"
            )
        if (
            options.count
            and not self._is_listing
            and (options.output or options.to or options.cycles)
        ):
            raise InputError("--count alone finds no solution to write or print; add --all")
        self._printer, self._inputs = Printer(options), Inputs(options)
        self._facts: dict[str, Any] = {"complete": False, "count": None, "reason": None}

    def work(self) -> Iterator[Piece]:
        options = self.options
        saving = Saving(each="solution" if self._is_listing else "")
        yield saving
        found = self._solutions()
        if len(found.unknowns) > 1:
            yield saving._replace(has_names=True)
            yield Aside(f"The unknowns are {', '.join(found.unknowns)}.")
        if options.all and options.limit is None and options.time_limit is None:
            self._warn_if_endless(found)
        if options.explain:
            self._facts["explanation"] = found.explain("latex" if options.latex else "text")
            yield from [*self._facts["explanation"].split("\n"), ""]
        self.status, self.is_no = ("solved", False) if found else ("no-solution", True)
        self.is_answered = True
        if self.is_no:
            self._facts.update(complete=True, count=0, reason=found.reason)
        elif self._is_listing or not options.count:
            yield from self._listed(found)
        if options.count:
            count = found.count()
            self._facts["count"] = "infinite" if count == inf else count
            yield "infinite" if count == inf else to_digits(count)
        if self.is_no:
            yield Aside(f"no solution: {found.reason}")
            self._hint_at_projection(found)

    def _solutions(self) -> Solutions[Any]:
        options, inputs = self.options, self._inputs
        if options.map:
            inputs.require_tables(options.equation)
        statements = inputs.statements(options.equation)
        if not statements:
            raise InputError('solve needs an equation, such as "A*X = B"')
        names = inputs.unknowns_in(options.equation)
        found = solve(
            statements, unknowns=names, unrolls=options.unrolls, **restrictions_in(options)
        )
        if options.map and divisor_in(found) is None:
            raise InputError("--map needs a division of systems, A*X = B")
        if options.prefer:
            require_plain(found, "--prefer")
        return found

    def _warn_if_endless(self, found: Solutions[Any]) -> None:
        if not found.may_be_endless:
            return
        if self.is_unabridged or self.options.output not in (None, ["-"]):
            raise InputError(
                "these solutions may never end: add --limit, --max-size or --time-limit"
            )
        remark("These solutions may never end. They come by rising size, and --limit stops them.")

    def _listed(self, found: Solutions[Any]) -> Iterator[Piece]:
        options, printer = self.options, self._printer
        if self._is_listing:
            batch = Batch(found, options.limit)
        else:
            batch = Batch(found, 1, True, options.prefer)
        for solution in batch:
            if isinstance(solution, dict):
                yield Item(one(printer.named, solution), partial(printer.texts, solution), solution)
            else:
                yield Map(partial(coordinates, found, solution, self._inputs.labelled()))
                yield printer.item(solution, found.unknowns[0])
        if batch.more is False:
            self._facts.update(complete=True, count=batch.listed)
        elif batch.more and not options.count:
            yield Aside("There are more solutions: see --all and --count.")
        if found.unique_to_depth is not None:
            name, depth = found.unknowns[0], found.unique_to_depth
            remark(f"{name} is unique down to depth {depth}, and is cut there.")

    def _hint_at_projection(self, found: Solutions[Any]) -> None:
        if pair := projection_in(found, self._inputs.labelled()):
            self._facts["hint"] = (
                f"{pair[0]} is exactly a projection of {pair[1]}: a module of it, though not a "
                "factor. dynalg compare shows which attractors it keeps."
            )
            remark(self._facts["hint"])

    def data(self) -> dict[str, Any]:
        return {"solutions": self.entries} | self._facts
