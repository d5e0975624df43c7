"""A system's attractors, and what else `info` tells."""

from typing import Any, NamedTuple

from dynalg._algebra.system import System, basins_of
from dynalg._formats.catalogue import Subject
from dynalg._runtime.watch import checkpoint
from dynalg._tables.table import as_table, is_named, namer


class Attractors(NamedTuple):
    """Entries, largest basin first, and the number of attractors in all."""

    entries: list[dict[str, Any]]
    total: int


class Info(NamedTuple):
    """A system at a glance."""

    states: int
    depth: int
    genes: tuple[str, ...]
    attractors: Attractors


def attractors(subject: Subject, most: int | None = None) -> Attractors:
    """Describe the attractors, in at most so many entries. A table's each have their own."""
    if isinstance(subject, System):
        kinds = basins_of(subject)
        order = sorted(kinds, key=lambda kind: (-kind[1], kind[0]))[:most]
        grouped = [{"length": n, "basin": basin, "count": kinds[n, basin]} for n, basin in order]
        return Attractors(grouped, kinds.total())
    table = as_table(subject)
    name = namer(table) if is_named(table) else int
    entries = []
    for cycle, basin in sorted(table.attractors, key=lambda found: -found.basin)[:most]:
        checkpoint()
        states = list(map(name, cycle))
        entries.append({"length": len(cycle), "basin": basin, "count": 1, "cycle": states})
    return Attractors(entries, len(table.attractors))


def info(subject: Subject, most: int | None = None) -> Info:
    """Sum up a system, with at most so many entries for attractors."""
    if isinstance(subject, System):
        return Info(subject.size, subject.depth, (), attractors(subject, most))
    table = as_table(subject)
    return Info(table.size, int(table.depths.max(initial=0)), table.genes, attractors(table, most))
