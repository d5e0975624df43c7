"""Split a system into irreducible factors, or prove that it is irreducible."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from dynalg._algebra.system import System
from dynalg._algebra.table import Table, as_table
from dynalg._cli.attractors import attractor_lines, attractors
from dynalg._cli.inputs import Inputs, add_inputs, positive
from dynalg._cli.mapfile import write_map
from dynalg._cli.output import Results, add_output, is_readable, print_json, remark
from dynalg._digits import counted
from dynalg._errors import InputError, LimitError
from dynalg._formats.subject import system_of
from dynalg._kernels.runner import Ints
from dynalg._search.factor import factor, factor_pairs, factorisations
from dynalg._search.maps import state_map
from dynalg._search.wiring import gene_groups, projection

_SHOWN_ATTRACTORS = 8
_PLAIN = 60  # Characters of notation from which a reader can tell the attractors.


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("value", metavar="FILE-OR-EXPRESSION")
    add("--all", action="store_true", help="list every factorisation, one to a line")
    add("--pairs", action="store_true", help="list every way to write it as a product of two")
    add("--limit", type=positive, metavar="N", help="list at most N")
    add("--latex", action="store_true", help="print LaTeX")
    add("--map", metavar="FILE", help="write each state's state in each factor")
    add_output(parser, "the factors; a {} in the name stands for each one's number")
    add_inputs(parser)


def run(options: Namespace) -> int:
    listing = options.all or options.pairs or options.limit is not None
    if listing and (options.map or options.output or options.to):
        raise InputError("--map and -o are for one factorisation, not --all, --pairs or --limit")
    results = Results(options, "factor")
    report: dict[str, Any] = {"status": "limit", "groups": None, "factors": [], "reason": None}
    try:
        (subject,) = Inputs(options).systems(options.value)
        groups = gene_groups(subject) if isinstance(subject, Table) and subject.genes else []
        if groups:
            report["groups"] = [group.genes for group in groups]
            _remarks(options, _wiring(groups))
        if listing:
            splits = _list(options, system_of(subject), groups, results, report)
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


def _wiring(groups: list[Table]) -> Iterator[str]:
    if len(groups) == 1:
        yield "The genes form one group: the wiring shows no split."
    else:
        yield f"The genes form {len(groups)} groups that do not regulate each other:"
        yield from (f"  {' '.join(group.genes)}" for group in groups)


def _one(
    options: Namespace,
    subject: System | Table,
    groups: list[Table],
    results: Results,
    report: dict[str, Any],
) -> bool:
    """Factor each group of genes alone, so that a factor never straddles two."""
    pieces: Sequence[System | Table] = groups or [subject]
    found = [(piece, factor(system_of(piece))) for piece in pieces]
    total = sum([len(factors) for _, factors in found])
    for piece, factors in found:
        for part in factors:
            shown = piece if len(factors) == 1 else part
            genes = piece.genes if groups and isinstance(piece, Table) else None
            wiring = genes and ("group" if len(factors) == 1 else "hidden")
            entry: dict[str, Any] = {"states": part.size, "wiring": wiring, "genes": genes}
            if options.json:
                entry = {"system": results.text(part), **entry, "attractors": attractors(shown)}
            report["factors"].append(entry)
            if total > 1 and (isinstance(subject, Table) or not is_readable(part, _PLAIN)):
                _remarks(options, _about(len(report["factors"]), entry, shown))
            results.add(part)
    if options.map:
        table = as_table(subject)
        columns: list[tuple[str, System | Table, Ints]] = []
        for piece, factors in found:
            own = as_table(piece) if groups else table
            states = state_map(own, factors)
            if own is not table:
                states = states[projection(table, own.genes, np.arange(table.size))]
            for part, column in zip(factors, states.T, strict=True):
                columns.append((f"factor{len(columns) + 1}", part, column))
        write_map(options.map, table, columns)
    return total > 1


def _about(number: int, entry: dict[str, Any], shown: System | Table) -> Iterator[str]:
    line = f"Factor {number} has {counted(entry['states'], 'state')}"
    if entry["wiring"] == "group":
        line += f", and is the group {' '.join(entry['genes'])}"
    elif entry["wiring"]:
        line += f", and is a split that the wiring hides, within {' '.join(entry['genes'])}"
    yield line + ". Its attractors:"
    yield from (f"  {line}" for line in attractor_lines(shown, _SHOWN_ATTRACTORS))


def _list(
    options: Namespace,
    system: System,
    groups: list[Table],
    results: Results,
    report: dict[str, Any],
) -> bool:
    del report["factors"]
    rows = report["pairs" if options.pairs else "factorisations"] = []
    report["complete"] = splits = False
    wanted: Iterator[Sequence[System]] = (factor_pairs if options.pairs else factorisations)(system)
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
                remark("  " + " * ".join(_origins(parts, groups)))
        if number == options.limit:
            return splits
    report["complete"] = True
    return splits


def _origins(parts: Sequence[System], groups: list[Table]) -> Iterator[str]:
    """Match factors with the groups of genes that behave as they do."""
    free = list(groups)
    for part in parts:
        group = next((group for group in free if group.system == part), None)
        if group is None:
            yield "hidden by the wiring"
        else:
            free.remove(group)
            yield f"the group {' '.join(group.genes)}"
