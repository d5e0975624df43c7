"""A sheet of mutants: a name, and then a column for each gene, blank where it is not pinned."""

import re

from dynalg._formats.source import Source
from dynalg._formats.tables.cells import uncell
from dynalg._formats.tables.rows import Cells, is_comment, split
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, nearest, shown
from dynalg._tables.states import Space

_LEVEL = re.compile(r"(-?[0-9]{1,9})([.,]0*)?")
_ROW_NUMBER = re.compile(r"[0-9]*")  # R and pandas write them, under no heading.
_WILD_TYPE = re.compile(r"(?i)wild.?type|wt|control|untreated|normal|none")
_SEPARATORS = ("\t", ";", ",")  # Spaces cannot show which cell is blank.


def read(source: Source, space: Space) -> dict[str, dict[str, int]]:
    """Return each mutant's pins under its name."""
    (line, header), *rows = _from_the_header(source.text(), space)
    first = next(at for at, cell in enumerate(header) if cell in space.places and at) - 1
    first = min(first, next(at for at, cell in enumerate(header) if cell))
    genes = dict(enumerate(header[first + 1 :], first + 1))
    for gene in filter(None, genes.values()):
        if gene not in space.places:
            raise at_line(line, f"{shown(gene)} is not a gene here{nearest(gene, space.genes)}")
        if header[first + 1 :].count(gene) > 1:
            raise at_line(line, f"{shown(gene)} has two columns")
    mutants: dict[str, dict[str, int]] = {}
    for line, cells in rows:
        name = uncell(cells[first]) if cells[first:] else ""
        if not name or name in mutants or not all(map(_ROW_NUMBER.fullmatch, cells[:first])):
            raise at_line(line, "each mutant needs a name of its own, in the first column")
        if not cells[first + 1 :] and not _WILD_TYPE.fullmatch(name):
            raise at_line(line, f"{shown(name)} has no pins; if it is a note, start it with #")
        mutants[name] = {}
        for at, cell in enumerate(cells[first + 1 :], first + 1):
            if cell and not genes.get(at):
                raise at_line(line, f"{shown(cell)} is under no gene")
            if cell not in ("", "NA"):  # That is how R writes a blank.
                mutants[name][genes[at]] = _level(line, genes[at], uncell(cell))
    if not mutants:
        raise InputError("the sheet has no mutant below its header")
    return mutants


def _from_the_header(text: str, space: Space) -> list[Cells]:
    """Only lines of one cell may stand above the first that has a gene after its first cell."""
    genes, hint = space.places, ""
    for separator in _SEPARATORS:
        rows = [row for row in split(text, separator) if not is_comment(row[1])]
        for at, (line, cells) in enumerate(rows):
            if any(cell in genes for cell in cells[1:]):
                if next(filter(None, cells)) in genes and cells[0]:
                    raise at_line(
                        line, f"the first column is of names, and not of the gene {shown(cells[0])}"
                    )
                return rows[at:]
            if not hint and cells[1:] and cells[1]:
                hint = f". {shown(cells[1])} is not a gene here{nearest(cells[1], space.genes)}"
            if sum(map(bool, cells)) > 1 and any(map(_LEVEL.fullmatch, cells[1:])):
                break
    raise InputError(
        "a sheet of mutants starts with a header that has a heading for the names, and then some "
        f"of the network's genes, with commas, semicolons or tabs between them{hint}"
    )


def _level(line: int, gene: str, cell: str) -> int:
    if found := _LEVEL.fullmatch(cell):
        return int(found[1])
    raise at_line(line, f"{shown(gene)} has {shown(cell)}; write a level, or leave the cell blank")
