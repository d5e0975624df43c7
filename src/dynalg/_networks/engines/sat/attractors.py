"""Attractors by SAT: bounded model checking, after Dubrova and Teslenko (arXiv:0901.4448).

Ask for a path of k steps that ends in no known attractor, and follow it. If it leads to a known
one, k was too small. Once there is no such path, every attractor is known.
"""

from collections.abc import Generator, Iterator
from contextlib import closing

from dynalg._networks.engines.sat.solver import Solver
from dynalg._networks.engines.sat.unrolling import Path
from dynalg._networks.model.encoding import Simulator, Step
from dynalg._runtime.errors import LimitError

_MOST_STATES = 1 << 18  # Each cyclic state is a clause.


def cycles_by_sat(step: Step, period: int | None = None) -> Iterator[list[int]]:
    """Yield each cycle's states in the order visited, unless its length divides `period`."""
    simulator, known = Simulator(step), set[int]()
    with closing(Solver("finding a large network's attractors by SAT")) as solver:
        path = Path(solver, step)
        if period:
            path.lengthen(period)
            path.differ_at_ends()
        while (state := path.last_state()) is not None:
            trail: dict[int, int] = {}
            while state not in known and state not in trail:
                trail[state] = len(trail)
                state = simulator.after(state)
                if len(trail) + len(known) > _MOST_STATES:
                    raise LimitError("the network has too many cyclic states to find one by one")
            if state in known or (period and period % (len(trail) - trail[state]) == 0):
                path.lengthen(max(len(trail), path.length // 2))
                continue
            ring = list(trail)[trail[state] :]
            known.update(ring)
            path.exclude(ring)
            yield ring


def fixed_points_by_sat(step: Step) -> Generator[int, None, None]:
    """Yield each fixed point."""
    with closing(Solver("finding a large network's fixed points by SAT")) as solver:
        (path := Path(solver, step)).close_loop()
        while (state := path.last_state()) is not None:
            yield state
            path.exclude([state])
