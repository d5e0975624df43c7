"""BoolNet's .bnet files, and other sheets with a gene and its rule in each row."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import BinaryIO

from dynalg._formats import wiring
from dynalg._formats.networks import assignments, sheets
from dynalg._formats.networks.boolean import (
    is_refused_by_boolnet,
    remark_on,
    spelled_in,
    with_notes,
)
from dynalg._formats.networks.headings import (
    as_plain_sheet,
    headings_in,
    refuse_setting,
    setting_or_title,
)
from dynalg._formats.networks.polynomials import as_logic
from dynalg._formats.networks.rule_warnings import check_inputs, refuse_possible_header
from dynalg._formats.networks.sheets import PADDING
from dynalg._formats.source import Source
from dynalg._formats.tables.headers import PASS_HEADER
from dynalg._formats.tables.lookalikes import heads_wiring
from dynalg._networks.model.grammar import BRACKETS, COMMON, NAME, Rules
from dynalg._networks.model.spelling import WithoutXor, counting_gates, infix, plain_if_short
from dynalg._networks.network import Network
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown

_DIALECT = COMMON._replace(brackets=BRACKETS)
_FIRST_CELL = re.compile(r"([^,;\t]*)([,;\t])")
_NO_SEMICOLON = re.compile(rf'("?{NAME}["\s]*?)([,\t])')  # One may then stand in a name.
_HEADER = re.compile(r'(?i)targets?["\s]*+[,;\t]?["\s]*+(factors?|functions?)(\W+probabilities)?')
_PROBABILITY = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_NO_RULE = re.compile(r"(?i)inputs?|n/?a|nan|none|null|constant|fixed|external|source|random")
_INPUT_HINT = "an input needs no row, or has itself as its rule"
_SHORT_RULE = 2000  # A count or a sum is written out up to this many gates.


_Line = tuple[int, str]
_Row = tuple[int, str, str, str]  # A line's number, and its gene, rule and probability.


def read(source: Source) -> Network:
    """Read a network."""
    if _holds_assignments(source.head):
        return assignments.read(source)
    text = as_plain_sheet(source.unix_text().split("\n"))
    everything = [(number, line.strip()) for number, line in enumerate(text, 1)]
    lines = [(n, bare) for n, line in everything if (bare := line.split("#")[0].strip(PADDING))]
    option = source.option("header")
    header = _header_place(lines, option)
    rules = Rules(_DIALECT)
    if lines and option is not False:
        _refuse_header_of_wiring(lines)
    if header is None:
        _add_without_header(rules, lines, option)
    else:
        _refuse_rules_among_titles(lines[:header])
        number, headings = lines[header]
        if sheets.has_other_columns(text[number - 1]):
            _add(rules, sheets.rules_in(text[number - 1 :], number))
        else:
            _add(rules, _rows(lines[header + 1 :]))
        _refuse_settings_among_titles(lines[:header], rules.names)
        if not _HEADER.fullmatch(headings):
            _refuse_words_for_no_rule(rules)
    model = rules.model()
    check_inputs(rules, source)
    if header is None and option is None:
        refuse_possible_header(rules, lines[0][1])
    return with_notes(model, everything)


def _holds_assignments(text: str) -> bool:
    lines = list(filter(None, map(assignments.without_comment, text.split("\n"))))[:20]
    return bool(lines) and all(
        "," not in line and assignments.assignment_in(line) for line in lines
    )


def _header_place(lines: list[_Line], option: bool | None) -> int | None:
    """Find the header, which is the first row if the user says that there is one."""
    if option is False or not lines:
        return None
    headers = _usual_headers(lines)
    if len(headers) > 1:
        raise at_line(lines[headers[1]][0], "a second header; a file holds one network")
    if headers:
        return headers[0]
    if option:
        return next((at for at, (_, line) in enumerate(lines) if _FIRST_CELL.match(line)), 0)
    return None


def _usual_headers(lines: list[_Line]) -> list[int]:
    """Unless it is BoolNet's own, a row of headings that are genes elsewhere is a rule."""
    alike = {
        at for at, (_, line) in enumerate(lines) if headings_in(line) or _HEADER.fullmatch(line)
    }
    rows = [re.findall(r"\w+", line) for at, (_, line) in enumerate(lines) if at not in alike]
    targets = {row[0] for row in rows if row}
    genes = {name for row in rows for name in row}
    found = []
    for at in sorted(alike):
        words = re.findall(r"\w+", lines[at][1])
        is_boolnets = words[0].lower() == "targets" and not at
        could_be_rule = words[0] not in targets and not genes.isdisjoint(words)
        if is_boolnets or not could_be_rule or not _is_rule(lines[at][1]):
            found.append(at)
    return found


def _refuse_rules_among_titles(lines: list[_Line]) -> None:
    for number, line in lines:
        if _is_rule(line):
            raise at_line(
                number, "this rule is above the header; if it is a title, start it with #"
            )


def _refuse_settings_among_titles(lines: list[_Line], genes: set[str]) -> None:
    for number, line in lines:
        refuse_setting(number, line, genes)
        sides = [set(re.findall(NAME, side)) for side in re.split(r"[:=]", line)]
        if any(side and side <= genes for side in sides):
            raise setting_or_title(number)


def _refuse_header_of_wiring(lines: list[_Line]) -> None:
    (number, first), *others = lines
    cells = re.split(r'["\s]*[,;\t]["\s]*', first[:1000])[:2]
    if heads_wiring(cells) or [cell.lower() for cell in cells] == ["source", "target"]:
        names = {name for _, line in others for name in re.findall(NAME, line)}
        if names and names.isdisjoint(cells):
            raise at_line(number, f"with the header {shown(first)}, this is {wiring.WIRING}")


