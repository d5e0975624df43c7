"""Wiring as rows of source, target, and a sign or a weight: a sheet, .topo, SIF, or ``A -| B``."""

import re
from contextlib import suppress
from itertools import dropwhile
from operator import not_

from dynalg._formats import wiring
from dynalg._formats.networks.headings import headings_in, heads_part_of_model
from dynalg._formats.networks.signed import Arrow, network_of, number, tie_for
from dynalg._formats.source import Source
from dynalg._formats.tables.headers import PASS_HEADER, TOP, named_columns
from dynalg._formats.tables.lookalikes import heads_notes, heads_wiring
from dynalg._formats.tables.rows import Cells, is_comment, split
from dynalg._formats.wiring import is_sign_or_weight
from dynalg._networks.model.grammar import NAME
from dynalg._networks.network import Network
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown

_END = r"(?i)(?:{})s?([\W_]?(gene|node|protein|name|id|(gene.?)?symbol)s?)?"
_SOURCE = re.compile(_END.format("source|src|from|regulator|tf|transcription.factor")).fullmatch
_TARGET = re.compile(_END.format("target|dst|to|regulated")).fullmatch
_ARROW = re.compile(rf"(?m)^[ \t]*+({NAME}?)[ \t]*+(--?[>|])[ \t]*+({NAME})[ \t]*+(#.*)?$")
_LOGIC = re.compile(r"[!&|~=<>*$]").search
_MISSING = re.compile(r"NA|NaN|nan|NULL|null|None|[Nn]/[Aa]|#.*").fullmatch  # Na and Nan are genes.
_SAMPLE = 1 << 16  # The letters from which the separator is told.


def holds_wiring(text: str, could_be_rules: bool) -> bool:
    """Tell whether the start of a text is wiring, whole or damaged."""
    if re.search(r"(?m)^[ \t]*\$", text):  # AEON's arrows, with rules.
        return False
    rows = _rows(text)
    if (header := _header_place(rows)) is not None:
        return len(rows[header][1]) > 2 or heads_wiring(rows[header][1])
    if any(named_columns(cells) or headings_in("\t".join(cells)) for _, cells in rows[:3]):
        return False
    edges = [cells for _, cells in rows if _is_edge(cells)]
    if not edges or wiring.matrix_size(rows):
        return False
    values = {cells[2] if is_sign_or_weight(cells[2]) else cells[1] for cells in edges}
    if values == {"->"} and not could_be_rules and len({c[0] for c in edges}) == len(edges):
        return False  # States and their successors.
    if values == {"1"} and could_be_rules:  # Probabilities.
        return False
    is_truth_table = all(cell in ("0", "1") for cells in edges for cell in cells)
    return 2 * len(edges) >= len(rows) and not is_truth_table


def read(source: Source) -> Network:
    """Read a threshold network."""
    tie_for(source)
    rows, option = _rows(source.unix_text()), source.option("header")
    is_topo = source.path.lower().endswith(".topo")
    header = None if option is False else _header_place(rows)
    if header is None and rows and (option or (option is None and _is_unusual_header(rows))):
        header = 0
    if header is None:
        arrows = [_bare_arrow(row, row is rows[0]) for row in rows]
        if not is_topo:
            _refuse_possible_codes(arrows)
    else:
        for line, cells in rows[:header]:
            if _is_edge(cells) and any(cells[0] in row for _, row in rows[header + 1 :]):
                raise at_line(
                    line, "this arrow is above the header; if it is a title, start it with #"
                )
        arrows = _headed_arrows(rows[header], rows[header + 1 :])
    if not arrows:
        raise InputError("the file holds no arrow")
    if is_topo:
        arrows = [a if a.sign else a._replace(sign=a.weight, weight="") for a in arrows]
    for arrow in arrows:
        for name in filter(_MISSING, (arrow.source, arrow.target)):
            raise at_line(
                arrow.line, f"{shown(name)} marks a missing cell, so rename it if it is a gene"
            )
    return network_of(arrows, source)


def _rows(text: str) -> list[Cells]:
    """Split at the separator that gives the most signs and weights, or else the most rows."""
    text = re.sub(r"(?i)\Asep=.", "", text).replace("\N{NO-BREAK SPACE}", " ")  # From Excel.
    scores = {}
    for separator in "\t;, ":
        with suppress(InputError):
            rows = [cells for _, cells in _split(text[:_SAMPLE], separator) if len(cells) > 1]
            valued = [cells for cells in rows if cells[2:] and any(map(is_sign_or_weight, cells))]
            # Spaces also split titles and notes, so there only whole edges are sure.
            sure = list(filter(_is_edge, valued)) if separator == " " else valued
            scores[separator] = len(sure), separator != " " and bool(sure), len(valued), len(rows)
    return _split(text, max(scores, key=scores.__getitem__, default=","))


def _split(text: str, separator: str) -> list[Cells]:
    text = _ARROW.sub(separator.join([r"\1", r"\3", r"\2"]), text)
    rows = []
    for line, cells in split(re.sub(r'(?m) # [^"#\n]*+$', "", text), separator):
        if not is_comment(cells):  # An apostrophe keeps a spreadsheet from taking + for a formula.
            rows.append((line, [cell.removeprefix("'").strip() for cell in cells]))
    if not any(cells[0] for _, cells in rows):  # A spreadsheet's empty columns.
        indent = min(
            [len(cells) - len(list(dropwhile(not_, cells))) for _, cells in rows], default=0
        )
        rows = [(line, cells[indent:]) for line, cells in rows]
    return rows


