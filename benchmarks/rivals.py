"""dynalg beside other ways to do the same job. Each function returns a ratio of times."""

import subprocess
import sys
from collections.abc import Callable
from itertools import count

import numpy as np
from measure import best, check, timed, warm
from workloads import multiply, random_map, shuffled, two_random_maps

from dynalg import LimitError, System, X, paper, solve
from dynalg._runtime.watch import within

S = System.from_successors


def igraph_ratio(
    work: Callable[[System], object] = System.successors, states: int = 10**5
) -> float:
    """igraph's `canonical_permutation` over our canonical table, for a random map."""
    import igraph

    warm()
    rng = np.random.default_rng(0)
    f = random_map(rng, states)
    check(np.array_equal(S(f).successors(), S(shuffled(rng, f)).successors()), "the form")
    graph = igraph.Graph(states, list(enumerate(f.tolist())), directed=True)
    return best(graph.canonical_permutation) / best(lambda: work(S(f)))


def hash_ratio() -> float:
    """The same over our `hash`."""
    return igraph_ratio(hash)


def networkx_ratio(states: int = 1000) -> float:
    """networkx's `tensor_product` over the canonical table of our product, for two random maps."""
    import networkx

    warm()
    rng = np.random.default_rng(0)
    f, g = random_map(rng, states), random_map(rng, states)
    own = best(lambda: (S(f) * S(g)).successors())
    graphs = [networkx.DiGraph(list(enumerate(table.tolist()))) for table in (f, g)]
    theirs, graph = timed(lambda: networkx.tensor_product(*graphs))
    table = np.empty(states**2, int)
    for (a, b), (c, d) in graph.edges:
        table[a * states + b] = c * states + d
    check(S(table) == S(f) * S(g) == S(multiply(f, g)), "the product")
    return theirs / own


def _papers_route(a: np.ndarray, table: np.ndarray) -> System:
    b = S(table)
    depth = paper.cut_depth(b)
    return paper.rebuild(solve(S(a).unroll(depth) * X, b.unroll(depth)).one())


def paper_ratio(patience: float = 60) -> tuple[int, float]:
    """Double B until the paper's route takes over a minute. Return the last size, and the ratio.

    The route is given dynalg's shared trees, and solves over unrolls once, not once a component.
    """
    last = 0, 0.0
    for doublings in count(6):
        rng = np.random.default_rng(0)
        equation = two_random_maps(rng, 1 << doublings)
        a, table = equation.terms[1], equation.right_side(rng)
        try:
            with within(patience):
                theirs, x = timed(lambda a=a, table=table: _papers_route(a, table))
        except LimitError:
            break
        check(x.unroll(len(a)) == S(equation.x).unroll(len(a)), "the route's unroll")
        check(solve(S(a) * X, S(table)).one() == S(equation.x), "our solution")
        last = len(table), theirs / best(lambda a=a, table=table: solve(S(a) * X, S(table)).one())
    return last


def cold_ratio() -> float:
    """A whole `dynalg solve` process over one that only imports NumPy."""
    ours = [sys.executable, "-m", "dynalg", "solve", "C2*X^2 + (C4+C6)*X = 16C2+4C4+18C6+C12"]
    check(subprocess.run(ours, capture_output=True).stdout == b"4 + C3\n", "the solution")
    own, theirs = (
        best(lambda c=command: subprocess.run(c, capture_output=True, check=True), 10)
        for command in (ours, [sys.executable, "-c", "import numpy"])
    )
    return own / theirs
