"""A transition function as clauses, by covers or by Tseitin's encoding, unrolled into a path."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise

import numpy as np

from dynalg._networks.engines.sat.covers import covers
from dynalg._networks.engines.sat.solver import TRUE_LITERAL, Solver
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.encoding import Step
from dynalg._runtime.errors import LimitError
from dynalg._runtime.watch import checkpoint

_MOST_CLAUSES = 1 << 24
_CUBES_A_GATE = 4


class Path:
    """Clauses for a path of states that grows at its start. It begins as one state, of no steps."""

    def __init__(self, solver: Solver, step: Step) -> None:
        self._solver, self._step, self.length = solver, step, 0
        self._bits, frozen = list(step.nexts), step.frozen()
        self.last = self.first = dict(zip(self._bits, solver.fresh(len(self._bits)), strict=True))
        # A step's pattern has variables for the state after it, the one before it, and the gates.
        # A bit that keeps its value has one variable for the whole path.
        self._moving = [bit for bit in self._bits if bit not in frozen]
        after = {bit: variable for variable, bit in enumerate(self._bits, 2)}
        before = after | {bit: v for v, bit in enumerate(self._moving, 2 + len(after))}
        clauses, self._gates = _transition(step.part(self._moving), before, after)
        self._pattern = np.array([literal for clause in clauses for literal in clause], np.int64)
        self._spans = list(pairwise(accumulate(map(len, clauses), initial=0)))

    def lengthen(self, steps: int) -> None:
        """Put so many more steps before the path."""
        for _ in range(steps):
            checkpoint()
            if self.length * len(self._spans) > _MOST_CLAUSES:
                raise LimitError("the network's transients are too long to rule out by SAT")
            fresh = self._solver.fresh(len(self._moving) + self._gates)
            variables = np.array([0, TRUE_LITERAL, *self.first.values(), *fresh])
            flat = (np.sign(self._pattern) * variables[abs(self._pattern)]).tolist()
            for begin, end in self._spans:
                self._solver.add(flat[begin:end])
            self.first = self.first | dict(zip(self._moving, fresh, strict=False))
            self.length += 1

    def close_loop(self) -> None:
        """Make the path one step that ends where it starts: a fixed point."""
        self.lengthen(1)
        for bit in self._moving:
            self._solver.add([-self.first[bit], self.last[bit]])
            self._solver.add([self.first[bit], -self.last[bit]])

    def differ_at_ends(self) -> None:
        """Make the last state differ from the one that is now first."""
        differences = self._solver.fresh(len(self._moving))
        self._solver.add(list(differences))
        for differs, bit in zip(differences, self._moving, strict=True):
            self._solver.add([-differs, self.first[bit], self.last[bit]])
            self._solver.add([-differs, -self.first[bit], -self.last[bit]])

    def at_end(self, gate: int) -> int:
        """Return a literal that says that a gate is on in the last state."""
        first = self._solver.fresh(0).start
        clauses, (output,), used = _tseitin(self._step.circuit, [gate], self.last, first)
        self._solver.fresh(used)
        for clause in clauses:
            self._solver.add(clause)
        return output

    def exclude(self, states: Iterable[int]) -> None:
        """Forbid the path to end in these states."""
        for state in states:
            checkpoint()
            self._solver.add([-v if state >> bit & 1 else v for bit, v in self.last.items()])

    def last_state(self, assumptions: Sequence[int] = ()) -> int | None:
        """Return the end of some path, if there is one."""
        if not self._solver.solve(assumptions):
            return None
        return sum([1 << self._bits[at] for at in self._solver.true_among([*self.last.values()])])


def _transition(
    step: Step, before: Mapping[int, int], after: Mapping[int, int]
) -> tuple[list[list[int]], int]:
    """Return clauses for one step between two states' variables, and the number of new ones.

    A rule gets a clause for each cube of its covers. Those propagate far better than its gates,
    which are left for the rules that have very many cubes.
    """
    circuit, clauses, wide = step.circuit, list[list[int]](), {}
    for bit, read in step.reads().items():
        rule = step.nexts[bit]
        most = _CUBES_A_GATE * (len(circuit.cone([rule])) + 2)
        if found := covers(circuit, rule, read, [before[other] for other in read], most):
            for output, cubes in zip((after[bit], -after[bit]), found, strict=True):
                clauses += [[output, *[-literal for literal in cube]] for cube in cubes]
        else:
            wide[after[bit]] = rule
    first = 2 + len(after) + len(step.nexts)
    gates, outputs, used = _tseitin(circuit, list(wide.values()), before, first)
    for variable, output in zip(wide, outputs, strict=True):
        clauses += [[-variable, output], [variable, -output]]
    return clauses + gates, used


def _tseitin(
    circuit: Circuit, outputs: Sequence[int], bits: Mapping[int, int], first: int
) -> tuple[list[list[int]], list[int], int]:
    """Return clauses that define some gates, their literals, and the number of new variables.

    `bits` has each bit's variable, and the new ones are numbered from `first`.
    """
    cone = circuit.cone(outputs)
    users = Counter([*outputs, *[gate for at in cone for gate in circuit.inputs(at)]])
    # A chain of one operator is one wide gate, and a negation, TRUE ^ x, is only a sign.
    operands: dict[int, list[int]] = {}
    for number in cone:
        operator, left, right = circuit.gates[number]
        if operator != "is" and left != TRUE:
            own = operands[number] = []
            for gate in (left, right):
                merges = circuit.gates[gate].operator == operator != "^" and users[gate] == 1
                own += operands.pop(gate) if merges else [gate]
    literal = {FALSE: -TRUE_LITERAL, TRUE: TRUE_LITERAL}
    literal |= {gate: variable for variable, gate in enumerate(operands, first)}
    clauses = []
    for number in cone:
        operator, left, right = circuit.gates[number]
        if operator == "is" or left == TRUE:
            literal[number] = bits[left] if operator == "is" else -literal[right]
        elif operator == "^":
            out, a, b = literal[number], literal[left], literal[right]
            clauses += [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]]
        elif number in operands:
            sign = 1 if operator == "&" else -1
            out, terms = sign * literal[number], [sign * literal[gate] for gate in operands[number]]
            clauses += [[out, *[-term for term in terms]], *[[-out, term] for term in terms]]
    return clauses, [literal[gate] for gate in outputs], len(operands)
