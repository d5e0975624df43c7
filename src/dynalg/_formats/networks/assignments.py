"""Rules as assignments, in the spellings of BooleanNet, Cell Collective, bioLQM and many papers."""

import re
from typing import NamedTuple

from dynalg._formats.networks.polynomials import as_logic
from dynalg._formats.networks.rule_warnings import rule_warnings
from dynalg._formats.source import Source
from dynalg._networks.model.grammar import QUOTING, Rules
from dynalg._networks.network import Network, from_model
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown

_DIALECT = QUOTING._replace(random="Random")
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


def is_rule(found: Assignment) -> bool:
    """Tell whether a line, on its own, is a whole rule."""
    try:
        Rules(QUOTING).add(found.target, as_logic(found.rule, 0), 0)
    except InputError:
        return False
    return not found.target.isdigit()


def _is_title(line: str, found: Assignment | None, last: Assignment | None) -> bool:
    """A line such as ``Model: toy`` is a title too, above rules that have another sign."""
    is_other = found is None or (found.sign == ":" and last is not None and last.sign != ":")
    return is_other and not re.search(r"[=&|!]|<-|\b(AND|OR|NOT)\b", line)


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
    """Read a network. Where any line has ``*=``, a plain ``=`` only makes its genes known."""
    lines = [
        (n, bare, assignment_in(bare))
        for n, line in source.lines()
        if (bare := without_comment(line))
    ]
    while len(lines) > 1 and _is_title(*lines[0][1:], lines[-1][2]):
        source.remark(f"line {lines.pop(0)[0]} was skipped as a title")
    _refuse_reactions([(number, line) for number, line, _ in lines])
    stated = [found for _, _, found in lines if found]
    starred = {found.target for found in stated if found.mark == "*"}
    has_initial_values &= all(_INITIAL.fullmatch(f.rule.rpartition("=")[2].strip()) for f in stated)
    rules, words = Rules(_DIALECT), [w for w in _WORDS if all(f.target != w for f in stated)]
    for number, line, found in lines:
        if found is None:
            raise at_line(
                number,
                "expected a rule such as 'A = B AND NOT C', on one line and with no space in a "
                f"name, but found '{shown(line)}'",
            )
        if found.mark or found.sign != "=" or not (starred or has_initial_values):
            if found.sign == "<-" and re.search(r":[0-9]+(?![\w.])", line):
                raise at_line(number, "this rule has several levels; save the model as SBML-qual")
            rules.add(found.target, as_logic(found.rule, number), number)
            for word in filter(rules.__contains__, words):
                raise at_line(number, f"expected a gene but found '{word}', or nothing after it")
            continue
        *names, value = [found.target, *map(str.strip, found.rule.split("="))]
        for name in names:
            rules.declare(name, number)
        if not _INITIAL.fullmatch(value):
            Rules(QUOTING).add(found.target, value, number)
            if not starred.issuperset(names):
                source.remark(
                    f"line {number} has no *=, so it only gives an initial value, and "
                    f"{shown(found.target)} is an input"
                )
    for warning in rule_warnings(rules):
        source.remark(warning)
    return from_model(rules.model())
