"""Factor systems whose factors look alike, and a sample of natural ones.

python benchmarks/alike.py [--skip-largest]

It writes its own table in docs/performance.md. Times are CPU seconds.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator
from functools import reduce
from itertools import combinations, islice
from math import prod
from statistics import median
from time import process_time
from typing import Any

import natural
import numpy as np
from measure import alone, check, warm
from tables import head, publish, row
from workloads import add, multiply, random_map, shuffled

from dynalg import (
    LimitError,
    System,
    cellular_automaton,
    divide,
    divisors,
    factor,
    factor_pairs,
    factorisations,
    is_irreducible,
    polynomial_map,
)

S = System.from_successors
SEEDS = range(5)
MOST_PAIRS = 2000  # Small factors with equal cycles may have millions. A run stops at so many.
# Each shape's number of factors, and those factors in terms of three random maps.
SHAPES: dict[str, tuple[int, Callable[..., list[np.ndarray]]]] = {
    "A·Y": (2, lambda a, y, z: [a, y]),
    "A²": (2, lambda a, y, z: [a, a]),
    "A³": (3, lambda a, y, z: [a, a, a]),
    "A⁴": (4, lambda a, y, z: [a, a, a, a]),
    "A²·Y": (3, lambda a, y, z: [a, a, y]),
    "(A·Y)·(A·Z)": (4, lambda a, y, z: [a, y, a, z]),
    "A·(A + 1)": (2, lambda a, y, z: [a, add(a, np.array([0]))]),
    "A·(A + C2)": (2, lambda a, y, z: [a, add(a, np.array([1, 0]))]),
}
LARGEST = ("A·Y", "A²", "A³", "A·(A + 1)")


def cpu(work: Callable[[], Any]) -> tuple[float, Any]:
    began = process_time()
    result = work()
    return process_time() - began, result


def warm_factoring() -> None:
    """Load the kernels of the census, and FLINT."""
    import flint  # noqa: F401

    warm()
    rng = np.random.default_rng(99)
    list(factor_pairs(S(multiply(random_map(rng, 600), random_map(rng, 700)))))


def _product(tables: list[np.ndarray]) -> System:
    return S(reduce(multiply, tables))


def _check_pairs(pairs: list[tuple[System, System]], tables: list[np.ndarray], b: System) -> None:
    found, planted = set(map(frozenset, pairs)), set()
    check(len(found) == len(pairs), "no pair comes twice")
    places = range(len(tables))
    for size in range(1, len(tables) // 2 + 1):
        for some in combinations(places, size):
            left = _product([tables[at] for at in some])
            planted.add(
                frozenset([left, _product([tables[at] for at in places if at not in some])])
            )
    check(planted <= found or len(pairs) == MOST_PAIRS, "each planted pair is found")
    quotients = {}
    for a, y in pairs:
        if frozenset([a, y]) in planted:
            continue
        if a not in quotients:
            check(_product([a.successors(), y.successors()]) == b, "a new divisor's product")
            quotients[a] = divide(b, a)
        check(y in quotients[a], "each other pair is a divisor and a quotient")


def _pairs(table: np.ndarray) -> list[tuple[System, System]]:
    return list(islice(factor_pairs(S(table), time_limit=120), MOST_PAIRS))


def job_seconds(job: str, shape: str, states: int, seed: int) -> tuple[float, float, bool]:
    """Time loading a shuffled product with one job on it, and a sort of its table.

    Also tell whether the list of pairs was cut off.
    """
    rng, pairs = np.random.default_rng(seed), []
    degree, make = SHAPES[shape]
    tables = make(*[random_map(rng, round(states ** (1 / degree))) for _ in range(3)])
    table = shuffled(rng, reduce(multiply, tables))
    if job == "pairs":
        seconds, pairs = cpu(lambda: _pairs(table))
        _check_pairs(pairs, tables, S(table))
    elif job == "factor":
        seconds, found = cpu(lambda: factor(S(table), time_limit=120))
        check(Counter(found) == Counter(map(S, tables)), "the factors are those planted")
    else:
        seconds, answer = cpu(lambda: is_irreducible(S(table), time_limit=120))
        check(not answer, "a product is reducible")
    return seconds, cpu(lambda: np.argsort(table, kind="stable"))[0], len(pairs) == MOST_PAIRS


def cell(job: str, shape: str, states: int) -> str:
    runs = [alone(job_seconds, job, shape, states, seed, start="fork") for seed in SEEDS]
    marks = "†" * sum(is_cut for _, _, is_cut in runs)
    if states <= 10**5:
        times = [seconds for seconds, _, _ in runs]
        return f"{median(times):.2f}, {max(times):.2f} s{marks}"
    sorts = [seconds / sort for seconds, sort, _ in runs]
    return f"{median(sorts):.1f}, {max(sorts):.1f} sorts{marks}"


def factor_seconds(table: np.ndarray, limit: float = 60) -> float:
    """Time loading and `factor`, which takes for ever if it passes the limit."""
    try:
        seconds, found = cpu(lambda: factor(S(table), time_limit=limit))
    except LimitError:
        return float("inf")
    check(_product([a.successors() for a in found]) == S(table), "the factors' product")
    return seconds


def sample_seconds(seeds: range) -> list[float]:
    return [factor_seconds(natural.sample(seed)[1]) for seed in seeds]


def automaton_seconds() -> tuple[float, float]:
    """Time `factor`, and all pairs, on the square of rule 110 on 10 cells."""
    rule = natural.automaton(110, 10)
    table = multiply(rule, rule)
    one = factor_seconds(table)
    seconds, pairs = cpu(lambda: _pairs(table))
    _check_pairs(pairs, [rule, rule], S(table))
    return one, seconds


def listing_seconds() -> tuple[float, float]:
    """Time the first 100 factorisations, and divisors, of a system with very many pairs."""
    b = polynomial_map([-2, 0, 1], 11) * S([1, 0, 0]) * cellular_automaton(184, 6)
    first, ways = cpu(lambda: list(islice(factorisations(b, time_limit=120), 100)))
    check(len(set(map(tuple, ways))) == 100, "the factorisations differ")
    check(all(prod(way) == b for way in ways), "each one's product")
    check(all(map(is_irreducible, {a for way in ways for a in way})), "they are irreducible")
    second, found = cpu(lambda: list(islice(divisors(b, time_limit=120), 100)))
    check(len(set(found)) == 100, "the divisors differ")
    check(all(a * divide(b, a).one() == b for a in found), "each divides")
    return first, second


def lines(largest: bool) -> Iterator[str]:
    warm_factoring()
    yield from head("Median and slowest of five", "10⁵ states", "10⁶ states", "10⁷ states")
    jobs = [("pairs", shape, f"All pairs of {shape}") for shape in SHAPES]
    for job in ("factor", "is_irreducible"):
        jobs += [(job, shape, f"`{job}` of {shape}") for shape in ("A²", "A³")]
    for job, shape, name in jobs:
        cells = [cell(job, shape, states) for states in (10**5, 10**6)]
        yield row(name, *cells, cell(job, shape, 10**7) if largest and shape in LARGEST else "")
    yield ""
    yield from head("Work", "Measured")
    times = alone(sample_seconds, range(natural.SAMPLE), start="fork")
    work = f"`factor` of {len(times)} natural systems: the slowest"
    yield row(work, f"{max(times):.1f} s")
    work = "The square of rule 110 on 10 cells: `factor`, and all pairs"
    yield row(work, "{:.1f} s and {:.1f} s".format(*alone(automaton_seconds, start="fork")))
    work = "A product of 2,112 states: the first 100 factorisations, and divisors"
    yield row(work, "{:.1f} s and {:.1f} s".format(*alone(listing_seconds, start="fork")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--skip-largest", action="store_true", help="leave out 10⁷ states")
    found = []
    for line in lines(not parser.parse_args().skip_largest):
        print(line, flush=True)
        found.append(line)
    publish("performance.md", found, "alike")


if __name__ == "__main__":
    main()
