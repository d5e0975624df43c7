"""Scanning and printing rows of plain decimal numbers."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from dynalg._kernels.runner import Buffer, Ints, Kernel, chunks, index_type

_BYTES = 1 << 24  # Scanned between two polls of the time limit.
_LAST_ROW = 1 << 10  # A row of two numbers is far shorter.


@Kernel
def _scan(
    data: Buffer, gap: Buffer, left: Buffer, right: Buffer, lines: Buffer, saved: Buffer, stop: int
) -> bool:
    """Scan the rows that start before `stop`. The data end in a line feed."""
    at, row, line, digits = saved[0], saved[1], saved[2], saved[3]
    while at < stop:
        if 48 <= data[at] <= 57:
            for column in range(2 if len(gap) else 1):
                for step in range(len(gap) * column):
                    if data[at] != gap[step]:
                        return False
                    at += 1
                first, value = at, 0
                while 48 <= data[at] <= 57:
                    if at - first == digits:
                        return False
                    value = value * 10 + data[at] - 48
                    at += 1
                # 01 and 1 are different names.
                if at == first or (data[first] == 48 and at > first + 1):
                    return False
                if column:
                    right[row] = value
                else:
                    left[row] = value
            lines[row] = line
            row += 1
        while data[at] == 32 or (len(gap) and data[at] == gap[0] and gap[0] != 45):
            at += 1
        while data[at] == 13 and data[at + 1] == 13:
            at += 1
            line += 1
        if data[at] == 13:
            at += 1
        if data[at] != 10:
            return False
        at += 1
        line += 1
    saved[0], saved[1], saved[2] = at, row, line
    return True


def scan_rows(
    text: NDArray[np.uint8], at: int, gap: bytes, line: int
) -> tuple[Ints, Ints, Ints] | None:
    """Return both columns and each row's line, or `None` unless all rows from `at` are plain.

    A plain row is blank, or a number, or two with `gap` between them. `line` is the first row's.
    """
    _, found, last = text[max(at, len(text) - _LAST_ROW) :].tobytes().rpartition(b"\n")
    if not found:
        return None
    # The last line may lack its line feed, and the text may be a file that is mapped read-only.
    parts = [text[at : len(text) - len(last)], np.frombuffer(last + b"\n", np.uint8)]
    parts[0].flags.writeable = False
    pieces = chunks(len(text), "counting rows", 1 << 20)
    most = 1 + sum([int(np.count_nonzero(text[start:stop] == 10)) for start, stop in pieces])
    between = np.array(list(gap), np.uint8)
    lines = np.empty(most, index_type(line + len(text)))
    # Most of the time goes to touching fresh memory, so narrow columns are tried first.
    for kind, digits in ((np.int32, 9), (np.int64, 18)):
        left: Ints = np.empty(most, kind)
        right: Ints = np.empty(most if gap else 0, kind)
        saved = np.array([0, 0, line, digits], np.int64)
        for part in parts:
            saved[0] = 0
            stops = (stop for _, stop in chunks(len(part), "reading rows", _BYTES))
            if not all(
                _scan(len(text), part, between, left, right, lines, saved, s) for s in stops
            ):
                break
        else:
            return left[: saved[1]], right[: saved[1]], lines[: saved[1]]
    return None


@Kernel
def _print(heads: Buffer, first: int, gap: int, text: Buffer) -> int:
    """Fill the end of `text`, from the last digit backward, and return where the rows start."""
    at = len(text)
    for row in range(len(heads) - 1, -1, -1):
        for column in range(2):
            value = first + row if column else heads[row]
            at -= 1
            text[at] = gap if column else 10
            while True:
                at -= 1
                text[at] = 48 + value % 10
                value //= 10
                if not value:
                    break
    return at


def print_rows(table: Ints, gap: str) -> Iterator[bytes]:
    """Yield the pieces of a text with a line for each state: its number, `gap`, its successor's."""
    width = 2 * len(str(len(table))) + 2
    for start, stop in chunks(len(table), "writing", 1 << 16):
        text = np.empty((stop - start) * width, np.uint8)
        yield text[_print(len(table), table[start:stop], start, ord(gap), text) :].tobytes()
