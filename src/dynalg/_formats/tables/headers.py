"""Telling a table's title and header from its data, or asking when that cannot be told."""

import re

from dynalg._formats.tables.lookalikes import heads_wiring
from dynalg._formats.tables.rows import Cells
from dynalg._formats.wiring import WIRING
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown, spelled

TOP = 50  # A header is looked for in this many rows.
PASS_HEADER = spelled("header", True)
PASS_NO_HEADER = spelled("header", False)

_TAIL = {"state", "from", "source", "src", "current", "input", "before", "node", "vertex", "tail"}
_TAIL |= {"initial", "present", "origin", "old", "previous", "predecessor"}
_HEAD = {"next", "successor", "succ", "to", "target", "dst", "dest", "destination", "image"}
_HEAD |= {"output", "after", "head", "new", "following", "nextstate", "successors"}
_NEUTRAL = {"id", "name", "number", "label", "of", "the", "goes", "maps", "at", "index"}
_TAIL_FORMULA = re.compile(r"x|[a-z]+[(_\[]t[)\]]?|t")
_HEAD_FORMULA = re.compile(r"f\([a-z]+\)|([a-z]+[(_\[]?)?t\+1[)\]]?")
OWN_HEADER = re.compile(r"state_*([,\t ])next_*\n")  # As our writer makes it.
IS_MISSING = re.compile(r"(?i)n/?a|nan|none|null|[-+]?inf(inity)?|#.*").fullmatch


class MeaningError(InputError):
    """The cells were found, and they are no system. Another way to split them must not be tried."""


def title_or_data(line: int, cells: list[str], is_header: bool = False) -> InputError:
    """Return the error for a row that could be skipped, but might be damaged data."""
    remedy = f"pass {PASS_HEADER}" if is_header else "start it with #"
    return at_line(
        line,
        f"{shown(', '.join(cells))} could be a {'header' if is_header else 'title'} or a damaged "
        f"row; to skip it, {remedy}",
    )


def is_like_data(cells: list[str]) -> bool:
    """Tell whether a row above numbers could be a damaged one of them."""
    return any(re.fullmatch(r"[0-9lIoO]+|[0-9]+.?|\W[0-9]+", c) or IS_MISSING(c) for c in cells)


def role(cell: str) -> str | None:
    """Tell whether a cell is a usual heading for the states ("tail") or their successors."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell[:100]).lower()
    if _HEAD_FORMULA.fullmatch(text.replace(" ", "")):
        return "head"
    if _TAIL_FORMULA.fullmatch(text.replace(" ", "")):
        return "tail"
    words = set(re.findall(r"[^\W_]+", text)) - _NEUTRAL
    if not words or not words <= _TAIL | _HEAD:
        return None
    return "head" if words & _HEAD else "tail"


def named_columns(cells: list[str]) -> tuple[int, int] | None:
    """Return the columns of states and of successors, if the row has usual headings for them."""
    roles = [role(cell) for cell in cells]
    if roles.count("head") == 1 and roles.count("tail") == 1:
        return roles.index("tail"), roles.index("head")
    if len(cells) == 2 and not cells[0]:  # A data frame's index has no heading.
        return 0, 1
    return None


def has_letter(cells: list[str]) -> bool:
    """Tell whether a row holds more than numbers."""
    return any(letter.isalpha() for cell in cells for letter in cell)


def find_data(rows: list[Cells], header: bool | None, spaced: bool) -> tuple[int, bool]:
    """Return where a two-column table's data start, and whether successors come first.

    `spaced` says that spaces separate the cells, so that a title falls into cells too.
    """
    if header is False:
        return 0, False
    for at, (line, cells) in enumerate(rows[:TOP]):
        if heads_wiring(cells) and all(row[0] != cells[1] for _, row in rows):
            raise MeaningError(
                f"line {line}: with the header {shown(', '.join(cells))}, this is {WIRING}"
            )
        if len(cells) == 2 and (columns := named_columns(cells)):
            others = rows[:at] + rows[at + 1 :]
            states = {row[columns[0]] for _, row in others if len(row) == 2}
            if header is None and cells[0] and cells[columns[1]] in states:
                if any(row[1:] == cells[:1] for _, row in others):
                    break  # Both are states that merely look like headings.
                raise at_line(
                    line,
                    f"{shown(', '.join(cells))} could be a header or an arrow; "
                    f"pass {PASS_HEADER} or {PASS_NO_HEADER}",
                )
            if not any(_is_arrow(row, states) for _, row in rows[:at]):
                for number, row in rows[:at]:
                    if len(row) == 2 and row[0].isdigit() and not has_letter(row):
                        raise title_or_data(number, row)
                return at + 1, columns[0] == 1
    return _after_unusual_header(rows, header, spaced), False


def _is_arrow(cells: list[str], states: set[str]) -> bool:
    """Tell whether a row above the header looks too much like data to be dropped as a title."""
    return len(cells) == 2 and cells[1] in states and cells[0].isdigit() == cells[1].isdigit()


def _after_unusual_header(rows: list[Cells], header: bool | None, spaced: bool) -> int:
    """Return the first row that an arrow links to another, if those above can pass for titles.

    Otherwise return 0, so that they are read, and refused, as data.
    """
    tails = {cells[0] for _, cells in rows if len(cells) > 1}
    heads = {cells[1] for _, cells in rows if len(cells) == 2}
    linked = (
        at
        for at, (_, cells) in enumerate(rows[:TOP])
        if cells[0] in heads or (len(cells) == 2 and cells[1] in tails)
    )
    start = next(linked, 0)
    names = (tails | heads) - {cell for _, cells in rows[: start + 1] for cell in cells}
    names.update(cell for _, cells in rows[start + 1 : start + TOP] for cell in cells)
    names.update(rows[start][1][1:])
    numbers = all(map(str.isdigit, names))
    if header:
        # Only above numbers can a title of two cells be told from an arrow.
        pairs = [at for at, (_, cells) in enumerate(rows[:TOP]) if len(cells) == 2]
        return next((at for at in pairs if at >= start - 1 or not numbers), 0) + 1
    phrases = any(" " in name for name in names)
    for line, cells in rows[:start]:
        if len(cells) == 2 and cells[0].isdigit() and numbers:
            return 0  # It is a damaged row, and is refused as one.
        wordy = len(cells) > 2 if spaced else any(" " in cell for cell in cells)
        if not (has_letter(cells) and (numbers or (wordy and not phrases) or cells == ["sep="])):
            if len(cells) > 2 or not has_letter(cells):
                return 0
            odd = [(n, c) for n, row in rows[start:] for c in row if not c.isdigit()]
            if len(odd) == 1 and len(rows) - start > 2:
                raise at_line(odd[0][0], f"{shown(odd[0][1])} is not a state's number")
            raise at_line(
                line,
                f"state {shown(cells[-1])} has no successor; if this line is a header, pass "
                f"{PASS_HEADER}, and if it is a title, start it with #",
            )
        names_a_state = not numbers and not tails.isdisjoint(" ".join(cells).split()[-1:])
        if names_a_state or (len(cells) == 2 and (not numbers or is_like_data(cells))):
            raise title_or_data(line, cells, len(cells) == 2 and line == rows[start - 1][0])
    line, cells = rows[start]
    if numbers and (spaced or " " in cells[0]) and has_letter(cells[:1]) and cells[0] not in heads:
        raise at_line(
            line,
            f"{shown(' '.join(cells))} could be a title or an arrow; "
            f"pass {PASS_HEADER} to skip it, or {PASS_NO_HEADER}",
        )
    return start
