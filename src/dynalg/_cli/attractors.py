"""A system's attractors, as lines of text."""

from collections.abc import Iterator
from typing import Any

from dynalg._reports.attractors import Attractors
from dynalg._runtime.digits import counted, to_digits
from dynalg._runtime.messages import printable

_SHOWN_STATES = 16


def attractor_line(entry: dict[str, Any]) -> str:
    """Describe one entry."""
    line = f"length {to_digits(entry['length'])}"
    if entry["basin"] is not None:
        line += f", basin {to_digits(entry['basin'])}"
    if entry["count"] > 1:
        line += f" ({to_digits(entry['count'])} such)"
    if cycle := entry.get("cycle"):
        states = [printable(str(state)) for state in cycle[:_SHOWN_STATES]]
        line += ": " + " -> ".join(states + ["..."] * (len(cycle) > _SHOWN_STATES))
    return line


def attractor_lines(found: Attractors) -> Iterator[str]:
    """Yield an indented line for each entry, and one for the attractors that have none."""
    yield from (f"  {attractor_line(entry)}" for entry in found.entries)
    if left := found.total - sum([entry["count"] for entry in found.entries]):
        yield f"  and {counted(left, 'more attractor')}; --json lists them all"
