"""Any name can be an input, so some slips in a file of rules still give a network."""

import re
from collections.abc import Iterator

from dynalg._networks.model.grammar import Rules
from dynalg._runtime.messages import shown

_DASHES = dict.fromkeys([*range(0x2010, 0x2014), 0x2212], "-")


def _folded(name: str) -> str:
    return name.translate(_DASHES).casefold()


def rule_warnings(rules: Rules, has_header: bool = False) -> Iterator[str]:
    """Yield a remark on each thing that looks like such a slip."""
    ruled = {_folded(name): name for name in rules.lines}
    for name in sorted(rules.names - set(rules.lines)):
        pieces = re.split(r"[+.;]|^1-|^NOT_?", name.translate(_DASHES))
        if "+" in name and all(piece in rules for piece in pieces):
            yield f"{shown(name)} is read as one input's name; for 'or', write |"
        elif name.lower() in ("on", "off") or (
            len(pieces) > 1 and set(pieces) - {""} <= set(rules.lines)
        ):
            yield f"{shown(name)} is read as an input's name, and not as logic"
        elif other := ruled.get(_folded(name)):
            yield f"{shown(name)} is read as an input, apart from the gene {shown(other)}"
    if len(rules.reads) < 2:
        return
    (first, reads), *others = rules.reads.items()
    elsewhere = {name for target, some in others for name in (target, *some)}
    if (
        not has_header
        and len(reads) == 1
        and first not in reads
        and elsewhere.isdisjoint({first, *reads})
    ):
        yield f"line {rules.lines[first]} is read as a rule; put # before a title"
    elif all(some and some.isdisjoint(rules.lines) for some in rules.reads.values()):
        yield "no gene that has a rule is named in a rule; a rule starts with its gene's own name"
