"""Sheets of rules: telling one from a table of states, and taking its genes and rules from it."""

import csv
import re
from collections.abc import Iterator

from dynalg._formats.networks.assignments import is_logic
from dynalg._formats.networks.headings import (
    headings_in,
    heads_genes,
    heads_part_of_model,
    heads_part_of_rules,
    heads_rules,
)
from dynalg._formats.networks.polynomials import is_arithmetic
from dynalg._formats.source import Source
from dynalg._formats.tables.headers import TOP, named_columns
from dynalg._formats.tables.lookalikes import heads_notes
from dynalg._networks.model.grammar import NAME
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown
from dynalg._runtime.watch import checkpoint

PADDING = ' \t,;"'  # A spreadsheet may change the separator, quote the cells, and add empty ones.
LOGIC = re.compile(r"(?i)[!~¬&|∧\N{LOGICAL OR}*+(]|\b(and|or|not)\b|\s[<>]=?\s*-?[0-9]|\w\[-[0-9]")
_DELIMITED = re.compile(rf'({NAME}?)[" ]*+[,;\t](.*)')
_SPACED = re.compile(rf"({NAME}) ++(.*)")
_CHANCE = re.compile(r"(?i)p|prob.*").fullmatch
_VALUE = re.compile(r"(?i)[0-9]{1,2}(\.0)?|true|false|yes|no|on|off|[tfynx]|and|or|not").fullmatch
_ROW_NUMBER = re.compile(r"(?i)no\.?|nr\.?|num(ber)?|index|row|unnamed: 0").fullmatch


def holds_rules(lines: list[str], source: Source) -> bool:
    """Tell a sheet of rules from a table of states, given its first lines."""
    header = next((at for at, line in enumerate(lines[:TOP]) if headings_in(line)), None)
    if header is not None:
        return _has_rules_below(headings_in(lines[header]), lines[header + 1 :])
    lines = [bare for line in lines if (bare := line.strip(PADDING))]
    if not any(map(LOGIC.search, lines)):
        return False
    if any(map(_heads_states, lines[:TOP])):
        return False
    if is_spaced(lines):
        return True
    rows = [found for line in lines if (found := _DELIMITED.fullmatch(line))]
    genes = [row[1] for row in rows if not row[1].isdigit()]
    if 2 * len(genes) < len(lines):
        return False
    known = set(genes)
    rules = {rule for row in rows if (rule := _logic_in(row[2], known))}
    if not rules:
        return False
    # In a table whose states have such names, each of them has a row of its own.
    everything = source.decoded(bytes(source.data)).split("\n")
    return bool(rules - {_cell(line.strip(PADDING)) for line in everything})


def _heads_states(line: str) -> bool:
    """Tell a table's header. One such as "Node, Next state" may stand above rules too."""
    cells = re.split(r'["\s]*[,;\t]["\s]*', line[:1000])
    columns = named_columns(cells)
    return columns is not None and not (columns == (0, 1) and heads_genes(cells[0]))


def _cell(text: str) -> str:
    return re.split(r"[,;\t]", text, maxsplit=1)[0].strip(PADDING)


def _has_rules_below(headings: list[str], lines: list[str]) -> bool:
    """The same headings may stand above numbered states, wiring, or what each gene is for."""
    gene_columns = [at for at, heading in enumerate(headings) if heads_genes(heading)]
    rule_columns = [at for at, h in enumerate(headings) if heads_rules(h) or heads_part_of_rules(h)]
    rows = [[cell.strip(PADDING) for cell in re.split(r"[,;\t]", line)] for line in lines]
    if any(len(row) != len(headings) for row in rows) and any(map(LOGIC.search, lines)):
        return True
    rows = [row + [""] * len(headings) for row in rows]
    genes = {row[at] for row in rows for at in gene_columns if row[at] and not row[at].isdigit()}
    plain = genes | {"0", "1", "True", "False", "true", "false", "TRUE", "FALSE"}
    rules = [row[at] for row in rows for at in rule_columns]
    return bool(genes) and any(rule in plain or LOGIC.search(rule) for rule in rules)


def _logic_in(text: str, genes: set[str]) -> str | None:
    """Return the rule that follows a gene, if it has an operator and names one of the genes."""
    whole, first = text.split("#")[0].strip(PADDING), _cell(text)
    for rule in [whole] if "|" in first else [whole, first]:
        if not LOGIC.search(rule) or genes.isdisjoint(re.findall(NAME, rule.replace("+", " "))):
            continue
        if is_logic(rule) or is_logic(rule.replace(";", ",")) or is_arithmetic(rule):
            return rule
    return None


def is_spaced(lines: list[str]) -> bool:
    """Tell whether the lines are rules with only spaces after their genes, as in ``A not B``."""
    rows = [_SPACED.fullmatch(line) for line in lines[:TOP]]
    rules = [row[2] for row in rows if row and not row[1].isdigit()]
    if len(rules) < len(rows) or not any(map(LOGIC.search, rules)):
        return False
    return all(map(is_logic, rules))


