"""Fixed points by SAT: one step that ends where it starts."""

from collections.abc import Generator
from contextlib import closing

from dynalg._networks.engines.sat.solver import Solver
from dynalg._networks.engines.sat.unrolling import Path
from dynalg._networks.model.encoding import Step


def fixed_points_by_sat(step: Step) -> Generator[int, None, None]:
    """Yield each fixed point."""
    with closing(Solver("finding a large network's fixed points by SAT")) as solver:
        (path := Path(solver, step)).close_loop()
        while (state := path.last_state()) is not None:
            yield state
            path.exclude([state])
