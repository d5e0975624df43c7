"""Seeded equations as plain arrays. Products are explicit, and share no code with dynalg."""

from collections.abc import Callable
from math import isqrt
from typing import NamedTuple

import numpy as np

Rng = np.random.Generator


class Equation(NamedTuple):
    terms: dict[int, np.ndarray]
    x: np.ndarray

    def right_side(self, rng: Rng) -> np.ndarray:
        tables = []
        for degree, term in self.terms.items():
            for _ in range(degree):
                term = multiply(term, self.x)
            tables.append(term)
        return shuffled(rng, add(*tables))


def multiply(f: np.ndarray, g: np.ndarray) -> np.ndarray:
    return (f[:, None] * len(g) + g).ravel()


def add(*tables: np.ndarray) -> np.ndarray:
    starts = np.cumsum([0, *map(len, tables)])
    return np.concatenate([table + start for table, start in zip(tables, starts, strict=False)])


def shuffled(rng: Rng, f: np.ndarray) -> np.ndarray:
    names = rng.permutation(len(f))
    result = np.empty_like(f)
    result[names] = names[f]
    return result


def random_map(rng: Rng, n: int, fixed_point: bool = False) -> np.ndarray:
    f = rng.integers(n, size=n)
    if fixed_point:
        f[0] = 0
    return f


def thin_tree(rng: Rng, n: int) -> np.ndarray:
    return np.maximum(np.arange(n) - rng.integers(1, 5, size=n), 0)


def ring(length: int, leaves: np.ndarray) -> np.ndarray:
    return np.concatenate([(np.arange(length) + 1) % length, leaves])


def network(rng: Rng, genes: int, inputs: int = 0, constants: int = 0) -> np.ndarray:
    """A Boolean network whose other genes have two or three regulators and a random rule."""
    states = np.arange(1 << genes)
    table = states & ((1 << inputs) - 1)
    for gene in range(inputs, genes):
        regulators = (
            [] if gene < inputs + constants else rng.choice(genes, rng.integers(2, 4), False)
        )
        row = sum((states >> r & 1) << k for k, r in enumerate(regulators))
        table |= rng.integers(2, size=1 << len(regulators))[row] << gene
    return table


def two_random_maps(rng: Rng, n: int) -> Equation:
    return Equation({1: random_map(rng, isqrt(n), True)}, random_map(rng, isqrt(n)))


def connected_divisor(rng: Rng, n: int) -> Equation:
    """Two random maps, with every cycle of A cut and hung on one fixed point."""
    equation = two_random_maps(rng, n)
    a = jump = equation.terms[1]
    for _ in range(len(a).bit_length()):
        jump = jump[jump]
    a[jump] = 0
    return equation


def square(rng: Rng, n: int) -> Equation:
    return Equation({2: np.array([0])}, random_map(rng, isqrt(n)))


def cubic(rng: Rng, n: int) -> Equation:
    terms = {3: random_map(rng, 10, True), 2: random_map(rng, 30), 1: random_map(rng, 100)}
    return Equation(terms, random_map(rng, round((n / 10) ** (1 / 3))))


def _deep(rng: Rng, n: int) -> Equation:
    return Equation({1: thin_tree(rng, isqrt(n))}, thin_tree(rng, isqrt(n)))


def _deep_root(rng: Rng, n: int) -> Equation:
    return Equation({2: np.array([0])}, thin_tree(rng, isqrt(n)))


def _twin_paths(_: Rng, n: int) -> Equation:
    paths = [np.maximum(np.arange(length) - 1, 0) for length in (n // 8 - 1, n // 8 + 1)]
    return Equation({1: np.array([0, 0, 1, 1])}, add(*paths))


def _long_cycle(rng: Rng, n: int) -> Equation:
    length = n // 6 | 1
    return Equation({1: np.array([1, 0, 0])}, ring(length, rng.integers(length, size=n // 6)))


def _one_leaf(_: Rng, n: int) -> Equation:
    return Equation({1: np.array([1, 0, 0])}, ring(n // 3 | 1, np.array([0])))


def _many_components(rng: Rng, n: int) -> Equation:
    return Equation(
        {1: np.array([1, 0, 2, 2])}, add(*[random_map(rng, 16) for _ in range(n // 64)])
    )


def _bushy(rng: Rng, n: int) -> Equation:
    genes = round(np.log2(n))
    a, x = (network(rng, k, 3, 2) for k in (genes // 2, genes - genes // 2))
    return Equation({1: a}, x)


SHAPES: dict[str, Callable[[Rng, int], Equation]] = {
    "Deep times deep": _deep,
    "Deep root": _deep_root,
    "Twin paths": _twin_paths,
    "One long cycle, leaves at random": _long_cycle,
    "One long cycle, one leaf": _one_leaf,
    "Many components": _many_components,
    "Bushy": _bushy,
}
