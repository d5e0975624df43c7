"""Equations beyond P(X) = B. A division is loading and solving A·X = B at the same size."""

from collections.abc import Callable
from math import isqrt

import numpy as np
import solving
from measure import alone, best, check, timed, warm
from workloads import Rng, add, multiply, random_map, shuffled, two_random_maps

from dynalg import C, Equation, System, X, parse, solve, unknowns

S = System.from_successors
Y, Z = unknowns("Y Z")

# A way to load and solve, and one solution as tables.
Case = tuple[Callable[[], list], dict[str, np.ndarray]]


def maps(rng: Rng, *sizes: int) -> list[np.ndarray]:
    return [random_map(rng, size) for size in sizes]


def linear(rng: Rng, n: int) -> Case:
    a, b, x, y = maps(rng, *[isqrt(n // 2)] * 4)
    right = shuffled(rng, add(multiply(a, x), multiply(b, y)))
    return lambda: list(solve(S(a) * X + S(b) * Y, S(right))), {"X": x, "Y": y}


def quadratic(rng: Rng, n: int) -> Case:
    a, x, b, y = maps(rng, *[round((n / 2) ** (1 / 3))] * 2, *[isqrt(n // 2)] * 2)
    right = shuffled(rng, add(multiply(a, multiply(x, x)), multiply(b, y)))
    return lambda: list(solve(S(a) * X**2 + S(b) * Y, S(right))), {"X": x, "Y": y}


def two_equations(rng: Rng, n: int) -> Case:
    a, b, c, d, x, y, z = maps(rng, *[isqrt(n // 2)] * 7)
    first = shuffled(rng, add(multiply(a, x), multiply(b, y)))
    second = shuffled(rng, add(multiply(c, y), multiply(d, z)))

    def work() -> list:
        both = Equation(S(a) * X + S(b) * Y, S(first)), Equation(S(c) * Y + S(d) * Z, S(second))
        return list(solve(both))

    return work, {"X": x, "Y": y, "Z": z}


def both_sides(rng: Rng, n: int) -> Case:
    a, b = maps(rng, *[isqrt(n)] * 2)
    product = shuffled(rng, multiply(a, b))
    return lambda: [{"X": x} for x in solve(X**2 + S(product), (S(a) + S(b)) * X)], {"X": a}


CASES = {
    "A·X + A′·Y = B, 10⁶ states": (linear, 10**6),
    "A·X² + A′·Y = B, 10⁶ states": (quadratic, 10**6),
    "Two linear equations in three unknowns, 10⁶ states each": (two_equations, 10**6),
    "X² + A·B = (A + B)·X, maps of 700 states": (both_sides, 700**2),
}


def _seconds(make: Callable[[Rng, int], Case], states: int, seed: int) -> float:
    warm()
    work, planted = make(np.random.default_rng(seed), states)
    seconds, found = timed(work)
    check({name: S(table) for name, table in planted.items()} in found, "the planted solution")
    return seconds


def divisions_and_growth(make: Callable[[Rng, int], Case], states: int) -> tuple[float, float]:
    """Return the time for all solutions in divisions, and how it grows at ten times the size."""
    small, large = (
        sum(alone(_seconds, make, size, seed) for seed in range(3))
        for size in (states, 10 * states)
    )
    return small / sum(run.seconds for run in solving.runs(two_random_maps, states)), large / small


def digit_ratios() -> tuple[float, float]:
    """Return the time with 30 digits over that with 3: of one solution, and of a count."""

    def one(n: int) -> float:
        p = C(2) * X + C(3) * Y
        b = p(X=(n + 1) * C(3) + n + 7 + n * C(2), Y=(n + 3) * C(2) + (n + 5) * C(6) + n)
        check(p(**solve(p, b).one()) == b, "the solution")
        return best(lambda: solve(p, b).one(), 9)

    def count(digits: int) -> float:
        check(solve(X**2, 10**digits * X).count() == (digits + 1) ** 2 + 1, "the count")
        return best(lambda: solve(X**2, 10**digits * X).count(), 9)

    return one(10**29) / one(10**2), count(30) / count(3)


def _listed(text: str) -> None:
    found = solve(parse(text))
    (solution,) = found
    check(found.count() == 1 and solution in found, "the only solution")


# What is done with a text, and its piece for each i, with the sign between two pieces.
LONG_TEXTS = {
    "Solve 1,000 independent equations": (_listed, "C2*X_{i} = C6", ";"),
    "Solve 1,000 chained equations": (_listed, "X_{i} = X_{j} + 1", ";"),
    "Parse 1,000 terms in one unknown": (parse, "C{i}*X^{i}", "+"),
    "Parse 1,000 terms in as many unknowns": (parse, "C2*X_{i}", "+"),
    "Parse 1,000 constant terms": (parse, "2C{i}", "+"),
    "Parse 1,000 terms, each with a subtraction": (parse, "2X^{i} - X^{i}", "+"),
    "Parse a product of 1,000 unknowns": (parse, "X_{i}", "*"),
}


def seconds_and_growth(work: Callable[[str], object], piece: str, sign: str) -> tuple[float, float]:
    """Return the time for 1,000 pieces, and how it grows at ten times the length."""

    def seconds(n: int) -> float:
        pieces = [piece.format(i=i, j=i - 1) for i in range(1, n + 1)]
        text = sign.join(pieces + ["X_0 = C2"] * (sign == ";"))
        return best(lambda: work(text), 2)

    small = seconds(1000)
    return small, seconds(10_000) / small
