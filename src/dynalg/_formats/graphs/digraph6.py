"""nauty's digraph6, with its dialects from Sage and GAP."""

import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from dynalg._formats.building import no_successor, two_successors
from dynalg._formats.source import Source
from dynalg._kernels.runner import Ints, chunks
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import at_line, shown
from dynalg._tables.table import Table

_BIAS = 63  # The character for six zero bits.
_STRAY = re.compile(r"[^?-~]")
_NONZERO = re.compile(r"[^?]")
_ROWS = 6 * 64  # Any multiple of 6 rows fills whole characters.
# The positions of the bits that are set in each character.
_BITS = {chr(_BIAS + code): [at for at in range(6) if code & 32 >> at] for code in range(64)}
_UNDIRECTED = "this is an undirected graph, in graph6 or sparse6; a system needs digraph6"
_SHORT_SIZES = 62  # Up to here the size takes one character, and then four.


def read(source: Source) -> Iterator[Table]:
    """Read one graph from each line."""
    for number, line in source.stream_lines():
        if (code := line.removeprefix(">>digraph6<<")) and not code.startswith("#"):
            try:
                successors = _decode(code)
            except InputError as error:
                raise at_line(number, str(error)) from None
            yield Table(successors)


def _decode(line: str) -> list[int]:
    if line.startswith((":", ";", ">>graph6<<", ">>sparse6<<")):
        raise InputError(_UNDIRECTED)
    marked = line[0] in "&+"
    if stray := _STRAY.search(line, marked):
        raise InputError(f"'{shown(stray[0])}' at column {stray.end()} is not part of digraph6")
    n, matrix = _split_size(line[marked:])
    if len(matrix) != (n * n + 5) // 6:
        if not marked and len(matrix) == (n * (n - 1) // 2 + 5) // 6:
            raise InputError(_UNDIRECTED)
        raise InputError(
            f"a graph of {counted(n, 'vertex', 'vertices')} takes "
            f"{counted((n * n + 5) // 6, 'character')} after its size, not {len(matrix)}"
        )
    require("states", n, "the graph")
    successors = [-1] * n
    for match in _NONZERO.finditer(matrix):
        for bit in _BITS[match[0]]:
            tail, head = divmod(6 * match.start() + bit, n)
            if tail >= n:
                raise InputError("the padding after the matrix is not zero")
            if line[0] == "+":  # GAP's old form is transposed.
                tail, head = head, tail
            if successors[tail] >= 0:
                raise two_successors("", str(tail), str(successors[tail]), str(head))
            successors[tail] = head
    # A generator that leaves out loops leaves out all of them.
    if -1 in successors and any(tail == head for tail, head in enumerate(successors)):
        raise no_successor("", str(successors.index(-1)))
    return [tail if head < 0 else head for tail, head in enumerate(successors)]


def _split_size(code: str) -> tuple[int, str]:
    start, stop = (2, 8) if code.startswith("~~") else (1, 4) if code.startswith("~") else (0, 1)
    if len(code) < stop:
        raise InputError("the line ends before the number of vertices does")
    n = 0
    for letter in code[start:stop]:
        n = 64 * n + ord(letter) - _BIAS
    return n, code[stop:]


def _pieces(successors: Ints) -> Iterator[bytes]:
    n = len(successors)
    mark, digits = (b"&", 1) if n <= 62 else (b"&~", 3) if n <= 258047 else (b"&~~", 6)
    yield mark + bytes([_BIAS + (n >> 6 * at & 63) for at in reversed(range(digits))])
    for start, stop in chunks(n, "writing", _ROWS):
        piece = bytearray(b"?") * (((stop - start) * n + 5) // 6)
        for row, head in enumerate(successors[start:stop]):
            at, bit = divmod(row * n + int(head), 6)
            piece[at] += 32 >> bit
        yield bytes(piece)


def write(table: Table, stream: BinaryIO) -> None:
    """Write one line. A fixed point has a loop.

    >>> from io import BytesIO
    >>> write(Table([1, 2, 0, 0, 3, 5]), stream := BytesIO())
    >>> stream.getvalue()
    b'&EOG__C@\\n'
    """
    require("result", table.size**2, f"the digraph6 matrix of {counted(table.size, 'state')}")
    stream.writelines(_pieces(table.successors))
    stream.write(b"\n")


def encode_block(block: Ints) -> bytes:
    """Write each row, a successor table, as a line of digraph6. A fixed point has a loop.

    >>> encode_block(np.array([[0, 1], [1, 0]]))
    b'&Ac\\n&AW\\n'
    """
    rows, n = block.shape
    size = [n] if n <= _SHORT_SIZES else [63, n >> 12, n >> 6 & 63, n & 63]
    header = b"&" + bytes([_BIAS + digit for digit in size])
    blank = header + bytes([_BIAS]) * ((n * n + 5) // 6) + b"\n"
    text = np.tile(np.frombuffer(blank, np.uint8), rows)
    # For each entry of the adjacency matrix, its character in the line and its bit there.
    place, bit = np.divmod(np.arange(n * n), 6)
    weight = (32 >> bit).astype(np.uint8)
    arcs = block + np.arange(n) * n
    places = place.take(arcs)
    places += np.arange(len(header), len(text), len(blank))[:, None]
    np.add.at(text, places.ravel(), weight.take(arcs).ravel())
    return text.tobytes()
