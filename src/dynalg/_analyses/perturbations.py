"""What moves a cell that has settled."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple, SupportsIndex, final, overload

from dynalg._algebra.system import notebook_picture
from dynalg._algebra.value import Value
from dynalg._analyses.asking import Among, Phenotypes, named_pins, phenotypes_in, setting
from dynalg._analyses.fates_table import WORDS, Mutant, outcome_name
from dynalg._analyses.mutants import ChosenMutants, Given, genes_named, mutants_in
from dynalg._networks.engines.perturbing import Moves, Perturber
from dynalg._networks.network import Network, from_model, model_in, workings_of
from dynalg._networks.structure.question import Outcome
from dynalg._numbers.integers import whole
from dynalg._runtime.caching import cached_property
from dynalg._runtime.digits import counted, percent, to_digits
from dynalg._runtime.messages import aligned, spelled
from dynalg._runtime.naming import public
from dynalg._runtime.notices import notice
from dynalg._runtime.watch import Stage, handing_over, within

_SHOWN_ROWS = 60  # In a `repr`.


@public
class PerturbationRow(NamedTuple):
    """The cyclic states of one `source` that one perturbation sends to one `outcome`."""

    source: dict[str, str]
    """Each phenotype's fate before: ``"always"``, ``"sometimes"`` or ``"never"``."""
    pins: dict[str, int]
    """The perturbation."""
    name: str
    """The name that it was given, or else its pins as text."""
    outcome: dict[str, str]
    """Each phenotype's fate afterwards."""
    states: int
    """How many cyclic states end so."""
    total: int
    """How many have this `source`."""

    @property
    def share(self) -> Fraction:
        """`states` over `total`. It weighs cyclic states, and not basins."""
        return Fraction(self.states, self.total)


@public
@final
class Perturbations(Value, Sequence[PerturbationRow]):
    """What `perturb` gives: a sequence of each `PerturbationRow`.

    Rows come by source, then by perturbation, and then by falling share. `print` shows those whose
    outcome changed. `to_pandas` and `save` take them all, and `draw` makes the cell-fate map.

    Attributes:
        phenotypes: The phenotypes' labels.
        not_begun: How many perturbations have no rows, since the work was cut short.

    Example:
        >>> table = perturb(Network({"a": "!b", "b": "!a"}), ["a"], among={"b": 1})
        >>> [(row.source["a"], row.outcome["a"], str(row.share)) for row in table]
        [('sometimes', 'sometimes', '1/2'), ('sometimes', 'never', '1/2'), ...]
    """

    phenotypes: tuple[str, ...]
    not_begun: int
    _totals: Mapping[Outcome, int]
    _moves: Sequence[tuple[Mutant, Moves]]
    _setting: str

    @cached_property
    def _rows(self) -> list[tuple[Outcome, Mutant, Outcome, int]]:
        rows: dict[Outcome, list[tuple[Outcome, Mutant, Outcome, int]]] = {}
        for source in sorted(self._totals, key=lambda source: (-self._totals[source], source)):
            rows[source] = []
        for mutant, moves in self._moves:
            for (source, outcome), n in sorted(moves.items(), key=lambda move: (-move[1], move[0])):
                rows[source].append((source, mutant, outcome, n))
        return [row for some in rows.values() for row in some]

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> PerturbationRow: ...
    @overload
    def __getitem__(self, index: slice) -> list[PerturbationRow]: ...
    def __getitem__(self, index: int | slice) -> PerturbationRow | list[PerturbationRow]:
        if isinstance(index, slice):
            return [self[at] for at in range(len(self))[index]]
        source, mutant, outcome, states = self._rows[index]
        before, after = (
            {label: WORDS[fate] for label, fate in zip(self.phenotypes, fates, strict=True)}
            for fates in (source, outcome)
        )
        pins, total = dict(mutant.pins), self._totals[source]
        return PerturbationRow(before, pins, mutant.name, after, states, total)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Perturbations) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self.phenotypes, len(self)))

    def __str__(self) -> str:
        return "\n".join(changed_lines(self))

    def __repr__(self) -> str:
        lines = list(islice(changed_lines(self), _SHOWN_ROWS + 1))
        return "\n".join(
            [*lines[:_SHOWN_ROWS], *(["and more; print shows all"] if lines[_SHOWN_ROWS:] else [])]
        )

    def _repr_svg_(self) -> str | None:
        return notebook_picture(self)

    def __reduce__(self) -> tuple[Any, ...]:
        moves = [(tuple(mutant), found) for mutant, found in self._moves]
        return _restore, (self.phenotypes, self._totals, moves, self.not_begun, self._setting)


def _restore(labels: Any, totals: Any, moves: Any, not_begun: int, setting: str) -> Perturbations:
    """Make a table. Saved pickles name this function, so its place and arguments are fixed."""
    table = object.__new__(Perturbations)
    vars(table).update(phenotypes=tuple(labels), not_begun=not_begun, _totals=totals)
    vars(table).update(
        _moves=[(Mutant(*mutant), found) for mutant, found in moves], _setting=setting
    )
    return table


def setting_in(table: Perturbations) -> str:
    """Return the update scheme, the pins and how long a perturbation is held, in words."""
    return table._setting


