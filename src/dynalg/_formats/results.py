"""Results as tables: attractors, fates, controls and trajectories. They are written, never read."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Context
from fractions import Fraction
from functools import lru_cache
from itertools import chain, islice
from typing import Any, BinaryIO, TypeAlias

from dynalg._analyses.controls import Controls, all_of, asked_of
from dynalg._analyses.fates_table import (
    WORDS,
    Fates,
    Mutant,
    given_up,
    is_screen,
    plain_rows,
)
from dynalg._analyses.perturbations import Perturbations
from dynalg._formats.catalogue import Subject, as_network, by_extension, by_name
from dynalg._formats.tables.cells import cell
from dynalg._networks.model.conditions import Start
from dynalg._networks.network import Network
from dynalg._numbers.sampling import wilson_interval
from dynalg._runtime.digits import to_digits
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import printable
from dynalg._runtime.watch import checkpoint
from dynalg._tables.table import Attractor, SampledAttractor, Table, as_table, is_named
from dynalg._tables.trajectory import Trajectory, space_along

Result: TypeAlias = Fates | Perturbations | Controls | Trajectory
Rows: TypeAlias = Iterator[list[Any]]  # The headings, and then the rows. `None` is an empty cell.

SEPARATORS = {"csv": ",", "tsv": "\t"}
_BATCH = 1024  # Rows that are written at once.
_ESTIMATE = ["samples", "total", "estimate", "low95", "high95"]
_DIGITS = 17  # Of a share whose decimals never end. Its two counts stand beside it.


def separator_for(path: str | os.PathLike[str], format: str | None, what: str) -> str:
    """Return what stands between the cells of a file. Standard output takes CSV by default."""
    name = by_name(format) if format else "csv" if path == "-" else by_extension(path)
    if name not in SEPARATORS:
        given = f"as {name}" if format else f"to {printable(os.fspath(path))}"
        raise InputError(f"{what} written to a .csv or .tsv file, not {given}")
    return SEPARATORS[name]


def write(rows: Rows, stream: BinaryIO, separator: str) -> None:
    """Write a table."""
    while lines := [separator.join(map(_text, row)) for row in islice(rows, _BATCH)]:
        stream.write("\n".join([*lines, ""]).encode(errors="backslashreplace"))


def marked_partial(rows: Rows) -> Rows:
    """Add the column that says that the work was cut short."""
    yield _headings([], next(rows), ["partial"])
    yield from ([*row, "true"] for row in rows)


@lru_cache(maxsize=4096, typed=True)  # A long table has few different cells.
def _text(value: str | int | Fraction | float | None) -> str:
    if isinstance(value, Fraction):
        places = value.denominator.bit_length()
        digits = _DIGITS if 10**places % value.denominator else places
        return f"{Context(prec=digits).divide(value.numerator, value.denominator):f}"
    if isinstance(value, float):
        return f"{value:.6g}"
    return "" if value is None else cell(value) if isinstance(value, str) else to_digits(value)


def _headings(before: Sequence[str], names: Iterable[str], after: Sequence[str] = ()) -> list[str]:
    """Put a user's names among our own, with underscores where they would clash."""
    taken, found = {*before, *after}, []
    for name in names:
        while name in taken:
            name += "_"
        taken.add(name)
        found.append(name)
    return [*before, *found, *after]


def require_rows(cyclic: int) -> None:
    """Refuse a table of too many cyclic states."""
    require("states", cyclic, "a row for each cyclic state")


def attractor_rows(subject: Subject, basins: bool, start: Start = None) -> Rows:
    """Give a row to each cyclic state."""
    subject = subject if start is None else as_network(subject)
    if isinstance(subject, Network):
        require_rows(sum([length * copies for length, copies in subject.cycles().items()]))
        return gene_rows(subject, subject.attractors(basins, start=start), subject.genes)
    table = as_table(subject)
    found = [a if basins else a._replace(basin=None) for a in table.attractors]
    if table.genes:
        return gene_rows(table, found, table.genes)
    return _cycle_rows(found, ["state"], lambda _, s: [table.names[s] if is_named(table) else s])


