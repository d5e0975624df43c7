"""The routes to a question's fates. Each gives the same tally."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.cases import input_choices, whole_or_by_cases
from dynalg._networks.engines.choice import choose
from dynalg._networks.engines.dynamics import Dynamics
from dynalg._networks.engines.symbolic.outcomes import SymbolicFates
from dynalg._networks.engines.symbolic.starts import count_starts
from dynalg._networks.engines.table import fates_by_table
from dynalg._networks.model.encoding import Simulator, Step, transposed
from dynalg._networks.model.genes import level_tests, space_of_genes
from dynalg._networks.structure.question import (
    ALWAYS,
    NEVER,
    SOMETIMES,
    Given,
    Outcome,
    Pins,
    Question,
    Tally,
)
from dynalg._runtime.errors import LimitError
from dynalg._runtime.race import race

_TABLE_SECONDS, _BY_SECONDS = 6e-8, 2e-8  # For each state, and for each of its `by` genes.
# The seconds after which each route starts. On published models the first is usually the quickest.
_PERIOD_AT, _FIXPOINT_AT, _BASINS_AT = 0.0, 0.5, 0.5
_ROUTES = 3
_MOST_CYCLIC = 1 << 16  # States at which the phenotypes are tested one by one.

Key = tuple[Given, Outcome]


def tally_fates(question: Question, pins: Pins = ()) -> Tally:
    """Count a question's starting states by their outcomes, in the wild type or in a mutant."""
    asked = question.mutant(pins) if pins else question._replace(copies=1)

    def by_rules() -> Tally:
        choices, total = input_choices(asked.update()[0], asked.wiring), Counter[Key]()
        for _, tally in whole_or_by_cases("counting fates", choices, partial(_of_case, asked)):
            total.update(tally)
        return total

    size = space_of_genes(asked.model.genes).size
    pace = _TABLE_SECONDS + _BY_SECONDS * len(asked.by)
    tally = choose(size, pace, lambda: fates_by_table(asked), by_rules)
    return {key: count * asked.copies for key, count in tally.items()}


def _of_case(question: Question, case: Pins, share: int) -> Tally:
    """Race the routes, for the starting states that have some inputs at given levels."""
    asked = question.case(case) if case else question._replace(copies=1)
    budget = Budget(share=_ROUTES * share)
    routes = [
        (_PERIOD_AT, lambda: SymbolicFates(asked, budget).tally()),
        (_FIXPOINT_AT, lambda: SymbolicFates(asked, budget, by_period=False).tally()),
        (_BASINS_AT, lambda: fates_by_basins(asked, budget.share)),
    ]
    return {key: count * asked.copies for key, count in race("counting fates", routes).items()}


def outcome_on(question: Question) -> Callable[[Sequence[int]], Outcome]:
    """Return the test that finds the fate of each phenotype on a cycle."""
    encoding, phenotypes = question.encoded()
    tests = Simulator(Step(encoding.step.circuit, dict(enumerate(phenotypes))))

    def test(cycle: Sequence[int]) -> Outcome:
        planes = transposed(list(map(encoding.code, cycle)), len(encoding.owners))
        on = (1 << len(cycle)) - 1
        holds = tests.planes(dict(enumerate(planes)), on).values()
        return tuple([{on: ALWAYS, 0: NEVER}.get(at, SOMETIMES) for at in holds])

    return test


def fates_by_basins(question: Question, share: int) -> Tally:
    """Test the phenotypes on each attractor, if those are few. If they all agree, that is all."""
    update, _ = question.update()
    encoding, _ = question.encoded()
    whole = Dynamics(update._replace(start=()), False, share)
    if whole.cycles.size > _MOST_CYCLIC:
        raise LimitError("the network has too many attractors to go through")
    test = outcome_on(question)
    outcomes = {cycle[0]: test(cycle) for cycle, _ in whole.attractors(basins=False)}
    starts, tally = count_starts(encoding, question.by), Counter[Key]()
    if len(kinds := set(outcomes.values())) == 1:
        return {(given, min(kinds)): count for given, count in starts.items()}
    for given in starts:
        levels = zip(question.by, given, strict=True)
        gates = [level_tests(update.circuit, g, question.model.genes[g])[n] for g, n in levels]
        start = update.circuit.conjuncts(update.circuit.all_of([*update.start, *gates]))
        dynamics = Dynamics(update._replace(start=tuple(start)), False, share)
        for cycle, basin in dynamics.attractors(basins=True):
            tally[given, outcomes[cycle[0]]] += basin or 0
    return dict(tally)
