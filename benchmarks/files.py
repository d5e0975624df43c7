"""Reading files: a CSV table beside `numpy.loadtxt`, and a network beside BoolNet.

Run it as `python benchmarks/files.py [STATES [GENES]]`. It needs Rscript with the package BoolNet.
"""

import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import numpy as np

import dynalg

REPEATS = 3  # Each side is given its best time, which also leaves out compiling.
# Prints the seconds that loading and searching take, then each attractor's length and basin.
SEARCH = """
suppressMessages(library(BoolNet))
began <- proc.time()[["elapsed"]]
found <- getAttractors(loadNetwork(commandArgs(TRUE)[1]), method = "exhaustive")
cat(proc.time()[["elapsed"]] - began, "\\n")
for (a in found$attractors) cat(sprintf("%d %d\\n", ncol(a$involvedStates), a$basinSize))
"""


def csv_ratio(states: int = 10**7) -> float:
    """Return dynalg's time over that of `numpy.loadtxt`.

    The file has a header, then the arrows of a random map with its rows shuffled. NumPy only
    parses the integers; dynalg also checks them and puts the rows in order.
    """
    rng = np.random.default_rng(0)
    table = rng.integers(states, size=states)
    tails = rng.permutation(states)
    own, theirs = [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        with path.open("w") as stream:
            stream.write("state,next\n")
            for some in np.array_split(tails, 100):
                stream.write("".join(map("{},{}\n".format, some.tolist(), table[some].tolist())))
        for _ in range(REPEATS):
            began = perf_counter()
            rows = np.loadtxt(path, np.int64, delimiter=",", skiprows=1)
            between = perf_counter()
            found = dynalg.load_table(path).successors
            own.append(perf_counter() - between)
            theirs.append(between - began)
            if not np.array_equal(found, table) or not np.array_equal(rows[:, 0], tails):
                raise AssertionError("the table that was read is not the one that was written")
    return min(own) / min(theirs)


def random_network(genes: int) -> str:
    """Write a network in which each gene is a random function of three, and none is constant."""
    rng = random.Random(genes)
    lines = ["targets, factors"]
    for gene in range(genes):
        inputs = rng.sample(range(genes), 3)
        terms = [
            " & ".join(f"{'' if row >> at & 1 else '!'}g{other}" for at, other in enumerate(inputs))
            for row in rng.sample(range(8), rng.randint(2, 6))
        ]
        lines.append(f"g{gene}, ({') | ('.join(terms)})")
    return "\n".join(lines) + "\n"


def boolnet_ratio(genes: int = 24) -> float:
    """Return the time of BoolNet's exhaustive search over dynalg's.

    Each side goes from the file to the attractors, the basin of each state and its distance from
    its attractor. BoolNet is timed once, inside R, so that starting R does not count.
    """
    if shutil.which("Rscript") is None:
        raise FileNotFoundError("Rscript is not on the PATH; on Debian, install r-cran-boolnet")
    with tempfile.TemporaryDirectory() as folder:
        path, script = Path(folder, "network.bnet"), Path(folder, "search.R")
        path.write_text(random_network(genes))
        script.write_text(SEARCH)
        output = subprocess.check_output(["Rscript", script, path], text=True)
        seconds, *lines = output.splitlines()
        expected = sorted(tuple(map(int, line.split())) for line in lines)
        own = []
        for _ in range(REPEATS):
            began = perf_counter()
            table = dynalg.load_table(path)
            attractors, _, depths = table.attractors, table.basins, table.depths
            own.append(perf_counter() - began)
            if sorted((a.length, a.basin) for a in attractors) != expected:
                raise AssertionError("dynalg and BoolNet find different attractors or basins")
            if np.count_nonzero(depths == 0) != sum(length for length, _ in expected):
                raise AssertionError("the states of depth 0 are not those of the attractors")
    return float(seconds) / min(own)


if __name__ == "__main__":
    print(f"CSV: dynalg takes {csv_ratio(*map(int, sys.argv[1:2])):.2f} times as long as NumPy")
    print(f"BoolNet takes {boolnet_ratio(*map(int, sys.argv[2:3])):.1f} times as long as dynalg")
