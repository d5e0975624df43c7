"""Split a system into irreducible factors, or prove that it is irreducible."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from dynalg._algebra.polynomial import is_readable
from dynalg._algebra.printing import READABLE
from dynalg._algebra.system import System
from dynalg._cli.arguments import add_saving, positive
from dynalg._cli.attractors import attractor_lines
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.printing import Printer, add_printing
from dynalg._cli.report import Aside, Item, Line, Map, Piece, Report, Saving, Writes
from dynalg._factoring.api import factor_pairs, factorisations
from dynalg._formats.catalogue import Subject
from dynalg._networks.network import Network
from dynalg._reports.attractors import Attractors, attractors
from dynalg._reports.factor import (
    Factor,
    coordinates,
    factors,
    groups_of,
    is_forgetting,
    is_unique,
    origins,
)
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError
from dynalg._tables.table import Table

_SHOWN_ATTRACTORS = 8
_PLAIN = 60  # Characters of notation from which a reader can tell the attractors.


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("value", metavar="FILE-OR-EXPRESSION")
    add("--all", action="store_true", help="list every factorisation, one to a line")
    add("--pairs", action="store_true", help="list every way to write it as a product of two")
    add("--limit", type=positive, metavar="N", help="list at most N")
    add_printing(parser)
    add("--map", metavar="FILE", help="write each state's state in each factor")
    add_saving(parser, "the factors; a {} in the name stands for each one's number")
    add_inputs(parser)


class Command(Report):
    writes = Writes.SYSTEMS

    def __init__(self, options: Namespace) -> None:
        super().__init__(options)
        self._is_listing = options.all or options.pairs or options.limit is not None
        if self._is_listing and (options.map or options.output or options.to):
            raise InputError(
                "--map, -o and --to are for one factorisation, not --all, --pairs or --limit"
            )
        self._printer = Printer(options)
        self._printer.may_save = not self._is_listing
        self._groups: Sequence[Table | Network] = ()
        self._facts: dict[str, Any] = {"complete": False} if self._is_listing else {}
        self._splits = False

    def work(self) -> Iterator[Piece]:
        options, inputs = self.options, Inputs(self.options)
        yield Saving(each="factor")
        if options.map:
            inputs.require_tables(options.value)
        (subject,) = inputs.systems(options.value)
        self._groups = groups_of(subject)
        yield from map(Aside, _wiring(self._groups))
        yield from self._every_way(subject) if self._is_listing else self._one_way(subject)
        if self._splits:
            self.status = "reducible"
        elif subject.size > 1:
            self.status = "irreducible"
            yield Aside("The system is irreducible.")
        else:
            self.status = "unit"
            yield Aside("1 is the empty product.")

    def salvage(self, partial: Any) -> Iterator[Piece]:
        if partial and not self._is_listing:
            self._splits = True
            yield from self._items(partial)

    def _items(self, found: Sequence[Factor]) -> Iterator[Item]:
        for number, part in enumerate(found, 1):
            lines = partial(self._factor_lines, number, part)
            yield Item(lines, partial(self._factor_entry, part), {"": part.system}, part.group)

    def _attractors(self, part: Factor, most: int | None = None) -> Attractors:
        """Once the time is up, no more work goes into naming them by their genes."""
        return part.attractors(most) if self.is_whole else attractors(part.system, most)

    def _text(self, system: System) -> str:
        """A network's factor is known by its attractors, and its trees would only be in the way."""
        return self._printer.readable(system, _PLAIN if self._groups else READABLE)

    def _one_way(self, subject: Subject) -> Iterator[Piece]:
        found, others = factors(subject, self._groups)
        self._splits = len(found) > 1
        yield Saving(each="factor", known=[part.group or part.system for part in found])
        yield from self._items(found)
        yield Map(partial(coordinates, subject, found))
        self._facts["unique"] = is_unique(found, others)
        if self._facts["unique"] is False:
            yield Aside("There are other factorisations: see --all.")

    def _factor_lines(self, number: int, part: Factor) -> Iterator[Line]:
        is_plain = isinstance(part.piece, System) and is_readable(part.system, _PLAIN)
        if self._splits and not is_plain:
            yield Aside(_about(number, part))
            if not is_forgetting(part.system):
                yield from map(Aside, attractor_lines(self._attractors(part, _SHOWN_ATTRACTORS)))
        yield self._text(part.system)

    def _factor_entry(self, part: Factor) -> dict[str, Any]:
        return {
            "system": self._printer.text(part.system),
            "states": part.system.size,
            "wiring": part.wiring,
            "genes": part.genes,
            "attractors": self._attractors(part).entries,
        }

    def _every_way(self, subject: Subject) -> Iterator[Piece]:
        ways: Iterator[Sequence[System]]
        ways = factor_pairs(subject) if self.options.pairs else factorisations(subject)
        for number, parts in enumerate(ways, 1):
            self._splits = len(parts) > 1
            yield Item(partial(self._product_lines, parts), partial(self._product_entry, parts))
            if number == self.options.limit:
                return
        self._facts["complete"] = True

    def _product_lines(self, parts: Sequence[System]) -> Iterator[Line]:
        texts = [f"({x})" if " + " in x else x for x in map(self._text, parts)]
        yield (r" \times " if self.options.latex else " * ").join(texts) or "1"
        if self._groups and len(parts) > 1 and not self.options.pairs:
            yield Aside("  " + " * ".join(map(_origin, parts, origins(parts, self._groups))))

    def _product_entry(self, parts: Sequence[System]) -> list[str]:
        return list(map(self._printer.text, parts))

    def data(self) -> dict[str, Any]:
        key = "factorisations" if self._is_listing else "factors"
        groups = [group.genes for group in self._groups] or None
        listed = {"pairs" if self.options.pairs else key: self.entries}
        return {"groups": groups} | listed | {"reason": None} | self._facts


def _wiring(groups: Sequence[Table | Network]) -> Iterator[str]:
    if len(groups) == 1:
        yield "The genes form one group: the wiring shows no split."
    elif groups:
        yield f"The genes form {len(groups)} groups that do not regulate each other:"
        yield from (f"  {' '.join(group.genes)}" for group in groups)


def _about(number: int, part: Factor) -> str:
    line = f"Factor {number} has {counted(part.system.size, 'state')}"
    genes = " ".join(part.genes or ())
    if genes and part.is_whole:
        line += f", and is the group {genes}"
    elif genes and is_forgetting(part.system):
        line += f", within {genes}"
    elif genes:
        line += f", and is a split that the wiring hides, within {genes}"
    if is_forgetting(part.system):
        return f"{line}. It is one bit that is forgotten after a step, and no mechanism of its own."
    if not genes and part.has_all_cycles and not isinstance(part.piece, System):
        return f"{line}. Its attractors, with the states that they are in the whole:"
    return f"{line}. Its attractors:"


def _origin(system: System, genes: tuple[str, ...] | None) -> str:
    if genes:
        return f"the group {' '.join(genes)}"
    return "a forgotten bit" if is_forgetting(system) else "hidden by the wiring"
