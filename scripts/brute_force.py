"""Compare whole solution sets with brute force on many seeded equations.

Usage: python scripts/brute_force.py [EQUATIONS [KIND ...]]
       python scripts/brute_force.py --tests [PYTEST'S ARGUMENTS]

The second form runs the tests that have a long form, at their full counts and sizes.
"""

import random
import subprocess
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
import equations
import general_equations
import routes

BATCH = 500
CHECKS = {
    "systems": (equations.check_systems, 1),
    "forests": (equations.check_forests, 5),
    "unrolls": (equations.check_unrolls, 5),
    "constant-side": (general_equations.check_constant_side, 5),
    "two-sides": (general_equations.check_two_sides, 5),
    "search": (general_equations.check_search, 5),
    "unbounded-search": (general_equations.check_unbounded_search, 50),
    "restricted": (general_equations.check_restricted, 5),
    "linear": (general_equations.check_linear, 5),
    "large-routes": (equations.check_systems, 5),
}


def batch(kind: str, seed: int) -> Counter[int]:
    rng = random.Random(f"{kind} {seed}")
    if kind == "large-routes":  # They stay forced in this process, so this kind comes last.
        routes.force()
    return Counter(min(CHECKS[kind][0](rng), 2) for _ in range(BATCH))


def main() -> None:
    if sys.argv[1:2] == ["--tests"]:
        command = [sys.executable, "-m", "pytest", "-qx", "-n", "auto", "--long", *sys.argv[2:]]
        sys.exit(subprocess.call(command, cwd=Path(__file__).resolve().parents[1]))
    wanted = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    with ProcessPoolExecutor() as pool:
        for kind in sys.argv[2:] or CHECKS:
            batches = -(-wanted // (CHECKS[kind][1] * BATCH))
            tally = sum(pool.map(batch, [kind] * batches, range(batches)), Counter[int]())
            print(
                f"{kind}: {tally.total()} equations agree: {tally[0]} with no solution, "
                f"{tally[1]} with one, {tally[2]} with several",
                flush=True,
            )


if __name__ == "__main__":
    main()
