"""List all factor pairs, from the table."""

import numpy as np
from measure import check, sort_seconds, timed, warm
from workloads import multiply, network, random_map, shuffled

from dynalg import LimitError, System, factor_pairs

S = System.from_successors


def network_sorts(networks: int = 100, most: float = 100) -> list[tuple[float, int]]:
    """For each network, return its time in sorts of 2²⁰ entries, and its number of pairs.

    They have 12 to 20 genes. Every other one has up to 3 inputs and 2 constant genes.
    """
    warm()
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


def two_maps_sorts(seed: int, states: int = 1000) -> float:
    """Split the shuffled product of two random maps, and prove that there is no other split."""
    warm()
    rng = np.random.default_rng(seed)
    f, g = random_map(rng, states), random_map(rng, states)
    table = shuffled(rng, multiply(f, g))
    seconds, pairs = timed(lambda: list(factor_pairs(S(table))))
    check(list(map(set, pairs)) == [{S(f), S(g)}], "the two maps are the one pair")
    return seconds / sort_seconds(table)
