"""Time the systems that come from formulas with no table, and the questions that need no trees.

python benchmarks/formulas.py
"""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from measure import alone, check, timed
from tables import head, publish, row

from dynalg import cellular_automaton, linear_map, polynomial_map, rational_map

TISSUE = Path(__file__).resolve().parents[1] / "examples" / "tissue.bnet"
P, Q = 2**32 - 5, 2**32 - 17
MAPS = {  # Each with its number of states.
    "5x + 1 modulo 2⁶⁴": (lambda: polynomial_map("5x + 1", 2**64), 2**64),
    "16807x modulo 2³¹ − 1": (lambda: polynomial_map("16807x", 2**31 - 1), 2**31 - 1),
    "x² modulo 2⁶¹ − 1": (lambda: polynomial_map("x^2", 2**61 - 1), 2**61 - 1),
    "The cat map modulo 10¹²": (lambda: linear_map([[2, 1], [1, 1]], 10**12), 10**24),
    "x² on the field of 2⁶⁴ elements": (lambda: rational_map("x^2", field=2**64), 2**64),
    "x⁶⁵⁵³⁷ modulo (2³² − 5)(2³² − 17)": (lambda: polynomial_map("x^65537", P * Q), P * Q),
}
COMMANDS = [  # Each with its exit status.
    (["solve", "C7*X = B", f"B={TISSUE}"], 1),
    (["solve", "C2*X = B", f"B={TISSUE}"], 1),
    (["solve", "X^2 = B", f"B={TISSUE}"], 1),
    (["iso", str(TISSUE), "C(2^35)"], 1),
    (["eval", str(TISSUE), "--cycles"], 0),
]


def map_seconds(name: str) -> float:
    make, states = MAPS[name]
    seconds, system = timed(make)
    check(system.size == states, "the number of states")
    return seconds


def ring_seconds(rule: int) -> tuple[float, int]:
    """Return the longest time for the cycles and the system of a ring, and its cells."""
    times = []
    for cells in range(1, 65):
        ring = cellular_automaton(rule, cells)
        seconds, (cycles, system) = timed(lambda ring=ring: (ring.cycles(), ring.to_system()))
        check((system.size, system.cycles()) == (2**cells, cycles), "the states and the cycles")
        times.append((seconds, cells))
    return max(times)


def command_seconds(arguments: list[str], status: int) -> float:
    line = [sys.executable, "-m", "dynalg", *arguments]
    runs = [timed(lambda: subprocess.run(line, capture_output=True)) for _ in range(2)]
    check(runs[-1][1].returncode == status, "the exit status")
    return runs[-1][0]


def rows() -> Iterator[str]:
    yield from head("Work", "Seconds")
    for name in MAPS:
        yield row(name, f"{alone(map_seconds, name):.2f}")
    for rule in (60, 90, 105, 150):
        seconds, cells = alone(ring_seconds, rule)
        yield row(f"Rule {rule}, the slowest ring of up to 64 cells ({cells})", f"{seconds:.2f}")
    for arguments, status in COMMANDS:
        text = " ".join(arguments).replace(str(TISSUE), TISSUE.name)
        yield row(
            f"`dynalg {text}`, as a whole command", f"{command_seconds(arguments, status):.2f}"
        )


if __name__ == "__main__":
    lines = []
    for line in rows():
        print(line, flush=True)
        lines.append(line)
    publish("families.md", lines)
