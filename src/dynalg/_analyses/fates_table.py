"""The table that `fates` and `screen` give."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil, floor
from operator import itemgetter
from typing import Any, NamedTuple, final, overload

from dynalg._algebra.system import notebook_picture
from dynalg._algebra.value import Value
from dynalg._analyses.asking import NamedPins
from dynalg._analyses.mutants import WILD_TYPE, AllMutants
from dynalg._networks.structure.question import Given, Outcome, Tally
from dynalg._numbers.sampling import wilson_interval
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import counted, percent, to_digits
from dynalg._runtime.messages import aligned, printable
from dynalg._runtime.naming import public

WORDS = ("always", "sometimes", "never")  # For each fate, by its number.

_SHOWN_ROWS = 60  # In a `repr`.


class Mutant(NamedTuple):
    """Some pins, and the name that the user gave them, if any."""

    pins: NamedPins
    label: str | None = None

    @property
    def name(self) -> str:
        """That name, or else the pins as text."""
        return mutant_name(dict(self.pins)) if self.label is None else self.label


@public
class FatesRow(NamedTuple):
    """The starting states that have one `given` and end in one `outcome`, in one mutant.

    Attributes:
        pins: The mutant, as a dict from genes to levels. The wild type's is empty.
        given: The starting level of each of the `by` genes.
        outcome: For each phenotype, whether it holds ``"always"``, ``"sometimes"`` or ``"never"``
            on the attractor.
        states: How many starting states, or samples, end so.
        total: How many have this `given`.
        exact: False for an estimate.
    """

    pins: dict[str, int]
    given: dict[str, int]
    outcome: dict[str, str]
    states: int
    total: int
    exact: bool
    label: str | None = None
    """The name that the mutant was given, if any."""

    @property
    def name(self) -> str:
        """That name, or else its pins as text. The wild type's is ``"wild type"``."""
        return mutant_name(self.pins) if self.label is None else self.label

    @property
    def share(self) -> Fraction:
        """`states` over `total`."""
        return Fraction(self.states, self.total)

    @property
    def interval(self) -> tuple[float, float] | None:
        """Wilson's 95% interval for an estimated share, or `None` for an exact one."""
        return None if self.exact else wilson_interval(self.states, self.total)


@public
@final
class Fates(Value, Sequence[FatesRow]):
    """Where the starting states end: the sequence of rows that `fates` and `screen` give.

    Rows come by mutant, then by `given`, and then by falling share. `print` shows them all, and
    `to_pandas`, `save` and `draw` take the table. Each row is a `FatesRow`.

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

    exact: bool
    phenotypes: tuple[str, ...]
    by: tuple[str, ...]
    _tallies: Mapping[NamedPins, Tally | None]
    _planned: AllMutants[str] | None  # Only if some of them have no entry there.
    _named: tuple[Mutant, ...]  # The wild type and the user's own mutants, if there are any.
    _is_screen: bool
    _setting: str

    @property
    def unreached(self) -> list[dict[str, int]]:
        """The pins of each mutant that was out of reach, and so has no rows."""
        mutants = self._tallies if self._planned is None else self._planned.each()
        return [dict(pins) for pins in mutants if self._tallies.get(pins) is None]

    @property
    def not_begun(self) -> int:
        """How many of the `unreached` had had no work when the screen was cut short."""
        return 0 if self._planned is None else self._planned.number() - len(self._tallies)

    @cached_property
    def _mutants(self) -> Sequence[Mutant]:
        return self._named or list(map(Mutant, self._tallies))

    @cached_property
    def _rows(self) -> list[tuple[Mutant, Given, Outcome, int, int]]:
        rows = []
        for mutant in self._mutants:
            by_given: dict[Given, list[tuple[int, Outcome]]] = {}
            for (given, outcome), states in (self._tallies[mutant.pins] or {}).items():
                by_given.setdefault(given, []).append((-states, outcome))
            for given, ends in sorted(by_given.items(), key=itemgetter(0)):
                total = -sum([n for n, _ in ends])
                rows += [(mutant, given, outcome, -n, total) for n, outcome in sorted(ends)]
        return rows

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> FatesRow: ...
    @overload
    def __getitem__(self, index: slice) -> list[FatesRow]: ...
    def __getitem__(self, index: int | slice) -> FatesRow | list[FatesRow]:
        if isinstance(index, slice):
            return [self[at] for at in range(len(self))[index]]
        (pins, name), given, outcome, states, total = self._rows[index]
        words = {label: WORDS[fate] for label, fate in zip(self.phenotypes, outcome, strict=True)}
        levels = dict(zip(self.by, given, strict=True))
        return FatesRow(dict(pins), levels, words, states, total, self.exact, name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fates) and (self._key(), self._planned, self._named) == (
            other._key(),
            other._planned,
            other._named,
        )

    def __hash__(self) -> int:
        return hash((self.phenotypes, self.by, len(self)))

    def __str__(self) -> str:
        return "\n".join(table_lines(self))

    def __repr__(self) -> str:
        lines = list(table_lines(self, _SHOWN_ROWS))
        if len(self) > _SHOWN_ROWS:
            lines.append(f"and {counted(len(self) - _SHOWN_ROWS, 'more row')}; print shows all")
        return "\n".join(lines)

    def _repr_svg_(self) -> str | None:
        return notebook_picture(self)

    def __reduce__(self) -> tuple[Any, ...]:
        planned = self._planned and tuple(self._planned)
        return table_of, (*self._key(), self._setting, planned, list(map(tuple, self._named)))

    def _key(self) -> tuple[Any, ...]:
        return self.phenotypes, self.by, self.exact, self._is_screen, self._tallies


def table_of(
    phenotypes: Iterable[str],
    by: Iterable[str],
    exact: bool,
    is_screen: bool,
    tallies: Mapping[NamedPins, Tally | None],
    setting: str = "",
    planned: tuple[NamedPins, int] | None = None,
    named: Iterable[tuple[NamedPins, str | None]] = (),
) -> Fates:
    """Make a table. Saved pickles name this function, so its arguments are fixed."""
    table = object.__new__(Fates)
    vars(table).update(phenotypes=tuple(phenotypes), by=tuple(by), exact=exact)
    vars(table).update(_is_screen=is_screen, _tallies=tallies, _setting=setting)
    vars(table)["_named"] = tuple([Mutant(*mutant) for mutant in named])
    mutants = planned and AllMutants(*planned)
    vars(table)["_planned"] = mutants if mutants and mutants.number() > len(tallies) else None
    return table


def plain_rows(table: Fates) -> Sequence[tuple[Mutant, Given, Outcome, int, int]]:
    """Return the rows as tuples, which are quicker to go through than `FatesRow`s."""
    return table._rows


def given_up(table: Fates) -> list[Mutant]:
    """Return each mutant that was begun, or has a name, and was not reached."""
    return [mutant for mutant in table._mutants if table._tallies[mutant.pins] is None]


def chosen_mutants(table: Fates) -> Sequence[Mutant]:
    """Return the wild type and then the user's own mutants, if the user chose any."""
    return table._named


