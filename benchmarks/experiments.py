"""Time `info --sample` and `perturb` as whole commands. It writes a table of docs/phenotypes.md.

python benchmarks/experiments.py FOLDER

FOLDER has .bnet files, and a fates.json that names a gene of each, as {"models": {name: {"gene"}}}.
"""

import argparse
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from measure import check, timed
from published import Model, models_in, span
from tables import head, publish, row

SECONDS = 10
COMMANDS = {
    "`info --sample 1000000`": lambda model: ["info", model.path, "--sample", "1000000"],
    "`perturb`, all single flips": lambda model: ["perturb", model.path, model.expected["gene"]],
}


def seconds_of(arguments: list[str], model: Model) -> float | None:
    """Return the command's time, if it gives its whole answer in time."""
    pins = [f"--fix={gene}=0" for gene in model.network().inputs]
    line = [sys.executable, "-m", "dynalg", *arguments, *pins, f"--time-limit={SECONDS}"]
    seconds, done = timed(lambda: subprocess.run(line, capture_output=True, text=True))
    check(done.returncode in (0, 3), f"the status of {model.path.name}")
    print(arguments[0], model.path.stem, f"{seconds:.1f} s", done.stderr.strip()[:150], flush=True)
    return seconds if not done.returncode and seconds <= SECONDS else None


def rows(models: list[Model]) -> Iterator[str]:
    yield from head("Whole command, inputs at 0", "Genes", f"In {SECONDS} s", "Median", "Slowest")
    for name, arguments in COMMANDS.items():
        seconds_of(arguments(models[-1]), models[-1])  # So that the kernels are compiled.
        times = list(filter(None, [seconds_of(arguments(model), model) for model in models]))
        reached = f"{len(times)} of {len(models)}"
        yield row(name, span(models), reached, f"{median(times):.1f} s", f"{max(times):.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    print(*(lines := list(rows(models_in(parser.parse_args().folder, "fates.json")))), sep="\n")
    publish("phenotypes.md", lines, "experiments")
