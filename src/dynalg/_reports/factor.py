"""A system's factors, and what a network's wiring has to do with each."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from dynalg._algebra.system import System, as_system
from dynalg._analyses.groups import gene_groups
from dynalg._factoring.api import factorisations
from dynalg._formats.catalogue import Subject
from dynalg._formats.tables.mapfile import StateMap
from dynalg._networks.network import Network
from dynalg._reports.attractors import Attractors, attractors
from dynalg._runtime.errors import LimitError, MissingExtraError
from dynalg._runtime.watch import within
from dynalg._tables.maps import state_map
from dynalg._tables.table import Table, as_table, space_of

_LOOK_AHEAD_SECONDS = 1.0


class Factor(NamedTuple):
    """An irreducible factor of `piece`, which is a group of genes or the whole subject."""

    system: System
    piece: Subject
    genes: tuple[str, ...] | None
    has_all_cycles: bool  # Whether the rest of the piece ends in one fixed point.

    @property
    def is_whole(self) -> bool:
        """Whether it is all of its piece."""
        return self.system.size == self.piece.size

    @property
    def group(self) -> Subject | None:
        """The genes with their own rules, if it is a whole group of them."""
        return self.piece if self.genes and self.is_whole else None

    @property
    def wiring(self) -> str | None:
        """Whether it is a whole group of genes, or hidden within one."""
        return None if self.genes is None else "group" if self.is_whole else "hidden"

    def attractors(self, most: int | None = None) -> Attractors:
        """Describe its attractors, by its piece's states if they correspond one to one."""
        if self.is_whole:
            return attractors(self.piece, most)
        if not self.has_all_cycles or is_forgetting(self.system):
            return attractors(self.system, most)
        return attractors(self.piece, most).shrunk(self.piece.size // self.system.size)


def is_forgetting(system: System) -> bool:
    """Tell whether a system is ``C1<1>``: one bit that is forgotten after a step."""
    return system.size == 2 and system.depth == 1


def groups_of(subject: Subject) -> Sequence[Table | Network]:
    """Return a network's groups of genes that do not regulate each other."""
    return [] if isinstance(subject, System) or not subject.genes else gene_groups(subject)


def factors(
    subject: Subject, groups: Sequence[Table | Network]
) -> tuple[list[Factor], Iterator[list[System]]]:
    """Factor each group of genes alone, so that a factor never straddles two.

    Also return the search for the subject's factorisations, which has given its first. An error
    that cuts this short has the factors so far as its `partial`.
    """
    found: list[Factor] = []
    pieces: list[tuple[Subject, tuple[str, ...] | None]] = [(g, g.genes) for g in groups]
    for piece, genes in pieces or [(subject, None)]:
        try:
            parts = next(ways := factorisations(system := as_system(piece)))
        except (LimitError, KeyboardInterrupt) as stop:
            some = getattr(stop, "partial", None) or ()
            vars(stop)["partial"] = [*found, *[Factor(p, piece, genes, False) for p in some]]
            raise
        found += [Factor(p, piece, genes, p.cycles() == system.cycles()) for p in parts]
    return found, ways if len(pieces) < 2 else _after_the_first(subject)


def _after_the_first(subject: Subject) -> Iterator[list[System]]:
    yield from islice(factorisations(subject), 1, None)


def is_unique(found: Sequence[Factor], others: Iterator[list[System]]) -> bool | None:
    """Tell whether there is no other factorisation, if that is quick to tell."""
    if len(found) < 2:
        return True
    with suppress(LimitError, MissingExtraError), within(_LOOK_AHEAD_SECONDS):
        return next(others, None) is None
    return None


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


def origins(
    parts: Sequence[System], groups: Sequence[Table | Network]
) -> Iterator[tuple[str, ...] | None]:
    """Yield, for each factor, the genes of a group that behaves as it does, if there is one."""
    free = {group.genes: as_system(group) for group in groups}
    for part in parts:
        genes = next((genes for genes, system in free.items() if system == part), None)
        free.pop(genes or (), None)
        yield genes
