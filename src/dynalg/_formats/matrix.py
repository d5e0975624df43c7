"""Matrices of integers, with a row on each line."""

import re

from dynalg._formats.source import Source
from dynalg._formats.tables.column import is_number, number_in
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown


def read(source: Source) -> list[list[int]]:
    """Read entries between commas, semicolons or spaces, or nested lists in square brackets."""
    rows: list[list[int]] = []
    for number, line in source.lines():
        for text in line.partition("#")[0].split("]"):
            if not (text := re.sub(r"^[\s,]*\[[\s\[]*", "", text).strip()).strip(","):
                continue
            rows.append([])
            for cell in re.split(r"\s*[,;]\s*|\s+", text):
                if not is_number(cell) or (value := number_in(cell)) is None:
                    raise at_line(number, f"a matrix holds whole numbers, not {shown(cell)}")
                rows[-1].append(value)
            if len(rows[-1]) != len(rows[0]):
                entries = counted(len(rows[-1]), "entry", "entries")
                raise at_line(number, f"this row has {entries}, but the first has {len(rows[0])}")
    if not rows:
        raise InputError("the file holds no matrix")
    return rows
