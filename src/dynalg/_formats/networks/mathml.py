"""From the MathML of an SBML-qual term to a gate."""

import operator
from collections.abc import Callable, Mapping
from functools import reduce
from itertools import pairwise
from typing import Any, TypeAlias

from dynalg._networks.circuit import FALSE, TRUE, Circuit
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown
from dynalg._runtime.watch import checkpoint

# The values that an expression can take, each with the gate that says that it does.
Cases: TypeAlias = dict[float, int]

MOST_LEVELS = 256  # A comparison of two genes takes a gate for each pair of levels.
_RELATIONS = {
    "EQ": operator.eq,
    "NEQ": operator.ne,
    "LT": operator.lt,
    "LEQ": operator.le,
    "GT": operator.gt,
    "GEQ": operator.ge,
}
_ARITHMETIC = {"PLUS": operator.add, "MINUS": operator.sub, "TIMES": operator.mul}


class Translator:
    """Translates the terms of one model."""

    def __init__(
        self, libsbml: Any, circuit: Circuit, levels: Mapping[str, int], guessed: set[str]
    ) -> None:
        self._circuit = circuit
        self._levels = levels
        self._places = {name: place for place, name in enumerate(levels)}
        self._guessed = guessed  # Inputs with no maxLevel.
        names = [f"RELATIONAL_{name}" for name in _RELATIONS] + list(_ARITHMETIC)
        names += [f"LOGICAL_{name}" for name in ("AND", "OR", "XOR", "NOT", "IMPLIES")]
        names += ["CONSTANT_TRUE", "CONSTANT_FALSE", "NAME"]
        self._kinds = {getattr(libsbml, f"AST_{name}"): name.split("_")[-1] for name in names}

    def condition(self, term: Any, transition: Any) -> int:
        """Return the gate that says that a function term holds."""
        if not term.isSetMath():
            raise at_line(term.getLine(), "this functionTerm has no math")
        inputs, outputs = transition.getListOfInputs(), transition.getListOfOutputs()
        constants = {i.getId(): i.getThresholdLevel() for i in inputs if i.isSetThresholdLevel()}
        constants |= {o.getId(): o.getOutputLevel() for o in outputs if o.isSetOutputLevel()}
        values: list[Cases] = []
        pending = [(term.getMath(), False)]
        try:
            while pending:
                checkpoint()
                node, is_ready = pending.pop()
                count = node.getNumChildren()
                if is_ready or not count:
                    first = len(values) - count
                    values[first:] = [self._apply(node, values[first:], constants)]
                else:
                    pending.append((node, True))
                    pending += [(node.getChild(at), False) for at in reversed(range(count))]
        except InputError as error:
            raise at_line(term.getLine(), str(error)) from None
        return self._truth(values[0])

    def _apply(self, node: Any, arguments: list[Cases], constants: Mapping[str, int]) -> Cases:
        kind = self._kinds.get(node.getType())
        if node.isNumber():
            return {node.getValue(): TRUE}
        if kind == "NAME":
            return self._name(node.getName() or "", constants)
        if kind in _ARITHMETIC and arguments:
            if kind == "MINUS" and len(arguments) == 1:
                arguments = [{0: TRUE}, *arguments]
            return reduce(lambda a, b: self._combine(_ARITHMETIC[kind], a, b), arguments)
        if kind in _RELATIONS and len(arguments) > 1:
            self._check_guesses(node, arguments)
            links = [self._combine(_RELATIONS[kind], a, b) for a, b in pairwise(arguments)]
            gate = self._circuit.every(map(self._truth, links))
        else:
            gate = self._logic(kind, [self._truth(cases) for cases in arguments], node)
        return {0: self._circuit.negation(gate), 1: gate}

    def _logic(self, kind: str | None, gates: list[int], node: Any) -> int:
        circuit = self._circuit
        match kind, gates:
            case "TRUE" | "AND", _:
                return circuit.every(gates)
            case "FALSE" | "OR", _:
                return circuit.some(gates)
            case "XOR", _:
                return reduce(circuit.differ, gates, FALSE)
            case "NOT", [gate]:
                return circuit.negation(gate)
            case "IMPLIES", [premise, conclusion]:
                return circuit.implies(premise, conclusion)
        name = node.getName() or node.getOperatorName() or "an operator"
        raise InputError(
            f"the math uses {shown(name)} with {len(gates)} arguments; a term may use logic, "
            "comparisons, plus, minus and times"
        )

    def _name(self, name: str, constants: Mapping[str, int]) -> Cases:
        if name in self._levels:
            key = self._places[name]
            return {at: self._circuit.has_level(key, at) for at in range(self._levels[name])}
        if name in constants:
            return {constants[name]: TRUE}
        raise InputError(f"{shown(name)} is neither a species nor an input with a thresholdLevel")

    def _check_guesses(self, node: Any, arguments: list[Cases]) -> None:
        numbers = [value for cases in arguments if len(cases) == 1 for value in cases]
        for child in map(node.getChild, range(len(arguments))):
            name = child.getName() if child.isName() else None
            if name in self._guessed and any(value >= self._levels[name] for value in numbers):
                raise InputError(
                    f"the input {shown(name)} is compared with {max(numbers):g} but has no "
                    "maxLevel, so its levels are unknown; give it one"
                )

    def _combine(self, function: Callable[[Any, Any], Any], left: Cases, right: Cases) -> Cases:
        result: Cases = {}
        for a, when_a in left.items():
            checkpoint()
            for b, when_b in right.items():
                value, gate = float(function(a, b)), self._circuit.both(when_a, when_b)
                result[value] = self._circuit.either(result.get(value, FALSE), gate)
        if len(result) > 4 * MOST_LEVELS or any(abs(value) >= 2**53 for value in result):
            raise InputError("the arithmetic in this term has too many values, or too large ones")
        return result

    def _truth(self, cases: Cases) -> int:
        return self._circuit.some([gate for value, gate in cases.items() if value])
