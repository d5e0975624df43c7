"""From the MathML of an SBML-qual term to a gate."""

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise
from math import isfinite
from typing import Any, TypeAlias

from dynalg._networks.model import sums
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown
from dynalg._runtime.watch import checkpoint

# The values that an expression can take, each with the gate that says that it does.
GatesByValue: TypeAlias = dict[float, int]
_Test: TypeAlias = Callable[[Any, Any], Any]

IMPLIES = "dynalg_implies"  # The function that stands for <implies/>.
MOST_LEVELS = 256  # A comparison of two genes takes a gate for each pair of levels.
_RELATIONS = {
    "EQ": operator.eq,
    "NEQ": operator.ne,
    "LT": operator.lt,
    "LEQ": operator.le,
    "GT": operator.gt,
    "GEQ": operator.ge,
}
_COMPARISONS = {"EQ": "==", "LT": "<", "LEQ": "<=", "GT": ">", "GEQ": ">="}
_ARITHMETIC = {"PLUS": operator.add, "MINUS": operator.sub, "TIMES": operator.mul}


class _Threshold(dict[float, int]):
    """An input's id. As a number it is the threshold, and as a condition, that this is reached."""

    reached: int


def _require_values(nodes: list[Any], values: list[GatesByValue]) -> None:
    if not all(values):
        name = nodes[values.index({})].getName()
        raise InputError(f"{shown(name)} is neither a species nor an input with a thresholdLevel")


