"""Results as pandas' data frames."""

from typing import Any

from dynalg._algebra.system import SystemLike
from dynalg._formats.catalogue import as_subject
from dynalg._formats.results import Result, attractor_rows, result_rows
from dynalg._networks.model.conditions import Start
from dynalg._runtime.errors import InputError
from dynalg._runtime.extras import need
from dynalg._runtime.naming import public
from dynalg._runtime.watch import within


@public
def to_pandas(
    subject: SystemLike | Result,
    basins: bool = True,
    *,
    start: Start = None,
    time_limit: float | None = None,
) -> Any:
    """Put attractors, or another result, in a data frame. It needs the extra ``pandas``.

    ==================  =====================  ====================================================
    Subject             A row for each         Columns
    ==================  =====================  ====================================================
    `Network`, `Table`  cyclic state           ``attractor``, counted from 0, ``length``, ``basin``,
                                               and each gene, or else ``state``
    `Fates`             row, and each mutant   ``mutant`` in a screen, each `by` gene and phenotype,
                        that is unreached      ``states``, ``total`` and ``share``. If sampled:
                                               ``samples``, ``total``, ``estimate``, ``low95`` and
                                               ``high95``
    `Perturbations`     row                    ``mutant``, each phenotype with ``source_`` before it
                                               and without, ``states``, ``total`` and ``share``
    `controls`          control                ``size``, and each gene that some control pins
    `Trajectory`        step                   ``step``, ``phase``, and each gene
    ==================  =====================  ====================================================

    Args:
        subject: One of those.
        basins: Whether to count the attractors' basins.
        start: The starting states that a network's basins count, as for `Network.attractors`.
        time_limit: The most seconds to work.

    Returns:
        A ``pandas.DataFrame``. It stays exact: counts past 63 bits are Python integers, and exact
        shares are fractions, which ``.astype(float)`` rounds for a plot.

    Raises:
        LimitError: Time or memory ran out, or there would be more rows than ``limits.states``.

    Example:
        >>> from dynalg import Network
        >>> to_pandas(Network({"a": "a & b", "b": "a"}))
           attractor  length  basin  a  b
        0          0       1      3  0  0
        1          1       1      1  1  1
    """
    pandas = need("pandas", "pandas", "making a data frame")
    with within(time_limit):
        if isinstance(subject, Result):
            if start is not None:
                raise InputError("start= is for a network; give it to fates or screen instead")
            headings, *rows = result_rows(subject)
        else:
            headings, *rows = attractor_rows(as_subject(subject), basins, start)

    def column(values: list[Any]) -> Any:
        # pandas would turn integers into floats where one is missing, and may where one is huge.
        is_awkward = any(x is None or (isinstance(x, int) and x >> 63) for x in values)
        return pandas.Series(values, dtype=object if is_awkward else None)

    return pandas.DataFrame({h: column([row[at] for row in rows]) for at, h in enumerate(headings)})
