"""Any name can be an input, so some slips in a file of rules would still give a network."""

import re

from dynalg._formats.source import Source
from dynalg._formats.tables.headers import PASS_HEADER, PASS_NO_HEADER
from dynalg._networks.model.grammar import Rules
from dynalg._runtime.messages import at_line, shown

_DASHES = dict.fromkeys([*range(0x2010, 0x2014), 0x2212], "-")
_NEXT = re.compile(r"(?i)(?:next|new|f|y(?=_?[0-9]))_?(.+)|(.+?)[_.]?(?:next|new|prime|t\+?1|\+)")


def _folded(name: str) -> str:
    return name.translate(_DASHES).casefold()


def refuse_possible_header(rules: Rules, text: str) -> None:
    """Refuse a first line that is only words, none of which any other line has."""
    (first, reads), *others = rules.reads.items()
    elsewhere = {name for target, some in others for name in (target, *some)}
    is_apart = bool(reads) and first not in reads and elsewhere.isdisjoint({first, *reads})
    is_wordy = re.search(r"[^\W\d]{3}", text) and not re.search(r"[!~&|*(<>\[]", text)
    if others and is_apart and is_wordy:
        raise at_line(
            rules.lines[first],
            f"{shown(text)} could be a header or a rule; pass {PASS_HEADER} or {PASS_NO_HEADER}",
        )


def check_inputs(rules: Rules, source: Source) -> None:
    """Refuse rules that call a gene by two names, and remark on inputs that look like slips."""
    inputs = rules.names - set(rules.lines)
    unread = set(rules.lines).difference(*rules.reads.values())
    is_apart = len(unread) == len(rules.lines)
    _refuse_next_values(rules, unread, is_apart)
    if is_apart and len(rules.reads) > 1 and all(rules.reads.values()):
        raise at_line(
            min(rules.lines.values()),
            "no gene that has a rule is named in a rule, so the left sides may be other names for "
            "the next values; start each rule with its gene's own name or, if the genes on the "
            f"right are all inputs, give {shown(min(inputs))} itself as its rule",
        )
    ruled = {_folded(name): name for name in rules.lines}
    for name in sorted(inputs):
        if other := ruled.get(_folded(name)):
            source.remark(f"{shown(name)} is read as an input, apart from the gene {shown(other)}")


def _refuse_next_values(rules: Rules, unread: set[str], is_apart: bool) -> None:
    inputs = rules.names - set(rules.lines)
    pairs = []
    for target in rules.lines:
        if target in unread and (found := _NEXT.fullmatch(target[:200])):
            stem = found[1] or found[2]
            spellings = (stem, f"{stem}_t", f"x{stem}", f"x_{stem}", f"X{stem}")
            if gene := next((name for name in spellings if name in inputs), None):
                pairs.append((target, gene, bool(found[2])))
    for target, gene, has_suffix in pairs:
        if not (has_suffix or is_apart or len(pairs) > 1):
            continue  # One prefix may be chance, as in FGF beside GF.
        kind = ""
        if re.fullmatch(r"[fF]_?[0-9]+", target):
            kind = ", as in polynomials over a finite field, which are not read"
        raise at_line(
            rules.lines[target],
            f"{shown(target)} seems to be the next value of {shown(gene)}{kind}; a Boolean rule "
            f"starts with its gene's own name, so write {shown(gene)} there or, if they are two "
            f"genes, give {shown(gene)} a rule too",
        )
