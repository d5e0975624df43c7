"""A network on a slide: its attractors by its genes, beside their basins."""

from collections.abc import Sequence
from typing import NamedTuple, SupportsIndex

from dynalg._analyses.asking import Phenotypes, setting
from dynalg._draw.names import of_outcome
from dynalg._draw.networks.attractor_rows import AttractorRow, gathered, inputs_of
from dynalg._draw.networks.figure import CELL, GAP, figure, left_out
from dynalg._draw.networks.gene_columns import gene_columns
from dynalg._draw.networks.shares import basis, share_lines
from dynalg._draw.render import text
from dynalg._draw.render.scene import SMALL, Item, Label, Paint, Scene, Shape, corners, fit, padded
from dynalg._draw.systems import charts
from dynalg._formats.catalogue import as_network
from dynalg._networks.engines.budget import SHORT_EFFORT
from dynalg._networks.engines.dynamics import SORTED
from dynalg._networks.engines.sampling import sampling_of
from dynalg._networks.model.genes import pins_of
from dynalg._networks.network import Network, model_in, space_in, workings_of
from dynalg._reports.attractors import Attractors, attractors, sampled_attractors, view_of
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import spelled
from dynalg._tables.states import Space
from dynalg._tables.table import Table, space_of

_MOST_ROWS = 16
_MOST_OUTCOMES = 12
_MOST_LABELLED_ROWS = 24  # In all the outcomes together.
_BARS = 100.0
_HEADING = CELL + GAP  # The height of an outcome's heading, with the gap above it.
_ASPECT = 1.5  # The least width, over the height.


class Request(NamedTuple):
    """What a user may ask of a heat map, under the names that `draw` gives it."""

    phenotypes: Phenotypes | None = None
    sample: SupportsIndex | None = None
    seed: SupportsIndex | None = None
    basins: bool | None = None


class _Section(NamedTuple):
    """The rows that are drawn for one outcome, and all that it has."""

    name: str
    rows: Sequence[AttractorRow]
    copies: int
    weight: int


def heat_map(
    subject: Network | Table, chosen: Space | None, request: Request, operations: int = SHORT_EFFORT
) -> Scene:
    """Give a row to each of the largest basins. Basins that take over `operations` are left out."""
    found = _found(subject, request, operations)
    space = space_in(subject) if isinstance(subject, Network) else space_of(subject)
    genes, inputs = (chosen or space).genes, inputs_of(subject)
    sections = _sections(found, space, space.part([g for g in genes if g not in inputs]))
    rows = [row for section in sections for row in section.rows]
    ys, headings, y = list[float](), list[float](), 0.0
    for section in sections:
        y -= _HEADING if found.groups else 0
        headings.append(y + CELL / 2 + 1)
        ys += [y - (at + 0.5) * CELL for at in range(len(section.rows))]
        y -= len(section.rows) * CELL
    notes = _account(subject, found, rows, inputs, len(genes) < len(space.genes))
    if found.genes:
        cells = zip(*[row.cells(space, genes, inputs) for row in rows], strict=True)
        columns = dict(zip(genes, cells, strict=True))
        items, edge, keys, hidden = gene_columns(columns, inputs, ys, chosen is not None)
        notes += hidden + left_out(len(genes), len(space.genes))
    else:
        items, edge, keys = [], 0.0, []
    items += [Label(1j * y - GAP, _kind(r), SMALL, align=1) for y, r in zip(ys, rows, strict=True)]
    total = found.samples or subject.size
    if found.has_basins or found.samples:
        items += _bars(rows, ys, edge + 2 * GAP, found, total)
    elif request.basins is None:
        notes.append(_without_basins(as_network(subject)))
    if found.groups:
        items += _headings(sections, headings, items, found, total)
    facts = [(len(space.genes), "gene"), (subject.size, "state"), (found.total, "attractor")]
    title = ", ".join([text.count(*fact) for fact in facts])
    if found.samples:  # That sign is then kept for estimates.
        title = title.replace("≈", "about ")
    if isinstance(subject, Network) and _is_modified(subject):
        notes.append(setting(subject))
    scene = figure(title, fit(items), keys, notes)
    if found.groups:
        return scene
    return padded(scene, max(0.0, _ASPECT * scene.height - scene.width) / 2, 0)


def _is_modified(network: Network) -> bool:
    return bool(pins_of(model_in(network).genes) or model_in(network).blocks)


def _found(subject: Network | Table, request: Request, operations: int) -> Attractors:
    phenotypes, sample, seed, basins = request
    if basins not in (None, True, False):
        raise InputError(f"basins is True, False or None, not {basins!r:.40}")
    if sample is None and seed is not None:
        raise InputError(f"{spelled('seed')} applies only with {spelled('sample')}")
    if sample is not None and basins is not None:
        raise InputError(
            f"{spelled('sample')} estimates the basins, so it does not go with "
            f"{spelled('basins', basins)}"
        )
    if isinstance(subject, Table) and phenotypes is None and sample is None:
        return attractors(subject, _MOST_ROWS, basins is not False)
    view = view_of(as_network(subject), phenotypes=phenotypes)
    if sampling := sampling_of(sample, 0 if seed is None else seed):
        return sampled_attractors(view, _MOST_ROWS, *sampling)
    return attractors(view, _MOST_ROWS, basins is not False, None if basins else operations)


