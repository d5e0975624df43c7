"""Which state is which: isomorphisms, and the projections of a direct product."""

from collections.abc import Iterable
from math import prod
from typing import SupportsIndex

import numpy as np
from numpy.typing import NDArray

from dynalg._algebra.system import System, as_system, operand
from dynalg._arrays.dense import table_product
from dynalg._kernels.runner import Ints
from dynalg._runtime.digits import brief, counted
from dynalg._runtime.errors import InputError
from dynalg._runtime.naming import public
from dynalg._tables.table import Tabular, as_table, canonical


@public
def is_isomorphic(f: Tabular, g: Tabular) -> bool:
    """Tell whether two systems differ only in the names of their states.

    Args:
        f: A list or array of successors, a `Table`, a `Network` or a `System`.
        g: Another.

    Returns:
        Whether some bijection of the states carries each arrow of `f` to one of `g`.

    Raises:
        InputError: A list is no table of successors.

    Example:
        >>> is_isomorphic([1, 0, 0], [1, 2, 1])
        True
    """
    left, right = (as_table(x).system if (known := operand(x)) is None else known for x in (f, g))
    return left == right


@public
def isomorphism(f: Tabular, g: Tabular) -> NDArray[np.int64] | None:
    """Match the states of two systems so that their arrows agree, in near-linear time.

    Args:
        f: A list or array of successors, a `Table`, a `Network` or a `System`.
        g: Another.

    Returns:
        An array p with ``p[f] == g[p]``, or `None` if there is none. State s of `f` is state
        ``p[s]`` of `g`.

    Raises:
        InputError: A list is no table of successors.
        LimitError: A system or a network has more than ``limits.states`` states.

    Example:
        >>> isomorphism([1, 0, 0], [1, 2, 1]).tolist()
        [1, 2, 0]
    """
    left, right = as_table(f), as_table(g)
    if left.size != right.size:
        return None
    (form, numbers), (other_form, other_numbers) = canonical(left), canonical(right)
    if not np.array_equal(form, other_form):
        return None
    states = np.empty(right.size, np.int64)
    states[other_numbers] = np.arange(right.size)
    return states[numbers]


@public
def state_map(table: Tabular, factors: Iterable[Tabular | SupportsIndex]) -> NDArray[np.int64]:
    """Give each state of a direct product its coordinates in the factors.

    Other maps exist if the table has symmetries.

    Args:
        table: The product, as anything that `isomorphism` takes.
        factors: Its factors, likewise, or as integers. A `Table` keeps its own numbers, and a
            `System` is numbered as in its `successors`.

    Returns:
        An array whose entry (s, i) is the state that s has in factor i.

    Raises:
        InputError: The table is not the product of these factors.
        LimitError: The product has more than ``limits.states`` states.

    Example:
        >>> from dynalg import C
        >>> state_map([1, 2, 3, 4, 5, 0], [C(2), C(3)]).tolist()
        [[0, 0], [1, 1], [0, 2], [1, 0], [0, 1], [1, 2]]
    """
    whole = as_table(table)
    parts = [
        part if isinstance(part, System) else as_table(part)  # type: ignore[arg-type]
        for part in [as_system(x) if isinstance(x, int | np.integer) else x for x in factors]
    ]
    sizes = [part.size for part in parts]
    if prod(sizes) != whole.size:
        raise InputError(
            f"the table has {counted(whole.size, 'state')}, "
            f"but the product of the factors has {brief(prod(sizes))}"
        )
    columns = np.empty((whole.size, len(parts)), np.int64)
    if not whole.size:
        return columns
    product: Ints = np.zeros(1, whole.successors.dtype)
    for part in map(as_table, parts):
        product = table_product(product, part.successors)
    states = isomorphism(whole, product)
    if states is None:
        raise InputError("the table is not the product of these factors")
    for at in reversed(range(len(parts))):
        states, columns[:, at] = np.divmod(states, sizes[at])
    return columns
