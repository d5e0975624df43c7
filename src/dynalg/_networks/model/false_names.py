"""Any name with no rule is an input, so logic that is written without spaces would pass for one."""

import re
from collections.abc import Container

_SIGNS = re.compile(r"[-+./;\u2010-\u2013\u2212]")
_WORDS = re.compile(r"_?(?:and|or|AND|OR)_?")
_NEGATION = re.compile(r"(?i)^(?:not[_.-]?|1[-\u2010-\u2013\u2212])")


def why_no_name(name: str, genes: Container[str]) -> str | None:
    """Say what a name with no rule seems to be instead, if anything.

    >>> [bool(why_no_name(name, {"B", "Erk1"})) for name in ("B+1", "notB", "NF-kB", "Erk1/2")]
    [True, True, False, False]
    """

    def is_gene(piece: str) -> bool:
        return piece != name and piece in genes

    def is_literal(piece: str) -> bool:
        return is_gene(piece) or is_gene(_NEGATION.sub("", piece))

    if name.lower() in ("on", "off"):
        return "looks like a constant; for one, write 1 or 0"
    if re.search(r"\w\+\w", name) and any(map(is_gene, [*_SIGNS.split(name), *name.split("+")])):
        return (
            "is spelled from other genes, as a sum or a polynomial is; those are not read, so "
            "write the rule with !, & and |"
        )
    if any(
        all(map(is_literal, pieces)) for pieces in ([name], _SIGNS.split(name), _WORDS.split(name))
    ):
        return "is spelled from other genes; if it is logic, write it with !, & and |"
    return None
