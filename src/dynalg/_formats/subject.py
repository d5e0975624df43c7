"""What writers need from a `System` or a `Table`."""

from collections.abc import Callable, Iterator
from math import prod
from typing import TypeAlias

from dynalg._algebra.states import Variable, active_genes
from dynalg._algebra.system import System
from dynalg._algebra.table import Table
from dynalg._errors import InputError
from dynalg._formats.source import shown
from dynalg._kernels.runner import Ints, chunks

Subject: TypeAlias = System | Table
ROWS = 1 << 15  # Rows of text that are written between two polls of the time limit.


def system_of(subject: Subject) -> System:
    """Return the system, with any names forgotten."""
    return subject.system if isinstance(subject, Table) else subject


def successors_of(subject: Subject) -> Ints:
    """Return a table's own successors, or a system's canonical ones."""
    return subject.successors if isinstance(subject, Table) else subject._table()


def is_named(subject: Subject) -> bool:
    """Tell whether the states have names other than 0, 1, 2 ..."""
    return isinstance(subject, Table) and subject._named


def namer(subject: Subject) -> Callable[[int], str]:
    """Return a fast function from a state's number to its name."""
    if not isinstance(subject, Table) or not subject._named:
        return str
    if not subject._variables:
        return subject.names.__getitem__
    half = len(subject._variables) // 2
    low, high = _halves(subject._variables[:half]), _halves(subject._variables[half:])
    return lambda state: "{" + (low[state % len(low)] + high[state // len(low)])[1:] + "}"


def _halves(variables: tuple[Variable, ...]) -> list[str]:
    states = range(prod([len(variable.levels) for variable in variables]))
    names = [active_genes(variables, state)[1:-1] for state in states]
    return [name and " " + name for name in names]


def named_arrows(
    subject: Subject, escape: Callable[[str], str]
) -> Iterator[Iterator[tuple[str, str]]]:
    """Yield, block by block, the escaped names of each state and its successor."""
    table, name = successors_of(subject), namer(subject)
    for start, stop in chunks(len(table), "writing", ROWS):
        tails, heads = map(name, range(start, stop)), map(name, table[start:stop].tolist())
        if is_named(subject):
            tails, heads = map(escape, tails), map(escape, heads)
        yield zip(tails, heads, strict=True)


def joined_numbers(table: Ints, separator: str, base: int = 0) -> Iterator[bytes]:
    """Yield the pieces of a list of successors."""
    for start, stop in chunks(len(table), "writing", ROWS):
        text = separator.join(map(str, (table[start:stop] + base).tolist()))
        yield (separator + text if start else text).encode()


def unwritable(name: str, where: str) -> InputError:
    """Return the error for a name that a format cannot spell."""
    return InputError(f"the state name {shown(name)} cannot be written in {where}; use .json")