def table_lines(table: Fates, most: int | None = None) -> Iterator[str]:
    """Yield the text. A table may have millions of rows, so what repeats is spelled only once."""
    rows = table._rows[:most]
    mutants = {mutant: [mutant.name] for mutant in {row[0] for row in rows}}
    outcomes = {outcome: [WORDS[fate] for fate in outcome] for outcome in {row[2] for row in rows}}
    figures = {pair: _figures(*pair, table.exact) for pair in {row[3:] for row in rows}}
    counts = ["share", "states"] if table.exact else ["estimate", "95% interval", "samples"]
    mutant_heading, mutant = _columns(["mutant"], mutants)
    if not table._is_screen:
        mutant_heading = mutant[Mutant(())] = ""
    outcome_heading, outcome = _columns(table.phenotypes, outcomes)
    figure_heading, figure = _columns(counts, figures, str.rjust)
    levels = map(set, zip(*{row[1] for row in rows}, strict=True)) if rows else [()] * len(table.by)
    names = list(map(printable, table.by))
    widths = [
        max(map(len, [name, *map(str, own)])) for name, own in zip(names, levels, strict=True)
    ]
    given = "".join([f"%-{width}s  " for width in widths])
    yield (mutant_heading + given % tuple(names) + outcome_heading + figure_heading).rstrip()
    for row in rows:
        yield (mutant[row[0]] + given % row[1] + outcome[row[2]] + figure[row[3:]]).rstrip()
    yield from (printable(f"unreached: {mutant.name}") for mutant in given_up(table))
    if table.not_begun:
        yield f"not begun: {counted(table.not_begun, 'mutant')}"


def _columns(
    headings: Sequence[str],
    cells: Mapping[Any, list[str]],
    pad: Callable[[str, int], str] = str.ljust,
) -> tuple[str, dict[Any, str]]:
    """Align some neighbouring columns. Return their headings, and the text for each key."""
    heading, *texts = aligned([headings, *cells.values()], pad)
    return heading, dict(zip(cells, texts, strict=True))


def is_screen(table: Fates) -> bool:
    """Tell whether a table is of mutants."""
    return table._is_screen


def setting_of(table: Fates) -> str:
    """Return the update scheme, the pins and the start, in words."""
    return table._setting


def mutant_name(pins: Mapping[str, int]) -> str:
    """Name a mutant by its pins."""
    return " ".join([f"{gene}={level}" for gene, level in pins.items()]) or WILD_TYPE


def outcome_name(outcome: Mapping[str, str]) -> str:
    """Name an outcome by the phenotypes that hold in it."""
    held = [
        label if fate == "always" else f"{label} (oscillating)"
        for label, fate in outcome.items()
        if fate != "never"
    ]
    if held:
        return " + ".join(held)
    return f"never {next(iter(outcome))}" if len(outcome) == 1 else "none of the phenotypes"


def estimate_text(samples: int, total: int) -> str:
    """Write an estimated share with its mark, which a bound such as <0.1% does not need."""
    share = percent(samples, total)
    return share if share[0] in "<>" else f"~{share}"


def interval_text(interval: tuple[float, float]) -> str:
    """Write an interval in percent, rounded outward."""
    return f"{floor(1000 * interval[0]) / 10:g} to {ceil(1000 * interval[1]) / 10:g}%"


def _figures(states: int, total: int, exact: bool) -> list[str]:
    share = percent(states, total)
    if exact:
        return [share, to_digits(states)]
    return [
        estimate_text(states, total),
        interval_text(wilson_interval(states, total)),
        to_digits(states),
    ]