def _is_edge(cells: list[str]) -> bool:
    if len(cells) != 3 or _LOGIC(cells[0]):
        return False
    if is_sign_or_weight(cells[2]) and not _LOGIC(cells[1]):
        return True
    return bool(wiring.sign_of(cells[1])) and not _LOGIC(cells[2])


def _header_place(rows: list[Cells]) -> int | None:
    for at, (_, cells) in enumerate(rows[:TOP]):
        if any(map(_SOURCE, cells)) and any(map(_TARGET, cells)) and not _is_edge(cells):
            return at
    return None


def _is_unusual_header(rows: list[Cells]) -> bool:
    """Tell a first row such as ``Gene 1, Gene 2, Sign``."""
    cells = rows[0][1]
    return (
        len(cells) == 3
        and any(wiring.heads_signs(c) or wiring.heads_weights(c) for c in cells[1:])
        and not _is_edge(cells)
    )


def _bare_arrow(row: Cells, is_first: bool) -> Arrow:
    line, cells = row
    if not _is_edge(cells):
        hint = f"; if it is a header, pass {PASS_HEADER}, and if a title, start it with #"
        raise at_line(
            line,
            "expected a source, a target, and a sign or a weight, as in 'A, B, -1', but found "
            f"'{shown(', '.join(cells))}'{hint if is_first else ''}",
        )
    source, second, third = cells
    if wiring.sign_of(second) and not is_sign_or_weight(third):  # SIF has the sign in the middle.
        return Arrow(line, source, third, sign=second)
    if is_sign_or_weight(second) and not second.isdigit():
        raise at_line(
            line, f"either of {shown(second)} and {shown(third)} could be the sign; add a header"
        )
    return Arrow(line, source, second, weight=third)


def _refuse_possible_codes(arrows: list[Arrow]) -> None:
    weights = {arrow.weight for arrow in arrows}
    if not all(re.fullmatch(r"[012]([.,]0*)?", weight) for weight in weights):
        return
    for arrow in arrows:
        if number(arrow.weight) != 1:
            raise at_line(
                arrow.line,
                f"{arrow.weight} could be a weight, or a code for inhibition; add the header "
                "Source, Target, Weight or, if 2 inhibits, Source, Target, Type",
            )


def _headed_arrows(header: Cells, rows: list[Cells]) -> list[Arrow]:
    first, headings = header
    # R gives the rows' names no heading.
    if rows and all(len(cells) == len(headings) + 1 and cells[0].isdigit() for _, cells in rows):
        headings = ["", *headings]
    for line, cells in rows:
        if cells[len(headings) :]:
            raise at_line(line, "this row has more cells than the header")
        if cells == headings:
            raise at_line(line, "a second header; a file holds one network")
        cells += [""] * (len(headings) + 1 - len(cells))  # The last stands for an absent column.
    if not rows:
        return []
    columns = _columns(headings, [cells for _, cells in rows], first)
    return [Arrow(line, *[cells[at] for at in columns]) for line, cells in rows]


def _columns(headings: list[str], rows: list[list[str]], line: int) -> list[int]:
    """Return the columns of sources, targets, signs and weights, with -1 for none."""
    places = range(len(headings))
    sources = [at for at in places if _SOURCE(headings[at])]
    targets = [at for at in places if _TARGET(headings[at])]
    if len(sources) > 1:  # Beside Regulator, Source cites the evidence.
        sources = [at for at in sources if not heads_notes(headings[at])]
    if not sources and not targets:
        is_sif = len(headings) == 3 and all(wiring.sign_of(row[1]) for row in rows)
        sources, targets = [0], [2 if is_sif else 1]
    if len(sources) != 1 or len(targets) != 1:
        raise at_line(line, "head just one column Source, and one Target")
    others = [at for at in places if at not in sources + targets and not heads_notes(headings[at])]
    for at in others:
        if heads_part_of_model(headings[at]) and not wiring.heads_weights(headings[at]):
            raise at_line(
                line,
                f"the column {shown(headings[at])} may be part of the model, and only signs and "
                "weights are read; if it changes nothing, head it Notes",
            )
    weights = [at for at in others if wiring.heads_weights(headings[at])]
    others = [at for at in others if at not in weights and any(row[at] for row in rows)]
    signs = [at for at in others if any(wiring.sign_of(row[at]) for row in rows)]
    signs += [
        at
        for at in others
        if at not in signs and _has_signs_as_numbers(headings[at], [row[at] for row in rows])
    ]
    if not signs and not weights:
        signs = [at for at in others if wiring.heads_signs(headings[at])]
    if len(signs) > 1 or len(weights) > 1:
        named = " and ".join([shown(headings[at]) for at in (signs if signs[1:] else weights)])
        raise at_line(line, f"{named} could each give the regulation; head all but one Notes")
    if not signs and not weights:
        raise at_line(
            line, "no column gives each arrow a sign or a weight; head one Sign or Weight"
        )
    return [*sources, *targets, *(signs or [-1]), *(weights or [-1])]


def _has_signs_as_numbers(heading: str, cells: list[str]) -> bool:
    if wiring.heads_signs(heading):
        return any(map(wiring.is_number, cells))
    return "-1" in cells and {"1", "+1", "-1"}.issuperset(cells)