def has_other_columns(header: str) -> bool:
    """Tell whether a header has more than BoolNet's columns, or another order."""
    cells = re.split(r"[,;\t]", header.split("#")[0].rstrip(PADDING))
    headings = [cell.strip(PADDING) for cell in cells]
    if len(headings) == 1:
        return False
    return not headings[0] or heads_rules(headings[0]) or not all(map(_CHANCE, headings[2:]))


def rules_in(lines: list[str], first: int) -> Iterator[tuple[int, str, str, str]]:
    """Yield each row's line, gene, rule and probability. The header comes first, on line `first`.

    Any other column must be notes.
    """
    separator = max(",;\t", key=lines[0].count)
    (_, headings), *rows = _rows(lines, first, separator)
    if len(headings) < 2:
        raise at_line(first, "the whole header is in quotes, so it has only one column")
    for heading in headings:
        if heads_part_of_model(heading[:100]) and not heads_rules(heading):
            raise _unread_column(heading, first)
    rule = _rule_column(headings, [cells for _, cells in rows], first)
    rows = [(line, _with_whole_rule(cells, rule)) for line, cells in rows]
    for line, cells in rows:
        if any(cells[len(headings) :]):
            raise at_line(
                line,
                f"this row has more cells than the header; quote any cell that holds {separator!r}",
            )
        cells += [""] * (len(headings) - len(cells))
    columns = [at for at, heading in enumerate(headings) if heads_genes(heading)] or [0]
    if len(columns) > 1:
        named = {name for _, cells in rows for name in re.findall(NAME, cells[rule])} - {"0", "1"}
        columns = [at for at in columns if any(cells[at] in named for _, cells in rows)]
    gene = _only(columns, "genes", first)
    chances = [at for at, heading in enumerate(headings) if _CHANCE(heading)]
    genes = {name for _, cells in rows for name in re.findall(NAME, f"{cells[gene]} {cells[rule]}")}
    for at, heading in enumerate(headings):
        is_label = heads_genes(heading) or _ROW_NUMBER(heading) or (not at and not heading)
        if at in (gene, rule, *chances) or is_label or heads_notes(heading):
            continue
        filled = [cells[at] for _, cells in rows if re.search(r"\w", cells[at])]
        if filled and all(_is_logic_or_value(cell, genes) for cell in filled):
            raise _unread_column(heading, first)
    for line, cells in rows:
        if cells[gene] or cells[rule]:
            yield line, cells[gene], cells[rule], (cells[chances[0]] if chances else "") or "1"


def _unread_column(heading: str, line: int) -> InputError:
    column = f"the column {shown(heading)}" if heading else "a column with no heading"
    return at_line(
        line,
        f"{column} may be part of the model, and only genes and their rules are read; give each "
        "gene one whole rule and remove the column or, if it changes nothing, head it Notes",
    )


def _is_logic_or_value(cell: str, genes: set[str]) -> bool:
    """Tell a rule, a list of genes, a truth value or a small integer from a note."""
    names = re.findall(NAME, cell.replace(";", " "))
    if all(name in genes or _VALUE(name) for name in names):
        return True
    return not genes.isdisjoint(names) and is_logic(cell)


def _rule_column(headings: list[str], rows: list[list[str]], line: int) -> int:
    """Beside another column of rules, one that is headed Function may say what each gene does."""
    columns = [at for at, heading in enumerate(headings) if heads_rules(heading)] or [1]
    if len(columns) > 1:
        genes = {c for row in rows for c, h in zip(row, headings, strict=False) if heads_genes(h)}
        for at in [at for at in columns if headings[at].lower() == "function"]:
            if not any(_is_logic_or_value(row[at], genes) for row in rows if row[at:] and row[at]):
                columns.remove(at)
    return _only(columns, "rules", line)


def _only(columns: list[int], what: str, line: int) -> int:
    if len(columns) != 1:
        raise at_line(
            line, f"several columns could hold the {what}; head all but one of them Notes"
        )
    return columns[0]


def _rows(lines: list[str], first: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Split strictly, since a quotation mark that a note leaves open would hide the next rules."""
    kept = ["" if line.lstrip(PADDING).startswith("#") else line.strip(" ") for line in lines]
    reader = csv.reader(kept, delimiter=separator, skipinitialspace=True, strict=True)
    number = first
    try:
        for cells in reader:
            checkpoint()
            if any(map(str.strip, cells)):
                yield number, [cell.strip() for cell in cells]
            number = first + reader.line_num
    except csv.Error as error:
        raise at_line(number, f"{error}; is a quotation mark left open?") from None


def _with_whole_rule(cells: list[str], column: int) -> list[str]:
    """Join the cells into which a rule such as ``maj(a, b, c)`` falls, and drop a comment."""
    depth = 0
    for at in range(column, len(cells)):
        text, comment, _ = cells[at].partition("#")
        depth += text.count("(") - text.count(")")
        if comment or depth <= 0:
            rest = [] if comment else cells[at + 1 :]
            return [*cells[:column], ", ".join([*cells[column:at], text.strip()]), *rest]
    return cells
