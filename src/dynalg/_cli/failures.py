"""What an error means: its cause, its message and the exit status."""

import errno
import os
import sys
from contextlib import suppress

from dynalg._cli.process import interrupted
from dynalg._cli.streams import remark
from dynalg._runtime.errors import InputError, LimitError, NoSolution, shortage_in
from dynalg._version import __version__

_SHORTAGES = {errno.ENOSPC, errno.ENOMEM, errno.EMFILE, errno.ENFILE, errno.EAGAIN, errno.EFBIG}


def cause_of(error: BaseException) -> BaseException:
    """Return one of dynalg's errors, or an interrupt, for whatever else stands for one."""
    if interrupted.is_set() and not isinstance(error, KeyboardInterrupt):
        return KeyboardInterrupt()
    if isinstance(error, OSError) and not isinstance(error, BrokenPipeError):
        place = f"{error.filename}: " if error.filename else ""
        kind = LimitError if error.errno in _SHORTAGES else InputError
        return shortage_in(error) or kind(f"{place}{error.strerror or error}")
    return shortage_in(error) or error


def explain(error: BaseException) -> int:
    """Say what went wrong, and return the exit status."""
    match error := cause_of(error):
        case BrokenPipeError():
            return 0
        case NoSolution():
            status, message = 1, str(error)
        case InputError():
            status, message = 2, str(error)
        case LimitError():
            status, message = 3, str(error)
        case KeyboardInterrupt():
            status, message = 130, "interrupted"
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
