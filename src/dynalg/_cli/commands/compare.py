"""Compare two networks, or a network and its mutant: which attractors are kept, lost and new."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from dynalg._analyses.compare import matched, projected, shared_genes
from dynalg._cli.arguments import YesOrNo
from dynalg._cli.attractors import attractor_line
from dynalg._cli.inputs import Inputs, add_reading, pinned
from dynalg._cli.report import Piece, Report
from dynalg._cli.streams import remark
from dynalg._formats.options import split_pins
from dynalg._networks.network import Network, model_in, space_in
from dynalg._networks.structure.equivalence import changed_rules
from dynalg._reports.attractors import entry_of
from dynalg._runtime.digits import counted, to_digits
from dynalg._runtime.errors import InputError, located
from dynalg._tables.table import Attractor

_SHOWN_ATTRACTORS = 20
_SHOWN_MATCHES = 4


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("first", metavar="FILE")
    add("second", metavar="FILE", nargs="?", help="by default, the first again")
    add(
        "--mutant",
        action="append",
        metavar="GENE=LEVEL",
        help="pin genes in the second only, as in A=1,B=0",
    )
    add("--basins", action=YesOrNo, help="insist on the basins, or leave them out")
    add_reading(parser)


class Command(Report):
    def __init__(self, options: Namespace) -> None:
        super().__init__(options)
        if options.second is None and not options.mutant:
            raise InputError("compare needs a second network, or --mutant GENE=LEVEL")
        keys = "genes", "states", "projection", "changed", "kept", "lost", "new"
        self._facts: dict[str, Any] = dict.fromkeys(keys)

    def work(self) -> Iterator[Piece]:
        options, facts = self.options, self._facts
        first, second = self._networks()
        other = "mutant" if options.second is None else "second"
        facts.update(genes=shared_genes(first, second), states=[first.size, second.size])
        ways = projected(first, second)
        facts["projection"] = any(ways)
        yield f"shared genes: {len(facts['genes'])}"
        yield f"states: {to_digits(first.size)} and {to_digits(second.size)}"
        yield f"projection: {_projection(*ways, other)}"
        facts["changed"] = changed_rules(model_in(first), model_in(second), facts["genes"])
        if options.second is not None:  # A mutant's other genes keep their rules.
            yield f"changed rules: {' '.join(facts['changed']) or 'none'}"
        found = matched(first, second, any(ways), options.basins)
        kept = _entries(first, found.kept)
        for entry, alike in zip(kept, found.matches, strict=True):
            entry["matches"] = _entries(second, alike)
        facts.update(kept=kept, lost=_entries(first, found.lost), new=_entries(second, found.new))
        for title, network in (("kept", first), ("lost", first), ("new", second)):
            yield from _lines(title, facts[title], network, second.size, other)
        every = chain(found.kept, *found.matches, found.lost, found.new)
        if options.basins is None and not all(attractor.basin for attractor in every):
            remark("Some basins are out of reach of a short effort; --basins insists on them.")

    def _networks(self) -> tuple[Network, Network]:
        options = self.options
        first, second = Inputs(options).networks(options.first, options.second or options.first)
        if options.mutant:
            levels = pinned(options.mutant, "--mutant")
            with located(f"{options.second or options.first}: "):
                second = second.fix(split_pins(levels, space_in(second).places))
        return first, second

    def data(self) -> dict[str, Any]:
        return self._facts


def _entries(network: Network, attractors: Iterable[Attractor]) -> list[dict[str, Any]]:
    space = space_in(network)
    return [entry_of(attractor, space.name, space) for attractor in attractors]


def _projection(first: bool, second: bool, other: str) -> str:
    if first and second:
        return "yes, the two step in the same way"
    if first or second:
        part, whole = ("first", other) if first else (other, "first")
        return f"yes, the {part} is exactly the {whole} with some genes left out"
    return "no"


def _lines(
    title: str, entries: list[dict[str, Any]], network: Network, others: int, other: str
) -> Iterator[str]:
    """List a network's attractors, with their matches in one that has `others` states."""
    yield f"{title}: {len(entries)}"
    for entry in entries[:_SHOWN_ATTRACTORS]:
        yield f"  {attractor_line(entry, network.genes, network.size)}"
        for match in (matches := entry.get("matches", []))[:_SHOWN_MATCHES]:
            yield f"    in the {other}: {attractor_line(match | {'cycle': None}, (), others)}"
        if matches[_SHOWN_MATCHES:]:
            yield f"    and {len(matches) - _SHOWN_MATCHES} more"
    if more := len(entries[_SHOWN_ATTRACTORS:]):
        yield f"  and {counted(more, 'more attractor')}; --json lists them all"
