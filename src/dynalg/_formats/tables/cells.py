"""Names as cells of a CSV file, which a spreadsheet must not take for formulas."""

import re

_QUOTED = re.compile(r'[",;|\s]|->|→').search


def _is_guarded(text: str) -> bool:
    """Tell whether text would be run as a formula, trimmed, or skipped as a comment."""
    core = text.lstrip("'")
    return not core or core[0] in "=+-@#" or core != core.strip()


def cell(text: str) -> str:
    """Write text as a finished cell, quotes included: join such cells with the separator.

    >>> print(cell("a"), cell("a,b"), cell("=1+1"))
    a "a,b" '=1+1
    """
    if _is_guarded(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _QUOTED(text) else text


def uncell(text: str) -> str:
    """Undo the apostrophe of `cell`, in a cell whose quotes are already gone."""
    return text[1:] if text.startswith("'") and _is_guarded(text[1:]) else text
