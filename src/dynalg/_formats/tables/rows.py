"""Splitting a table's text into rows of cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from typing import TypeAlias

from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line
from dynalg._runtime.watch import Stage

Cells: TypeAlias = tuple[int, list[str]]  # A line's number, and its cells up to the last full one.

_ARROWS = ("->", "→", "=>", "-->", "==>", "|->", "↦", "⇒", "⟶")
SEPARATORS = ("\t", ";", ",", *_ARROWS, "|", " ")  # Of two that fit alike, the first is taken.
_SAMPLE = 200
_ERROR_CELL = re.compile(r"#(N/A|[A-Z/0]+[!?])").fullmatch


def split(text: str, separator: str) -> Iterator[Cells]:
    """Yield each row that is not blank. A comment is a row whose first cell starts with #."""
    lines: Iterable[str] = io.StringIO(text, newline="")
    if separator in _ARROWS:
        lines = map(partial(re.compile(rf'("[^"]*")|{re.escape(separator)}').sub, _arrow), lines)
        separator = "\0"
    elif separator == " " and "\t" in text and '"' not in text:
        lines = (line.replace("\t", " ") for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        with Stage("reading rows", None, "rows") as stage:
            for count, raw in enumerate(reader, 1):
                # An apostrophe protects the spaces after it: see `cells.cell`.
                cells = [cell if cell[:1] == "'" else cell.strip() for cell in raw]
                while cells and not cells[-1]:
                    cells.pop()
                if cells:
                    yield number, cells
                number = reader.line_num + 1
                if not count & 0x3FFF:
                    stage.advance(0x4000)
    except csv.Error as error:
        raise at_line(number, f"{error}; is a quotation mark left open?") from None


def _arrow(match: re.Match[str]) -> str:
    return match[1] or "\0"


def is_comment(cells: list[str]) -> bool:
    """Tell whether a row starts with #, other than as a spreadsheet's error does."""
    return cells[0].startswith("#") and not _ERROR_CELL(cells[0])


def empty_cells(text: str) -> list[int]:
    """Return the lines that hold only a pair of quotes, as pandas writes a missing value."""
    if '""' not in text:
        return []
    lines = enumerate(io.StringIO(text, newline=""), 1)
    return [number for number, line in lines if line.strip() == '""']


def likely_separators(text: str) -> list[str]:
    """Return the separators that split the first rows, the likeliest first."""
    sample = text[: 1 << 18]
    scores = {}
    for separator in SEPARATORS:
        # An arrow that only ever stands within a longer one would leave the rest in a name.
        longer = [arrow for arrow in _ARROWS if arrow != separator and separator in arrow]
        if separator in _ARROWS and sample.count(separator) == sum(
            [sample.count(" " + a) for a in longer]
        ):
            continue
        try:
            rows = [cells for _, cells in islice(split(sample, separator), _SAMPLE)]
        except InputError:
            continue
        rows = [cells for cells in rows if not is_comment(cells)] or rows
        # The later rows are the least likely to be titles.
        widths = [len(cells) - cells.count("") for cells in rows[len(rows) // 2 :]]
        if several := len(widths) - widths.count(1):
            scores[separator] = (several / len(widths), separator != " ", widths.count(2))
    return sorted(scores, key=scores.__getitem__, reverse=True)
