"""The usual headings of a sheet of rules, such as ``Gene`` and ``Boolean function``."""

import re

_GENE = {"target", "gene", "node", "variable", "var", "component", "specie", "protein", "element"}
_GENE |= {"name", "symbol", "id", "molecule", "entity"}
_RULE = {"factor", "function", "rule", "formula", "formulae", "expression", "equation", "logic"}
_RULE |= {"update", "condition"}
_QUALIFIERS = {"boolean", "bool", "logical", "regulatory", "regulation", "regulated", "transition"}
_QUALIFIERS |= {"transfer", "activation", "updating", "next", "state", "network", "model", "of"}
_QUALIFIERS |= {"the", "for", "s"}


def _words(heading: str) -> set[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:100]).lower()
    words = set(re.findall(r"[^\W_]+|[!&|~]|^\(", spaced)) - _QUALIFIERS
    return {word.removesuffix("s") for word in words}


def heads_genes(heading: str) -> bool:
    """Tell whether a cell is a usual heading for the genes."""
    words = _words(heading)
    return bool(words) and words <= _GENE


def heads_rules(heading: str) -> bool:
    """Tell whether a cell is a usual heading for their rules."""
    words = _words(heading)
    return bool(words & _RULE) and words <= _RULE | _GENE


def headings_in(line: str) -> list[str]:
    """Return a line's cells if they head a sheet of rules, and otherwise none."""
    line = line[:2000]
    cells = re.split(r"[,;\t]", line) if re.search(r"[,;\t]", line) else line.split(None, 1)
    cells = [cell.strip(' "') for cell in cells]
    if any(map(heads_rules, cells)) and any(map(heads_genes, cells)):
        return cells
    return []
