"""The graph routines, against transitive closure."""

import random

from dynalg._runtime.graphs import connected_components, reachable, strong_components


def closure(graph):
    found = {v: {v, *others} for v, others in graph.items()}
    for middle in graph:
        found = {v: seen | found[middle] if middle in seen else seen for v, seen in found.items()}
    return found


def test_random_graphs():
    rng = random.Random(0)
    for _ in range(400):
        vertices = rng.sample(range(20), rng.randint(0, 9))
        graph = {v: rng.choices(vertices, k=rng.randint(0, 2)) for v in vertices}
        reach, seen = closure(graph), set()
        for component in strong_components(graph):
            first = component[0]
            assert component == sorted(v for v in reach[first] if first in reach[v])
            assert seen.isdisjoint(component)
            seen.update(component)
            assert reachable(graph, [first]) == reach[first] <= seen
        assert seen == set(vertices)
        both = closure({v: [*graph[v], *[u for u in graph if v in graph[u]]] for v in graph})
        expected = sorted({tuple(sorted(some)) for some in both.values()})
        assert connected_components(graph) == list(map(list, expected))


def test_a_long_path_needs_no_recursion():
    path = {v: [v + 1] for v in range(20_000)} | {20_000: []}
    assert strong_components(path) == [[v] for v in range(20_000, -1, -1)]
    assert connected_components(path) == [list(path)]
