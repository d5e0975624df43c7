"""Arithmetic on levels, in the double precision by which BMA and MaBoSS define their rules.

An expression is worked out for each value that it can take, and not for each state.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from math import prod
from typing import Any, TypeAlias

import numpy as np

from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint

# Each value, with the gate that says that the expression has it. A value is written by
# `float.hex`, since as a key NaN would not equal itself, and -0 would equal 0.
Cases: TypeAlias = dict[str, int]

ARITHMETIC = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
_GATE_DIGITS = 100  # What a gate counts against the limit on results.


def constant(value: float) -> Cases:
    """Return the expression that always has one value."""
    return {value.hex(): TRUE}


def values_of(cases: Cases) -> Iterator[tuple[float, int]]:
    """Yield each value with its gate."""
    return ((float.fromhex(key), gate) for key, gate in cases.items())


def gathered(circuit: Circuit, pairs: Iterable[tuple[str, int]]) -> Cases:
    """Join the gates of equal values."""
    found: Cases = {}
    for key, gate in pairs:
        checkpoint()
        if gate != FALSE:
            found[key] = circuit.or_(found.get(key, FALSE), gate)
    return found if len(found) != 1 else dict.fromkeys(found, TRUE)


def combined(circuit: Circuit, function: Callable[..., Any], *operands: Cases) -> Cases:
    """Apply one of NumPy's functions."""
    gates = len(circuit.gates) + 2 * prod(map(len, operands))
    require("result", gates * _GATE_DIGITS, "working out the formulas")
    grids = np.meshgrid(*[list(map(float.fromhex, x)) for x in operands], indexing="ij")
    with np.errstate(all="ignore"):
        results = map(float.hex, function(*grids).astype(float).ravel().tolist())
    reasons = map(circuit.all_of, product(*[cases.values() for cases in operands]))
    return gathered(circuit, zip(results, reasons, strict=True))
