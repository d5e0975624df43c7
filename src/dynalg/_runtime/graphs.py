"""Graph routines in linear time, with no recursion. A graph maps each vertex to its neighbours."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

from dynalg._runtime.watch import checkpoint

V = TypeVar("V", bound=Hashable)


def reachable(graph: Mapping[V, Iterable[V]], starts: Iterable[V]) -> set[V]:
    """Return some vertices, and all to which a path leads from them."""
    checkpoint()
    found = set(starts)
    pending = list(found)
    while pending:
        fresh = set(graph.get(pending.pop(), ())) - found
        found |= fresh
        pending += fresh
    return found


def overlapping(sets: Sequence[Iterable[Hashable]]) -> list[list[int]]:
    """Return the places of the sets that are tied by shared members, in rising order.

    >>> overlapping(["ab", "c", "da", ""])
    [[0, 2], [1], [3]]
    """
    graph: dict[int, list[int]] = {place: [] for place in range(len(sets))}
    first_with: dict[Hashable, int] = {}
    for place, members in enumerate(sets):
        for member in members:
            graph[place].append(first := first_with.setdefault(member, place))
            graph[first].append(place)
    groups, seen = [], set[int]()
    for place in graph:
        if place not in seen:
            groups.append(sorted(reachable(graph, [place])))
            seen.update(groups[-1])
    return groups


def connected_components(graph: Mapping[int, Iterable[int]]) -> list[list[int]]:
    """Return the components, whichever way the edges point, by their least vertices."""
    vertices = sorted(graph)
    groups = overlapping([[vertex, *graph[vertex]] for vertex in vertices])
    return [[vertices[place] for place in group] for group in groups]


def strong_components(graph: Mapping[int, Iterable[int]]) -> list[list[int]]:
    """Return the strongly connected components, each after all that it leads to (Tarjan, 1972).

    >>> strong_components({0: [1], 1: [2], 2: [1], 3: []})
    [[1, 2], [0], [3]]
    """
    components, stack = [], list[int]()
    low: dict[int, int] = {}  # The lowest place on the stack that each vertex is known to reach.
    path = [(-1, -1, iter(graph))]  # A made-up root leads to every vertex.
    while path:
        vertex, place, neighbours = path[-1]
        if (other := next(neighbours, None)) is None:
            checkpoint()
            path.pop()
            if low.get(vertex) == place:
                components.append(sorted(stack[place:]))
                low.update(dict.fromkeys(stack[place:], len(graph)))
                del stack[place:]
            other, vertex = vertex, path[-1][0] if path else -1
        elif other not in low:
            low[other] = len(stack)
            path.append((other, len(stack), iter(sorted(graph[other]))))
            stack.append(other)
            continue
        if vertex in low:
            low[vertex] = min(low[vertex], low[other])
    return components
