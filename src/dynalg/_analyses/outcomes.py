"""The table that `fates` and `screen` give."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil, floor, sqrt
from typing import Any, NamedTuple, final, overload

from dynalg._algebra.system import notebook_picture
from dynalg._algebra.value import Value
from dynalg._networks.structure.question import Given, Outcome, Tally
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import counted, percent, to_digits
from dynalg._runtime.messages import aligned

WORDS = ("always", "sometimes", "never")  # For each fate, by its number.
NamedPins = tuple[tuple[str, int], ...]

_Z = 1.959963984540054  # 95% of the normal distribution lies within so many deviations.
_SHOWN_ROWS = 60  # In a `repr`.


class Row(NamedTuple):
    """The starting states that have one `given` and end in one `outcome`, in one mutant."""

    pins: dict[str, int]
    given: dict[str, int]
    outcome: dict[str, str]
    states: int
    total: int
    exact: bool

    @property
    def share(self) -> Fraction:
        """`states` over `total`."""
        return Fraction(self.states, self.total)

    @property
    def interval(self) -> tuple[float, float] | None:
        """Wilson's 95% interval for an estimated share, or `None` for an exact one."""
        if self.exact:
            return None
        k, n = self.states, self.total
        middle, half = k + _Z**2 / 2, _Z * sqrt(k * (n - k) / n + _Z**2 / 4)
        return (middle - half) / (n + _Z**2), 1.0 if k == n else (middle + half) / (n + _Z**2)


@final
class Fates(Value, Sequence[Row]):
    """Where the starting states end: the sequence of rows that `fates` and `screen` give.

    Rows come by mutant, then by `given`, and then by falling share. `print` shows them all, and
    `to_pandas`, `save` and `draw` take the table. Each row has these attributes.

    ============  ==========================================================================
    ``pins``      The mutant, as a dict from genes to levels. The wild type's is empty
    ``given``     The starting level of each of the `by` genes
    ``outcome``   For each phenotype, whether it holds ``"always"``, ``"sometimes"`` or
                  ``"never"`` on the attractor
    ``states``    How many starting states, or samples, end so
    ``total``     How many have this ``given``
    ``share``     ``states`` over ``total``, as a `fractions.Fraction`
    ``exact``     False for an estimate
    ``interval``  An estimate's 95% interval (Wilson's), or else `None`
    ============  ==========================================================================

    Attributes:
        exact: Whether states were counted. If not, they were sampled.
        phenotypes: The phenotypes' labels.
        by: The genes of each ``given``.

    Example:
        >>> from dynalg import Network, fates
        >>> table = fates(Network({"a": "a & b", "b": "a"}), ["a"])
        >>> [(row.outcome["a"], str(row.share)) for row in table], table.exact
        ([('never', '3/4'), ('always', '1/4')], True)
    """

    __module__ = "dynalg"
    exact: bool
    phenotypes: tuple[str, ...]
    by: tuple[str, ...]
    _tallies: Mapping[NamedPins, Tally | None]
    _is_screen: bool
    _setting: str

    @property
    def unreached(self) -> list[dict[str, int]]:
        """The pins of each mutant that was out of reach, and so has no rows."""
        return [dict(pins) for pins, tally in self._tallies.items() if tally is None]

    @cached_property
    def _rows(self) -> list[tuple[NamedPins, Given, Outcome, int, int]]:
        rows = []
        for pins, tally in self._tallies.items():
            totals = Counter[Given]()
            for (given, _), states in (tally or {}).items():
                totals[given] += states
            order = sorted([(given, -n, outcome) for (given, outcome), n in (tally or {}).items()])
            rows += [(pins, given, outcome, -n, totals[given]) for given, n, outcome in order]
        return rows

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return [self[at] for at in range(len(self))[index]]
        pins, given, outcome, states, total = self._rows[index]
        words = {label: WORDS[fate] for label, fate in zip(self.phenotypes, outcome, strict=True)}
        levels = dict(zip(self.by, given, strict=True))
        return Row(dict(pins), levels, words, states, total, self.exact)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fates) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash((self.phenotypes, self.by, len(self)))

    def __str__(self) -> str:
        return "\n".join(self._lines(self))

    def __repr__(self) -> str:
        lines = list(self._lines(self[:_SHOWN_ROWS]))
        if len(self) > _SHOWN_ROWS:
            lines.append(f"and {counted(len(self) - _SHOWN_ROWS, 'more row')}; print shows all")
        return "\n".join(lines)

    def _lines(self, rows: Iterable[Row]) -> Iterator[str]:
        figures = ["share", "states"] if self.exact else ["estimate", "95% interval", "samples"]
        table = [[*["mutant"] * self._is_screen, *self.by, *self.phenotypes, *figures]]
        for row in rows:
            mutant = [mutant_name(row.pins)] * self._is_screen
            levels = map(str, row.given.values())
            table.append([*mutant, *levels, *row.outcome.values(), *_figures(row)])
        yield from aligned(table, len(figures))
        yield from aligned([[f"unreached: {mutant_name(pins)}"] for pins in self.unreached])

    def _repr_svg_(self) -> str | None:
        return notebook_picture(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return table_of, (*self._key(), self._setting)

    def _key(self) -> tuple[Any, ...]:
        return self.phenotypes, self.by, self.exact, self._is_screen, self._tallies


def table_of(
    phenotypes: Iterable[str],
    by: Iterable[str],
    exact: bool,
    is_screen: bool,
    tallies: Mapping[NamedPins, Tally | None],
    setting: str = "",
) -> Fates:
    """Make a table. Saved pickles name this function, so its place and arguments are fixed."""
    table = object.__new__(Fates)
    vars(table).update(phenotypes=tuple(phenotypes), by=tuple(by), exact=exact)
    vars(table).update(_is_screen=is_screen, _tallies=tallies, _setting=setting)
    return table


def is_screen(table: Fates) -> bool:
    """Tell whether a table is of mutants."""
    return table._is_screen


def setting_of(table: Fates) -> str:
    """Return the update scheme, the pins and the start, in words."""
    return table._setting


def mutant_name(pins: Mapping[str, int]) -> str:
    """Name a mutant by its pins."""
    return " ".join([f"{gene}={level}" for gene, level in pins.items()]) or "wild type"


def interval_text(interval: tuple[float, float]) -> str:
    """Write an interval in percent, rounded outward."""
    return f"{floor(1000 * interval[0]) / 10:g} to {ceil(1000 * interval[1]) / 10:g}%"


def _figures(row: Row) -> list[str]:
    share, states = percent(row.states, row.total), to_digits(row.states)
    return [f"~{share}", interval_text(row.interval), states] if row.interval else [share, states]
