"""Factor tables and permutations, and save and print tables."""

import tempfile
from collections.abc import Callable
from math import isqrt, prod
from pathlib import Path
from typing import Any

import numpy as np
from measure import check, sort_seconds, timed, warm
from workloads import Rng, multiply, network, random_map, ring, shuffled, thin_tree

from dynalg import LimitError, System, factor, factor_pairs, is_irreducible, load, parse, save

S = System.from_successors
HARD = {
    "A product of 14,400 states": "(2C6 + C108)(2 + C2 + C4 + C5 + C8 + C23 + C76)",
    "C1 + … + C140": " + ".join(f"C{n}" for n in range(1, 141)),
    "(C2 + C3)⁵⁰": "(C2 + C3)^50",
}


def network_sorts(networks: int = 100, most: float = 100) -> list[tuple[float, int]]:
    """For each network, return its time in sorts of 2²⁰ entries, and its number of pairs.

    They have 12 to 20 genes. Every other one has up to 3 inputs and 2 constant genes.
    """
    _warm_census()
    sort = sort_seconds(random_map(np.random.default_rng(0), 1 << 20))
    found = []
    for seed in range(networks):
        rng = np.random.default_rng(seed)
        inputs, constants = map(int, rng.integers([4, 3]) * (seed % 2))
        table = network(rng, 12 + seed % 9, inputs, constants)
        try:
            seconds, pairs = timed(lambda t=table: list(factor_pairs(S(t), time_limit=most * sort)))
        except LimitError:
            found.append((float("inf"), 0))
            continue
        whole = S(table)
        for a, y in pairs:
            check(S(multiply(a.successors(), y.successors())) == whole, "each pair's product")
        found.append((seconds / sort, len(pairs)))
    return found


def two_maps_sorts(states: int, seed: int) -> float:
    """Split the shuffled product of two random maps, and prove that there is no other split."""
    _warm_census()
    rng = np.random.default_rng(seed)
    f, g = random_map(rng, states), random_map(rng, states)
    table = shuffled(rng, multiply(f, g))
    seconds, pairs = timed(lambda: list(factor_pairs(S(table))))
    check(list(map(set, pairs)) == [{S(f), S(g)}], "the two maps are the one pair")
    return seconds / sort_seconds(table)


def _whole_job(job: str, table: np.ndarray, path: Path) -> Callable[[], Any]:
    if job == "load":
        save(S(table), path)
    return {
        "is_irreducible": lambda: is_irreducible(S(table)),
        "save": lambda: save(S(table), path),
        "load": lambda: load(path),
        "str": lambda: str(S(table)),
    }[job]


def whole_job_sorts(job: str, states: int, seed: int) -> float:
    """Time a job that goes through all the trees of a random map, from its table or its file."""
    warm()
    table = random_map(np.random.default_rng(seed), states)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "system.json")
        _whole_job(job, random_map(np.random.default_rng(99), 700_000), path)()
        seconds, found = timed(_whole_job(job, table, path))
        if job == "is_irreducible":
            check(found, "a random map is irreducible")
        elif job != "str":
            check((found or load(path)) == S(table), "the file holds the system")
        elif states <= 10**6:
            check(parse(found) == S(table), "the text is the system")
    return seconds / sort_seconds(table)


def _warm_census() -> None:
    warm()
    rng = np.random.default_rng(99)
    list(factor_pairs(S(multiply(random_map(rng, 600), random_map(rng, 700)))))


def _unit() -> float:
    warm()
    return sort_seconds(random_map(np.random.default_rng(0), 1 << 20))


def _factor_seconds(system: System) -> float:
    seconds, found = timed(lambda: factor(system, time_limit=60))
    check(prod(found) == system, "the factors' product")
    return seconds


def hard_permutation_sorts() -> list[float]:
    """Factor each of `HARD`, in sorts of 2²⁰ entries."""
    sort = _unit()
    return [_factor_seconds(parse(text)) / sort for text in HARD.values()]


def permutation_sorts(products: int = 200) -> list[float]:
    """Factor products of two random permutations of 120 to 360 states, in the same unit."""
    sort, found = _unit(), []
    for seed in range(products):
        rng = np.random.default_rng(seed)
        f, g = (rng.permutation(rng.integers(120, 361)) for _ in range(2))
        found.append(_factor_seconds(S(multiply(f, g))) / sort)
    return found


def _deep(rng: Rng, n: int) -> tuple[np.ndarray, np.ndarray]:
    return thin_tree(rng, n), thin_tree(rng, n)


def _long_periods(rng: Rng, n: int) -> tuple[np.ndarray, np.ndarray]:
    f, g = (ring(length, rng.integers(length, size=n - length)) for length in (n // 2, n // 2 + 1))
    return f, g


SHAPES = {"two deep systems": _deep, "two systems with long periods": _long_periods}


def shape_sorts(name: str, states: int) -> float:
    """Load a shuffled product, and find all its pairs of factors."""
    _warm_census()
    rng = np.random.default_rng(0)
    table = shuffled(rng, multiply(*(planted := SHAPES[name](rng, isqrt(states)))))
    seconds, pairs = timed(lambda: list(factor_pairs(S(table))))
    check(set(map(S, planted)) in list(map(set, pairs)), "the planted pair is found")
    return seconds / sort_seconds(table)
