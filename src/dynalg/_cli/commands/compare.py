"""Compare two networks, or a network and its mutant: which attractors are kept, lost and new."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from itertools import chain
from typing import Any

from dynalg._analyses.compare import matched, projected, shared_genes
from dynalg._cli.arguments import YesOrNo
from dynalg._cli.attractors import attractor_line
from dynalg._cli.inputs import Inputs, add_reading, pinned
from dynalg._cli.output import print_json, remark
from dynalg._formats.options import split_pins
from dynalg._networks.network import Network, space_in
from dynalg._reports.attractors import entry_of
from dynalg._runtime.digits import counted, to_digits
from dynalg._runtime.errors import InputError, LimitError, located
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


def run(options: Namespace) -> int:
    if options.second is None and not options.mutant:
        raise InputError("compare needs a second network, or --mutant GENE=LEVEL")
    first, second = Inputs(options).networks(options.first, options.second or options.first)
    if options.mutant:
        levels = pinned(options.mutant, "--mutant")
        with located(f"{options.second or options.first}: "):
            second = second.fix(split_pins(levels, space_in(second).places))
    other = "mutant" if options.second is None else "second"
    genes = shared_genes(first, second)
    report: dict[str, Any] = {"genes": genes, "states": [first.size, second.size]}
    report |= dict.fromkeys(["projection", "kept", "lost", "new"])
    try:
        ways = projected(first, second)
        report["projection"] = any(ways)
        if not options.json:
            print(f"shared genes: {len(genes)}")
            print(f"states: {to_digits(first.size)} and {to_digits(second.size)}")
            print(f"projection: {_projection(*ways, other)}", flush=True)
        _, _, kept, matches, lost, new = matched(first, second, any(ways), options.basins)
    except LimitError as stop:
        if options.json:
            print_json(report | {"reason": str(stop)})
        raise
    found = {"kept": _entries(first, kept), "lost": _entries(first, lost)}
    found["new"] = _entries(second, new)
    for entry, alike in zip(found["kept"], matches, strict=True):
        entry["matches"] = _entries(second, alike)
    if options.json:
        print_json(report | found)
    else:
        for title, entries in found.items():
            _print(title, entries, second if title == "new" else first, second.size, other)
    if options.basins is None and not all(a.basin for a in chain(kept, *matches, lost, new)):
        remark("Some basins are out of reach of a short effort; --basins insists on them.")
    return 0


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


def _print(
    title: str, entries: list[dict[str, Any]], network: Network, others: int, other: str
) -> None:
    """List a network's attractors, with their matches in one that has `others` states."""
    print(f"{title}: {len(entries)}")
    for entry in entries[:_SHOWN_ATTRACTORS]:
        print(f"  {attractor_line(entry, network.genes, network.size)}")
        for match in (matches := entry.get("matches", []))[:_SHOWN_MATCHES]:
            print(f"    in the {other}: {attractor_line(match | {'cycle': None}, (), others)}")
        if matches[_SHOWN_MATCHES:]:
            print(f"    and {len(matches) - _SHOWN_MATCHES} more")
    if more := len(entries[_SHOWN_ATTRACTORS:]):
        print(f"  and {counted(more, 'more attractor')}; --json lists them all")
