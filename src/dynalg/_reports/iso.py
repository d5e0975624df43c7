"""Whether two systems differ only in the names of their states."""

from typing import cast

from dynalg._algebra.system import as_system, parts_of
from dynalg._formats.catalogue import Subject
from dynalg._formats.tables.mapfile import StateMap
from dynalg._kernels.runner import Ints
from dynalg._runtime.digits import brief
from dynalg._tables.maps import isomorphism
from dynalg._tables.table import as_table


def difference(first: Subject, second: Subject) -> str | None:
    """Say how two systems differ, or return `None` if they are isomorphic."""
    if first.size != second.size:
        return f"They have {brief(first.size)} and {brief(second.size)} states."
    left, right = first.cycles(), second.cycles()
    for length in sorted(left | right):
        if (m := left.get(length, 0)) != (n := right.get(length, 0)):
            return f"They have {brief(m)} and {brief(n)} cycles of length {brief(length)}."
    a, b = as_system(first), as_system(second)
    if lengths := [length for (_, length), _ in parts_of(a).items() ^ parts_of(b).items()]:
        return f"The trees on their cycles of length {brief(min(lengths))} differ."
    return None


def matching(first: Subject, second: Subject) -> StateMap:
    """Match each state of a system with one of another, to which it is isomorphic."""
    left, right = as_table(first), as_table(second)
    return StateMap(left, [("match", right, cast(Ints, isomorphism(left, right)))])
