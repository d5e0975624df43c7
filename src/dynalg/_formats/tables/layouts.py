"""Other ways to lay a table out. They are tried only on text that is no plain table."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from dynalg._formats.building import from_arrows, integers, nowhere
from dynalg._formats.source import Source
from dynalg._formats.tables.column import from_column, is_number, number_in
from dynalg._formats.tables.headers import TOP, has_letter, named_columns, role
from dynalg._formats.tables.rows import Cells, is_comment, split
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown
from dynalg._tables.table import Table

_TUPLE = r"\([^()\n]*+\)|\[[^\[\]\n]*+\]"
_TUPLES = re.compile(rf"\s*+({_TUPLE})[\s,;]*+({_TUPLE})[\s,;]*+(.*)")
_UNIT = re.compile(r"1(\.0*)?|\{\}|\{'weight': ?1(\.0)?\}").fullmatch
_CALL = re.compile(r"(?s)[\w.]+\(([\[{].*[\]}])(?:,\s*+dtype=\w+)?\)")
_WRAPPED = re.compile(r"(?s)(?:[\w.]+\s*+(?::?=|<-)\s*+)?(?:[\[{]|c?\()(.*)[\]})][\s;]*")
_ATOM = rf"""(?:'[^'\n]*'|"[^"\n]*"|{_TUPLE}|-?[\w.]++)"""
_PAIR = re.compile(
    rf"\s*+(?:({_ATOM})\s*+(?:->|→|↦|=>|:)\s*+({_ATOM})|[(\[{{]\s*+({_ATOM})\s*+,\s*+({_ATOM})\s*+[)\]}}])\s*+(?:[,;]|\Z)"
)


