"""GAP's transformations, and cycle notation. Both count from 1 and omit fixed points."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import BinaryIO

import numpy as np

from dynalg._formats.arrows import joined_numbers
from dynalg._formats.building import from_list, two_successors
from dynalg._formats.source import Source
from dynalg._kernels.runner import Ints, index_type
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import at_line, shown, spelled
from dynalg._runtime.watch import checkpoint
from dynalg._tables.table import Table

# One line break may fall between cycles, since GAP wraps long lines. A blank line may not.
_WRAPPED = 60  # GAP fills a line to about 80 characters before it breaks one.
_STATEMENT = re.compile(
    r"(?:gap>\s*+)?(?:\w++\s*+:=\s*+|return\s++)?(?:(?P<identity>IdentityTransformation)"
    r"|Transformation\s*+\(\s*+\[(?P<first>[^\[\]]*+)\]\s*+(?:,\s*+\[(?P<second>[^\[\]]*+)\]\s*+)?\)"
    r"|(?P<cycles>\([^()]*+\)(?:[ \t]*+\n?[ \t]*+\([^()]*+\))*+))"
)
# Brackets and commas make a list of them. A semigroup stands for the list of its generators.
_BETWEEN = re.compile(
    r"(?:[\s;,\])]|(?:gap>\s*+)?(?:\w++\s*+:=\s*+|return\s++)?"
    r"(?:\[|(?:Semigroup|Monoid|Group)\s*+\())*+"
)
_ENDED = re.compile(r"\s*[;,\])]")
_POINT = r"\s*+([0-9]{1,18})\s*+"
_RANGE = re.compile(rf"{_POINT}(?:,{_POINT})?\.\.{_POINT}")


def read(source: Source) -> Iterator[Table]:
    """Read each transformation or permutation."""
    text = re.sub(r"#.*", "", source.unix_text())
    # A backslash joins two lines. The breaks move to the end of the line, to keep the count.
    text = re.sub(r"(?m)^(?:.*\\\n)++.*", _joined, text)
    # A session's prompt goes, and so do a semigroup's options.
    text = re.sub(r"(?m)^> |\brec[ \t]*\([^()\n]*\)", "", text)
    at, line, counted_to, depth = 0, 1, 0, 0
    while (gap := _BETWEEN.match(text, at)) and (at := gap.end()) < len(text):
        line, counted_to = line + text.count("\n", counted_to, at), at
        depth += _opened(gap[0])
        if not (match := _STATEMENT.match(text, at)):
            found = shown(text[at : at + 100].split("\n")[0])
            raise at_line(line, f"expected Transformation([2,1,1]) or (1,2)(3,4), not '{found}'")
        if match["cycles"] and not _ENDED.match(text, match.end()):
            _refuse_short_lines(match[0], line)
        try:
            table = (
                _permutation(match["cycles"], source) if match["cycles"] else _map(match, source)
            )
        except InputError as error:
            raise at_line(line, str(error)) from None
        yield table
        at = match.end()
    if gap and depth + _opened(gap[0]):
        raise at_line(line, "the brackets of this list do not match; is the file cut short?")


def _opened(text: str) -> int:
    return text.count("[") + text.count("(") - text.count("]") - text.count(")")


def _refuse_short_lines(statement: str, first: int) -> None:
    for number, (line, following) in enumerate(pairwise(statement.split("\n")), first + 1):
        if len(line) < _WRAPPED and following.lstrip().startswith("("):
            raise at_line(
                number,
                "this could start a permutation, or continue the one above; "
                "end each permutation with a semicolon",
            )


def _joined(match: re.Match[str]) -> str:
    return match[0].replace("\\\n", "") + "\n" * match[0].count("\n")


def _map(match: re.Match[str], source: Source) -> Table:
    if match["identity"]:
        return _table(_list(""), _list(""), 1, source, sized=False)
    first = _list(match["first"])
    if match["second"] is None:
        from_list(first, 1)  # The images must be among the listed points.
        return _table(np.arange(1, len(first) + 1), first, 1, source)
    second = _list(match["second"])
    if len(first) != len(second):
        raise InputError(f"there are {len(first)} points but {len(second)} images")
    return _table(first, second, 1, source)


def _list(text: str) -> Ints:
    if not (match := _RANGE.fullmatch(text)):
        return np.array(_points(text.split(",") if text.strip() else []), np.int64)
    first, last = int(match[1]), int(match[3])
    step = int(match[2]) - first if match[2] else 1
    if not step or (last - first) % step:
        raise InputError(f"the range [{shown(text.strip())}] does not reach its last point")
    require("states", (last - first) // step + 1, "the range")
    return np.arange(first, last + step, step)


def _points(texts: list[str]) -> list[int]:
    points = []
    for text in map(str.strip, texts):
        checkpoint()
        if not (text.isascii() and text.isdigit() and len(text) <= 18):
            raise InputError(f"{shown(text)} is not the number of a point")
        points.append(int(text))
    return points


def _permutation(text: str, source: Source) -> Table:
    tails, heads = [], []
    for inside in re.findall(r"\(([^()]*)\)", text):
        points = _points(inside.split("," if "," in inside else None))
        tails += points
        heads += points[1:] + points[:1]
    points_array = np.array(tails, np.int64)
    distinct, counts = np.unique(points_array, return_counts=True)
    for point in distinct[counts > 1][:1].tolist():
        raise InputError(
            f"point {point} comes twice, and cycles must be disjoint; "
            "a semicolon or a blank line starts another permutation"
        )
    base = 0 if source.option("base") == 0 else 1
    if base and 0 in tails:
        raise InputError(
            f"cycles count from 1; for ones that count from 0, pass {spelled('base', 0)}"
        )
    return _table(points_array, np.array(heads, np.int64), base, source, sized=bool(tails))


def _table(tails: Ints, heads: Ints, base: int, source: Source, sized: bool = True) -> Table:
    """Build the map that moves only the given points."""
    size = source.option("size")
    if size is None and not sized:
        raise InputError(
            f"the identity does not say how many points it has; pass {spelled('size')}"
        )
    if min(tails.min(initial=base), heads.min(initial=base)) < base:
        raise InputError("points count from 1, but there is a 0")
    largest = int(max(tails.max(initial=base - 1), heads.max(initial=base - 1)))
    if size is not None and largest - base >= size:
        raise InputError(f"there is a point {largest}, but {spelled('size')} is {size}")
    n = largest - base + 1 if size is None else size
    require("states", n, "the transformation")
    table = np.arange(base, n + base, dtype=index_type(n + 1))
    table[tails - base] = heads
    for at in np.flatnonzero(table[tails - base] != heads)[:1].tolist():
        raise two_successors("", str(tails[at]), str(heads[at]), str(table[tails[at] - base]))
    return from_list(table, base)


def write(table: Table, stream: BinaryIO) -> None:
    """Write a transformation, with every point listed."""
    stream.write(b"Transformation([")
    stream.writelines(joined_numbers(table.successors, ",", 1))
    stream.write(b"]);\n")


def write_cycles(table: Table, stream: BinaryIO) -> None:
    """Write a permutation's cycles, the fixed points included."""
    if not table.size or table.depths.any():
        raise InputError("only a permutation of one or more states has a cycle notation; use .g")
    for attractor in table.attractors:
        checkpoint()
        stream.write(f"({','.join([str(state + 1) for state in attractor.cycle])})".encode())
    stream.write(b";\n")
