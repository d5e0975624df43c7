"""Any name can be an input, so some slips in a file of rules would still give a network."""

import re

from dynalg._formats.source import Source
from dynalg._formats.tables.headers import PASS_HEADER, PASS_NO_HEADER
from dynalg._networks.model.grammar import Rules
from dynalg._runtime.messages import at_line, shown

_DASHES = dict.fromkeys([*range(0x2010, 0x2014), 0x2212], "-")
_NEXT = re.compile(r"(?i)(?:next|new|f)_?(.+)|(.+?)[_.]?(?:next|new|prime|t\+?1)")


def _folded(name: str) -> str:
    return name.translate(_DASHES).casefold()


def refuse_possible_header(rules: Rules, text: str) -> None:
    """Refuse a first line that is only words, none of which any other line has."""
    (first, reads), *others = rules.reads.items()
    elsewhere = {name for target, some in others for name in (target, *some)}
    is_apart = bool(reads) and first not in reads and elsewhere.isdisjoint({first, *reads})
    is_wordy = re.search(r"[^\W\d]{3}", text) and not re.search(r"[!~&|*(]", text)
    if others and is_apart and is_wordy:
        raise at_line(
            rules.lines[first],
            f"{shown(text)} could be a header or a rule; pass {PASS_HEADER} or {PASS_NO_HEADER}",
        )


def check_inputs(rules: Rules, source: Source) -> None:
    """Refuse rules that call a gene by two names, and remark on inputs that look like slips."""
    inputs = rules.names - set(rules.lines)
    if all(some <= inputs for some in rules.reads.values()):
        for target, line in rules.lines.items():
            _refuse_next_value(target, line, inputs)
        if len(rules.reads) > 1 and all(rules.reads.values()):
            source.remark(
                "no gene that has a rule is named in a rule; a rule starts with its gene's own name"
            )
    ruled = {_folded(name): name for name in rules.lines}
    for name in sorted(inputs):
        if other := ruled.get(_folded(name)):
            source.remark(f"{shown(name)} is read as an input, apart from the gene {shown(other)}")


def _refuse_next_value(target: str, line: int, inputs: set[str]) -> None:
    found = _NEXT.fullmatch(target[:200])
    if found is None:
        return
    stem = found[1] or found[2]
    for gene in (stem, f"{stem}_t", f"x{stem}", f"x_{stem}", f"X{stem}"):
        if gene not in inputs:
            continue
        kind = ""
        if stem.isdigit():
            kind = ", as in polynomials over a finite field, which are not read"
        raise at_line(
            line,
            f"{shown(target)} seems to be the next value of {shown(gene)}{kind}; a Boolean rule "
            f"starts with its gene's own name, so write {shown(gene)} there or, if they are two "
            f"genes, give {shown(gene)} a rule too",
        )
