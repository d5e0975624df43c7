"""Forests between angle brackets, in a text that is linear in their distinct subtrees."""

import re
from collections import Counter
from collections.abc import Sequence

from dynalg._kernels.brackets import DEEPEST, LONGEST, LONGEST_REPEATED
from dynalg._runtime.digits import to_digits
from dynalg._runtime.watch import checkpoint
from dynalg._trees.listing import ChildCounts

_NAME = re.compile(r"u([0-9]+)")


def multiple(copies: int, text: str) -> str:
    """Write a number of copies before a term."""
    return text if copies == 1 else to_digits(copies) + text


def bracketed(rows: Sequence[ChildCounts], roots: Sequence[int], latex: bool) -> str:
    """Write the children of each root, and then the definitions. Row 0 is the leaf."""
    uses = Counter([child for row in rows for child, _ in row])
    places = Counter(roots)
    definitions: list[str] = []
    trees, depths, forests = [""], [0], {0: "0"}

    def named(text: str) -> str:
        definitions.append(f"u{len(definitions) + 1}={text}")
        return f"u{len(definitions)}"

    for number, row in enumerate(rows[1:], 1):
        checkpoint()
        terms = [multiple(n, trees[child]) if child else to_digits(n) for child, n in reversed(row)]
        text, depth = "+".join(terms), 1 + max([depths[child] for child, _ in row], default=0)
        if places[number]:
            if places[number] + uses[number] > 1 and len(text) > LONGEST_REPEATED:
                text, depth = named(text), 1
            forests[number] = text
        text = f"<{text}>"
        most = LONGEST_REPEATED if uses[number] > 1 else LONGEST
        if uses[number] and (len(text) > most or depth >= DEEPEST):
            text, depth = named(text), 0
        trees.append(text)
        depths.append(depth)
    text = f"<{'; '.join([','.join(map(forests.__getitem__, roots)), *definitions])}>"
    return in_latex(text) if latex else text


def in_latex(text: str) -> str:
    """Rewrite a text in angle brackets."""
    text = _NAME.sub(r"u_{\1}", text)
    return text.replace("<", r"\langle ").replace(">", r"\rangle")
