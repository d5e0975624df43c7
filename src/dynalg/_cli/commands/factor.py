"""Split a system into irreducible factors, or prove that it is irreducible."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from typing import Any

from dynalg._algebra.polynomial import is_readable
from dynalg._algebra.system import System
from dynalg._cli.arguments import positive
from dynalg._cli.attractors import attractor_lines
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.output import Results, add_output, add_printing, print_json, remark, write_map
from dynalg._factoring.api import factor_pairs, factorisations
from dynalg._formats.catalogue import Subject
from dynalg._networks.network import Network
from dynalg._reports.factor import Factor, coordinates, factors, groups_of, is_unique, origins
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError, LimitError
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
    add_output(parser, "the factors; a {} in the name stands for each one's number")
    add_inputs(parser)


def run(options: Namespace) -> int:
    listing = options.all or options.pairs or options.limit is not None
    if listing and (options.map or options.output or options.to):
        raise InputError("--map and -o are for one factorisation, not --all, --pairs or --limit")
    results = Results(options, "factor")
    results.require_plain()
    report: dict[str, Any] = {"status": "limit", "groups": None, "factors": [], "reason": None}
    try:
        inputs = Inputs(options)
        if options.map:
            inputs.require_tables(options.value)
        (subject,) = inputs.systems(options.value)
        groups = groups_of(subject)
        if groups:
            report["groups"] = [group.genes for group in groups]
            _remarks(options, _wiring(groups))
        if listing:
            splits = _list(options, subject, groups, results, report)
        else:
            splits = _one(options, subject, groups, results, report)
    except LimitError as stop:
        if options.json:
            print_json(report | {"reason": str(stop)})
        raise
    report["status"] = "reducible" if splits else "irreducible" if subject.size > 1 else "unit"
    if options.json:
        print_json(report)
    elif not splits:
        remark("The system is irreducible." if subject.size > 1 else "1 is the empty product.")
    return 0


def _remarks(options: Namespace, lines: Iterator[str]) -> None:
    for line in () if options.json else lines:
        remark(line)


def _wiring(groups: Sequence[Table | Network]) -> Iterator[str]:
    if len(groups) == 1:
        yield "The genes form one group: the wiring shows no split."
    else:
        yield f"The genes form {len(groups)} groups that do not regulate each other:"
        yield from (f"  {' '.join(group.genes)}" for group in groups)


def _one(
    options: Namespace,
    subject: Subject,
    groups: Sequence[Table | Network],
    results: Results,
    report: dict[str, Any],
) -> bool:
    """Print one factorisation. Tell whether the system splits."""
    found = factors(subject, groups)
    for number, part in enumerate(found, 1):
        if options.json:
            report["factors"].append(
                {
                    "system": results.text(part.system),
                    "states": part.system.size,
                    "wiring": part.wiring,
                    "genes": part.genes,
                    "attractors": part.attractors().entries,
                }
            )
        elif len(found) > 1 and not (
            isinstance(subject, System) and is_readable(part.system, _PLAIN)
        ):
            _remarks(options, _about(number, part))
        results.add(part.system)
    if options.map:
        write_map(options.map, coordinates(subject, found))
    sys.stdout.flush()
    report["unique"] = is_unique(subject, found)
    if report["unique"] is False:
        _remarks(options, iter(["There are other factorisations: see --all."]))
    return len(found) > 1


def _about(number: int, part: Factor) -> Iterator[str]:
    line = f"Factor {number} has {counted(part.system.size, 'state')}"
    if part.genes:
        place = "the group" if part.is_whole else "a split that the wiring hides, within"
        line += f", and is {place} {' '.join(part.genes)}"
    if part.is_forgetting:
        yield f"{line}. It is one bit that is forgotten after a step, and no mechanism of its own."
    else:
        yield f"{line}. Its attractors:"
        yield from attractor_lines(part.attractors(_SHOWN_ATTRACTORS))


def _list(
    options: Namespace,
    subject: Subject,
    groups: Sequence[Table | Network],
    results: Results,
    report: dict[str, Any],
) -> bool:
    """Print every factorisation, or every pair of factors. Tell whether the system splits."""
    del report["factors"]
    rows = report["pairs" if options.pairs else "factorisations"] = []
    report["complete"] = splits = False
    wanted: Iterator[Sequence[System]] = (factor_pairs if options.pairs else factorisations)(
        subject
    )
    for number, parts in enumerate(wanted, 1):
        splits = len(parts) > 1
        if options.json:
            rows.append(list(map(results.text, parts)))
        else:
            texts = [
                f"({text})" if " + " in text else text for text in map(results.readable, parts)
            ]
            print((r" \times " if options.latex else " * ").join(texts) or "1")
            if groups and splits and not options.pairs:
                remark("  " + " * ".join(map(_origin, origins(parts, groups))))
        if number == options.limit:
            return splits
    report["complete"] = True
    return splits


def _origin(genes: tuple[str, ...] | None) -> str:
    return f"the group {' '.join(genes)}" if genes else "hidden by the wiring"
