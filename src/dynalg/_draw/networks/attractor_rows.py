"""The rows of a network's heat map: attractors that look alike, but for their inputs, share one."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from dynalg._networks.network import Network, workings_of
from dynalg._reports.groups import weight_of
from dynalg._runtime.watch import checkpoint
from dynalg._tables.states import Space
from dynalg._tables.table import Attractor, Table, space_of
from dynalg._trees.rotation import least_rotation


class Cell(NamedTuple):
    """What one gene does in the attractors of one row."""

    low: int
    high: int
    on: float = 0.0  # The share of the steps in which it is on.
    varies: bool = False  # Whether it is an input whose level differs between the attractors.
    has_levels: bool = False  # Whether it has more than off and on.


class AttractorRow(NamedTuple):
    """Some attractors of one length."""

    length: int
    copies: int
    weight: int  # The states, or the samples, that end in them. It is 0 if that is not known.
    attractors: Sequence[Attractor] = ()  # Empty if they are too many to list.

    def cells(self, space: Space, genes: Sequence[str], inputs: Collection[str]) -> list[Cell]:
        """Describe each of some genes."""
        cells = []
        for gene in genes:
            checkpoint()
            place = space.places[gene]
            stride, levels = space.strides[place], space.variables[place].levels
            states = self.attractors[0].cycle
            if gene in inputs:
                states = tuple([found.cycle[0] for found in self.attractors])
            seen = [levels[state // stride % len(levels)] for state in states]
            if gene in inputs and min(seen) < max(seen):
                cells.append(Cell(levels[0], levels[-1], varies=True))
            else:
                on, has_levels = 1 - seen.count(0) / len(seen), not set(levels) <= {0, 1}
                cells.append(Cell(min(seen), max(seen), on, has_levels=has_levels))
        return cells


def inputs_of(subject: Network | Table) -> list[str]:
    """Return the genes, pinned ones aside, that keep their level."""
    if isinstance(subject, Network):
        return [subject.genes[place] for place in workings_of(subject).inputs_by_rule()]
    space, states, inputs = space_of(subject), np.arange(subject.size), []
    for gene in space.genes:
        part = space.part([gene])
        before, after = (space.projection(some, part) for some in (states, subject.successors))
        if part.size > 1 and np.array_equal(before, after):
            inputs.append(gene)
    return inputs


def gathered(attractors: Sequence[Attractor], space: Space, compared: Space) -> list[AttractorRow]:
    """Give one row to the attractors on which the `compared` genes take the same course."""
    states = [state for found in attractors for state in found.cycle]
    numbers = np.array(states, dtype=np.int64 if space.size < 2**63 else object)
    seen, start = space.projection(numbers, compared).tolist(), 0
    alike: dict[tuple[int, ...], list[Attractor]] = {}
    for found in attractors:
        checkpoint()
        course = seen[start : start + found.length]
        first, start = least_rotation(course), start + found.length
        alike.setdefault((*course[first:], *course[:first]), []).append(found)
    rows = [
        AttractorRow(len(course), len(some), sum(map(weight_of, some)), some)
        for course, some in alike.items()
    ]
    return sorted(rows, key=lambda row: (-row.weight, -row.copies))
