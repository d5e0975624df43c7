"""The pieces of a message: the user's own text, its place, and the options that would help."""

import re
from collections.abc import Callable, Iterable, Sequence

from dynalg._runtime.errors import InputError

_SHOWN = 60


def printable(text: str) -> str:
    """Escape the characters in a user's text that a terminal would act on."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def shown(text: str) -> str:
    """Fit a user's text into a message."""
    return printable(text if len(text) <= _SHOWN else text[:_SHOWN] + "...") or '""'


def at_line(number: int, message: str) -> InputError:
    """Return the error for a fault on one line. Text that is in no file is on line 0."""
    return InputError(f"line {number}: {message}" if number else message)


def spelled(name: str, value: object = "") -> str:
    """Name an option for users of the command and of Python alike. No other place names a flag.

    >>> print(spelled("drop_constants"), spelled("base", 1), spelled("header", False), sep=", ")
    --drop-constants (drop_constants=), --base 1 (base=1), --no-header (header=False)
    """
    flag = f"--{'no-' * (value is False)}{name.replace('_', '-')}"
    return f"{flag if isinstance(value, bool) else f'{flag} {value}'.strip()} ({name}={value})"


def nearest(name: str, names: Iterable[str]) -> str:
    """Suggest the name that a mistyped one is most like, as the end of a message."""
    from difflib import SequenceMatcher

    def likeness(other: str) -> float:
        return SequenceMatcher(None, name[:_SHOWN].casefold(), other[:_SHOWN].casefold()).ratio()

    names = set(names)
    if len(pieces := re.split(r"(?:=[0-9]+)?[\s,]+", name)) > 1 and names.issuperset(pieces):
        return "; list genes as A,B, and pins as A=1,B=0"
    best = max(sorted(names), key=likeness, default=None)
    return "" if best is None else f"; the nearest name is {shown(best)}"


def aligned(rows: Iterable[Sequence[str]], pad: Callable[[str, int], str] = str.ljust) -> list[str]:
    """Lay out a table for a terminal. Each column ends in two spaces, so that more may follow."""
    cells = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["".join([f"{pad(x, n)}  " for x, n in zip(row, widths, strict=True)]) for row in cells]
