"""Pins and schedules, as users give them."""

import re
from collections import Counter
from collections.abc import Collection, Container, Iterable, Mapping
from typing import SupportsIndex

from dynalg._networks.model.genes import Model
from dynalg._networks.model.update import pinned
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown
from dynalg._tables.reading import level_of
from dynalg._tables.states import Space


def with_pins(model: Model, space: Space, levels: Mapping[str, SupportsIndex]) -> Model:
    """Pin genes, which are given by their names or ids."""
    if not isinstance(levels, Mapping):
        raise TypeError("fix takes a dict from gene names to levels")
    pins: dict[int, int] = {}
    for name, value in levels.items():
        place, level = space.place(name), level_of(name, value)
        gene = model.genes[place]
        if level not in gene.numbers:
            raise InputError(
                f"cannot fix {shown(gene.name)} at {brief(level)}: "
                f"its levels are {gene.lowest} to {gene.numbers[-1]}"
            )
        if pins.setdefault(place, level - gene.lowest) != level - gene.lowest:
            raise InputError(f"{shown(gene.name)} is pinned at two levels")
    return pinned(model, pins)


def with_schedule(model: Model, space: Space, schedule: Iterable[Iterable[str]] | str) -> Model:
    """Put a schedule in place of any earlier one."""
    named = blocks_in(schedule, space.places)
    refuse_asynchronous(named, space.places)
    if named is None:
        named = [[gene] for gene in space.genes]
    blocks = tuple([tuple(map(space.place, block)) for block in named if block])
    for place, times in Counter([place for block in blocks for place in block]).items():
        if times > 1:
            raise InputError(f"the schedule has {shown(space.genes[place])} twice")
    return model._replace(blocks=blocks)


def blocks_in(
    schedule: Iterable[Iterable[str]] | str, genes: Collection[str] = ()
) -> list[list[str]] | None:
    """Return a schedule's blocks of names, or `None` for one gene a block.

    Text is not split within the name of one of `genes`.
    """
    if not isinstance(schedule, Iterable):
        raise TypeError(f"a schedule is a list of blocks of genes, not {schedule!r:.40}")
    if not isinstance(schedule, str):
        return [[block] if isinstance(block, str) else list(block) for block in schedule]
    if schedule.strip() == "sequential":
        return None
    odd = sorted([gene for gene in genes if "," in gene or ";" in gene], key=len, reverse=True)
    name = "|".join([*[rf"{re.escape(gene)}(?=\s*(?:[,;]|$))" for gene in odd], r"[^,;\s][^,;]*"])
    blocks: list[list[str]] = [[]]
    for token in re.findall(f"{name}|;", schedule):
        if token == ";":
            blocks.append([])
        else:
            blocks[-1].append(token.strip())
    return blocks


def refuse_asynchronous(blocks: list[list[str]] | None, genes: Container[str]) -> None:
    """Say what is offered to a user who names another update scheme, where a gene is expected."""
    names = [name for block in blocks or () for name in block]
    if len(names) == 1 and names[0] not in genes and str(names[0]).lower().startswith("async"):
        raise InputError(
            "asynchronous updating is not offered, since a state would have several successors. "
            'Genes are updated all at once, or in blocks, as in "a; b, c", or one by one, as in '
            "sequential. Fixed points and trap spaces hold under every update scheme. For "
            "asynchronous dynamics, save the network as .aeon or .bnet, for AEON or MaBoSS"
        )
