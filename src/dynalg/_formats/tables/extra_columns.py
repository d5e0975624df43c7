"""The other columns of a wide table, some of which change what its arrows mean."""

import re
from collections.abc import Collection

from dynalg._formats.tables.headers import MeaningError
from dynalg._formats.tables.lookalikes import could_be_signs
from dynalg._formats.tables.rows import Cells
from dynalg._formats.wiring import WIRING, are_signs
from dynalg._runtime.messages import shown

_CHANCE = re.compile(r"(?i)p|pr|.*prob.*|chance|likelihood|p\(.*\)").fullmatch
_STATES = re.compile(r"(?i)state|next|succ|image|\(|t ?\+ ?1").search
_ONE = re.compile(r"\+?1([.,]0*)?([eE][-+]?0+)?|100([.,]0*)? ?%").fullmatch


def refuse_other_meanings(header: list[str], rows: list[Cells], used: Collection[int]) -> None:
    """Refuse a column of signs or of probabilities, or the rest of a truth table."""

    def column(at: int) -> list[tuple[int, str]]:
        return [(line, cells[at].lstrip("'")) for line, cells in rows if cells[at:] and cells[at]]

    def is_binary(at: int) -> bool:
        return {cell for _, cell in column(at)} == {"0", "1"}

    are_states = len(used) > 2 or any(_STATES(header[at]) for at in used)
    for at, heading in enumerate(header):
        if at in used or not (cells := column(at)):
            continue
        if are_signs(heading, {cell for _, cell in cells}):
            raise MeaningError(
                f"line {cells[0][0]}: the column {shown(heading)} gives each arrow a sign or a "
                f"weight, so this is {WIRING}"
            )
        is_chance = _CHANCE(heading)
        for line, cell in cells:
            if cell.lower() == "undirected":
                raise MeaningError(
                    f"line {line}: this edge is undirected, and a system needs arrows"
                )
            if is_chance and not _ONE(cell):
                raise MeaningError(
                    f"line {line}: the {shown(heading)} is {shown(cell)}, not 1; each state of a "
                    "deterministic system has one sure successor"
                )
        if not are_states and not is_chance and could_be_signs(heading, {c for _, c in cells}):
            raise MeaningError(
                f"line {cells[0][0]}: the column {shown(heading)} seems to give each arrow a sign "
                f"or a weight, so this is {WIRING}. If the arrows join states, head their columns "
                '"state" and "next"'
            )
    others = [at for at in range(len(header)) if at not in used and is_binary(at)]
    if len(used) == 2 and len(rows) > 2 and len(others) > 1 and all(map(is_binary, used)):
        raise MeaningError(
            f"line {rows[0][0]}: this looks like a truth table, but not a whole one; it needs a "
            "row for each state, and a column for each gene now and one for it next"
        )
