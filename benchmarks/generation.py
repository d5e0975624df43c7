"""`dynalg generate` beside nauty's geng piped to watercluster2, both writing digraph6.

Run it as `python benchmarks/generation.py [STATES]`. It needs nauty's programs on the PATH.
"""

import shutil
import subprocess
import sys
from contextlib import ExitStack
from time import perf_counter

import dynalg

REPEATS = 3  # Each side is given its best time.


def nauty_program(name: str) -> str:
    """Find one of nauty's programs, under Debian's name for it or its own."""
    path = shutil.which(f"nauty-{name}") or shutil.which(name)
    if path is None:
        raise FileNotFoundError(f"nauty's {name} is not on the PATH; on Debian, install nauty")
    return path


def pipeline_seconds(commands: list[list[str]], lines: int) -> float:
    """Time a pipeline from its start to its end, and check how many lines it writes."""
    began = perf_counter()
    with ExitStack() as stack:
        processes, output = [], None
        for command in commands:
            process = subprocess.Popen(
                command, stdin=output, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            )
            processes.append(stack.enter_context(process))
            if output is not None:
                output.close()
            output = process.stdout
        written = sum(piece.count(b"\n") for piece in iter(output.read1, b""))
    seconds = perf_counter() - began
    for process in processes:
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, process.args)
    if written != lines:
        raise AssertionError(f"{' '.join(commands[-1])} wrote {written} systems, not {lines}")
    return seconds


def nauty_ratio(states: int = 14) -> float:
    """Return nauty's time over dynalg's, as whole processes.

    Without its loops, a system is a digraph with at most one arc out of each vertex. So nauty
    takes the graphs with at most n edges, and directs each edge one way or both.
    """
    count = dynalg.count_systems(states)
    theirs = [
        [nauty_program("geng"), "-q", str(states), f"0:{states}"],
        [nauty_program("watercluster2"), "o1", "Z"],
    ]
    ours = [[sys.executable, "-m", "dynalg", "generate", str(states)]]
    nauty, own = (
        min(pipeline_seconds(commands, count) for _ in range(REPEATS))
        for commands in (theirs, ours)
    )
    return nauty / own


if __name__ == "__main__":
    print(f"nauty takes {nauty_ratio(*map(int, sys.argv[1:2])):.1f} times as long as dynalg")
