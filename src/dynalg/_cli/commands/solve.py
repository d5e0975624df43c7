"""Solve P(X) = B, or say why it has no solution."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from dynalg._algebra.system import System
from dynalg._algebra.table import Table, as_table
from dynalg._cli.inputs import Inputs, add_inputs, positive, unlabelled
from dynalg._cli.output import Results, add_output, print_json, remark
from dynalg._digits import to_digits
from dynalg._errors import InputError, LimitError
from dynalg._solving.api import solve, solve_unrolls
from dynalg._solving.solutions import Solutions
from dynalg._watch import within

_GLANCE_SECONDS = 1.0  # For telling whether there are more solutions than were asked for.


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("equation", metavar="EQUATION", help='for example "C2*X^2 + C4*X = 6C2 + C4"')
    add("--all", action="store_true", help="list every solution")
    add("--limit", type=positive, metavar="N", help="list at most N solutions")
    add("--count", action="store_true", help="count the solutions")
    add("--prefer", choices=["most", "fewest"], help="find one with the most or fewest components")
    add("--unrolls", action="store_true", help="solve over unrolls")
    add("--explain", action="store_true", help="show the solver's steps")
    add("--latex", action="store_true", help="print LaTeX")
    add("--map", metavar="FILE", help="for A*X = B, write each state of B as one of A and one of X")
    add_output(parser, "the solution; with --all, a {} in the name stands for its number")
    add_inputs(parser)


def run(options: Namespace) -> int:
    listing = options.all or options.limit is not None
    if (listing or options.count) and (options.map or options.prefer):
        raise InputError("--map and --prefer are for one solution, not --all, --limit or --count")
    if options.count and not listing and (options.output or options.to):
        raise InputError("--count alone finds no solution to write; add --all")
    results = Results(options, "solution" if listing else "")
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
    return 1 if report["reason"] else 0


def _solve(options: Namespace, listing: bool, results: Results, report: dict[str, Any]) -> None:
    inputs = Inputs(options)
    sides: list[Any] = list(map(unlabelled, inputs.sides(options.equation)))
    if len(sides) != 2:
        raise InputError('solve needs an equation, such as "A*X = B"')
    found: Solutions[Any] = solve_unrolls(*sides) if options.unrolls else solve(*sides)
    if options.map and (
        options.unrolls or list(found.polynomial._terms) != [1] or found.polynomial._over_forests
    ):
        raise InputError("--map needs a division of systems, A*X = B")
    if options.explain:
        report["explanation"] = found.explain("latex" if options.latex else "text")
        results.line(report["explanation"] + "\n")
    if not found:
        report.update(status="no-solution", complete=True, count=0, reason=found.reason)
    elif listing or not options.count:
        solutions = iter(found)
        wanted = options.limit if listing else 1
        shown = 0
        for solution in solutions:
            if options.prefer:
                solution = found.one(options.prefer)
            if options.map:
                _write_map(options.map, found, solution, inputs.tables())
            results.add(solution)
            if options.json:
                report["solutions"].append(results.text(solution))
            if (shown := shown + 1) == wanted:
                break
        more = _has_more(solutions) if shown == wanted else False
        report.update(complete=more is False, count=shown if more is False else None)
        if more and not options.json and not options.count:
            remark("There are more solutions: see --all and --count.")
        if found.unique_to_depth is not None:
            remark(f"X is unique down to depth {found.unique_to_depth}, and is cut there.")
    if options.count:
        report["count"] = found.count()
        results.line(to_digits(report["count"]))
    if found:
        report["status"] = "solved"


def _has_more(solutions: Iterator[object]) -> bool | None:
    """Look for a further solution, and return `None` if that is not quick to tell."""
    with suppress(LimitError, InputError), within(_GLANCE_SECONDS):
        return bool(list(islice(solutions, 1)))
    return None


def _write_map(path: str, found: Solutions[Any], x: System, tables: dict[str, Table]) -> None:
    from dynalg._cli.mapfile import write_map
    from dynalg._search.maps import state_map

    a, b = found.polynomial._terms[1], found.target
    table = next((t for t in tables.values() if t.system is b), None) or as_table(b)
    divisors = ((name, t) for name, t in tables.items() if t is not table and t.system == a)
    title, divisor = next(divisors, ("A", a))
    states = state_map(table, [divisor, x])
    write_map(path, table, [(title, divisor, states[:, 0]), ("X", x, states[:, 1])])
