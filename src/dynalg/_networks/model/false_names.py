"""Any name with no rule is an input, so logic that is written without spaces would pass for one."""

import re
from collections.abc import Container

from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown

_SIGNS = re.compile(r"[-+./;\u2010-\u2013\u2212]")
_WORDS = [re.compile(rf"_?(?:{words}|{words.upper()})_?") for words in ("and|or", "xor|nand|nor")]
_INDEXED = re.compile(r"[vxyzVXYZ]_?[0-9]+")  # With other letters, p50p65 and H3H4 are complexes.
_NUMBER = re.compile(r"[0-9.]+([eE][-+]?[0-9]+|/[0-9]+)")
_NEGATION = re.compile(r"(?i)^(?:not[_.-]?|1[-\u2010-\u2013\u2212])")


def is_level(name: str, genes: Container[str], has_rule: bool) -> bool:
    """Tell a gene and a level, as bioLQM's ``A:2`` is, from a name such as ``C18:1``."""
    found = re.fullmatch(r"(.+):[1-9]", name)
    return found is not None and (found[1] in genes or not has_rule)


def level_refused(line: int, name: str) -> InputError:
    """Return the error for such a level."""
    return at_line(
        line,
        f"{shown(name)} is a level of a gene, and rules with several levels are not read; save the "
        "model as SBML-qual or, if this is a name, drop its colon",
    )


def why_no_name(name: str, genes: Container[str], is_in_sum: bool = False) -> str | None:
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
    if is_gene(name.strip("./:")):
        return "is a gene's name with a stray mark; remove the mark"
    factors = _INDEXED.findall(name)
    is_product = "".join(factors) == name and any(map(is_gene, factors))
    has_gene = any(map(is_gene, [*_SIGNS.split(name), *name.split("+")]))
    is_sum = re.search(r"\w\+\w" if has_gene else r"\w\+[^\W_]", name)  # K+_efflux is an ion's.
    if is_in_sum and _NUMBER.fullmatch(name):
        return "looks like a number; write it as a plain decimal"
    if is_in_sum and (is_sum or has_gene or is_gene(name.lstrip("0123456789."))):
        return "looks like part of the sum; write that as in 2*a + b - 1, with spaces round + and -"
    if is_sum or is_product:
        return (
            "is spelled from other genes, as a sum or a polynomial is; write the rule with !, & "
            "and |, or compare a sum with a number, as in a + b > 1"
        )
    splits = [[name], _SIGNS.split(name), *[words.split(name) for words in _WORDS]]
    if any(all(map(is_literal, pieces)) for pieces in splits):
        return "is spelled from other genes; if it is logic, write it with !, & and |"
    return None
