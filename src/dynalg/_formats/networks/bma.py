"""The JSON models of BMA, the BioModelAnalyzer, in which a formula gives each target level."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import partial, reduce
from math import isfinite
from typing import Any, NamedTuple

import numpy as np

from dynalg._formats.fields import described
from dynalg._formats.networks.doubles import (
    ARITHMETIC,
    Cases,
    combined,
    constant,
    gathered,
    values_of,
)
from dynalg._formats.networks.expressions import evaluated
from dynalg._formats.networks.labels import distinct_names
from dynalg._formats.networks.mathml import MOST_LEVELS
from dynalg._formats.source import Source
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.genes import Gene, Model, level_tests
from dynalg._networks.network import Network, from_model
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import shown

_TOKEN = re.compile(r"(?i)var\s*\([^()]*(?:\([^()]*\)[^()]*)*\)|[\w.]+|\S")
_INTEGER = re.compile(r"-?[0-9]{1,9}")
_BINDINGS = {"+": 1, "-": 1, "*": 2, "/": 2}
_UNARY = {"-": np.negative, "ceil(": np.ceil, "floor(": np.floor, "abs(": np.abs}
_UNARY |= {"const(": np.positive}
_BINARY = ARITHMETIC | {"min(": np.minimum, "max(": np.maximum}
_FUNCTIONS: dict[int, Mapping[str, Any]] = {1: _UNARY, 2: _BINARY}


class _Variable(NamedTuple):
    label: str
    low: int
    high: int
    formula: str
    regulators: dict[str, list[int]]  # The activators and the inhibitors, by id.


def is_model(value: object) -> bool:
    """Tell whether a JSON value, with its objects as tuples of pairs, is one of BMA's."""
    outer = _keyed(value)
    return isinstance(_keyed(outer.get("model", value)).get("variables"), list)


def read(value: object, source: Source) -> Network:
    """Read a model. A range that does not start at 0 is moved there."""
    if not is_model(value):
        raise InputError('a BMA model is an object whose "Model" has a list of "Variables"')
    variables = _variables(value)
    names = distinct_names({key: v.label for key, v in variables.items()}, source)
    genes = [
        Gene(name, None, v.high - v.low + 1)
        for name, v in zip(names, variables.values(), strict=True)
    ]
    circuit, faults = Circuit(), {}
    tests = {key: level_tests(circuit, at, genes[at]) for at, key in enumerate(variables)}
    for place, (key, variable) in enumerate(variables.items()):
        name, targets = shown(names[place]), [FALSE] * genes[place].levels
        if 0 <= variable.low == variable.high < MOST_LEVELS:  # The formulas have it as a number.
            genes[place] = Gene(names[place], None, max(variable.low + 1, 2), pinned=variable.low)
            continue
        if variable.low:
            source.remark(
                f"{name} has the range {variable.low} to {variable.high}, so its level 0 here is "
                f"{variable.low} in BMA"
            )
        with located(f"in the formula of {name}, "):
            cases = _Formula(circuit, variables, tests, key).cases()
        for result, gate in values_of(cases):
            level = int(result + 0.5) if isfinite(result) else variable.low
            level = min(max(level, variable.low), variable.high) - variable.low
            targets[level] = circuit.or_(targets[level], gate)
            if not isfinite(result) and variable.low < variable.high:
                faults[gate] = f"the formula of {name} divides by 0"
        if len(reached := [at for at, gate in enumerate(targets) if gate != FALSE]) == 1:
            targets[reached[0]], genes[place] = TRUE, genes[place]._replace(constant=reached[0])
        genes[place] = genes[place]._replace(targets=tuple(targets))
    return from_model(Model(circuit, tuple(genes), source.option("jump"), faults))


def _keyed(value: object) -> dict[str, Any]:
    """Older files start their keys in lower case."""
    return {key.lower(): item for key, item in value} if isinstance(value, tuple) else {}


def _entries(holder: object, key: str) -> list[dict[str, Any]]:
    entries = _keyed(holder).get(key.lower()) or []
    if not isinstance(entries, list):
        raise InputError(f"{key} must be a list, not {described(entries)}")
    return list(map(_keyed, entries))


def _integer(entry: dict[str, Any], key: str) -> int:
    given: Any = entry.get(key.lower(), entry.get(f"{key.lower()}id"))
    if type(given) is str and _INTEGER.fullmatch(given.strip()):
        return int(given)
    if type(given) in (int, float) and abs(given) < 1 << 31 and given == int(given):
        return int(given)
    raise InputError(f"{key} must be an integer, not {described(given)}")


