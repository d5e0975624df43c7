"""Wiring that parses as a table of states, and the headings that tell the two apart."""

import re

from dynalg._formats.wiring import are_signs, is_number

_SAYS_SIGN = re.compile(
    r"(?i)(?<![^\W_])((in|de)?activat|stimulat|induc|inhibit|repress|suppress|promote|increas"
    r"|decreas|(up|down)[-_ ]?regulat|positive|negative)"
).search
_FLAG = re.compile(r"(?i)true|false|yes|no").fullmatch
_NOTES_HEADING = re.compile(
    r"(?i)(?<![^\W_])(note|comment|remark|description|ref(erence)?|citation|evidence|source|pmid"
    r"|pubmed|doi|literature)s?(?![^\W_])"
).search
_STATE_FACT = re.compile(
    r"(?i)attr|basin|cycl|period|fixed|steady|stable|transient|eden|depth|height|dist|step|length"
    r"|time|size|count|degree|component|energy|index|row|^(id|n|no\.?|nr|unnamed: 0|)$"
).search
_REGULATOR = re.compile(r"(?i)(regulator|tf|transcription.factor|activator|inhibitor)s?").fullmatch
_REGULATED = re.compile(r"(?i)(target|regulated)s?(.genes?)?|genes?").fullmatch


def could_be_signs(heading: str, values: set[str]) -> bool:
    """Judge a column by its cells, where nothing says that the arrows join states."""
    if heads_notes(heading) or _STATE_FACT(heading):
        return False
    if _SAYS_SIGN(heading) or any(map(_SAYS_SIGN, values)) or all(map(_FLAG, values)):
        return True
    if any(are_signs("", {value}) for value in values) or values == {"-"}:
        return True
    numbers = _numbers(values)
    return any(n < 0 or not n.is_integer() for n in numbers) or numbers in ({2}, {1, 2})


def _numbers(values: set[str]) -> set[float]:
    return {float(v.replace(",", ".").replace("−", "-")) for v in values if is_number(v)}


def heads_notes(heading: str) -> bool:
    """Tell whether a heading says that its column is only for people."""
    return bool(_NOTES_HEADING(heading))


def heads_wiring(cells: list[str]) -> bool:
    """Tell whether a row is a header such as ``Regulator, Target``."""
    return len(cells) == 2 and bool(_REGULATOR(cells[0]) and _REGULATED(cells[1]))


def could_be_matrix(text: str) -> bool:
    """Tell whether a text that is a table of two or three rows is as well a matrix of weights."""
    lines = re.split(r"[\r\n\]]", re.sub(r"#.*", "", text))
    rows = [cells for line in lines if (cells := re.findall(r"[^\s,;\[]+", line))]
    entries = {cell for row in rows for cell in row}
    if (
        len(rows) < 2
        or any(len(row) != len(rows) for row in rows)
        or not all(map(is_number, entries))
    ):
        return False
    numbers = _numbers(entries)
    return any(n < 0 or not n.is_integer() for n in numbers) or (
        len(rows) == 3 and max(numbers) <= 1
    )
