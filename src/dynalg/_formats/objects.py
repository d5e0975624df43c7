"""Between tables and the objects of Python and its libraries."""

import sys
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from dynalg._algebra.system import SystemLike
from dynalg._formats.building import no_successor, two_successors
from dynalg._formats.catalogue import Subject, as_subject
from dynalg._kernels.runner import chunks
from dynalg._runtime.errors import InputError
from dynalg._runtime.extras import need
from dynalg._runtime.limits import limits, require
from dynalg._runtime.messages import shown
from dynalg._runtime.naming import public
from dynalg._tables.table import Table, as_table, is_named


@public
def to_table(obj: Any, states: Iterable[Hashable] | None = None) -> Table:
    """Make a `Table` from a Python object. Its `system` forgets the names.

    Args:
        obj: A list or array of successors, a dict from state to successor, a function, a
            directed networkx graph, a SymPy permutation, a `Network` or a `System`.
        states: For a function, the finite set that it maps to itself.

    Returns:
        The table. Its states are named by their text, unless they are the integers from 0.

    Raises:
        InputError: Some state has no successor among the states, or has two.
        LimitError: There are more than ``limits.states`` states.

    Example:
        >>> to_table(lambda x: x * x % 7, range(7)).system
        1 + C1<1> + C2<1>
        >>> to_table({"day": "night", "night": "day"}).names
        ('day', 'night')
    """
    if _is_a(obj, "sympy.combinatorics", "Permutation") and states is None:
        return Table(obj.array_form)
    if callable(obj):
        if states is None:
            raise TypeError("a function needs its states, as in to_table(f, range(10))")
        return _from_function(obj, _listed(states))
    if states is not None:
        raise TypeError(f"states are given with a function, not with {type(obj).__name__}")
    if isinstance(obj, Subject):
        return as_table(obj)
    if _is_a(obj, "networkx", "Graph"):
        obj = _from_graph(obj)
    return _from_function(obj.__getitem__, _listed(obj)) if isinstance(obj, Mapping) else Table(obj)


def _is_a(obj: object, module: str, name: str) -> bool:
    """Test for a library's class without importing the library."""
    return module in sys.modules and isinstance(obj, getattr(sys.modules[module], name))


def _listed(states: Iterable[Any]) -> list[Any]:
    if isinstance(states, range):
        require("states", -((states.start - states.stop) // states.step), "the table")
    listed = list(islice(states, min(limits.states + 1, sys.maxsize)))
    require("states", len(listed), "the table")
    listed = list(dict.fromkeys(listed))
    if _are_numbers(listed):
        return sorted(listed)
    # A set's own order changes from run to run.
    return sorted(listed, key=repr) if isinstance(states, set | frozenset) else listed


def _are_numbers(states: list[Any]) -> bool:
    """Tell whether distinct states are the integers from 0 on."""
    n = len(states)
    return all((type(s) is int or isinstance(s, np.integer)) and 0 <= s < n for s in states)


def _from_function(function: Callable[[Any], Any], states: list[Any]) -> Table:
    number = {state: at for at, state in enumerate(states)}
    successors = []
    for start, stop in chunks(len(states), "tabulating the function", 1 << 10):
        for state in states[start:stop]:
            image, found = function(state), None
            with suppress(TypeError):  # What cannot be hashed is not a state.
                found = number.get(image)
            if found is None:
                raise InputError(
                    f"state {shown(repr(state))} goes to {shown(repr(image))}, which is not a state"
                )
            successors.append(found)
    if _are_numbers(states):
        return Table(successors)
    names = list(map(str, states))
    return Table(successors, names if len(set(names)) == len(names) else list(map(repr, states)))


def _from_graph(graph: Any) -> dict[Any, Any]:
    if not graph.is_directed():
        raise InputError("the graph is undirected; a system needs a DiGraph")
    successors = {}
    for state, heads in graph.adjacency():
        if not heads:
            raise no_successor("", str(state))
        first, *others = islice(heads, 2)
        if others:
            raise two_successors("", str(state), str(first), str(others[0]))
        successors[state] = first
    return successors


@public
def to_networkx(subject: SystemLike) -> Any:
    """Make a system's functional digraph in networkx, which the extra ``graphs`` installs.

    Args:
        subject: A `System`, a `Table`, a `Network` or an integer.

    Returns:
        A ``networkx.DiGraph``. Its nodes are a table's names, or else the numbers from 0.

    Raises:
        LimitError: There are more than ``limits.states`` states.

    Example:
        >>> list(to_networkx(Table([1, 1], ["dusk", "night"])).edges)
        [('dusk', 'night'), ('night', 'night')]
    """
    networkx = need("networkx", "graphs", "making a networkx graph")
    table = as_table(as_subject(subject))
    successors = table.successors.tolist()
    nodes: Any = list(table.names) if is_named(table) else range(table.size)
    graph = networkx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(zip(nodes, map(nodes.__getitem__, successors), strict=True))
    return graph