def rewritings(text: str, separators: Sequence[str]) -> Iterator[list[Cells]]:
    """Yield the rows of plain tables that the text might stand for."""
    lines = [(n, line) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    if lines and _TUPLES.fullmatch(lines[-1][1]):
        found = [(n, _TUPLES.fullmatch(line), line) for n, line in lines]
        rows = [
            (n, [_tidy_commas(m[1]), _tidy_commas(m[2]), *[m[3]] * bool(m[3])] if m else [line])
            for n, m, line in found
        ]
        yield _without_weights(rows) or rows
        return
    if (printed := _boolnet_arrows(lines)) is not None:
        yield printed
        return
    # networkx writes an edge's attributes as a dict, with a space in it.
    text = re.sub(r"(?m)\{'weight': 1(\.0)?\}(?=[ \t\r]*+$)", "1", text)
    for separator in [*separators[:2], ":"]:
        with suppress(InputError):
            rows = [row for row in split(text, separator) if not is_comment(row[1])]
            whole = [(n, list(map(_whole, cells))) for n, cells in rows]
            plain = [whole] if whole != rows or (separator == ":" and ":" in text) else []
            layouts = _without_weights, _without_index, _transposed, _successor_column
            yield from filter(None, [*plain, *[rewrite(whole) for rewrite in layouts]])


def _boolnet_arrows(lines: list[tuple[int, str]]) -> list[Cells] | None:
    """BoolNet prints each arrow's attractor and depth after it, and the genes' names below."""
    if not lines or not re.search(r"Next state\s+Attr\. basin", lines[0][1]):
        return None
    rows = [
        (n, line.replace("=>", " ").split())
        for n, line in lines[1:]
        if not line.startswith("Genes ")
    ]
    return [(n, cells[:2] if len(cells) == 4 else cells) for n, cells in rows]


def _without_index(rows: list[Cells]) -> list[Cells] | None:
    """R and pandas put no heading over the rows' names."""
    if not rows or len(rows[0][1]) != 2 or not named_columns(rows[0][1]):
        return None
    is_indexed = all(len(c) == 3 for _, c in rows[1:])
    return [rows[0], *[(n, c[1:]) for n, c in rows[1:]]] if is_indexed else None


def _tidy_commas(text: str) -> str:
    return ", ".join(map(str.strip, text.split(",")))


def _whole(cell: str) -> str:
    number = number_in(cell) if "." in cell and is_number(cell) else None
    return cell if number is None else str(number)


def _without_weights(rows: list[Cells]) -> list[Cells] | None:
    """Drop a third column that is all 1. A title or a header may stand above."""
    start = next((at for at, (_, c) in enumerate(rows[:TOP]) if len(c) == 3 and _UNIT(c[2])), None)
    if start is None or any(len(cells) == 3 and not has_letter(cells) for _, cells in rows[:start]):
        return None
    if not all(len(cells) == 3 and _UNIT(cells[2]) for _, cells in rows[start:]):
        return None
    if any(
        len(cells) == 3 and not re.fullmatch(r"(?i)w|.*weight.*|p|prob.*|count|value", cells[2])
        for _, cells in rows[:start]
    ):
        return None
    return [(n, cells[:2] if len(cells) == 3 else cells) for n, cells in rows]


def _transposed(rows: list[Cells]) -> list[Cells] | None:
    """Read a row of states above a row of their successors."""
    if len(rows) < 2 or any(len(c) >= len(rows[-1][1]) or not has_letter(c) for _, c in rows[:-2]):
        return None
    titles = {cell for _, cells in rows[:-2] for cell in cells if not cell.isdigit()}
    top, bottom = ([c for cell in cells if (c := cell.strip("()[]|"))] for _, cells in rows[-2:])
    if len(top) == len(bottom) > 2 and bottom[0] not in top and has_letter(bottom[:1]):
        if role(top[0].rstrip(":")) == "head":
            top, bottom = bottom, top
        elif not role(bottom[0].rstrip(":")) and not all(map(str.isdigit, top[1:])):
            return None
        top, bottom = top[1:], bottom[1:]
    elif has_letter(top) and (top[2:] == bottom[2:] or (len(top) == 3 and top == bottom[::-1])):
        return None  # These are as well two edges, each with the same sign or note.
    if not 2 < len(top) == len(set(top)) == len(bottom) or not titles.isdisjoint(top):
        return None
    if not set(bottom) <= set(top) or len(set(map(str.isdigit, top))) > 1:
        return None
    return [(rows[-1][0], [tail, head]) for tail, head in zip(top, bottom, strict=True)]


def _successor_column(rows: list[Cells]) -> list[Cells] | None:
    """Keep a column that is headed as the successors, if the others hold only words."""
    for at, (_, cells) in enumerate(rows[:TOP]):
        roles = list(map(role, cells))
        if len(cells) > 1 and roles.count("head") == 1 and "tail" not in roles:
            kept, body = roles.index("head"), rows[at + 1 :]
            if any(is_number(c) for _, row in body for c in row[:kept] + row[kept + 1 :]):
                return None
            return [(n, row[kept:][:1] or [""]) for n, row in rows[at:]]
    return None


def literal(text: str, source: Source) -> Table | None:
    """Read a list or a mapping as a program prints it: ``[1 2 0]``, or ``{1 -> 2, 2 -> 1}``."""
    text = re.sub(r"(?m)^[ \t]*#.*", "", text).strip()
    if text.startswith("[1] "):  # R numbers each line of a vector.
        text = "[" + re.sub(r"(?m)^ *\[[0-9]+\]", "", text) + "]"
    text = re.sub(r"np\.u?int[0-9]+\(([0-9]+)\)|\b([0-9]+)L\b|(?<=: )\[([0-9]+)\]", r"\1\2\3", text)
    wrapped = _WRAPPED.fullmatch(call[1] if (call := _CALL.fullmatch(text)) else text)
    inside = wrapped[1].strip() if wrapped else text
    if wrapped and re.fullmatch(r"[0-9][0-9\s,.]*", inside):
        cells = [cell.removesuffix(".") for cell in re.split(r"\s*+,\s*+|\s+", inside.rstrip(","))]
        numbers = [number_in(cell) if is_number(cell) else None for cell in cells]
        if None in numbers:
            raise InputError(f"{shown(cells[numbers.index(None)])} is not a state's number")
        return from_column(integers([n or 0 for n in numbers]), nowhere, source)
    tails, heads, at = [], [], 0
    while found := _PAIR.match(inside, at):
        tail, head = (_name(atom) for atom in found.groups() if atom is not None)
        tails.append(tail)
        heads.append(head)
        at = found.end()
    return from_arrows(tails, heads) if tails and not inside[at:].strip() else None


def _name(atom: str) -> str:
    return atom[1:-1] if atom[0] in "'\"" else _whole(_tidy_commas(atom))


def is_like_a_table(text: str, separators: Sequence[str]) -> bool:
    """Tell whether the first rows have a usual header, or most have two cells or only numbers."""
    for separator in separators:
        with suppress(InputError):
            rows = [cells for _, cells in islice(split(text, separator), 4 * TOP)]
            rows = [cells for cells in rows if not is_comment(cells)]
            fitting = sum([len(cells) == 2 or not has_letter(cells) for cells in rows])
            if 2 * fitting >= len(rows) or any(map(named_columns, rows[:TOP])):
                return True
    return False
