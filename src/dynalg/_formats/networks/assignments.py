"""Rules as assignments, in the spellings of BooleanNet, Cell Collective, bioLQM and many papers."""

import re
from typing import NamedTuple

from dynalg._formats.networks.headings import heads_genes, heads_rules, refuse_setting
from dynalg._formats.networks.initial_values import InitialValues
from dynalg._formats.networks.polynomials import as_logic
from dynalg._formats.networks.rule_warnings import check_inputs, refuse_possible_header
from dynalg._formats.source import Source
from dynalg._networks.model.false_names import is_level, level_refused
from dynalg._networks.model.grammar import BRACKETS, NAME, QUOTING, Rules
from dynalg._networks.network import Network, from_model
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown

_DIALECT = QUOTING._replace(random="Random", brackets=BRACKETS)
# A rank orders asynchronous updates, and means nothing when all genes change at once.
_RANK = r"(?:\d+\s*+:\s*+(?=[^=]*=))?"
_NEXT = r"\*|'|\(\s*+t\s*+\+\s*+1\s*+\)"
_ASSIGNED = re.compile(rf"{_RANK}({QUOTING.name}?)\s*+({_NEXT})?\s*+(:?=(?![=>])|<-(?![->])|←)(.*)")
_AFTER_COLON = re.compile(rf"({QUOTING.name}?)()\s*+(:)(\s.*|[^:]*)")
_JOINED = r"[!\w][^=<&|~()]*+"
_REACTION = re.compile(rf"{_JOINED}=\s*+[^\s+=<&|~()!]+\+?")
_CLAUSE = re.compile(rf"[^\s<=]+\s*<-\s*{_JOINED}")
_NOW = re.compile(r"(?<=[\w.])\s*+\(\s*+t\s*+\)")
_INITIAL = re.compile(r"(?i)true|false|random|[01]|\([\d\s.,]+\)")
_WORDS = ("and", "or", "not", "AND", "OR", "NOT", "And", "Or", "Not")  # No input has such a name.


class Assignment(NamedTuple):
    """A line's parts. `mark` is the star, or the like, that says that the value is the next one."""

    target: str
    mark: str
    sign: str
    rule: str


def without_comment(line: str) -> str:
    """Also drop what a spreadsheet or a programmer puts at a line's end."""
    return re.split(r"#|//", line)[0].strip().rstrip(";, \t")


def assignment_in(line: str) -> Assignment | None:
    """Split a line that has no comment."""
    found = _ASSIGNED.fullmatch(line) or _AFTER_COLON.fullmatch(line)
    if found is None:
        return None
    rule = _NOW.sub("", found[4]) if "(" in (found[2] or "") else found[4]
    return Assignment(found[1], found[2] or "", found[3], rule.strip())


def is_logic(text: str, target: str = "gene") -> bool:
    """Tell whether a text could be a gene's rule."""
    try:
        Rules(_DIALECT._replace(random=None)).add(target, as_logic(text, 0), 0)
    except InputError:
        return False
    return True


def is_rule(found: Assignment) -> bool:
    """Tell whether a line, on its own, is a whole rule."""
    return not found.target.isdigit() and is_logic(found.rule, found.target)


_Line = tuple[int, str, Assignment | None]


def _without_titles(lines: list[_Line], source: Source) -> list[_Line]:
    """Drop the first lines while they can be no rule of this network, whole or damaged."""
    stated = [found for _, _, found in lines if found]
    if not stated:
        return lines
    sign = stated[-1].sign
    ruled = {found.target for found in stated if found.sign == sign}
    genes = ruled | {x for f in stated if f.sign == sign for x in re.findall(NAME, f.rule)}
    for at, (number, line, found) in enumerate(lines[:-1]):
        words = re.findall(NAME, line.replace(":", " "))
        if found is None:
            is_title = not words or words[0] in ruled or words[0] not in genes
        elif found.sign == ":" != sign:  # Such as "Model: toy", above rules with another sign.
            is_title = not is_rule(found) or genes.isdisjoint(words)
        else:
            is_title = False
        if is_title or (found and found.sign == ":" != sign):
            refuse_setting(number, line, genes)
        if not is_title or re.search(r"[=&|!]|<-|\b(AND|OR|NOT)\b", line):
            return lines[at:]
        source.remark(f"line {number} was skipped as a title")
    return lines[-1:]