def _text(entry: dict[str, Any], key: str) -> str:
    if type(given := entry.get(key.lower())) not in (str, int, type(None)):
        raise InputError(f"{key} must be text, not {described(given)}")
    return "" if given is None else given.strip() if type(given) is str else described(given)


def _variables(value: object) -> dict[int, _Variable]:
    model, found = _keyed(value).get("model", value), dict[int, _Variable]()
    # Some files keep the names in the layout alone.
    drawn = {str(e.get("id")): e for e in _entries(_keyed(value).get("layout"), "Variables")}
    for at, entry in enumerate(_entries(model, "Variables")):
        with located(f"Variables[{at}]: "):
            key, low, high = (_integer(entry, name) for name in ("Id", "RangeFrom", "RangeTo"))
            if key in found:
                raise InputError(f"another variable has the Id {key}")
            if not 0 <= high - low < MOST_LEVELS:
                raise InputError(f"a range has 1 to {MOST_LEVELS} levels, not {low} to {high}")
            label = _text(entry, "Name") or _text(drawn.get(str(key), {}), "Name")
            formula = _text(entry, "Formula") or _text(entry, "Function")
            found[key] = _Variable(label, low, high, formula, {"activator": [], "inhibitor": []})
    for at, entry in enumerate(_entries(model, "Relationships")):
        with located(f"Relationships[{at}]: "):
            tail, head = _integer(entry, "FromVariable"), _integer(entry, "ToVariable")
            for key in {tail, head} - found.keys():
                raise InputError(f"no variable has the Id {key}")
            if (kind := _text(entry, "Type")).lower() not in found[head].regulators:
                raise InputError(f"the Type is Activator or Inhibitor, not {shown(kind)}")
            found[head].regulators[kind.lower()].insert(0, tail)  # BMA adds them in this order.
    if not found:
        raise InputError("the model has no variables")
    return found


class _Formula:
    """Works out one variable's formula."""

    def __init__(
        self,
        circuit: Circuit,
        variables: dict[int, _Variable],
        tests: dict[int, tuple[int, ...]],
        key: int,
    ) -> None:
        self._circuit, self._variables, self._tests = circuit, variables, tests
        self._own, self._mentions = variables[key], Counter[str]()

    def cases(self) -> Cases:
        """With no formula, it is the activators' average less the inhibitors'."""
        tokens = _TOKEN.findall(self._own.formula)
        if "".join(tokens).lower() not in ("", "avg(pos)-avg(neg)"):
            return evaluated(tokens, ["-"], _BINDINGS, self._apply)
        up, down = ([*map(self._rescaled, keys)] for keys in self._own.regulators.values())
        if not up:
            return constant(float(self._own.low))
        return self._apply("-", [self._apply("avg(", up), self._apply("avg(", down)])

    def _apply(self, symbol: str, operands: list[Cases]) -> Cases:
        name, circuit = symbol.lower(), self._circuit
        if name == "avg(":
            total = reduce(partial(combined, circuit, np.add), operands, constant(0.0))
            return combined(circuit, np.divide, total, constant(float(len(operands) or 1)))
        if function := _FUNCTIONS.get(len(operands), {}).get(name):
            return combined(circuit, function, *operands)
        if operands or name.endswith("("):
            raise InputError(
                f"BMA has no {shown(symbol.removesuffix('('))} with {len(operands)} arguments"
            )
        if name.startswith("var") and name.endswith(")"):
            return self._rescaled(self._named(symbol.partition("(")[2][:-1].strip()))
        if not _INTEGER.fullmatch(name):
            raise InputError(f"expected an integer or var(...) but found '{shown(symbol)}'")
        return constant(float(name))

    def _named(self, text: str) -> int:
        """A name prefers the regulators. Where several have it, its mentions take them in turn."""
        if _INTEGER.fullmatch(text) and int(text) in self._variables:
            return int(text)
        if not (keys := [key for key, v in self._variables.items() if v.label == text]):
            raise InputError(f"var({shown(text)}) is not a variable")
        keys = [k for k in keys if any(k in some for some in self._own.regulators.values())] or keys
        self._mentions[text] += 1
        return keys[: self._mentions[text]][-1]

    def _rescaled(self, key: int) -> Cases:
        """Stretch a variable's range over that of the target."""
        own, (_, low, high, *_) = self._own, self._variables[key]
        if low == high:
            return constant(float(low))
        scale = (own.high - own.low) / (high - low)
        pairs = [((n * scale + own.low).hex(), gate) for n, gate in enumerate(self._tests[key])]
        return gathered(self._circuit, pairs)
