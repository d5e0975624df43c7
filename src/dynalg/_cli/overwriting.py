"""A result is never written over a file that the same command reads."""

import glob
import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import suppress

from dynalg._runtime.errors import InputError


def output_paths(options: Namespace) -> list[str]:
    """Return each path of -o and --map, with any ``{}`` and ``{name}`` still in it."""
    paths = [*(getattr(options, "output", None) or ()), getattr(options, "map", None)]
    return [path for path in paths if path is not None]


def refuse_overwriting(read: str, outputs: Iterable[str], unknowns: Iterable[str] = ()) -> None:
    """Raise `InputError` if an output is the file `read`, under whatever name or link."""
    patterns = [path for path in outputs if path != "-"]
    patterns += [path.replace("{name}", name) for name in unknowns for path in patterns]
    for path in [path for pattern in patterns for path in _existing(pattern)]:
        with suppress(OSError):  # An input that cannot be read gets its own message.
            status = os.fstat(sys.stdin.fileno()) if read == "-" else os.stat(read)
            if os.path.isfile(path) and os.path.samestat(status, os.stat(path)):
                raise InputError(
                    f"{path} is an input of this command, and would be lost; write to another file"
                )


def _existing(pattern: str) -> Iterator[str]:
    """Yield the files that a path may come to, once a number stands for each ``{}``."""
    pieces = os.path.normpath(pattern).split("{}")
    numbered = re.compile("[1-9][0-9]*".join(map(re.escape, pieces)))
    yield pattern
    if len(pieces) > 1:
        yield from filter(numbered.fullmatch, glob.iglob("*".join(map(glob.escape, pieces))))
