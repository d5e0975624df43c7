"""A system's attractors, as lines of text."""

from collections.abc import Iterator

from dynalg._reports.attractors import Attractors
from dynalg._runtime.digits import counted, to_digits
from dynalg._runtime.messages import printable

_SHOWN_STATES = 16


def attractor_lines(found: Attractors) -> Iterator[str]:
    """Yield a line for each entry, and one for the attractors that have none."""
    left = found.total
    for entry in found.entries:
        left -= entry["count"]
        line = f"length {to_digits(entry['length'])}, basin {to_digits(entry['basin'])}"
        if entry["count"] > 1:
            line += f" ({to_digits(entry['count'])} such)"
        if cycle := entry.get("cycle"):
            states = [printable(str(state)) for state in cycle[:_SHOWN_STATES]]
            line += ": " + " -> ".join(states + ["..."] * (len(cycle) > _SHOWN_STATES))
        yield line
    if left:
        yield f"and {counted(left, 'more attractor')}; --json lists them all"
