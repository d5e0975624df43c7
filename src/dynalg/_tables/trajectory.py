"""The course of one state: its transient, and then its cycle."""

from collections.abc import Callable
from typing import Any, final

from dynalg._algebra.system import notebook_picture
from dynalg._algebra.value import Value
from dynalg._runtime.digits import counted
from dynalg._runtime.limits import require
from dynalg._runtime.naming import public
from dynalg._runtime.watch import Stage
from dynalg._tables.states import Space, Variable, state_type

_STATES_A_STEP = 16  # A step that is remembered takes the memory of this many states of a table.


@public
@final
class Trajectory(Value):
    """The states that one state passes through. `Network.trajectory` makes one.

    `to_pandas`, `save` and `draw` give each gene's level at each step.

    Attributes:
        transient: The states before the attractor, from the first. A cyclic state has none.
        cycle: The attractor's states, from the one at which it is entered.

    Example:
        >>> from dynalg import Network
        >>> course = Network({"a": "!a", "b": "0"}).trajectory("{b}")
        >>> course.transient, course.cycle
        ((2,), (1, 0))
    """

    transient: tuple[int, ...]
    cycle: tuple[int, ...]
    _space: Space

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Trajectory) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self.transient, self.cycle))

    def __repr__(self) -> str:
        end = "a fixed point" if len(self.cycle) == 1 else f"a cycle of {len(self.cycle)}"
        return f"<Trajectory: {counted(len(self.transient), 'step')} to {end}>"

    def _repr_svg_(self) -> str | None:
        return notebook_picture(self)

    def __reduce__(self) -> tuple[Any, ...]:
        transient, cycle = (tuple(map(int, states)) for states in (self.transient, self.cycle))
        return _restore, (transient, cycle, list(map(tuple, self._space.variables)))


def _restore(transient: tuple[int, ...], cycle: tuple[int, ...], variables: Any) -> Trajectory:
    """Unpickle. Saved pickles name this function, so its place and arguments are fixed."""
    return _made(transient, cycle, Space([Variable(*variable) for variable in variables]))


def _made(transient: tuple[int, ...], cycle: tuple[int, ...], space: Space) -> Trajectory:
    made, known = object.__new__(Trajectory), state_type(space.variables)
    vars(made).update(transient=tuple(map(known, transient)), cycle=tuple(map(known, cycle)))
    vars(made).update(_space=space)
    return made


def followed(space: Space, step: Callable[[int], int], state: int) -> Trajectory:
    """Step a state until one comes again."""
    times: dict[int, int] = {}
    with Stage("following the state", unit="steps") as stage:
        while state not in times:
            stage.advance()
            require("states", _STATES_A_STEP * len(times), "the room for this long trajectory")
            times[state] = len(times)
            state = step(state)
    states = tuple(times)
    return _made(states[: times[state]], states[times[state] :], space)


def space_along(trajectory: Trajectory) -> Space:
    """Return the genes and their levels."""
    return trajectory._space


def projected(trajectory: Trajectory, part: Space) -> Trajectory:
    """Keep some genes, to be shown. The steps stay as they are, so states may now repeat."""
    transient, cycle = (
        tuple([trajectory._space.projection(state, part) for state in states])
        for states in (trajectory.transient, trajectory.cycle)
    )
    return _made(transient, cycle, part)
