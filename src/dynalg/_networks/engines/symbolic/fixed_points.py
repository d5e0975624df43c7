"""Fixed points as one BDD: the conjunction of "bit = its rule" over all bits."""

from collections.abc import Iterator

from dynalg._bdd.manager import Diagram
from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.symbolic.context import SymbolicContext
from dynalg._networks.engines.symbolic.image import quantification_schedule
from dynalg._networks.engines.symbolic.listing import States
from dynalg._networks.model.encoding import Step


def fixed_points_by_bdd(step: Step, operations: int | None) -> Iterator[int]:
    """Build the set, and return a lazy iterator of its states."""
    context = SymbolicContext(list(step.nexts), [step], Budget(operations))
    return iter(States(context.bdd, fixed_states(context, step), step.nexts))


def count_fixed_points(step: Step) -> int:
    """Count them without building their set."""
    context = SymbolicContext(list(step.nexts), [step], Budget())
    total = States(context.bdd, fixed_states(context, step, is_counted=True), ())
    return sum([count[0] for count, _ in total.tally()])


def fixed_states(context: SymbolicContext, step: Step, is_counted: bool = False) -> Diagram:
    """Return the set. To count it, sum each bit out as soon as no later conjunct reads it."""
    bdd, rules = context.bdd, context.rules(step)
    reads, found = {bit: {bit, *some} for bit, some in step.reads().items()}, bdd.true
    for bit, freed in quantification_schedule(reads, bdd.ordered(reads)):
        still = bdd.xor(bdd.complement(bdd.variable(bit)), rules[bit])
        found = bdd.sum_over(found, still, bdd.cube(freed if is_counted else ()))
    return found