def _is_header(lines: list[_Line], header: bool | None) -> bool:
    """Tell whether the first line is one such as ``Gene = Rule``."""
    found = lines[0][2]
    if header is not None or found is None:
        return bool(header)
    if not heads_genes(found.target) or not heads_rules(found.rule):
        return False
    others = {
        name for _, line, _ in lines[1:] for name in re.findall(NAME, line.replace(": ", " "))
    }
    return others.isdisjoint([found.target, found.rule])


def _refuse_reactions(lines: list[tuple[int, str]]) -> None:
    """In ``A+!B=C`` and ``C<-A+!B``, a plus is "and", and the first has its target on the right."""
    for pattern, kind in ((_REACTION, "reaction"), (_CLAUSE, "clause")):
        if all(pattern.fullmatch(line) for _, line in lines):
            sides = [re.split(r"\s*(?:=|<-)\s*", line) for _, line in lines]
            genes = {left for left, *_ in sides} & {right for *_, right in sides}  # As Na+K may be.
            for (number, line), pair in zip(lines, sides, strict=True):
                if any(re.search(r"\w\s*\+\s*[!\w]", x) for x in {*pair} - genes) or line[0] == "!":
                    raise at_line(
                        number,
                        f"{shown(line)} is a {kind}, and lists of those are not read; give each "
                        "gene one rule, as in 'C = A & !B | D'",
                    )


def read_booleannet(source: Source) -> Network:
    """Read as `read` does, except that a file may hold nothing but initial values."""
    return read(source, True)


def read(source: Source, has_initial_values: bool = False) -> Network:
    """Read a network. Where any line has ``*=``, a plain ``=`` gives an initial value."""
    lines = [
        (n, bare, assignment_in(bare))
        for n, line in source.lines()
        if (bare := without_comment(line))
    ]
    lines = _without_titles(lines, source)
    header = source.option("header")
    if lines and _is_header(lines, header):
        lines, header = lines[1:], True
    _refuse_reactions([(number, line) for number, line, _ in lines])
    stated = [found for _, _, found in lines if found]
    starred = {found.target for found in stated if found.mark == "*"}
    has_initial_values &= all(_INITIAL.fullmatch(f.rule.rpartition("=")[2].strip()) for f in stated)
    rules, words = Rules(_DIALECT), [w for w in _WORDS if all(f.target != w for f in stated)]
    initial = InitialValues()
    for number, line, found in lines:
        if found is None:
            raise at_line(
                number,
                "expected a rule such as 'A = B AND NOT C', on one line and with no space in a "
                f"name, but found '{shown(line)}'",
            )
        if found.sign == "<-" and is_level(found.target, (), False):  # Whatever else has a rule.
            raise level_refused(number, found.target)
        if found.mark or found.sign != "=" or not (starred or has_initial_values):
            rules.add(found.target, as_logic(found.rule, number), number)
            for word in filter(rules.__contains__, words):
                raise at_line(number, f"expected a gene but found '{word}', or nothing after it")
            continue
        *names, value = [found.target, *map(str.strip, found.rule.split("="))]
        for name in names:
            rules.declare(name, number)
        initial.assign(names, value, number)
        if not _INITIAL.fullmatch(value) and not starred.issuperset(names):
            source.remark(
                f"line {number} has no *=, so it only gives an initial value, and "
                f"{shown(found.target)} is an input"
            )
    model = rules.model()
    check_inputs(rules, source)
    is_plain = bool(rules.lines) and not any(found.mark for found in stated)
    if header is None and is_plain and re.fullmatch(NAME, stated[0].rule):
        refuse_possible_header(rules, lines[0][1])
    return from_model(model._replace(start=initial.start()))
