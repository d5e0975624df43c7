"""Solve equations and inequalities, or say why they have no solution."""

from argparse import ArgumentParser, Namespace
from math import inf
from typing import Any

from dynalg._cli.arguments import positive
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.output import (
    Results,
    add_output,
    add_printing,
    print_json,
    remark,
    write_map,
    writes_files,
)
from dynalg._cli.streams import stop_when_unread
from dynalg._cli.unknowns import add_unknowns, restrictions_in
from dynalg._equations.choice import not_for_this_kind
from dynalg._equations.solutions import Solutions, by_name, is_endless, problem_in
from dynalg._reports.solve import Batch, coordinates, divisor_in, projection_in
from dynalg._runtime.digits import to_digits
from dynalg._runtime.errors import InputError, LimitError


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
    add_output(
        parser, "the solution; {name} stands for an unknown's name, and with --all, {} for a number"
    )
    add_inputs(parser)


def run(options: Namespace) -> int:
    listing = options.all or options.limit is not None
    if (listing or options.count) and (options.map or options.prefer):
        raise InputError("--map and --prefer are for one solution, not --all, --limit or --count")
    if options.count and not listing and (options.output or options.to):
        raise InputError("--count alone finds no solution to write; add --all")
    results = Results(options, "solution" if listing else "")
    results.require_plain()
    report: dict[str, Any] = {
        "status": "limit",
        "solutions": [],
        "complete": False,
        "count": None,
        "reason": None,
    }
    try:
        _solve(options, listing, results, report)
    except LimitError as stop:
        if options.json:
            print_json(report | {"status": "limit", "reason": str(stop)})
        raise
    if options.json:
        print_json(report)
    elif report["reason"]:
        remark(f"no solution: {report['reason']}")
    if "hint" in report:
        remark(report["hint"])
    return 1 if report["reason"] else 0


def _solve(options: Namespace, listing: bool, results: Results, report: dict[str, Any]) -> None:
    inputs = Inputs(options)
    if options.map:
        inputs.require_tables(options.equation)
    statements = inputs.statements(options.equation)
    if not statements:
        raise InputError('solve needs an equation, such as "A*X = B"')
    names = inputs.unknowns_in(options.equation)
    asked = restrictions_in(options)
    found = Solutions[Any](statements, None, None, options.unrolls, unknowns=names, **asked)
    if options.prefer and problem_in(found) is None:
        raise not_for_this_kind("--prefer")
    divisor = divisor_in(found)
    if options.map and divisor is None:
        raise InputError("--map needs a division of systems, A*X = B")
    if len(found.unknowns) > 1:
        results.require_names()
        if not options.json:
            remark(f"The unknowns are {', '.join(found.unknowns)}.")
    if options.all and options.limit is None and options.time_limit is None and is_endless(found):
        if options.json or writes_files(options):
            raise InputError(
                "these solutions may never end: add --limit, --max-size or --time-limit"
            )
        remark("These solutions may never end. They come by rising size, and --limit stops them.")
    if options.explain:
        report["explanation"] = found.explain("latex" if options.latex else "text")
        results.line(report["explanation"] + "\n")
    if not found:
        report.update(status="no-solution", complete=True, count=0, reason=found.reason)
        if divisor is not None and (
            pair := projection_in(divisor, found.target, inputs.labelled())
        ):
            report["hint"] = (
                f"{pair[0]} is exactly a projection of {pair[1]}: a module of it, though not a "
                "factor. dynalg compare shows which attractors it keeps."
            )
    elif listing or not options.count:
        stop_when_unread(not writes_files(options))
        batch = Batch(found, options.limit) if listing else Batch(found, 1, True, options.prefer)
        for solution in batch:
            values = by_name(found, solution)
            if options.map and divisor is not None:
                states = coordinates(divisor, values, found.target, inputs.labelled())
                write_map(options.map, states)
            results.add_named(values)
            if options.json:
                texts = {name: results.text(value) for name, value in values.items()}
                report["solutions"].append(texts if len(texts) > 1 else texts[found.unknowns[0]])
        if batch.more is False:
            report.update(complete=True, count=batch.listed)
        elif batch.more and not options.json and not options.count:
            remark("There are more solutions: see --all and --count.")
        if found.unique_to_depth is not None:
            name, depth = found.unknowns[0], found.unique_to_depth
            remark(f"{name} is unique down to depth {depth}, and is cut there.")
    if options.count:
        count = found.count()
        report["count"] = "infinite" if count == inf else count
        results.line("infinite" if count == inf else to_digits(count))
    if found:
        report["status"] = "solved"
