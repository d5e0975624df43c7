"""A system's factors, and what a network's wiring has to do with each."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dynalg._algebra.system import System, as_system
from dynalg._factoring.api import factor
from dynalg._formats.catalogue import Subject
from dynalg._formats.tables.mapfile import StateMap
from dynalg._networks.groups import gene_groups
from dynalg._tables.maps import state_map
from dynalg._tables.table import Table, as_table, space_of


class Factor(NamedTuple):
    """An irreducible factor of `piece`, which is a group of genes or the whole subject."""

    system: System
    piece: Subject
    genes: tuple[str, ...] | None

    @property
    def is_whole(self) -> bool:
        """Whether it is all of its piece."""
        return self.system.size == self.piece.size

    @property
    def wiring(self) -> str | None:
        """Whether it is a whole group of genes, or hidden within one."""
        return None if self.genes is None else "group" if self.is_whole else "hidden"

    @property
    def labelled(self) -> Subject:
        """The factor, with its state names if it has any."""
        return self.piece if self.is_whole else self.system


def groups_of(subject: Subject) -> list[Table]:
    """Return a network's groups of genes that do not regulate each other."""
    return (
        [] if isinstance(subject, System) or not subject.genes else gene_groups(as_table(subject))
    )


def factors(subject: Subject, groups: list[Table]) -> list[Factor]:
    """Factor each group of genes alone, so that a factor never straddles two."""
    if not groups:
        return [Factor(part, subject, None) for part in factor(subject)]
    return [Factor(part, group, group.genes) for group in groups for part in factor(group)]


def coordinates(subject: Subject, found: Sequence[Factor]) -> StateMap:
    """Give each state its state in each factor."""
    whole = StateMap(as_table(subject), [])
    for piece in {id(part.piece): part.piece for part in found}.values():
        parts = [part.system for part in found if part.piece is piece]
        own = whole.table if piece is subject else as_table(piece)
        states = state_map(own, parts)
        if own is not whole.table:
            states = states[
                space_of(whole.table).projection(np.arange(subject.size), space_of(own))
            ]
        for part, column in zip(parts, states.T, strict=True):
            whole.columns.append((f"factor{len(whole.columns) + 1}", part, column))
    return whole


def origins(parts: Sequence[System], groups: list[Table]) -> Iterator[tuple[str, ...] | None]:
    """Yield, for each factor, the genes of a group that behaves as it does, if there is one."""
    free = {group.genes: as_system(group) for group in groups}
    for part in parts:
        genes = next((genes for genes, system in free.items() if system == part), None)
        free.pop(genes or (), None)
        yield genes
