"""A system's attractors, as lines of text."""

from collections.abc import Iterator, Sequence
from typing import Any

from dynalg._reports.attractors import Attractors
from dynalg._runtime.digits import counted, percent, to_digits
from dynalg._runtime.messages import printable

_SHOWN_STATES = 16
_MANY_GENES = 28  # Past this, the genes that stay on round a cycle are named once.


def attractor_line(entry: dict[str, Any], genes: Sequence[str] = (), starts: int = 0) -> str:
    """Describe one entry. Given the number of `starts`, a basin has its share of them."""
    line = f"length {to_digits(entry['length'])}"
    if entry["basin"] is not None:
        line += f", basin {to_digits(entry['basin'])}"
        line += f" ({percent(entry['basin'], starts)})" if starts else ""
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
    yield from (f"  {attractor_line(entry, found.genes, starts)}" for entry in found.entries)
    if left := found.total - sum([entry["count"] for entry in found.entries]):
        yield f"  and {counted(left, 'more attractor')}; --json lists them all"
