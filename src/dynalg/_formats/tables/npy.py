"""NumPy's .npy files. The header is read first, and nothing is ever unpickled."""

import io
import warnings
from typing import Any, BinaryIO

import numpy as np
from numpy.lib import format as npy_format

from dynalg._formats.building import base_hint, from_list
from dynalg._formats.source import Source
from dynalg._kernels.runner import Ints, chunks
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._tables.table import Table


def read(source: Source) -> Table:
    """Read a one-dimensional array of integers."""
    shape, dtype, offset = _header(source.start)
    if len(shape) != 1 or shape[0] < 0:
        raise InputError(f"a successor table has one dimension, not the shape {shape!s:.60}")
    if shape[0] and dtype.kind not in "iuf":
        raise InputError(f"successors must be integers, not {dtype!s:.60}")
    require("states", shape[0], "the table")
    base = source.option("base") or 0
    values = _values(source, dtype, offset, shape[0]) if shape[0] else np.empty(0, np.int64)
    return from_list(values, base, hint=base_hint(base))


def _header(start: bytes) -> tuple[tuple[int, ...], np.dtype[Any], int]:
    stream = io.BytesIO(start)
    try:
        with warnings.catch_warnings(action="ignore"):
            if npy_format.read_magic(stream) == (1, 0):
                shape, _, dtype = npy_format.read_array_header_1_0(stream)
            else:
                shape, _, dtype = npy_format.read_array_header_2_0(stream)
    except Exception:  # NumPy lets through whatever its parsing of a damaged header raises.
        raise InputError("this is not a .npy file, or its header is damaged") from None
    return shape, dtype, stream.tell()


def _values(source: Source, dtype: np.dtype[Any], offset: int, n: int) -> Ints:
    data = source.mapped()
    extra = len(data) - offset - n * dtype.itemsize
    if extra < 0:
        raise InputError(f"the file is cut short: it lacks {counted(-extra, 'byte')}")
    if extra:
        raise InputError(f"{counted(extra, 'byte')} more follow the array; save one to a file")
    values = np.frombuffer(data, dtype, n, offset)
    if dtype.kind != "f":
        return values
    if n > 2 ** (np.finfo(dtype).nmant + 1):
        raise InputError(f"successors must be integers; {dtype} cannot tell so many states apart")
    for state in np.flatnonzero(~(np.abs(values) <= n + 1) | (values != np.floor(values)))[:1]:
        raise InputError(
            f"successors must be integers up to {n}, but entry {state} is {values[state]}"
        )
    return values.astype(np.int64)


def write(table: Table, stream: BinaryIO) -> None:
    """Write the successors as 64-bit integers."""
    header = {"descr": "<i8", "fortran_order": False, "shape": (table.size,)}
    npy_format.write_array_header_1_0(stream, header)
    for start, stop in chunks(table.size, "writing"):
        stream.write(table.successors[start:stop].astype("<i8").data)
