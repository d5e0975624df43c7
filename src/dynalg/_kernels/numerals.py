"""Scanning rows of plain decimal numbers."""

import numpy as np

from dynalg._kernels.runner import Buffer, Ints, Kernel, chunks

_BYTES = 1 << 24  # Scanned between two polls of the time limit.


@Kernel
def _scan(
    data: Buffer, gap: Buffer, left: Buffer, right: Buffer, lines: Buffer, saved: Buffer, stop: int
) -> bool:
    """Scan the rows that start before `stop`. The data end in a line feed."""
    at, row, line = saved[0], saved[1], saved[2]
    while at < stop:
        if 48 <= data[at] <= 57:
            for column in range(2 if len(gap) else 1):
                for step in range(len(gap) * column):
                    if data[at] != gap[step]:
                        return False
                    at += 1
                first, value = at, 0
                while 48 <= data[at] <= 57 and at - first < 18:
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


def scan_rows(data: bytearray, at: int, gap: bytes, line: int) -> tuple[Ints, Ints, Ints] | None:
    """Return both columns and each row's line, or `None` unless all rows from `at` are plain.

    A plain row is blank, or a number, or two with `gap` between them. `line` is the first row's.
    """
    if not data.endswith(b"\n"):
        data += b"\n"
    text = np.frombuffer(data, np.uint8)
    pieces = chunks(len(text), "counting rows", 1 << 20)
    most = sum([int(np.count_nonzero(text[start:stop] == 10)) for start, stop in pieces])
    left, right, lines = (np.empty(size, np.int64) for size in (most, most if gap else 0, most))
    saved = np.array([at, 0, line], np.int64)
    between = np.array(list(gap), np.uint8)
    for _, stop in chunks(len(text), "reading rows", _BYTES):
        if not _scan(len(text), text, between, left, right, lines, saved, stop):
            return None
    return left[: saved[1]], right[: saved[1]], lines[: saved[1]]
