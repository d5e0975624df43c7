"""A small function that has given labels in a few states, and any of them elsewhere."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dynalg._bdd.manager import Diagram, Manager


def decision_tree(bdd: Manager, labels: Mapping[int, int], bits: Sequence[int]) -> Diagram:
    """Tell states apart by asking, each time, for the bit that says most about their labels."""
    states, size = sorted(labels, key=labels.__getitem__), max(bits, default=0) // 8 + 1
    octets = np.frombuffer(b"".join([state.to_bytes(size, "little") for state in states]), np.uint8)
    rows = np.unpackbits(octets.reshape(-1, size), axis=1, bitorder="little")[:, bits]
    names = np.array([labels[state] for state in states])
    made: list[Diagram] = []
    pending: list[Any] = [np.arange(len(states))]  # States to tell apart, or a bit to ask for.
    while pending:
        if isinstance(some := pending.pop(), int):
            made.append(bdd.ite(bdd.variable(some), made.pop(), made.pop()))
        elif names[some[0]] == names[some[-1]]:
            made.append(bdd.terminal({int(names[some[0]]): 1}))
        else:
            on = rows[some, column := _most_telling(rows[some], names[some])] == 1
            pending += bits[column], some[on], some[~on]
    return made[0]


def _most_telling(rows: Any, names: Any) -> int:
    """Return the column that leaves the least entropy. The choice bears on speed alone."""
    firsts = np.flatnonzero(np.diff(names, prepend=-1))
    on = np.add.reduceat(rows, firsts, dtype=np.int64)
    off = np.diff(firsts, append=len(names))[:, None] - on
    left: Any = sum(_n_log_n(side.sum(axis=0)) - _n_log_n(side).sum(axis=0) for side in (on, off))
    varies = on.any(axis=0) & off.any(axis=0)
    return int(np.lexsort([left, ~varies])[0])


def _n_log_n(counts: Any) -> Any:
    return counts * np.log(np.maximum(counts, 1))
