"""A table's arrows as text, for the writers."""

from collections.abc import Callable, Iterator

from dynalg._kernels.runner import Ints, chunks
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown
from dynalg._tables.table import Table, is_named, namer

ROWS = 1 << 15  # Rows of text that are written between two polls of the time limit.


def named_arrows(table: Table, escape: Callable[[str], str]) -> Iterator[Iterator[tuple[str, str]]]:
    """Yield, block by block, the escaped names of each state and its successor."""
    name = namer(table)
    for start, stop in chunks(table.size, "writing", ROWS):
        tails, heads = (
            map(name, range(start, stop)),
            map(name, table.successors[start:stop].tolist()),
        )
        if is_named(table):
            tails, heads = map(escape, tails), map(escape, heads)
        yield zip(tails, heads, strict=True)


def joined_numbers(table: Ints, separator: str, base: int = 0) -> Iterator[bytes]:
    """Yield the pieces of a list of successors."""
    for start, stop in chunks(len(table), "writing", ROWS):
        text = separator.join(map(str, (table[start:stop] + base).tolist()))
        yield (separator + text if start else text).encode()


def unwritable(name: str, where: str) -> InputError:
    """Return the error for a name that a format cannot spell."""
    return InputError(f"the name {shown(name)} cannot be written in {where}; use .json")
