"""Pick the command, run it, and turn every outcome into an exit status."""

import argparse
import errno
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout, suppress
from importlib import import_module
from typing import NoReturn

from dynalg._cli.arguments import Once
from dynalg._cli.output import remark, writes_files
from dynalg._cli.process import alarm, interrupted
from dynalg._cli.streams import guarded, stop_when_unread
from dynalg._cli.unknowns import with_listed_names
from dynalg._formats.terminal import escaping
from dynalg._runtime.errors import InputError, LimitError, NoSolution
from dynalg._runtime.messages import printable
from dynalg._runtime.notices import listening
from dynalg._runtime.watch import show_progress, within
from dynalg._version import __version__

# Only the chosen command's module is imported.
_COMMANDS = {
    "solve": "solve equations and inequalities",
    "eval": "evaluate an expression, or convert a file",
    "info": "show a system's attractors and basins",
    "run": "follow one state of a network to its attractor",
    "fates": "count the starting states that end in each phenotype",
    "screen": "count those for every mutant",
    "control": "list the minimal sets of pins that force a phenotype",
    "modules": "list a network's modules, regulators first",
    "compare": "compare the attractors of two networks, or of a mutant",
    "classify": "tell whether a polynomial is injective",
    "factor": "split a system into irreducible factors",
    "divisors": "list the divisors of a system, or those that two share",
    "iso": "tell whether two systems are isomorphic",
    "generate": "list or count all systems of n states",
    "make": "make a cellular automaton, a polynomial or rational map, or a linear map",
    "draw": "draw a system, a network, an equation or a gallery",
}
_STATUSES = (
    "exit status: 0 yes or done, 1 a proved no, 2 bad input, 3 a limit, 4 a fault in dynalg, "
    "130 interrupted"
)
_SHORTAGES = {errno.ENOSPC, errno.ENOMEM, errno.EMFILE, errno.ENFILE, errno.EAGAIN, errno.EFBIG}
_QUESTIONS = (
    "solve",
    "iso",
    "draw",
    "control",
    "screen",
)  # Commands whose status is known only at the end.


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
            return leave(report(error))


def report(error: BaseException) -> int:
    """Say what went wrong, and return the exit status."""
    if interrupted.is_set():
        error = KeyboardInterrupt()
    elif isinstance(error, BrokenPipeError) and isinstance(error.__context__, LimitError):
        error = error.__context__  # It was being reported.
    match error:
        case InputError():
            status, message = 2, str(error)
        case NoSolution():
            status, message = 1, str(error)
        case LimitError():
            status, message = 3, str(error)
        case MemoryError():
            status, message = 3, "ran out of memory"
        case KeyboardInterrupt():
            status, message = 130, "interrupted"
        case BrokenPipeError():
            return 0
        case OSError():
            status = 3 if error.errno in _SHORTAGES else 2
            message = f"{f'{error.filename}: ' if error.filename else ''}{error.strerror or error}"
        case _:
            if os.environ.get("DYNALG_DEBUG"):
                sys.excepthook(type(error), error, error.__traceback__)
            status = 4
            message = (
                f"this is a fault in dynalg {__version__} ({type(error).__name__}: {error}); "
                "please open an issue with your command, and what it prints with DYNALG_DEBUG=1 set"
            )
    with suppress(OSError, LimitError):
        remark(f"dynalg: {message}")
    return status


def _run(arguments: list[str]) -> int:
    listed = "".join(f"  {name:10}{purpose}\n" for name, purpose in _COMMANDS.items())
    parser = _Parser(
        prog="dynalg",
        usage="dynalg COMMAND ...",
        description=f"Exact algebra on finite dynamical systems.\n\ncommands:\n{listed}",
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
        "--time-limit", type=float, metavar="SECONDS", help="give up, with status 3, after this"
    )
    options = parser.parse_intermixed_args(with_listed_names(parser, arguments[1:]))
    stop_when_unread(name not in _QUESTIONS and not writes_files(options))
    with (
        within(options.time_limit),
        alarm(options.time_limit),
        show_progress(sys.stderr.isatty()),
        listening(remark),
        redirect_stdout(escaping(sys.stdout)),
    ):
        status: int = command.run(options)
    return status
