"""Tell whether two systems differ only in the names of their states."""

from argparse import ArgumentParser, Namespace

from dynalg._algebra.system import System
from dynalg._algebra.table import as_table
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.mapfile import write_map
from dynalg._cli.output import check_outputs, print_json, remark
from dynalg._digits import brief
from dynalg._formats.subject import system_of
from dynalg._search.maps import isomorphism


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("first", metavar="FILE-OR-EXPRESSION")
    parser.add_argument("second", metavar="FILE-OR-EXPRESSION")
    parser.add_argument("--map", metavar="FILE", help="write each state's match in the second")
    add_inputs(parser)


def run(options: Namespace) -> int:
    taken = check_outputs(options)
    first, second = Inputs(options).systems(options.first, options.second)
    reason = _difference(system_of(first), system_of(second))
    if options.map and reason is None:
        table = as_table(first)
        if (states := isomorphism(table, second)) is not None:
            write_map(options.map, table, [("match", second, states)])
    if options.json:
        print_json({"isomorphic": reason is None, "reason": reason})
    elif reason:
        print("not isomorphic")
        remark(reason)
    elif not taken:
        print("isomorphic")
    return 1 if reason else 0


def _difference(a: System, b: System) -> str | None:
    if a.size != b.size:
        return f"They have {brief(a.size)} and {brief(b.size)} states."
    left, right = a.cycles(), b.cycles()
    for length in sorted(left | right):
        if (m := left.get(length, 0)) != (n := right.get(length, 0)):
            return f"They have {brief(m)} and {brief(n)} cycles of length {brief(length)}."
    if lengths := [length for (_, length), _ in a._parts.items() ^ b._parts.items()]:
        return f"The trees on their cycles of length {brief(min(lengths))} differ."
    return None
