"""Load a shuffled table and solve P(X) = B."""

import tempfile
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
from measure import alone, best, check, peak_bytes, sort_seconds, timed, warm
from workloads import Equation, Rng, multiply, random_map, shuffled

from dynalg import C, Polynomial, System, X, solve
from dynalg._algebra.system import parts_of

S = System.from_successors


class Run(NamedTuple):
    states: int
    seconds: float
    sort: float
    peak: int

    @property
    def sorts(self) -> float:
        return self.seconds / self.sort


def _run(equation: Equation, path: Path, solvable: bool) -> Run:
    warm()
    table = np.load(path)
    sort = sort_seconds(table)

    def work():
        found = solve(Polynomial({i: S(a) for i, a in equation.terms.items()}), S(table))
        return found, found.one() if found else None

    seconds, (found, x) = timed(work)
    peak = peak_bytes()
    if solvable:
        check(x in found and S(equation.x) in found, "X is among the solutions")
    else:
        check(x is None, "there is no solution")
    return Run(len(table), seconds, sort, peak)


def runs(
    make: Callable[[Rng, int], Equation], states: int, seeds: int = 3, moved: bool = False
) -> list[Run]:
    """Time one equation for each seed. With `moved`, one leaf of B is hung on another."""
    found = []
    for seed in range(seeds):
        rng = np.random.default_rng(seed)
        equation = make(rng, states)
        table = equation.right_side(rng)
        if moved:  # The numbers of states and of cyclic states stay, so no count shows it.
            leaf, other = rng.choice(np.flatnonzero(np.bincount(table) == 0), 2, replace=False)
            table[leaf] = other
        with tempfile.TemporaryDirectory() as folder:
            np.save(Path(folder, "b.npy"), table)
            del table
            found.append(alone(_run, equation, Path(folder, "b.npy"), not moved))
    return found


def two_seeds_ratio(states: int = 10**5) -> float:
    """Return the time for (C2 + C3)·X = B over that for C2·X = B, from the tables."""
    warm()
    rng = np.random.default_rng(0)
    x = random_map(rng, states)

    def seconds(a: System) -> float:
        table = shuffled(rng, multiply(a.successors(), x))
        check(S(x) in solve(a * X, S(table)), "X is among the solutions")
        return best(lambda: solve(a * X, S(table)).one(), 5)

    return seconds(C(2) + C(3)) / seconds(C(2))


def compact_seconds() -> float:
    """Solve a quadratic with transients, and lengths and multiplicities of a hundred digits."""
    big, a = 10**100, S([1, 0, 0, 2])
    p = big * a * X**2 + C(2 * big) * X
    x = (big + 7) * S([0, 0, 1]) + big * C(big + 1) * a
    b = p(x)
    seconds, found = timed(lambda: solve(p, b).one())
    check(p(found) == b, "P(X) = B")
    return seconds


def counting_seconds() -> tuple[float, float]:
    """Count the solutions of C2·X = 10³⁰·C2. Also time listing the second 500 over the first."""
    seconds, count = timed(solve(C(2) * X, 10**30 * C(2)).count)
    check(count == 10**30 // 2 + 1, "the count")
    solutions = iter(solve(C(2) * X, 10**30 * C(2)))
    (early, first), (late, second) = (timed(lambda: list(islice(solutions, 500))) for _ in range(2))
    check(len({*first, *second}) == 1000, "the solutions differ")
    return seconds, late / early


def three_seeds_seconds() -> float:
    """Solve and count A·X = k·A·V for five values of k, and return the longest time."""
    a = C(12) + C(20) + C(30)
    v = sum([C(d) for d in range(1, 61) if 60 % d == 0], System(0))
    counts = {1: 40, 2: 4421, 3: 51586, 5: 2184339, 10: 373789886}
    times = []
    for k, wanted in counts.items():
        seconds, count = timed(lambda k=k: solve(a * X, k * a * v).count())
        check(count == wanted, "the count")
        times.append(seconds)
    return max(times)


def huge_two_seeds_seconds() -> float:
    """Count the solutions of A·X = 10³⁰·A·(6 + C6), where A is C2 + C3."""
    a, n = C(2) + C(3), 10**30
    seconds, count = timed(solve(a * X, n * a * (6 + C(6))).count)
    check(count == n + 1, "the count")  # Each 6 + C6 may become 3C2 + 2C3.
    return seconds


def summaries_ratio(states: int = 10**6) -> float:
    """Return the time for a random map's cycles, depth and profile, over that for loading it."""
    warm()
    table = random_map(np.random.default_rng(0), states)
    system = S(table)
    check(sum(system.profile()) == states, "the profile")
    return best(lambda: (system.cycles(), system.depth, system.profile())) / best(lambda: S(table))


def path_bytes(states: int = 4 * 10**6) -> tuple[int, int]:
    """Return the peak memory for each state of a path, before and after all its trees are built."""
    warm()
    ((word, _),) = parts_of(S(np.maximum(np.arange(states) - 1, 0)))
    loaded, node, steps = peak_bytes(), word.trees[0], 1
    while node.children:
        node, steps = node.children[0], steps + 1
    check(steps == states, "the path's length")
    return loaded // states, peak_bytes() // states