def _sections(found: Attractors, space: Space, compared: Space) -> list[_Section]:
    """Choose the rows. The outcomes take turns, so that a common one crowds out no other."""
    if not found.genes:
        rows = [
            AttractorRow(entry["length"], entry["count"], (entry["basin"] or 0) * entry["count"])
            for entry in found.entries
        ]
        return [_Section("", rows, found.total, 0)]
    if not found.groups:
        listed = found.listed
        if not (found.has_basins or found.samples):  # A table knows its basins all the same.
            listed = [attractor._replace(basin=None) for attractor in listed]
        return [_Section("", gathered(listed, space, compared)[:_MOST_ROWS], found.total, 0)]
    groups = found.groups[:_MOST_OUTCOMES]
    each = [gathered(group.attractors, space, compared) for group in groups]
    turns = [at for turn in range(_MOST_ROWS) for at, some in enumerate(each) if turn < len(some)][
        :_MOST_LABELLED_ROWS
    ]
    return [
        _Section(of_outcome(g.outcome), each[at][: turns.count(at)], len(g.attractors), g.weight)
        for at, g in enumerate(groups)
    ]


def _kind(row: AttractorRow) -> str:
    kind = "fixed point" if row.length == 1 else f"cycle of {text.number(row.length)}"
    return kind if row.copies == 1 else f"{kind} {text.times(row.copies)}"


def _share(weight: int, total: int, found: Attractors) -> str:
    share, *interval = share_lines(weight, total, not found.samples)
    return f"{share} ({interval[0]})" if interval and weight else share


def _headings(
    sections: Sequence[_Section],
    ys: Sequence[float],
    chart: Sequence[Item],
    found: Attractors,
    total: int,
) -> list[Item]:
    """Head each outcome with a band that has its name, its number of attractors and its share."""
    lines = []
    for section in sections:
        line = f"{section.name}: {text.count(section.copies, 'attractor')}"
        if (shown := sum([row.copies for row in section.rows])) < section.copies:
            line += f" ({text.number(shown)} shown)"
        if found.has_basins or found.samples:
            line += f", {_share(section.weight, total, found)}"
        lines.append(line)
    xs = [corner.real for item in chart for corner in corners(item)]
    left, right = min(xs), max(xs)
    width = max(right - left, *[text.width(line, SMALL) + GAP for line in lines])
    items: list[Item] = []
    for line, y in zip(lines, ys, strict=True):
        items.append(Shape(complex(left + width / 2, y), width, CELL, 0, Paint.MIST, None))
        items.append(Label(complex(left + 2, y), line, SMALL, align=0))
    return items


def _bars(
    rows: Sequence[AttractorRow], ys: Sequence[float], x: float, found: Attractors, total: int
) -> list[Item]:
    title = "Estimated share of all states" if found.samples else "Basin: share of all states"
    items: list[Item] = [Label(complex(x, GAP), title, SMALL, align=0)]
    if not found.genes:
        basins = [(row.weight // row.copies, row.copies) for row in rows]
        bars = charts.bars(basins, total, _BARS, CELL)
        return items + [item._replace(at=item.at + complex(x, ys[0])) for item in bars]
    most = max(1, *[row.weight for row in rows])
    for row, y in zip(rows, ys, strict=True):
        share = _share(row.weight, total, found)
        items += charts.bar(complex(x, y), _BARS * (row.weight / most), CELL, share)
    return items


def _account(
    subject: Network | Table,
    found: Attractors,
    rows: Sequence[AttractorRow],
    inputs: Sequence[str],
    hides_genes: bool,
) -> list[str]:
    """Say what the rows stand for, and which attractors have none."""
    notes, total = [], found.samples or subject.size
    if not found.genes:
        advice = workings_of(as_network(subject)).genes_to_pin()
        notes.append(f"The attractors are too many to list, so they have no genes. Pin {advice}.")
    elif any(row.copies > 1 for row in rows):
        ways = [("inputs", inputs), ("genes that are not shown", hides_genes)]
        apart = " or ".join([way for way, applies in ways if applies])
        together = ", and its share is theirs together" if any(row.weight for row in rows) else ""
        notes.append(f"A row marked ×n gathers n attractors that differ only in {apart}{together}.")
    if others := found.total - sum([row.copies for row in rows]):
        note = f"Not shown: {text.count(others, 'more attractor')}"
        if found.has_basins or found.samples:
            rest = total - sum([row.weight for row in rows])
            note += f", with {share_lines(rest, total, not found.samples)[0]} of the states"
        notes.append(f"{note}.")
    if rare := found.groups[_MOST_OUTCOMES:]:
        names = "; ".join([of_outcome(group.outcome) for group in rare])
        notes.append(f"Among those, {text.count(len(rare), 'more outcome')}: {names}")
    if found.samples:
        notes.append(f"{basis({total}, False, '')} In brackets is its 95% interval.")
        if not all(row.weight for row in rows):
            interval = share_lines(0, total, False)[1]
            notes.append(f"No start reached a row at ≈0%, whose interval is {interval}.")
    return notes


def _without_basins(network: Network) -> str:
    way_out = f"{spelled('basins', True)} insists on them"
    if workings_of(network).dynamics.cycles.size <= SORTED:
        way_out = f"{spelled('sample', 1000000)} estimates them"
    return f"The basins are left out, as a short effort did not reach them; {way_out}."
