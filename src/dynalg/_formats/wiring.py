"""Recognising wiring: who regulates whom, with signs or weights. It is no graph of states."""

import re

from dynalg._formats.tables.rows import Cells
from dynalg._runtime.messages import spelled

AS_THRESHOLDS = f"give {spelled('tie')} keep, off or on to read it as a threshold network"
WIRING = (
    "a wiring diagram, not a state graph; give each gene a rule or, if each arrow has a sign or a "
    f"weight, {AS_THRESHOLDS}"
)

_SIGN_WORD = re.compile(
    r"(?i)(?P<up>\+|-+>|(activat|promot|stimulat|induc|up-?regulat)\w*|pos(itive)?)"
    r"|[-−]|-+\||(inhibit|repress|suppress|inactivat|down-?regulat)\w*|neg(ative)?"
).fullmatch
_SIGN_HEADING = re.compile(
    r"(?i)(.*[\W_])?(signs?|polarity|interaction|regulation)([\W_]?type)?"
).fullmatch
_KIND_HEADING = re.compile(r"(?i)(.*[\W_])?(type|effect|mode|relation(ship)?)").fullmatch
_WEIGHT_HEADING = re.compile(r"(?i)w|.*(weight|strength)s?").fullmatch
_NUMBER = re.compile(r"[-+−]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?").fullmatch
_ONE = re.compile(r"1([.,]0*)?([eE][-+]?0+)?").fullmatch
_SIGN_CODES = {1, -1, 2}  # In .topo, 2 inhibits.
_ABOVE = 3  # Rows of titles and headings that may stand above the wiring.


def sign_of(word: str) -> int:
    """Return 1 for a word or a mark that activates, -1 for one that inhibits, and otherwise 0."""
    found = _SIGN_WORD(word)
    if found is None:
        return 0
    return 1 if found["up"] else -1


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, perhaps with a decimal comma."""
    return bool(_NUMBER(cell))


def heads_signs(heading: str) -> bool:
    """Tell whether a cell is a usual heading for signs."""
    return bool(_SIGN_HEADING(heading) or _KIND_HEADING(heading))


def heads_weights(heading: str) -> bool:
    """Tell whether a cell is a usual heading for weights."""
    return bool(_WEIGHT_HEADING(heading))


def are_signs(heading: str, values: set[str]) -> bool:
    """Tell whether a column beside a table's arrows gives them signs or weights."""
    if _SIGN_HEADING(heading) or values == {"1", "-1"}:
        return True
    if _KIND_HEADING(heading):
        codes = {float(v.replace(",", ".").replace("−", "-")) for v in values if _NUMBER(v)}
        if any(map(_SIGN_WORD, values - {"-", "->"})) or (codes and codes <= _SIGN_CODES):
            return True
    if _WEIGHT_HEADING(heading) and any(_NUMBER(v) and not _ONE(v) for v in values):
        return True
    return all(map(_SIGN_WORD, values)) and values not in ({"->"}, {"-"})


def is_signed(attribute: str, value: str) -> bool:
    """Tell whether an attribute of a graph's edge makes it an activation or an inhibition."""
    if attribute == "arrowhead":
        return value == "tee"
    if _SIGN_HEADING(attribute):
        return bool(_SIGN_WORD(value) or _NUMBER(value))
    if attribute == "weight":
        return value.startswith("-")
    return bool((attribute == "label" or _KIND_HEADING(attribute)) and _SIGN_WORD(value))


def edges_in(rows: list[Cells]) -> list[Cells]:
    """Return the rows as source, target, and sign or weight, or none if they are no wiring."""
    for order in ((0, 1, 2), (0, 2, 1)):  # SIF has the sign in the middle.
        is_value = is_sign_or_weight if order[2] == 2 else _SIGN_WORD
        edges = [
            (line, [cells[at] for at in order])
            for line, cells in rows
            if len(cells) == 3 and is_value(cells[order[2]])
        ]
        above = len(rows) - len(edges)
        if not edges or above > min(_ABOVE, len(edges)) or edges[0][0] != rows[above][0]:
            continue
        values = {cells[2] for _, cells in edges}
        sources = {cells[0] for _, cells in edges}
        is_table = len(sources) == len(edges) and all(map(_ONE, values))
        is_truth_table = all(cell in ("0", "1") for _, cells in edges for cell in cells)
        if not is_table and not is_truth_table and values != {"->"}:
            return edges
    return []


def is_sign_or_weight(cell: str) -> bool:
    """Tell whether a cell could say how one gene regulates another."""
    return bool(_SIGN_WORD(cell) or _NUMBER(cell))


def matrix_size(rows: list[Cells]) -> int:
    """Return the size of the square matrix that the rows hold, with or without labels, or 0."""
    numbers = []
    for _, cells in rows:
        bare = [text for cell in cells if (text := cell.strip("[], "))]
        entries = bare if bare and _NUMBER(bare[0]) else bare[1:]
        if entries and all(map(_NUMBER, entries)):
            numbers.append(entries)
    size = len(numbers)
    is_square = all(len(entries) == size for entries in numbers)
    if size < 2 or not is_square or len(rows) > size + _ABOVE or len(rows[-1][1]) < 3:
        return 0
    return size
