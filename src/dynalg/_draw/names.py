"""The names of states and genes, as labels that fit a picture."""

import math
from collections.abc import Mapping, Sequence
from itertools import takewhile

import numpy as np

from dynalg._algebra.system import parts_of
from dynalg._analyses.fates_table import outcome_name
from dynalg._draw.render import text
from dynalg._draw.render.scene import LEADING, SMALL
from dynalg._runtime.messages import printable
from dynalg._tables.table import Table, canonical
from dynalg._trees.components import Component
from dynalg._trees.listing import list_components

_ONE_LINE = 32  # A name up to this many characters is never broken, unless it lists genes.
_LONGEST_LINE = 48
_MOST_LINES = 8
_LONGEST_PHENOTYPE = 60
_LONGEST_GENE = 22
_CONTEXT = 8  # Characters that are kept before the place at which long names differ.

Name = tuple[str, ...]


def of_gene(gene: str) -> str:
    """Return a gene's name as a label, cut short if it is long."""
    return printable(_cut(gene, _LONGEST_GENE))


def of_phenotype(label: str) -> str:
    """Return a phenotype's label, a condition or a mutant's name, cut short if it is long."""
    return printable(_cut(label, _LONGEST_PHENOTYPE))


def of_outcome(outcome: Mapping[str, str]) -> str:
    """Name an outcome by the phenotypes that hold in it, cut short if that is long."""
    return printable(_cut(outcome_name(outcome), 2 * _LONGEST_PHENOTYPE))


def _cut(line: str, longest: int) -> str:
    return line if len(line) <= longest else line[: longest - 1] + "…"


def of_states(table: Table, states: Sequence[int]) -> dict[int, Name]:
    """Name the states of one picture. If a name is cut short, what tells them apart comes first."""
    texts = {state: table.names[state] for state in states}
    if table.genes:
        texts = {state: name[1:-1] or "∅" for state, name in texts.items()}
    found = {state: _lines(name, bool(table.genes)) for state, name in texts.items()}
    if not any(line.endswith("…") for name in found.values() for line in name):
        return found
    if table.genes:
        ordered = distinctive_first([name.split() for name in texts.values()])
        rank = {word: at for at, word in enumerate(ordered)}
        return {
            s: _lines(" ".join(sorted(t.split(), key=rank.__getitem__)), True)
            for s, t in texts.items()
        }
    for name in set(found.values()):
        if len(alike := [state for state in states if found[state] == name]) > 1:
            letters = zip(*[texts[state] for state in alike], strict=False)
            common = list(takewhile(lambda same: len(set(same)) == 1, letters))
            start = max(0, len(common) - _CONTEXT)
            found |= {state: _lines("…" + texts[state][start:], False) for state in alike}
    return found


def distinctive_first(rows: Sequence[Sequence[str]]) -> list[str]:
    """Order words: a few that tell the rows apart, others that some row lacks, and the rest."""
    sets = list(map(set, rows))
    first: list[str] = []
    others = dict.fromkeys([word for row in rows for word in row])
    marks = [0] * len(rows)
    for word in list(others):
        finer = [2 * mark + (word in row) for mark, row in zip(marks, sets, strict=True)]
        if len(set(finer)) > len(set(marks)):
            marks = finer
            first.append(word)
            del others[word]
    return first + sorted(others, key=lambda word: all(word in row for row in sets))


def _lines(name: str, lists_genes: bool) -> Name:
    """Break a name so that its node is small, and cut it short if it is huge."""
    name = printable(name[: _MOST_LINES * _LONGEST_LINE + 1])
    if not lists_genes and len(name) <= _ONE_LINE:
        return (name,)
    side = math.sqrt(text.width(name, SMALL) * LEADING * SMALL)
    broken = min([text.wrap(name, SMALL, side * wide) for wide in (1, 1.25, 1.5, 2)], key=_diagonal)
    if len(broken) > _MOST_LINES:
        broken[_MOST_LINES - 1 :] = ["…"]
    return tuple(_cut(line, _LONGEST_LINE) for line in broken)


def _diagonal(broken: list[str]) -> float:
    width = max([text.width(line, SMALL) for line in broken])
    return math.hypot(width, len(broken) * LEADING * SMALL)


def on_cycles(table: Table, wanted: Mapping[Component, int]) -> dict[Component, list[list[Name]]]:
    """Name the cyclic states of so many copies of these components, in the order of their words."""
    if not wanted:
        return {}
    parts, numbers = parts_of(table.system), canonical(table)[1]
    states = np.empty_like(numbers)
    states[numbers] = np.arange(len(numbers))
    found = {}
    first = 0  # The canonical numbering starts with the cycles, component by component.
    listing, order = list_components(parts)
    for u, length in order:
        if (u, length) in wanted:
            cycles = states[first : first + wanted[u, length] * length].reshape(-1, length)
            cycles = np.roll(cycles, listing.turned(u)[1], axis=1)
            found[u, length] = cycles.tolist()
        first += length * parts[u, length]
    names = of_states(
        table, [state for some in found.values() for cycle in some for state in cycle]
    )
    return {part: [[names[s] for s in cycle] for cycle in some] for part, some in found.items()}