def gene_rows(
    subject: Network | Table,
    found: Iterable[Attractor],
    genes: Sequence[str],
    outcomes: Mapping[int, Mapping[str, str]] = {},
) -> Rows:
    """Give a row to each state of some attractors, and a column to each of some genes.

    `outcomes` has the phenotypes' fates on each attractor, under its first state.
    """
    places, labels = list(map(subject.genes.index, genes)), list(next(iter(outcomes.values()), ()))

    def cells(first: int, state: int) -> list[Any]:
        levels = subject.levels(state)
        return [*outcomes.get(first, {}).values(), *[levels[at] for at in places]]

    return _cycle_rows(found, [*labels, *genes], cells)


def _cycle_rows(
    found: Iterable[Attractor], names: Sequence[str], cells: Callable[[int, int], Iterable[Any]]
) -> Rows:
    first = list(islice(found := iter(found), 1))
    is_sampled = any(isinstance(attractor, SampledAttractor) for attractor in first)
    yield _headings(["attractor", "length", *(_ESTIMATE if is_sampled else ["basin"])], names)
    for number, attractor in enumerate(chain(first, found)):
        size: list[Any] = [attractor.basin]
        if isinstance(attractor, SampledAttractor):
            size = [attractor.samples, attractor.total, float(attractor.share), *attractor.interval]
        for state in attractor.cycle:
            checkpoint()
            yield [number, attractor.length, *size, *cells(attractor.cycle[0], state)]


def result_rows(result: Result) -> Rows:
    """Lay out a result."""
    if isinstance(result, Fates):
        return fate_rows(
            result,
            [Mutant(tuple(pins.items())) for pins in result.unreached]
            if result.not_begun
            else given_up(result),
        )
    if isinstance(result, Perturbations):
        return _perturbation_rows(result)
    if isinstance(result, Controls):
        return control_rows(asked_of(result)[0].genes, all_of(result))
    return _course_rows(result)


def fate_rows(table: Fates, unreached: Iterable[Mutant]) -> Rows:
    """Give a row to each of a table's, and one to each of some mutants that it lacks."""
    figures = ["states", "total", "share"]
    if not table.exact:
        figures = _ESTIMATE
    yield _headings(["mutant"] if is_screen(table) else [], [*table.by, *table.phenotypes], figures)

    @lru_cache(maxsize=4096)
    def counts(states: int, total: int) -> list[Any]:
        if table.exact:
            return [states, total, Fraction(states, total)]
        return [states, total, states / total, *wilson_interval(states, total)]

    for mutant, given, outcome, states, total in plain_rows(table):
        name = [mutant.name] if is_screen(table) else []
        yield [*name, *given, *map(WORDS.__getitem__, outcome), *counts(states, total)]
    blanks = [None] * len(table.by), ["unreached"] * len(table.phenotypes), [None] * len(figures)
    yield from ([mutant.name, *chain(*blanks)] for mutant in unreached)


def _perturbation_rows(table: Perturbations) -> Rows:
    names = [*[f"source_{label}" for label in table.phenotypes], *table.phenotypes]
    yield _headings(["mutant"], names, ["states", "total", "share"])
    for row in table:
        fates = [*row.source.values(), *row.outcome.values()]
        yield [row.name, *fates, row.states, row.total, row.share]


def control_rows(genes: Sequence[str], found: Sequence[dict[str, int]]) -> Rows:
    """Give a row to each control, and a column to each gene that some control pins."""
    pinned = set[str]().union(*found)
    columns = [gene for gene in genes if gene in pinned]
    yield _headings(["size"], columns)
    yield from ([len(control), *map(control.get, columns)] for control in found)


def _course_rows(trajectory: Trajectory) -> Rows:
    space, first = space_along(trajectory), len(trajectory.transient)
    yield _headings(["step", "phase"], space.genes)
    for step, state in enumerate([*trajectory.transient, *trajectory.cycle]):
        checkpoint()
        yield [step, "transient" if step < first else "cycle", *space.levels(state)]
