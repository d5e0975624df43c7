"""Time whole commands, from an empty cache of kernels. It writes a table of docs/performance.md.

python benchmarks/commands.py FOLDER

FOLDER has published networks as .bnet files, among them 070.bnet.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
from measure import check, timed
from tables import head, publish, row
from workloads import two_random_maps

from dynalg import load_network

IN_REACH = 10  # Units, in which `info --no-basins` must end.
TISSUE = Path(__file__).resolve().parents[1] / "examples" / "tissue.bnet"
PHENOTYPES = "death: Casp3", "arrest: p16 & !Casp3", "division: CycB & !Casp3"
FATES = ["fates", TISSUE, *PHENOTYPES, "--start", "!Casp3 & !Casp8 & !p16", "--by", "inputs"]


def run(arguments: list[object], folder: str) -> tuple[float, subprocess.CompletedProcess]:
    """Time Python in a folder, which also holds the kernels."""
    environment = os.environ | {"NUMBA_CACHE_DIR": os.path.join(folder, "kernels")}
    options = {"cwd": folder, "env": environment, "capture_output": True, "text": True}
    return timed(lambda: subprocess.run([sys.executable, *map(str, arguments)], **options))


def unit() -> float:
    return run(["-c", "import numba"], tempfile.gettempdir())[0]


def in_units(arguments: list[object], folder: str) -> tuple[float, subprocess.CompletedProcess]:
    """Time a command. The machine's speed drifts, so the unit is timed just before and after."""
    before, (seconds, done) = unit(), run(["-m", "dynalg", *arguments], folder)
    check(not done.returncode, "the exit status")
    return 2 * seconds / (before + unit()), done


def first_second_warm(arguments: list[object]) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        equation = two_random_maps(rng := np.random.default_rng(0), 10**6)
        np.save(Path(folder, "a.npy"), equation.terms[1])
        np.save(Path(folder, "b.npy"), equation.right_side(rng))
        runs = [in_units(arguments, folder) for _ in range(7)]
    check(len({done.stdout for _, done in runs}) == 1, "each run's answer")
    first, second, *warm = [units for units, _ in runs]
    return [first, second, median(warm)]


def unasked(models: Path, holds_inputs: bool) -> str:
    """Time `info` on each model whose attractors are in reach, with warm kernels."""
    found, with_basins = {}, 0
    with tempfile.TemporaryDirectory() as folder:
        run(["-m", "dynalg", "info", models / "070.bnet"], folder)
        for path in (paths := sorted(models.glob("*.bnet"))):
            held = [f"--fix={gene}=0" for gene in load_network(path).inputs if holds_inputs]
            info, limit = ["info", path, *held], ["--time-limit", IN_REACH * unit()]
            if run(["-m", "dynalg", *info, "--no-basins", *limit], folder)[1].returncode:
                continue
            found[path.stem], done = in_units(info, folder)
            with_basins += (has_basins := "out of reach" not in done.stderr)
            print(f"{path.stem}: {found[path.stem]:.1f} units, basins: {has_basins}", flush=True)
    slowest = max(found, key=found.get)
    figures = f"{median(found.values()):.1f}", f"{found[slowest]:.1f}, on model {slowest}"
    return row(
        "At 0" if holds_inputs else "Free", f"{len(found)} of {len(paths)}", with_basins, *figures
    )


def rows(models: Path) -> Iterator[str]:
    commands = {
        "The README's `fates`": [*FATES, "-o", "fates.svg"],
        '`solve "A*X=B"` on `.npy` files, 10⁶ states': ["solve", "A*X=B", "A=a.npy", "B=b.npy"],
        "`factor` on that B": ["factor", "b.npy"],
        "`info` on model 070, of 53 genes": ["info", models / "070.bnet"],
    }
    yield from head("Whole command, in units", "First", "Second", "Warm")
    for name, arguments in commands.items():
        yield row(name, *[f"{units:.1f}" for units in first_second_warm(arguments)])
    yield ""
    yield from head(
        "`info`, with the inputs", "Models in reach", "With basins", "Median, in units", "Slowest"
    )
    yield from (unasked(models, holds_inputs) for holds_inputs in (False, True))
    yield from ("", f"The unit was about {median([unit() for _ in range(9)]):.1f} s.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    warnings.simplefilter("ignore", UserWarning)  # The readers' remarks.
    lines = []
    for line in rows(parser.parse_args().folder.resolve()):
        print(line, flush=True)
        lines.append(line)
    publish("performance.md", lines, "commands")
