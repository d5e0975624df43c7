"""A seeded sample of the systems that a researcher would try to factor, as plain arrays."""

from collections.abc import Callable
from functools import reduce

import numpy as np
from workloads import Rng, add, multiply, random_map, shuffled, thin_tree

SAMPLE = 540  # Ten of each kind in each form.


def automaton(rule: int, cells: int) -> np.ndarray:
    """An elementary cellular automaton on a ring."""
    states, table = np.arange(1 << cells), np.zeros(1 << cells, np.int64)
    for cell in range(cells):
        seen = sum((states >> (cell + k - 1) % cells & 1) << k for k in range(3))
        table |= (rule >> seen & 1) << cell
    return table


def _tree(rng: Rng, n: int) -> np.ndarray:
    """A thin tree, or one in which each state goes to any earlier one."""
    if rng.random() < 0.5:
        return thin_tree(rng, n)
    return rng.integers(np.maximum(np.arange(n), 1))


def _polynomial(rng: Rng, n: int) -> np.ndarray:
    """A monic polynomial of degree 2 or 3, modulo n."""
    states, table = np.arange(n), np.ones(n, np.int64)
    for coefficient in rng.integers(n, size=rng.integers(2, 4)):
        table = (table * states + coefficient) % n
    return table


def _linear(rng: Rng, n: int) -> np.ndarray:
    """A random matrix modulo 2, 3 or 5."""
    p = int(rng.choice([p for p in (2, 3, 5) if p <= n]))
    places = np.array([p**k for k in range(n.bit_length()) if p ** (k + 1) <= n])
    vectors = np.arange(p ** len(places))[:, None] // places % p
    return vectors @ rng.integers(p, size=(len(places), len(places))) % p @ places


KINDS: dict[str, Callable[[Rng, int], np.ndarray]] = {
    "random map": random_map,
    "tree": _tree,
    "permutation": lambda rng, n: rng.permutation(n),
    "polynomial map": _polynomial,
    "linear map": _linear,
    "automaton": lambda rng, n: automaton(int(rng.integers(256)), n.bit_length() - 1),
}


def _moved(rng: Rng, f: np.ndarray) -> np.ndarray:
    """A near copy, with one arrow moved."""
    g = f.copy()
    g[rng.integers(len(f))] = rng.integers(len(f))
    return g


# Each form's number of factors, and those factors. A and Y are of one kind, and Z is of any.
FORMS: dict[str, tuple[int, Callable[..., list[np.ndarray]]]] = {
    "A·Y": (2, lambda rng, a, y, z: [a, y]),
    "A·Z": (2, lambda rng, a, y, z: [a, z]),
    "A·Y·Z": (3, lambda rng, a, y, z: [a, y, z]),
    "A²": (2, lambda rng, a, y, z: [a, a]),
    "A³": (3, lambda rng, a, y, z: [a, a, a]),
    "A²·Z": (3, lambda rng, a, y, z: [a, a, z]),
    "A·(A + Cn)": (2, lambda rng, a, y, z: [a, add(a, np.roll(np.arange(rng.integers(1, 4)), 1))]),
    "A times A with an arrow moved": (2, lambda rng, a, y, z: [a, _moved(rng, a)]),
    "A² with an arrow moved": (2, lambda rng, a, y, z: [_moved(rng, multiply(a, a))]),
}


def sample(seed: int) -> tuple[str, np.ndarray]:
    """Return a description and a shuffled table.

    A fifth of the sample aims at 10⁵ to 10⁶ states, and the rest at 10³ to 10⁵.
    """
    rng, kinds = np.random.default_rng(seed), list(KINDS)
    lap, at = divmod(seed, len(KINDS) * len(FORMS))
    kind, form = kinds[at % len(KINDS)], list(FORMS)[at // len(KINDS)]
    other = kinds[rng.integers(len(kinds))]
    digits = rng.uniform(5, 6) if lap % 5 == 4 else rng.uniform(3, 5)
    degree, make = FORMS[form]
    n = int(10 ** (digits / degree))
    factors = make(rng, KINDS[kind](rng, n), KINDS[kind](rng, n), KINDS[other](rng, n))
    return f"{form}, A: {kind}, Z: {other}", shuffled(rng, reduce(multiply, factors))
