"""Folders of published networks, and runs on them, each in a new process."""

import json
import subprocess
import tempfile
import threading
import warnings
from collections.abc import Callable
from functools import cache
from itertools import cycle
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from measure import alone, peak_bytes, timed, warm
from tables import row

from dynalg import LimitError, Network, controls, fates, load_network
from dynalg._bdd.manager import Manager
from dynalg._kernels.runner import COMPILE_FROM

COLUMNS = "Work", "Genes", "Reached", "Median", "Slowest", "Most memory"


class Model(NamedTuple):
    path: Path
    genes: int
    expected: dict[str, Any]
    inputs: str = "free"  # Or "zero", or "mixed": 1, 0, 1, … in the order of their names.

    def network(self) -> Network:
        free = load_network(self.path)
        levels = {"free": [], "zero": [0], "mixed": [1, 0]}[self.inputs]
        return free.fix(dict(zip(sorted(free.inputs), cycle(levels), strict=False)))


class Run(NamedTuple):
    seconds: float
    peak: int
    result: Any
    stop: str | None


Work = Callable[[Model, float], Any]
Check = Callable[[Model, Any], Any]


def models_in(folder: Path, figures: str = "expected.json") -> list[Model]:
    """List a folder's .bnet files by rising size, each with its entry in a file of figures."""
    warnings.simplefilter("ignore", UserWarning)  # The readers' remarks.
    known = folder / figures
    expected = json.loads(known.read_text())["models"] if known.exists() else {}
    models = [
        Model(path, len(load_network(path).genes), expected.get(path.stem, {}))
        for path in sorted(folder.glob("*.bnet"))
    ]
    if not models:
        raise SystemExit(f"{folder} has no .bnet file")
    return sorted(models, key=lambda model: model.genes)


@cache
def _warm() -> None:
    """Load the kernels and the SAT solver once, for every process that is forked from this one."""
    warm()
    ring = Network({f"g{i}": f"g{(i + 1) % 30} & !g{(i + 7) % 30}" for i in range(30)})
    ring.to_system(), ring.cycles(), fates(ring, "g0 & !g9"), fates(ring, "g0", sample=10**5)
    (wide := Manager(range(2))).operations = COMPILE_FROM
    wide.variable(0), wide.reorder(1)
    list(controls(ring, "g0", max_size=2))
    for thread in set(threading.enumerate()) - {threading.current_thread()}:
        thread.join()  # A route that lost a race may still be compiling.


def _run(work: Work, model: Model, seconds: float, checked: Check | None) -> Run:
    def attempt() -> tuple[Any, str | None]:
        try:
            return work(model, seconds), None
        except LimitError as stop:
            return None, str(stop)

    taken, (result, stop) = timed(attempt)
    peak = peak_bytes()
    return Run(taken, peak, checked(model, result) if checked and not stop else result, stop)


def runs(
    work: Work, models: list[Model], seconds: float, checked: Check | None = None
) -> dict[str, Run]:
    """Time the work on each model. `checked` runs off the clock, and gives the result to keep."""
    _warm()
    found = {}
    for model in models:
        run = found[model.path.stem] = alone(_run, work, model, seconds, checked, start="fork")
        print(
            f"{work.__name__} {model.path.stem} ({model.genes} genes): {run.seconds:.2f} s, "
            f"{run.peak / 1e9:.2f} GB, {run.stop or run.result or ''}"[:200],
            flush=True,
        )
    return found


def span(models: list[Model]) -> str:
    return f"{models[0].genes} to {models[-1].genes}"


def summary(*first: str, found: dict[str, Run]) -> str:
    done = [run for run in found.values() if not run.stop] or [Run(0, 0, None, None)]
    times = [run.seconds for run in done]
    reached = f"{sum(not run.stop for run in found.values())} of {len(found)}"
    peak = f"{max(run.peak for run in done) / 1e9:.1f} GB"
    return row(*first, reached, f"{median(times):.2f} s", f"{max(times):.1f} s", peak)


def in_r(script: str, rules: str, seconds: float) -> list[str] | None:
    """Run an R script on a file of rules. Return the words that it prints, if it ends in time."""
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "script.R"), Path(folder, "network.bnet")
        for path, text in zip(paths, (script, rules), strict=True):
            path.write_text(text)
        try:
            done = subprocess.run(
                ["Rscript", *paths], capture_output=True, text=True, timeout=seconds
            )
        except subprocess.TimeoutExpired:
            return None
    return None if done.returncode else done.stdout.split()