class Translator:
    """Translates the terms of one model."""

    def __init__(
        self, libsbml: Any, circuit: Circuit, levels: Mapping[str, range], guessed: set[str]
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
        constants: dict[str, Any] = {i.getId(): i for i in inputs}
        constants |= {o.getId(): o.getOutputLevel() for o in outputs if o.isSetOutputLevel()}
        values: list[GatesByValue] = []
        pending = [(term.getMath(), False)]
        try:
            while pending:
                checkpoint()
                node, is_ready = pending.pop()
                addends = self._addends(node)
                children = addends or list(map(node.getChild, range(node.getNumChildren())))
                if children and not is_ready:
                    pending.append((node, True))
                    pending += [(child, False) for child in reversed(children)]
                    continue
                first = len(values) - len(children)
                if addends:
                    values[first:] = [self._compared(node, addends, values[first:])]
                else:
                    values[first:] = [self._apply(node, values[first:], constants)]
        except InputError as error:
            raise at_line(term.getLine(), str(error)) from None
        return self._truth(values[0])

    def _addends(self, node: Any) -> list[Any]:
        """Return the terms of the sum, if a node compares one with a number."""
        if self._kinds.get(node.getType()) not in _COMPARISONS or node.getNumChildren() != 2:
            return []
        if not node.getChild(1).isNumber() or not isfinite(node.getChild(1).getValue()):
            return []
        found, pending = [], [node.getChild(0)]
        while pending:
            inner = pending.pop()
            if self._kinds.get(inner.getType()) == "PLUS" and inner.getNumChildren():
                pending += map(inner.getChild, reversed(range(inner.getNumChildren())))
            else:
                found.append(inner)
        return found if len(found) > 1 else []

    def _compared(self, node: Any, addends: list[Any], values: list[GatesByValue]) -> GatesByValue:
        """Keep a sum of whole numbers as one gate, whatever values it can take."""
        _require_values(addends, values)
        kind, number = self._kinds[node.getType()], node.getChild(1).getValue()
        if all(float(value).is_integer() for cases in values for value in cases):
            terms: sums.Sum = {}
            for cases in values:
                sums.combined("+", terms, {gate: Fraction(n) for n, gate in cases.items()})
            gate = sums.compared(self._circuit, terms, _COMPARISONS[kind], Fraction(number))
        else:
            total = reduce(partial(self._combine, operator.add), values)
            gate = self._truth(self._combine(_RELATIONS[kind], total, {number: TRUE}))
        return {0: self._circuit.not_(gate), 1: gate}

    def _apply(
        self, node: Any, arguments: list[GatesByValue], constants: Mapping[str, Any]
    ) -> GatesByValue:
        kind = "IMPLIES" if node.getName() == IMPLIES else self._kinds.get(node.getType())
        if kind in (*_ARITHMETIC, *_RELATIONS):
            _require_values(list(map(node.getChild, range(len(arguments)))), arguments)
        if node.isNumber():
            return {node.getValue(): TRUE}
        if kind == "NAME":
            return self._name(node.getName() or "", constants)
        if kind in _ARITHMETIC and arguments:
            if kind == "MINUS" and len(arguments) == 1:
                arguments = [{0: TRUE}, *arguments]
            return reduce(lambda a, b: self._combine(_ARITHMETIC[kind], a, b), arguments)
        if kind in _RELATIONS and len(arguments) > 1:
            self._check_guesses(node, arguments, _RELATIONS[kind])
            links = [self._combine(_RELATIONS[kind], a, b) for a, b in pairwise(arguments)]
            gate = self._circuit.all_of(map(self._truth, links))
        else:
            gate = self._logic(kind, [self._truth(cases) for cases in arguments], node)
        return {0: self._circuit.not_(gate), 1: gate}

    def _logic(self, kind: str | None, gates: list[int], node: Any) -> int:
        circuit = self._circuit
        match kind, gates:
            case "TRUE" | "AND", _:
                return circuit.all_of(gates)
            case "FALSE" | "OR", _:
                return circuit.any_of(gates)
            case "XOR", _:
                return reduce(circuit.xor, gates, FALSE)
            case "NOT", [gate]:
                return circuit.not_(gate)
            case "IMPLIES", [premise, conclusion]:
                return circuit.implies(premise, conclusion)
        name = node.getName() or node.getOperatorName() or "an operator"
        raise InputError(
            f"the math uses {shown(name)} with {len(gates)} arguments; a term may use logic, "
            "comparisons, plus, minus and times"
        )

    def _name(self, name: str, constants: Mapping[str, Any]) -> GatesByValue:
        if name in self._levels:
            place, numbers = self._places[name], self._levels[name]
            return {n: self._circuit.has_level(place, at) for at, n in enumerate(numbers)}
        if isinstance(known := constants.get(name), int):
            return {known: TRUE}
        if known is not None and (species := known.getQualitativeSpecies()) in self._levels:
            found = _Threshold(
                {known.getThresholdLevel(): TRUE} if known.isSetThresholdLevel() else {}
            )
            least = next(iter(found), 1)
            self._check_guess(species, least, operator.ge)
            found.reached = self._circuit.any_of(
                [g for n, g in self._name(species, {}).items() if n >= least]
            )
            return found
        raise InputError(f"{shown(name)} is neither a species nor an input with a thresholdLevel")

    def _check_guesses(self, node: Any, arguments: list[GatesByValue], relation: _Test) -> None:
        for at, child in enumerate(map(node.getChild, range(len(arguments)))):
            for other, cases in enumerate(arguments):
                if child.isName() and len(cases) == 1:
                    test = relation if at < other else lambda level, n: relation(n, level)
                    self._check_guess(child.getName(), next(iter(cases)), test)

    def _check_guess(self, name: str, number: float, test: _Test) -> None:
        """Refuse a comparison that makes sense only with more levels than were guessed."""
        if name in self._guessed:
            levels = self._levels[name].stop
            known = {test(level, number) for level in range(levels)}
            if number >= levels or (len(known) == 1 and test(levels, number) not in known):
                raise InputError(
                    f"the input {shown(name)} is compared with {number:g} but has no "
                    "maxLevel, so its levels are unknown; give it one"
                )

    def _combine(
        self, function: Callable[[Any, Any], Any], left: GatesByValue, right: GatesByValue
    ) -> GatesByValue:
        result: GatesByValue = {}
        for a, when_a in left.items():
            checkpoint()
            for b, when_b in right.items():
                value, gate = float(function(a, b)), self._circuit.and_(when_a, when_b)
                result[value] = self._circuit.or_(result.get(value, FALSE), gate)
        if len(result) > 4 * MOST_LEVELS or any(abs(value) >= 2**53 for value in result):
            raise InputError("the arithmetic in this term has too many values, or too large ones")
        return result

    def _truth(self, cases: GatesByValue) -> int:
        if isinstance(cases, _Threshold):
            return cases.reached
        return self._circuit.any_of([gate for value, gate in cases.items() if value])
