"""Time whole commands, from an empty cache of kernels. It writes a table of docs/performance.md.

python benchmarks/commands.py FOLDER

FOLDER has published networks as .bnet files, among them 070.bnet.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
from measure import check, timed
from tables import head, publish, row
from workloads import two_random_maps

TISSUE = Path(__file__).resolve().parents[1] / "examples" / "tissue.bnet"
PHENOTYPES = "death: Casp3", "arrest: p16 & !Casp3", "division: CycB & !Casp3"
FATES = ["fates", TISSUE, *PHENOTYPES, "--start", "!Casp3 & !Casp8 & !p16", "--by", "inputs"]


def run(arguments: list[object], folder: str) -> tuple[float, subprocess.CompletedProcess]:
    """Time Python in a folder, which also holds the kernels."""
    environment = os.environ | {"NUMBA_CACHE_DIR": os.path.join(folder, "kernels")}
    options = {"cwd": folder, "env": environment, "capture_output": True, "text": True}
    return timed(lambda: subprocess.run([sys.executable, *map(str, arguments)], **options))


def unit() -> float:
    return median(run(["-c", "import numba"], tempfile.gettempdir())[0] for _ in range(5))


def first_second_warm(arguments: list[object]) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        equation = two_random_maps(rng := np.random.default_rng(0), 10**6)
        np.save(Path(folder, "a.npy"), equation.terms[1])
        np.save(Path(folder, "b.npy"), equation.right_side(rng))
        runs = [run(["-m", "dynalg", *arguments], folder) for _ in range(5)]
    check(not any(done.returncode for _, done in runs), "the exit status")
    check(len({done.stdout for _, done in runs}) == 1, "each run's answer")
    first, second, *warm = [seconds for seconds, _ in runs]
    return [first, second, median(warm)]


def rows(models: Path) -> Iterator[str]:
    commands = {
        "The README's `fates`": [*FATES, "-o", "fates.svg"],
        '`solve "A*X=B"` on `.npy` files, 10⁶ states': ["solve", "A*X=B", "A=a.npy", "B=b.npy"],
        "`factor` on that B": ["factor", "b.npy"],
        "`info` on model 070, of 53 genes": ["info", models / "070.bnet"],
    }
    yield from head("Whole command, in units", "First", "Second", "Warm")
    units = []
    for name, arguments in commands.items():
        units.append(unit())
        yield row(name, *[f"{seconds / units[-1]:.1f}" for seconds in first_second_warm(arguments)])
    yield from ("", f"The unit was {median(units):.2f} s.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    lines = []
    for line in rows(parser.parse_args().folder.resolve()):
        print(line, flush=True)
        lines.append(line)
    publish("performance.md", lines, "commands")
