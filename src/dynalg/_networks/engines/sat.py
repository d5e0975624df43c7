"""Attractors by SAT: bounded model checking, after Dubrova and Teslenko (arXiv:0901.4448).

Ask for a path of k steps that ends in no known attractor, and follow it. If it leads to a known
one, k was too small. Once there is no such path, every attractor is known.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from itertools import accumulate
from typing import Any

import numpy as np

from dynalg._networks.model.circuit import FALSE, TRUE
from dynalg._networks.model.encoding import Simulator, Step
from dynalg._runtime.errors import LimitError
from dynalg._runtime.extras import need
from dynalg._runtime.watch import checkpoint

_PROPAGATIONS = 1 << 20  # Between two polls of the time limit.
_MOST_STATES = 1 << 18  # Each cyclic state is a clause.
_MOST_CLAUSES = 1 << 24


def cycles_by_sat(step: Step) -> Iterator[list[int]]:
    """Yield the states of each cycle, in the order visited."""
    simulator, known = Simulator(step), set[int]()
    with closing(_Paths(step)) as paths:
        while (state := paths.last_state()) is not None:
            trail: dict[int, int] = {}
            while state not in known and state not in trail:
                trail[state] = len(trail)
                state = simulator.after(state)
                if len(trail) + len(known) > _MOST_STATES:
                    raise LimitError("the network has too many cyclic states to find one by one")
            if state in known:
                paths.lengthen(max(len(trail), paths.length // 2))
                continue
            ring = list(trail)[trail[state] :]
            known.update(ring)
            paths.exclude(ring)
            yield ring


class _Paths:
    """The transition function, unrolled backward. Variables 2 to n + 1 are the last state."""

    def __init__(self, step: Step) -> None:
        solvers = need("pysat.solvers", "networks", "finding a large network's attractors by SAT")
        self._bits = list(step.nexts)
        self._literals, self._ends, self._stride = _tseitin(step)
        self._solver: Any = solvers.Solver(name="glucose4")
        self._solver.add_clause([1])
        self.length = 0

    def close(self) -> None:
        self._solver.delete()

    def lengthen(self, steps: int) -> None:
        """Put so many more steps before the path."""
        literals = self._literals
        shifts = np.sign(literals) * (abs(literals) > 1) * self._stride
        for _ in range(steps):
            checkpoint()
            if self.length * len(self._ends) > _MOST_CLAUSES:
                raise LimitError("the network's transients are too long to rule out by SAT")
            flat = (literals + self.length * shifts).tolist()
            for begin, end in zip([0, *self._ends], self._ends, strict=False):
                self._solver.add_clause(flat[begin:end])
            self.length += 1

    def exclude(self, states: list[int]) -> None:
        """Forbid the path to end in these states."""
        for state in states:
            checkpoint()
            bits = enumerate(self._bits, 2)
            self._solver.add_clause([-at if state >> bit & 1 else at for at, bit in bits])

    def last_state(self) -> int | None:
        """Return the end of some path, if there is one."""
        verdict = None
        while verdict is None:
            checkpoint()
            self._solver.prop_budget(_PROPAGATIONS)
            verdict = self._solver.solve_limited(expect_interrupt=True)
        if not verdict:
            return None
        values = zip(self._bits, self._solver.get_model()[1:], strict=False)
        return sum([1 << bit for bit, value in values if value > 0])


def _tseitin(step: Step) -> tuple[Any, list[int], int]:
    """Return a step's Tseitin clauses in a row, where each ends, and how many variables it adds.

    Variable 1 is true. Then come the state after the step, the gates, and the state before it.
    """
    circuit, n = step.circuit, len(step.nexts)
    cone = circuit.cone(step.nexts.values())
    users = Counter([*step.nexts.values(), *[gate for at in cone for gate in circuit.inputs(at)]])
    # A chain of one operator is one wide gate, and a negation, TRUE ^ x, is only a sign.
    operands: dict[int, list[int]] = {}
    for number in cone:
        operator, left, right = circuit.gates[number]
        if operator != "is" and left != TRUE:
            own = operands[number] = []
            for gate in (left, right):
                merges = circuit.gates[gate].operator == operator != "^" and users[gate] == 1
                own += operands.pop(gate) if merges else [gate]
    stride = n + len(operands)
    before = {bit: at + stride for at, bit in enumerate(step.nexts, 2)}
    literal = {FALSE: -1, TRUE: 1} | {gate: at for at, gate in enumerate(operands, n + 2)}
    clauses = []
    for number in cone:
        operator, left, right = circuit.gates[number]
        if operator == "is" or left == TRUE:
            literal[number] = before[left] if operator == "is" else -literal[right]
        elif operator == "^":
            out, a, b = literal[number], literal[left], literal[right]
            clauses += [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]]
        elif number in operands:
            sign = 1 if operator == "&" else -1
            out, terms = sign * literal[number], [sign * literal[gate] for gate in operands[number]]
            clauses += [[out, *[-term for term in terms]], *[[-out, term] for term in terms]]
    for at, gate in enumerate(step.nexts.values(), 2):
        clauses += [[-at, literal[gate]], [at, -literal[gate]]]
    flat = np.array([term for clause in clauses for term in clause], np.int64)
    return flat, list(accumulate(map(len, clauses))), stride