def changed_lines(table: Perturbations) -> Iterator[str]:
    """Yield the text of the rows whose outcome is not their source."""
    rows = [row for row in table if row.outcome != row.source]
    if rows:
        words = [[outcome_name(row.source), row.name, outcome_name(row.outcome)] for row in rows]
        figures = [[percent(row.states, row.total), *map(to_digits, row[-2:])] for row in rows]
        left = aligned([["source", "perturbation", "outcome"], *words])
        right = aligned([["share", "states", "total"], *figures], str.rjust)
        yield from ((a + b).rstrip() for a, b in zip(left, right, strict=True))
    else:
        yield f"No outcome changes, under {counted(len(table._moves), 'perturbation')}."
    if table.not_begun:
        yield f"not begun: {counted(table.not_begun, 'perturbation')}"


@public
def perturb(
    network: Network,
    phenotypes: Phenotypes,
    max_size: SupportsIndex = 1,
    among: Among | None = None,
    mutants: Given | None = None,
    hold: SupportsIndex = 0,
    restore_inputs: bool = False,
    *,
    knockouts: bool = False,
    time_limit: float | None = None,
) -> Perturbations:
    """Find what a passing change does to a cell that has settled.

    It takes each state of each attractor once. For each mutant that `screen` would make, it
    overwrites the pinned genes, takes `hold` steps under the pins, lifts them, and follows the
    network to an attractor. It needs no basin.

    Args:
        network: The network, whose own pins are the background. `among` and `mutants` may name
            those genes too.
        phenotypes: As for `fates`.
        max_size: The most genes in one perturbation.
        among: As for `screen`, and so are `mutants` and `knockouts`.
        hold: The steps for which the pins stay.
        restore_inputs: Whether an input goes back when its pin is lifted, as after a pulse of a
            drug. Otherwise it stays flipped, as a change of environment does.
        time_limit: The most seconds to work.

    Returns:
        A `Perturbations`, with a row for each source, perturbation and outcome that has any states.

    Raises:
        InputError: As for `screen`.
        LimitError: There are over 262,144 cyclic states, or time or memory ran out. Once the
            attractors are known, the error's ``partial`` is the table so far.

    Example:
        >>> latch = Network({"on": "on | signal"})
        >>> perturb(latch, ["on"], among={"signal": 1}, hold=1, restore_inputs=True)
        source    perturbation  outcome  share  states  total
        never on  signal=1      on        100%       1      1
    """
    steps = whole(hold, spelled("hold"))
    with within(time_limit):
        conditions, background = phenotypes_in(network, phenotypes), network
        mutants = mutants if mutants is None or isinstance(mutants, Mapping) else list(mutants)
        among = among if among is None or isinstance(among, Mapping | str) else list(among)
        network, held = _released(background, genes_named(background, mutants, among))
        asked = mutants_in(network, mutants, max_size, among, knockouts)
        found_before = workings_of(background).listed_attractors()
        cyclic = [state for found in found_before for state in found.cycle]
        if network is not background:
            cyclic = list(map(network.state, cyclic))
        workings = workings_of(network)
        inputs = set(workings.inputs_by_rule()).difference(held)
        restored = sorted({*held, *inputs} if restore_inputs else held)
        if not steps and any(gene in restored for gene, _ in asked.pins):
            notice(
                "A gene that goes back when its pin is lifted has no effect unless it is held: "
                f"give {spelled('hold', 1)} or more."
            )
        question = workings.whole_question(list(conditions.values()))
        engine = Perturber(question, cyclic, asked.pins, steps, restored)
        labels = [name for name, _ in asked.named[1:]] if isinstance(asked, ChosenMutants) else []
        number, found = asked.number() - 1, list[tuple[Mutant, Moves]]()
        words = f"{setting(background)} {_held(steps, bool(restore_inputs and inputs))}"

        def table() -> Perturbations:
            return _restore(conditions, engine.totals(), found, number - len(found), words)

        with handing_over(table), Stage("perturbing", number, "mutants") as stage:
            for at, (pins, moves) in enumerate(engine.moves(islice(asked.each(), 1, None), number)):
                found.append(
                    (Mutant(named_pins(network, pins), labels[at] if labels else None), moves)
                )
                stage.add(1)
    return table()


def _released(network: Network, named: Collection[str]) -> tuple[Network, list[int]]:
    """Turn the named genes that are pinned into inputs. Also return those that have rules.

    Those go back to their pins after a perturbation, since they are the background.
    """
    model = model_in(network)
    places = [at for at, g in enumerate(model.genes) if g.pinned is not None and g.name in named]
    if not places:
        return network, []

    def unpinned(**rule: Any) -> Network:
        genes = [
            gene._replace(pinned=None, **rule) if at in places else gene
            for at, gene in enumerate(model.genes)
        ]
        return from_model(model._replace(genes=tuple(genes)))

    inputs = workings_of(unpinned()).inputs_by_rule()
    return unpinned(targets=None, constant=None), [at for at in places if at not in inputs]


def _held(steps: int, is_restored: bool) -> str:
    held = f"is held for {counted(steps, 'step')}" if steps else "is lifted at once"
    return f"Each perturbation {held}{', and inputs then go back' if is_restored else ''}."
