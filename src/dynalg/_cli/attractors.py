"""A system's attractors, for people and for JSON."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from dynalg._algebra.components import component_size
from dynalg._algebra.system import System
from dynalg._algebra.table import Table
from dynalg._digits import counted, printable, to_digits
from dynalg._formats.subject import is_named, namer
from dynalg._watch import checkpoint

_SHOWN_STATES = 16


def attractors(subject: System | Table, most: int | None = None) -> list[dict[str, Any]]:
    """Describe the attractors, largest basin first. A table's each have their own entry."""
    if isinstance(subject, System):
        kinds: Counter[tuple[int, int]] = Counter()
        for (u, length), copies in subject._parts.items():
            kinds[component_size((u, length)), length] += copies
        order = sorted(kinds, key=lambda kind: (-kind[0], kind[1]))[:most]
        return [{"length": n, "basin": basin, "count": kinds[basin, n]} for basin, n in order]
    name = namer(subject) if is_named(subject) else int
    entries = []
    for cycle, basin in sorted(subject.attractors, key=lambda found: -found.basin)[:most]:
        checkpoint()
        states = list(map(name, cycle))
        entries.append({"length": len(cycle), "basin": basin, "count": 1, "cycle": states})
    return entries


def count_attractors(subject: System | Table) -> int:
    """Count the attractors."""
    return len(subject.attractors) if isinstance(subject, Table) else sum(subject._parts.values())


def attractor_lines(subject: System | Table, most: int) -> Iterator[str]:
    """Yield a line for each of the first entries, and one for the rest."""
    left = count_attractors(subject)
    for entry in attractors(subject, most):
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
