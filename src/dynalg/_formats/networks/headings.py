"""The usual headings of a sheet of rules, such as ``Gene`` and ``Boolean function``."""

import re
from collections.abc import Set

from dynalg._networks.model.grammar import NAME
from dynalg._runtime.messages import at_line

_GENE = {"target", "gene", "node", "variable", "var", "component", "specie", "protein", "element"}
_GENE |= {"name", "symbol", "id", "molecule", "entity"}
_RULE = {"factor", "function", "rule", "formula", "formulae", "expression", "equation", "logic"}
_RULE |= {"update", "condition"}
_QUALIFIERS = {"boolean", "bool", "logical", "regulatory", "regulation", "regulated", "transition"}
_QUALIFIERS |= {"transfer", "activation", "updating", "next", "state", "network", "model", "of"}
_QUALIFIERS |= {"the", "for", "s"}
_SIGNED = re.compile(r"(?i)(activator|inhibitor|repressor)s?|inhibition|repression").fullmatch
_SETTING = re.compile(
    r"(?i)(?<![^\W_])(init(ial)?|start(ing)?|istate|fix(ed)?|pin(ned)?|knock\w*|ko|overexpress\w*"
    r"|mutants?|initial(state|value|condition)s?)(?![^\W_])"
).search
_QUANTITY = re.compile(
    r"(?i)(?<![^\W_])(levels?|values?|thresholds?|delays?|max|priority)(?![^\W_])"
).search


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
    if heading.lower() == "boolean":
        return True
    return bool(words & _RULE) and words <= _RULE | _GENE


def heads_part_of_rules(heading: str) -> bool:
    """Tell whether a cell heads the activators or the inhibitors alone."""
    return bool(_SIGNED(heading))


def heads_part_of_model(heading: str) -> bool:
    """Tell whether a cell heads something that changes the network, and is not read."""
    return bool(_SIGNED(heading) or _SETTING(heading) or _QUANTITY(heading))


def refuse_setting(number: int, title: str, genes: Set[str]) -> None:
    """Refuse a line such as ``Knockout: B``, which would pass for a title."""
    names = re.findall(NAME, title.replace(":", " "))
    if any(_SETTING(name) for name in names if name not in genes) and not genes.isdisjoint(names):
        raise setting_or_title(number)


def setting_or_title(number: int) -> Exception:
    """Return the error for a line above the rules that may set a gene."""
    return at_line(
        number,
        "this line may set a gene, and only rules are read; write it into the rules or, if it is "
        "a title, start it with #",
    )


def headings_in(line: str) -> list[str]:
    """Return a line's cells if they head a sheet of rules, and otherwise none."""
    line = line[:2000]
    cells = re.split(r"[,;\t]", line) if re.search(r"[,;\t]", line) else line.split(None, 1)
    cells = [cell.strip(' "') for cell in cells]
    is_split = len(cells) > 2 and any(map(heads_part_of_rules, cells))
    if (is_split or any(map(heads_rules, cells))) and any(map(heads_genes, cells)):
        return cells
    return []


def as_plain_sheet(lines: list[str]) -> list[str]:
    """Turn a Markdown table of rules into cells with tabs, and a heading # into a word."""
    plain, width = [], 0
    for number, line in enumerate(lines, 1):
        if line.lstrip().startswith("|"):
            inside = line.strip()[1:].removesuffix("|")
            cells = [c.strip(" \t`").replace("\\|", "|") for c in re.split(r"(?<!\\)\|", inside)]
            if not width and headings_in("\t".join(cells)):
                width = len(cells)
            if width and len(cells) > width:
                raise at_line(
                    number,
                    "this row has more cells than the header; within a cell, write \\| for |",
                )
            if width:
                line = "" if not inside.strip("|:- ") else "\t".join(cells)
        if re.match(r'"?#"?[,;\t]', line) and headings_in(line):
            line = line.replace("#", "No", 1)
        plain.append(line)
    return plain
