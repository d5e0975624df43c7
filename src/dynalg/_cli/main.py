"""Pick the command, run it, and turn every outcome into an exit status."""

import argparse
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import NoReturn

from dynalg._cli.arguments import Once
from dynalg._cli.emitter import Emitter
from dynalg._cli.failures import explain
from dynalg._cli.streams import guarded, remark
from dynalg._cli.unknowns import with_listed_names
from dynalg._runtime.messages import printable
from dynalg._runtime.notices import listening
from dynalg._runtime.watch import show_progress
from dynalg._version import __version__

# Only the chosen command's module is imported.
_GROUPS = {
    "algebra": {
        "solve": "solve equations and inequalities",
        "factor": "split a system into irreducible factors",
        "divisors": "list the divisors of a system, or those that two share",
        "witness": "show that a system is not prime",
        "classify": "tell whether a polynomial is injective",
        "iso": "tell whether two systems are isomorphic",
        "eval": "evaluate an expression, or convert a file",
        "make": "make a cellular automaton, a polynomial or rational map, or a linear map",
        "generate": "list or count all systems of n states",
    },
    "looking at any system": {
        "info": "show its attractors and basins",
        "draw": "draw a system, a network, an equation or a gallery",
    },
    "networks": {
        "run": "follow one state to its attractor",
        "fates": "count the starting states that end in each phenotype",
        "screen": "count those for every mutant",
        "perturb": "find what moves a cell that has settled",
        "control": "list the minimal sets of pins that force a phenotype",
        "modules": "list a network's modules, regulators first",
        "compare": "compare the attractors of two networks, or of a mutant",
    },
}
_COMMANDS = [name for group in _GROUPS.values() for name in group]
_STATUSES = (
    "exit status: 0 yes or done, 1 a proved no, 2 bad input, 3 a limit, 4 a fault in dynalg, "
    "130 interrupted"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(printable(message))


def main(arguments: Sequence[str], leave: Callable[[int], int] = int) -> int:
    """Run the command, and return its exit status. After an error, that goes through `leave`."""
    with guarded():
        try:
            try:
                return _run(list(arguments))
            finally:
                sys.stdout.flush()
        except (Exception, KeyboardInterrupt) as error:
            return leave(explain(error))


def _run(arguments: list[str]) -> int:
    listed = [
        f"\n{title}:\n" + "".join(f"  {name:10}{purpose}\n" for name, purpose in group.items())
        for title, group in _GROUPS.items()
    ]
    parser = _Parser(
        prog="dynalg",
        usage="dynalg COMMAND ...",
        description=f"Exact algebra on finite dynamical systems.\n{''.join(listed)}",
        epilog="Run dynalg COMMAND --help for a command's options.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"dynalg {__version__}")
    parser.add_argument("command", choices=_COMMANDS, metavar="COMMAND", help=argparse.SUPPRESS)
    if not arguments:
        parser.print_help(sys.stderr)
        return 2
    name = parser.parse_args(arguments[:1]).command
    command = import_module(f"dynalg._cli.commands.{name}")
    parser = _Parser(
        prog=f"dynalg {name}", description=command.__doc__, epilog=_STATUSES, allow_abbrev=False
    )
    parser.register("action", None, Once)
    command.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="report as JSON")
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="give up, with status 3, after so long"
    )
    options = parser.parse_intermixed_args(with_listed_names(parser, arguments[1:]))
    with show_progress(sys.stderr.isatty()), listening(remark):
        return Emitter(command.Command(options), options).run()
