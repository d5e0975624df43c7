"""Timing, and the sort that is every figure's unit."""

import multiprocessing
import re
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import workloads

import dynalg


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    began = perf_counter()
    result = work()
    return perf_counter() - began, result


def best(work: Callable[[], Any], repeats: int = 3) -> float:
    return min(timed(work)[0] for _ in range(repeats))


def sort_seconds(table: np.ndarray) -> float:
    return best(lambda: np.argsort(table, kind="stable"), 3 if len(table) < 5 * 10**7 else 1)


def check(holds: bool, claim: str) -> None:
    if not holds:
        raise AssertionError(f"a benchmark's answer is wrong: {claim}")


def warm() -> None:
    """Load the compiled kernels, on a system that shares no large tree with any benchmark."""
    rng = np.random.default_rng(99)
    a, x = (workloads.random_map(rng, 640) for _ in range(2))
    b = dynalg.System.from_successors(workloads.multiply(a, x))
    b.successors(), b.profile()
    dynalg.divide(b, dynalg.System.from_successors(a)).one()


def peak_bytes() -> int:
    """Return the most memory that this whole process has held. It needs Linux."""
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def alone(function: Callable[..., Any], *arguments: Any, start: str = "spawn") -> Any:
    """Call a function in a new process, where no tree is built yet and no memory is used."""
    with ProcessPoolExecutor(1, multiprocessing.get_context(start)) as pool:
        return pool.submit(function, *arguments).result()
