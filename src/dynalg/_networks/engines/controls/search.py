"""The search for minimal controls, by rising size, guided by counterexamples."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from itertools import combinations, groupby
from typing import NamedTuple

from dynalg._networks.engines.sat.solver import TRUE_LITERAL, Solver
from dynalg._networks.structure.question import Pins
from dynalg._runtime.errors import LimitError
from dynalg._runtime.watch import Stage


class Refutation(NamedTuple):
    """No set of pins is a control if it has all that are `kept`, and none that is `barred`."""

    kept: Sequence[int]
    barred: Sequence[int]


# Takes some pins, by their places in the list of all. Returns `None` if they are a control.
Test = Callable[[list[int]], Refutation | None]


def minimal_controls(pins: Pins, most: int, test: Test) -> Iterator[list[list[int]]]:
    """Yield, for each size up to `most`, the minimal sets of pins that pass a test.

    A gene's pins must stand together. Since sizes rise, a set that is proposed has no smaller
    control in it. At a limit, those of the size that was under way are yielded first.
    """
    with closing(Solver("finding controls")) as solver:
        chosen = solver.fresh(len(pins))
        for _, own in groupby(range(len(pins)), key=lambda at: pins[at][0]):
            for a, b in combinations(own, 2):
                solver.add([-chosen[a], -chosen[b]])
        for size, too_many in enumerate(_more_than(solver, chosen, min(most, len(dict(pins))))):
            found: list[list[int]] = []
            try:
                with Stage(f"testing sets of {size}", unit="sets") as stage:
                    while solver.solve([-too_many]):
                        stage.advance()
                        proposed = solver.true_among(chosen)
                        if (refutation := test(proposed)) is None:
                            found.append(proposed)
                        kept, barred = refutation or (proposed, ())
                        lifted, added = [-chosen[at] for at in kept], [chosen[at] for at in barred]
                        solver.add([-TRUE_LITERAL, *lifted, *added])
            except LimitError:
                yield sorted(found)
                raise
            yield sorted(found)


def _more_than(solver: Solver, variables: Sequence[int], most: int) -> Sequence[int]:
    """Return, for each n up to `most`, a literal that holds if more than n variables do.

    This is Sinz's sequential counter.
    """
    counts: Sequence[int] = [-TRUE_LITERAL] * (most + 1)
    for variable in variables:
        before, counts = counts, solver.fresh(most + 1)
        for fewer, same, now in zip([TRUE_LITERAL, *before], before, counts, strict=False):
            solver.add([-same, now])
            solver.add([-variable, -fewer, now])
    return counts
