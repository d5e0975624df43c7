"""BoolNet's .bnet files."""

import re
from decimal import Decimal
from typing import BinaryIO

from dynalg._formats.networks import assignments
from dynalg._formats.networks.boolean import (
    is_refused_by_boolnet,
    remark_on,
    spelled_in,
    with_notes,
)
from dynalg._formats.networks.polynomials import as_logic
from dynalg._formats.networks.rule_warnings import rule_warnings
from dynalg._formats.source import Source
from dynalg._networks.model.circuit import Circuit
from dynalg._networks.model.grammar import COMMON, NAME, Rules
from dynalg._networks.model.spelling import WithoutVotes, WithoutXor, infix, length_of
from dynalg._networks.network import Network
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown

# A spreadsheet may change the separator, quote the cells, and add empty ones.
_FIRST_CELL = re.compile(r"([^,;\t]*)([,;\t])")
_NO_SEMICOLON = re.compile(rf'("?{NAME}["\s]*?)([,\t])')  # One may then stand in a name.
_PADDING = ' \t,;"'
_HEADER = re.compile(r'(?i)targets?["\s]*+[,;\t]?["\s]*+(factors?|functions?)(\W+probabilities)?')
_PROBABILITY = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_FEW_VOTERS, _SHORT_RULE = 64, 2000  # A count is written out up to these, the second in gates.


def read(source: Source) -> Network:
    """Read a network."""
    if _holds_assignments(source.head):
        return assignments.read(source)
    everything = list(source.lines())
    lines = [(n, bare) for n, line in everything if (bare := line.split("#")[0].strip(_PADDING))]
    headers = _headers(lines, source)
    if len(headers) > 1:
        raise at_line(lines[headers[1]][0], "a second header; a file holds one network")
    start = headers[0] + 1 if headers else 0
    rules = Rules(COMMON)
    doubtful = None
    for number, line in lines[start:]:
        doubtful = _add(rules, number, line) or doubtful
    if doubtful:
        raise doubtful
    for number, line in lines[: max(start - 1, 0)]:
        if (genes := _mentions(number, line)) & rules.names:
            raise at_line(
                number, "this rule is above the header; if it is a title, start it with #"
            )
        if genes:
            source.remark(f"line {number} is above the header, so it was skipped as a title")
    for warning in rule_warnings(rules, bool(headers)):
        source.remark(warning)
    return with_notes(rules.model(), everything)


def _holds_assignments(text: str) -> bool:
    lines = list(filter(None, map(assignments.without_comment, text.split("\n"))))[:20]
    return bool(lines) and all(
        "," not in line and assignments.assignment_in(line) for line in lines
    )


def _headers(lines: list[tuple[int, str]], source: Source) -> list[int]:
    """Find the headers. Unless it is BoolNet's own, one whose first word is a gene is a rule."""
    found: list[int] = []
    for at, (number, line) in enumerate(lines):
        if _HEADER.fullmatch(line):
            target, *others = re.findall(r"\w+", line)
            is_usual = target.lower() == "targets" and not at
            near = [other for _, other in lines[:at] + lines[at + 1 :] if target in other]
            uses = [
                re.findall(COMMON.name, other) for other in near if not _HEADER.fullmatch(other)
            ]
            is_gene = any(target in use[1:] for use in uses) and all(
                use[0] != target for use in uses
            )
            is_second = bool(found) and not target.lower().endswith("s")
            if is_usual or len(others) != 1 or not (is_gene or is_second):
                found.append(at)
            elif not found:
                source.remark(f"line {number} is read as the rule of {target}, not as a header")
    return found


def _add(rules: Rules, number: int, line: str) -> InputError | None:
    """Add a line's rule. A probability's error is returned, since a repeated target says more."""
    if not (separator := _NO_SEMICOLON.match(line) or _FIRST_CELL.match(line)):
        raise at_line(number, f"expected 'target, rule' but found '{shown(line)}'")
    target, rule = separator[1], line[separator.end() :]
    if separator[2] == ";" or ("," not in rule and re.search(r"\w\(.*;", rule)):
        rule = rule.replace(";", ",")
    *cells, last = re.split(r"[,\t]", rule)
    chance = last.strip(_PADDING)
    if "".join(cells).strip(_PADDING) and _PROBABILITY.fullmatch(chance[:30]):
        rule = rule[: -len(last) - 1]
    else:
        chance = "1"
    rules.add(target.strip(_PADDING), as_logic(rule.strip(_PADDING), number), number)
    if Decimal(chance[:30]) == 1 and len(chance) <= 30:
        return None
    return at_line(number, f"the probability {shown(chance)} makes the network probabilistic")


def _mentions(number: int, line: str) -> set[str]:
    """Return the genes in a line, if it is a rule."""
    alone = Rules(COMMON)
    try:
        _add(alone, number, line)
    except InputError:
        return set()
    return alone.names


def write(network: Network, stream: BinaryIO) -> None:
    """Write a rule for every gene. Only BoolNet reads a count, so a short one is written out."""
    circuit = WithoutXor()
    names, gates, notes = spelled_in(network, circuit, ".bnet", ".")
    texts, counting = [], []
    for name, gate in zip(names, gates, strict=True):
        votes = [circuit.inputs(n) for n in circuit.cone([gate]) if circuit.gates[n][0] == "vote"]
        spelled: tuple[Circuit, int] = circuit, gate
        if votes and max(map(len, votes)) <= _FEW_VOTERS:
            (expanded,) = (plain := WithoutVotes()).copy(circuit, [gate])
            if length_of(plain, expanded) <= _SHORT_RULE:
                spelled, votes = (plain, expanded), []
        texts.append(infix(*spelled, lambda gene, _: names[gene]))
        counting += [name] * bool(votes)
    remark_on(counting, "only BoolNet reads sumgt, which is too long to write out in the rule of")
    odd = [name for name in names if re.search(r"\W", name)]
    remark_on(odd, "AEON, bioLQM and BoolNet will refuse the name of")
    plain_names = [name for name in names if name not in odd]
    remark_on([*filter(is_refused_by_boolnet, plain_names)], "BoolNet will refuse the name of")
    remark_on([x for x in plain_names if not x.isascii()], "bioLQM will refuse the name of")
    rules = [f"{name}, {text}" for name, text in zip(names, texts, strict=True)]
    # Brackets tell a gene named "targets" from the header.
    rules = [
        f"{rule.replace(', ', ', (', 1)})" if _HEADER.fullmatch(rule) else rule for rule in rules
    ]
    stream.write("\n".join(["targets, factors", *rules, *notes, ""]).encode())
