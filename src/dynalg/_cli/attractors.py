"""A system's attractors, as lines of text."""

from collections.abc import Iterator, Sequence
from typing import Any

from dynalg._analyses.fates_table import estimate_text, interval_text
from dynalg._numbers.sampling import wilson_interval
from dynalg._reports.attractors import Attractors
from dynalg._runtime.digits import counted, percent, to_digits
from dynalg._runtime.messages import printable

_SHOWN_STATES = 16
_MANY_GENES = 28  # Past this, the genes that stay on round a cycle are named once.


def attractor_line(entry: dict[str, Any], genes: Sequence[str] = (), starts: int = 0) -> str:
    """Describe one entry. Given the number of `starts`, or samples, a basin has its share."""
    line = f"length {to_digits(entry['length'])}"
    line += _basin(entry, starts)
    if entry["count"] > 1:
        line += f" ({to_digits(entry['count'])} such)"
    if entry.get("in_trap_space") is False:
        line += ", in no minimal trap space"
    if cycle := entry.get("cycle"):
        lead, states = "", list(map(str, cycle[:_SHOWN_STATES]))
        if len(genes) > _MANY_GENES and len(cycle) > 1:
            lead, states = _steady_and_turning(genes, entry["levels"])
        line += f": {lead}" + " -> ".join(states + ["..."] * (len(cycle) > _SHOWN_STATES))
    return printable(line)


def _basin(entry: dict[str, Any], starts: int) -> str:
    if "samples" in entry:
        share, interval = estimate_text(entry["samples"], starts), interval_text(entry["interval"])
        return f", estimated basin {share} ({interval})"
    if entry["basin"] is None:
        return ""
    share = f" ({percent(entry['basin'], starts)})" if starts else ""
    return f", basin {to_digits(entry['basin'])}{share}"


def group_entries(found: Attractors) -> Iterator[dict[str, Any]]:
    """Describe the attractors of each outcome."""
    for group in found.groups:
        entry = {"name": group.name, "outcome": group.outcome, "attractors": len(group.attractors)}
        entry["basin"] = group.weight if found.has_basins else None
        if found.samples:
            entry.update(
                samples=group.weight, interval=wilson_interval(group.weight, found.samples)
            )
        yield entry


def _steady_and_turning(genes: Sequence[str], rows: list[tuple[int, ...]]) -> tuple[str, list[str]]:
    columns = list(zip(*rows, strict=True))

    def name(row: tuple[int, ...], steady: bool) -> str:
        on = [
            gene if set(column) <= {0, 1} else f"{gene}={level}"
            for gene, level, column in zip(genes, row, columns, strict=True)
            if level and (min(column) == max(column)) == steady
        ]
        return "{" + " ".join(on) + "}"

    return f"{name(rows[0], True)} with ", [name(row, False) for row in rows[:_SHOWN_STATES]]


def attractor_lines(found: Attractors, starts: int = 0) -> Iterator[str]:
    """Yield an indented line for each entry, and one for the attractors that have none."""
    starts = found.samples or starts
    for group in group_entries(found):
        size = counted(group["attractors"], "attractor")
        yield printable(f"  {group['name']}: {size}{_basin(group, starts)}")
        own = [entry for entry in found.entries if entry["outcome"] == group["outcome"]]
        yield from (f"    {attractor_line(entry, found.genes, starts)}" for entry in own)
    if not found.groups:
        yield from (f"  {attractor_line(entry, found.genes, starts)}" for entry in found.entries)
    if left := found.total - sum([entry["count"] for entry in found.entries]):
        yield f"  and {counted(left, 'more attractor')}; --json lists them all"
