"""Rules as BoolForge writes them by default: sums of products of x and (1 - x)."""

import re
from itertools import combinations

from dynalg._networks.model.grammar import NAME
from dynalg._runtime.messages import at_line
from dynalg._runtime.watch import checkpoint

_MARK = re.compile(r"\*|\(\s*1\s+-\s|\s\+\s")
_FACTOR = re.compile(rf"\(\s*1\s*-\s*({NAME})\s*\)|({NAME})")
_ARITHMETIC = re.compile(r"[\w\s()]*+(?:[-+*^][\w\s()]*+)++")


def is_arithmetic(rule: str) -> bool:
    """Tell whether a text is written as a polynomial is."""
    has_operator = re.search(r"[\w)]\s*+[+*^]\s*+[\w(]", rule)
    return bool(has_operator and _ARITHMETIC.fullmatch(rule)) and not re.search(r"\w\s++\w", rule)


def as_logic(rule: str, line: int) -> str:
    """Spell such a sum with "and", "or" and "not". Any other rule comes back as it is."""
    rule = re.sub(rf"^1 - ({NAME})$", r"(1 - \1)", rule)
    if not _MARK.search(rule):
        return rule
    terms = []
    for term in re.split(r"\s\+\s" if re.search(r" [+*] ", rule) else r"\+", rule):
        checkpoint()
        factors = [_FACTOR.fullmatch(text.strip()) for text in term.split("*")]
        if not all(x and not re.fullmatch(r"[2-9]|[0-9]{2,}", x[0]) for x in factors):
            return rule
        terms.append([(x[1] or x[2], bool(x[1])) for x in factors if x])
    # Distinct products of the same genes never hold together, and BoolForge writes only those.
    products = list(map(frozenset, terms))
    genes = {frozenset(name for name, _ in term) for term in terms}
    for a, b in (
        combinations(products, 2) if len(genes) > 1 or len({*products}) < len(terms) else ()
    ):
        checkpoint()
        if not any((name, not negated) in b for name, negated in a):
            raise at_line(
                line,
                "two terms of this sum can both be 1, so it is a polynomial, and those are not "
                "read; write the rule with !, & and |",
            )
    return " | ".join([" & ".join(["!" * negated + x for x, negated in term]) for term in terms])
