"""The other columns of a wide table, some of which change what its arrows mean."""

import re
from collections.abc import Collection

from dynalg._formats.tables.headers import MeaningError
from dynalg._formats.tables.rows import Cells
from dynalg._runtime.messages import shown

_SIGN = re.compile(r"(?i)(.*[\W_])?(signs?|polarity|interaction|regulation)([\W_]?type)?").fullmatch
_CHANCE = re.compile(r"(?i)p|pr|.*prob.*|chance|likelihood|p\(.*\)").fullmatch
_WEIGHT = re.compile(r"(?i).*weights?").fullmatch
_ONE = re.compile(r"\+?1([.,]0*)?([eE][-+]?0+)?|100([.,]0*)? ?%").fullmatch
_FRACTION = re.compile(r"-[0-9.,]+|0?[.,][0-9]+|0").fullmatch
_UP = re.compile(r"(?i)\+|->|activat\w*|positive|promot\w*|stimulat\w*").fullmatch
_DOWN = re.compile(r"(?i)-|-\||inhibit\w*|repress\w*|negative").fullmatch


def refuse_other_meanings(header: list[str], rows: list[Cells], used: Collection[int]) -> None:
    """Refuse a column of signs or of probabilities, or the rest of a truth table."""

    def column(at: int) -> list[tuple[int, str]]:
        return [(line, cells[at].lstrip("'")) for line, cells in rows if cells[at:] and cells[at]]

    def is_binary(at: int) -> bool:
        return {cell for _, cell in column(at)} == {"0", "1"}

    for at, heading in enumerate(header):
        if at in used or not (cells := column(at)):
            continue
        values = {cell for _, cell in cells}
        has_signs = all(_UP(v) or _DOWN(v) for v in values) and values != {"->"} and values != {"-"}
        if _SIGN(heading) or has_signs or values == {"1", "-1"}:
            raise MeaningError(
                f"line {cells[0][0]}: the column {shown(heading)} gives each arrow a sign, so this "
                "is a wiring diagram, not a state graph; a network needs a rule for each gene"
            )
        for line, _ in [pair for pair in cells if pair[1].lower() == "undirected"][:1]:
            raise MeaningError(f"line {line}: this edge is undirected, and a system needs arrows")
        for line, cell in cells if _CHANCE(heading) or _WEIGHT(heading) else ():
            if _FRACTION(cell) or not (_ONE(cell) or _WEIGHT(heading)):
                raise MeaningError(
                    f"line {line}: the {shown(heading)} is {shown(cell)}, not 1; each state of a "
                    "deterministic system has one sure successor"
                )
    others = [at for at in range(len(header)) if at not in used and is_binary(at)]
    if len(used) == 2 and len(rows) > 2 and len(others) > 1 and all(map(is_binary, used)):
        raise MeaningError(
            f"line {rows[0][0]}: this looks like a truth table, but not a whole one; it needs a "
            "row for each state, and a column for each gene now and one for it next"
        )
