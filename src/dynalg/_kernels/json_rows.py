"""Printing and scanning the rows of trees in dynalg's JSON: lists of [child, copies] pairs."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from dynalg._kernels.runner import Buffer, Ints, Kernel, chunks

_DIGITS = 20  # Room for any number.
_MOST_SCANNED = 10**9  # A greater number is left to the general reader.
# For each state of the scan, the next one at each sign, with "0" for a number. It starts at 0.
_ROW_ENDS, _CHILD_READ, _COPIES_READ, _DONE, _BAD = 8, 3, 5, 9, 10
_MOVES = [{"[": 1}, {"[": 2, "]": 8}, {"0": 3}, {",": 4}, {"0": 5}, {"]": 6}, {",": 7, "]": 8}]
_MOVES += [{"[": 2}, {",": 0, "]": 9}]


@Kernel
def _print(
    starts: Buffer, children: Buffer, counts: Buffer, text: Buffer, start: int, stop: int
) -> int:
    """Fill the end of `text`, from the last row backward, and return where the rows start."""
    at = len(text)
    for row in range(stop - 1, start - 1, -1):
        at -= 1
        text[at] = 93
        for place in range(starts[row + 1] - 1, starts[row] - 1, -1):
            at -= 1
            text[at] = 93
            for is_child in range(2):
                value = children[place] if is_child else counts[place]
                while True:
                    at -= 1
                    text[at] = 48 + value % 10
                    value //= 10
                    if not value:
                        break
                if is_child:
                    at -= 1
                    text[at] = 91
                if not is_child or place > starts[row]:
                    at -= 2
                    text[at], text[at + 1] = 44, 32
        at -= 5
        text[at], text[at + 1], text[at + 2], text[at + 3], text[at + 4] = 44, 10, 32, 32, 91
    return at


def print_rows(starts: Ints, children: Ints, counts: Ints, work: int) -> Iterator[bytes]:
    """Yield the pieces of a text with a line for each row, and commas between them."""
    for start, stop in chunks(len(starts) - 1, "writing", 1 << 16):
        pairs = int(starts[stop] - starts[start])
        text = np.empty(6 * (stop - start) + 2 * (_DIGITS + 3) * pairs, np.uint8)
        yield text[
            _print(work, starts, children, counts, text, start, stop) + (not start) :
        ].tobytes()


@Kernel
def _scan(
    text: Buffer,
    moves: Buffer,
    starts: Buffer,
    children: Buffer,
    counts: Buffer,
    cursor: Buffer,
    stop: int,
) -> None:
    at, state, rows, pairs = cursor[0], cursor[1], cursor[2], cursor[3]
    while at < stop and state < _DONE:
        first, value = at, 0
        while at < len(text) and 48 <= text[at] <= 57 and value < _MOST_SCANNED:
            value = value * 10 + text[at] - 48
            at += 1
        at = max(at, first + 1)
        after = moves[256 * state + text[first]]
        if value >= _MOST_SCANNED or (text[first] == 48 and at > first + 1):
            after = _BAD
        if after != state:
            state = after
            if state == _CHILD_READ:
                children[pairs] = value
            elif state == _COPIES_READ:
                counts[pairs] = value
                pairs += 1
            elif state == _ROW_ENDS:
                rows += 1
                starts[rows] = pairs
    cursor[0], cursor[1], cursor[2], cursor[3] = at, state, rows, pairs


def scan_rows(text: NDArray[np.uint8], at: int) -> tuple[Ints, Ints, Ints, int] | None:
    """Read from just inside a list of rows to its end, which is also returned, if it is plain."""
    moves = np.full((len(_MOVES), 256), _BAD, np.int32)
    for state, row in enumerate(_MOVES):
        moves[state, list(b" \t\r\n")] = state
        for sign, after in row.items():
            moves[state, list(b"0123456789") if sign == "0" else ord(sign)] = after
    # A row takes at least three bytes. Pages that are never touched cost no memory.
    starts, children, counts = (np.zeros(len(text) // 3 + 2, np.int32) for _ in range(3))
    cursor = np.array([at, 0, 0, 0], np.int64)
    for _, stop in chunks(len(text), "reading trees", 1 << 24):
        _scan(len(text), text, moves.ravel(), starts, children, counts, cursor, stop)
    end, state, rows, pairs = cursor.tolist()
    if state != _DONE:
        return None
    return starts[: rows + 1].copy(), children[:pairs].copy(), counts[:pairs].copy(), end
