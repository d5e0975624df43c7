"""Attractors as a table: a row for each cyclic state, and a column for each gene."""

from collections.abc import Iterator
from typing import Any, BinaryIO

from dynalg._algebra.system import SystemLike
from dynalg._formats.catalogue import Subject, as_subject
from dynalg._formats.tables.cells import cell
from dynalg._networks.network import Network
from dynalg._runtime.digits import to_digits
from dynalg._runtime.extras import need
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint, within
from dynalg._tables.table import as_table, is_named


def _rows(subject: Subject, basins: bool) -> Iterator[list[Any]]:
    """Yield the headings, and then the rows."""
    if isinstance(subject, Network):
        cyclic = sum([length * copies for length, copies in subject.cycles().items()])
        require("states", cyclic, "a row for each cyclic state")
        found = subject.attractors(basins)
    else:
        found = iter((subject := as_table(subject)).attractors)
    headings = ["attractor", "length", "basin"]
    for gene in subject.genes or ["state"]:
        while gene in headings:
            gene += "_"
        headings.append(gene)
    yield headings
    for number, (cycle, basin) in enumerate(found):
        for state in cycle:
            checkpoint()
            if isinstance(subject, Network) or subject.genes:
                cells: Any = subject.levels(state)
            else:
                cells = [subject.names[state] if is_named(subject) else state]
            yield [number, len(cycle), basin if basins else None, *cells]


def write(subject: Subject, basins: bool, stream: BinaryIO, separator: str) -> None:
    """Write the rows. A basin that is not known is an empty cell."""
    for row in _rows(subject, basins):
        cells = ["" if x is None else cell(x) if isinstance(x, str) else to_digits(x) for x in row]
        stream.write(f"{separator.join(cells)}\n".encode(errors="backslashreplace"))


def to_pandas(subject: SystemLike, basins: bool = True, *, time_limit: float | None = None) -> Any:
    """Put the attractors in a data frame. It needs the extra ``pandas``.

    Args:
        subject: A `Network` or a `Table`.
        basins: Whether to count the basins.
        time_limit: The most seconds to work.

    Returns:
        A ``pandas.DataFrame`` with a row for each cyclic state, in the order visited. The columns
        are ``attractor``, counted from 0, ``length``, ``basin``, and one for each gene, or else
        ``state``. Basins stay exact: past 63 bits they are Python integers.

    Raises:
        LimitError: Time or memory ran out, or there would be more rows than ``limits.states``.

    Example:
        >>> to_pandas(Network({"a": "a & b", "b": "a"}))
           attractor  length  basin  a  b
        0          0       1      3  0  0
        1          1       1      1  1  1
    """
    pandas = need("pandas", "pandas", "making a data frame")
    with within(time_limit):
        headings, *rows = _rows(as_subject(subject), basins)
    frame = pandas.DataFrame(rows, columns=headings)
    sizes = [row[2] for row in rows]
    if not basins or max(sizes, default=0) >> 63:
        frame["basin"] = pandas.Series(sizes, dtype=object)
    return frame
