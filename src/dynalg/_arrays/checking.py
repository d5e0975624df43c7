"""Checking a user's successor table."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dynalg._kernels.runner import Ints, chunks, index_type
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require


def checked_table(successors: Any, keep: bool = True) -> Ints:
    """Copy a user's list or array of successors, refusing anything that is not a function.

    If the caller will not `keep` the result, it may be the user's own array.
    """
    if not isinstance(successors, np.ndarray):
        if isinstance(successors, str | bytes | Mapping | set | frozenset) or not hasattr(
            successors, "__len__"
        ):
            kind = type(successors).__name__
            raise TypeError(f"successors must be a list or an integer array, not {kind}")
        require("states", len(successors), "the table")
        successors = _from_list(successors)
    if successors.ndim != 1:
        raise InputError(f"a successor table has one dimension, not the shape {successors.shape}")
    n = len(successors)
    require("states", n, "the table")
    if (mask := getattr(successors, "mask", None)) is not None and np.any(mask):
        raise InputError(f"state {np.flatnonzero(mask)[0]} has no successor: its entry is masked")
    if successors.dtype.kind == "O":
        successors = _from_list(successors.tolist())
    if n and successors.dtype.kind not in "iu":
        raise InputError(f"successors must be integers, not {successors.dtype}")
    is_plain = type(successors) is np.ndarray and successors.dtype in (np.int32, np.int64)
    is_lent = not keep and is_plain and successors.flags.c_contiguous and successors.flags.aligned
    table: Ints = successors if is_lent else np.empty(n, index_type(n))
    for start, stop in chunks(n, "checking the table", 1 << 24):
        piece = successors[start:stop]
        if piece.min() < 0 or piece.max() >= n:
            state = start + int(np.flatnonzero((piece < 0) | (piece >= n))[0])
            raise _out_of_range(state, int(successors[state]), n)
        if not is_lent:
            table[start:stop] = piece
    return table


def _from_list(successors: Any) -> Ints:
    if not set(map(type, successors)) <= {int}:
        for state, value in enumerate(successors):
            if isinstance(value, bool) or not isinstance(value, int | np.integer):
                raise InputError(f"state {state} goes to {value!r:.40}, which is not an integer")
    try:
        return np.array(successors, np.int64)
    except OverflowError:
        state = next(s for s, value in enumerate(successors) if not 0 <= value < len(successors))
        raise _out_of_range(state, int(successors[state]), len(successors)) from None


def _out_of_range(state: int, value: int, n: int) -> InputError:
    return InputError(f"state {state} goes to {brief(value)}, but the states are 0 to {n - 1}")