def _refuse_wiring(lines: list[_Line]) -> None:
    """Say what lines that are no rules are, if they are arrows, or edges with signs."""
    rows = [(number, re.split(r'[\s,;"]+', line)) for number, line in lines]
    edges = [cells for _, cells in wiring.edges_in(rows) if cells[1].lower() != "not"]
    has_signs = any(not re.fullmatch(r"0?\.[0-9]+|[01](\.0*)?", cells[2]) for cells in edges)
    are_arrows = all(re.fullmatch(rf"{NAME}\s*-+[>|]\s*{NAME}", line) for _, line in lines)
    if are_arrows or (has_signs and len(edges) >= len(rows) - 1):
        raise at_line(lines[0][0], f"this is {wiring.WIRING}")


def _refuse_words_for_no_rule(rules: Rules) -> None:
    """People fill the cell of a gene that has no rule with a word, which would become a gene."""
    for target, reads in rules.reads.items():
        word = min(reads, default="")
        if len(reads) == 1 and word not in rules.lines and _NO_RULE.fullmatch(word):
            raise at_line(
                rules.lines[target],
                f"{shown(word)} could be a gene, or say that {shown(target)} has no rule; give "
                "whichever is an input itself as its rule",
            )


def _add_without_header(rules: Rules, lines: list[_Line], option: bool | None) -> None:
    try:
        _add(rules, _rows(lines))
    except InputError as error:
        _refuse_wiring(lines)
        first = lines[0][1]
        is_wordy = re.fullmatch(r'[\w\s,;"]+', first) and _FIRST_CELL.match(first)
        if option is None and is_wordy and lines[1:] and not rules.lines:
            raise InputError(f"{error}; if this line is a header, pass {PASS_HEADER}") from None
        raise


def _rows(lines: list[_Line]) -> Iterator[_Row]:
    """Split lines that hold a gene, a rule, and perhaps a probability."""
    is_spaced = sheets.is_spaced([line for _, line in lines])
    for number, line in lines:
        if is_spaced:
            line = line.replace(" ", ",", 1)
        separator = _NO_SEMICOLON.match(line) or _FIRST_CELL.match(line)
        if separator is None:
            hint = f"; {_INPUT_HINT}" if re.fullmatch(NAME, line) else ""
            raise at_line(number, f"expected 'target, rule' but found '{shown(line)}'{hint}")
        target, rule = separator[1], line[separator.end() :]
        if separator[2] == ";" or ("," not in rule and re.search(r"\w\(.*;", rule)):
            rule = rule.replace(";", ",")
        *cells, last = re.split(r"[,\t]", rule)
        chance = last.strip(PADDING)
        if "".join(cells).strip(PADDING) and _PROBABILITY.fullmatch(chance[:30]):
            rule = rule[: -len(last) - 1]
        else:
            chance = "1"
        yield number, target.strip(PADDING), rule.strip(PADDING), chance


def _add(rules: Rules, rows: Iterable[_Row]) -> None:
    """Add the rules. A probability is refused last, since a repeated target says more."""
    doubtful = None
    for number, target, rule, chance in rows:
        if not rule:
            raise at_line(number, f"the rule of {shown(target)} is empty; {_INPUT_HINT}")
        restated = assignments.assignment_in(rule) if "=" in rule else None
        if restated and restated.target == target:  # As in "A, A* = B".
            rule = restated.rule
        rules.add(target, as_logic(rule, number), number)
        if not _PROBABILITY.fullmatch(chance) or len(chance) > 30 or Decimal(chance) != 1:
            doubtful = f"line {number}: the probability {shown(chance)} makes the network"
    if doubtful:
        raise InputError(f"{doubtful} probabilistic")


def _is_rule(line: str) -> bool:
    try:
        _add(Rules(_DIALECT), _rows([(0, line)]))
    except InputError:
        return False
    return True


def write(network: Network, stream: BinaryIO) -> None:
    """Write a rule for every gene. Few tools read a count or a sum, so short ones are expanded."""
    circuit = WithoutXor()
    names, gates, notes = spelled_in(network, circuit, ".bnet", ".")
    texts, counting, adding = [], [], []
    for name, gate in zip(names, gates, strict=True):
        spelled, top = plain_if_short(circuit, gate, _SHORT_RULE)
        texts.append(infix(spelled, top, lambda gene, _: names[gene]))
        kinds = {spelled.gates[number].operator for number in counting_gates(spelled, top)}
        if "sum" in kinds:
            adding.append(name)
        elif kinds:
            counting.append(name)
    remark_on(adding, "only dynalg reads a sum, which is too long to write out in the rule of")
    remark_on(counting, "only BoolNet reads sumgt, which is too long to write out in the rule of")
    odd = [name for name in names if re.search(r"\W", name)]
    remark_on(odd, "AEON, bioLQM and BoolNet will refuse the name of")
    plain_names = [name for name in names if name not in odd]
    remark_on([*filter(is_refused_by_boolnet, plain_names)], "BoolNet will refuse the name of")
    remark_on([x for x in plain_names if not x.isascii()], "bioLQM will refuse the name of")
    rules = [f"{name}, {text}" for name, text in zip(names, texts, strict=True)]
    # Brackets tell a gene named "targets" from the header.
    rules = [f"{rule.replace(', ', ', (', 1)})" if headings_in(rule) else rule for rule in rules]
    stream.write("\n".join(["targets, factors", *rules, *notes, ""]).encode())
