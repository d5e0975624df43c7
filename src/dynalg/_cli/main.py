"""Pick the command, run it, and turn every outcome into an exit status."""

import argparse
import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, NoReturn

from dynalg._cli.output import remark
from dynalg._runtime.errors import InputError, LimitError, NoSolution
from dynalg._runtime.notices import listening
from dynalg._runtime.watch import out_of_time, show_progress, within
from dynalg._version import __version__

# Only the chosen command's module is imported.
_COMMANDS = {
    "solve": "solve equations and inequalities",
    "eval": "evaluate an expression, or convert a file",
    "info": "show a system's attractors and basins",
    "modules": "list a network's modules, regulators first",
    "compare": "compare the attractors of two networks, or of a mutant",
    "classify": "tell whether a polynomial is injective",
    "factor": "split a system into irreducible factors",
    "divisors": "list the divisors of a system, or those that two share",
    "iso": "tell whether two systems are isomorphic",
    "generate": "list or count all systems of n states",
    "make": "make a cellular automaton, a polynomial map or a linear map",
    "draw": "draw a system, a network, an equation or a gallery",
}
_STATUSES = (
    "exit status: 0 yes or done, 1 a proved no, 2 bad input, 3 a limit, 4 a fault in dynalg, "
    "130 interrupted"
)
_GRACE_SECONDS = 0.5  # Polling gives the better message, so it has this long to act first.
_LONGEST_ALARM = 1e8


def script() -> int:
    """Run the command as a process of its own.

    Freeing millions of trees takes seconds, so a command that is stopped leaves without it.
    """

    def while_freeing(report: Any) -> None:
        # Python cannot raise out of the callback that forgets a tree. The alarm rings again.
        if isinstance(report.exc_value, KeyboardInterrupt):
            os._exit(_report(report.exc_value))
        elif not isinstance(report.exc_value, LimitError):
            sys.__unraisablehook__(report)

    sys.unraisablehook = while_freeing
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # It was closed before Python started.
            setattr(sys, name, io.TextIOWrapper(io.FileIO(os.devnull, "w")))
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    return main(sys.argv[1:], os._exit)


def main(arguments: Sequence[str], leave: Callable[[int], int] = int) -> int:
    """Run the command, and return its exit status. After an error, that goes through `leave`."""
    try:
        try:
            return _run(list(arguments))
        finally:
            sys.stdout.flush()
    except (Exception, KeyboardInterrupt) as error:
        return leave(_report(error))


def _report(error: BaseException) -> int:
    """Say what went wrong, and return the exit status."""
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
        case OSError():  # Files report their own errors, which leaves standard output.
            status, message = 3, f"cannot write the output: {error.strerror or error}"
        case _:
            if os.environ.get("DYNALG_DEBUG"):
                sys.excepthook(type(error), error, error.__traceback__)
            status = 4
            message = (
                f"this is a fault in dynalg {__version__} ({type(error).__name__}: {error}); "
                "please open an issue with your command, and what it prints with DYNALG_DEBUG=1 set"
            )
    with suppress(OSError):
        remark(f"dynalg: {message}")
    return status


def _run(arguments: list[str]) -> int:
    listed = "".join(f"  {name:10}{purpose}\n" for name, purpose in _COMMANDS.items())
    parser = argparse.ArgumentParser(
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
    parser = argparse.ArgumentParser(
        prog=f"dynalg {name}", description=command.__doc__, epilog=_STATUSES, allow_abbrev=False
    )
    command.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="report as JSON")
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="give up, with status 3, after this"
    )
    options = parser.parse_intermixed_args(arguments[1:])
    with (
        within(options.time_limit),
        _alarm(options.time_limit),
        show_progress(sys.stderr.isatty()),
        listening(remark),
    ):
        status: int = command.run(options)
    return status


@contextmanager
def _alarm(seconds: float | None) -> Iterator[None]:
    """Enforce the time limit where nothing polls it: in other libraries, or on a silent pipe."""
    if (
        seconds is None
        or seconds > _LONGEST_ALARM
        or not hasattr(signal, "setitimer")
        or threading.current_thread() is not threading.main_thread()
    ):
        yield
        return

    def ring(*_: object) -> NoReturn:
        raise out_of_time(seconds)

    previous = signal.signal(signal.SIGALRM, ring)
    # It rings again, since a library may swallow the first error.
    signal.setitimer(signal.ITIMER_REAL, seconds + _GRACE_SECONDS, _GRACE_SECONDS / 2)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
