"""The models of BMA, the BioModelAnalyzer, in which a formula gives each target level."""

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
from dynalg._formats.networks.labels import distinct_names
from dynalg._formats.networks.mathml import MOST_LEVELS
from dynalg._formats.source import Source
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.genes import Gene, Model, level_tests
from dynalg._networks.network import Network, from_model
from dynalg._notation.expressions import evaluated
from dynalg._runtime.errors import InputError, LimitError, located
from dynalg._runtime.messages import shown

PLACE = "#place"  # The key under which an entry may say where it is in its file.
_TOKEN = re.compile(r"(?i)var\s*\([^()]*(?:\([^()]*\)[^()]*)*\)|[\w.]+|\S")
_INTEGER = re.compile(r"-?[0-9]{1,9}")
_BINDINGS = {"+": 1, "-": 1, "*": 2, "/": 2}
_UNARY = {"-": np.negative, "ceil(": np.ceil, "floor(": np.floor, "abs(": np.abs}
_UNARY |= {"const(": np.positive}
_BINARY = ARITHMETIC | {"min(": np.minimum, "max(": np.maximum}
_FUNCTIONS: dict[int, Mapping[str, Any]] = {1: _UNARY, 2: _BINARY}
_NUMBERED_TYPES = {"0": "activator", "1": "inhibitor"}


class _Variable(NamedTuple):
    label: str
    low: int
    high: int
    formula: str
    regulators: dict[str, list[int]]  # The activators and the inhibitors, by id.

    @property
    def is_switch(self) -> bool:
        """Whether it has one level, which the modeller edits to try another setting."""
        return self.low == self.high


def is_model(value: object) -> bool:
    """Tell whether a JSON value, with its objects as tuples of pairs, is one of BMA's."""
    outer = _keyed(value)
    return isinstance(_keyed(outer.get("model", value)).get("variables"), list)


def read(value: object, source: Source, prefers_names: bool = False) -> Network:
    """Read a model. If it `prefers_names`, ``var(1)`` is first of all the variable named 1."""
    if not is_model(value):
        raise InputError('a BMA model is an object whose "Model" has a list of "Variables"')
    variables = _variables(value)
    names = distinct_names({key: v.label for key, v in variables.items()}, source)
    span = _span(variables)
    try:
        model = _model(variables, names, span, prefers_names)
    except LimitError:
        if not any(variable.is_switch for variable in variables.values()):
            raise
        model = _model(variables, names, range(0), prefers_names)
        source.remark(
            "its variables with one level cannot be pinned at others, for which the formulas have "
            "too many values; edit their ranges instead"
        )
    return from_model(model._replace(jump=source.option("jump")))


def _span(variables: dict[int, _Variable]) -> range:
    """Return the levels at which a switch can be pinned: 0, 1, and all that the model has."""
    lowest = min(0, *[variable.low for variable in variables.values()])
    highest = max(1, *[variable.high for variable in variables.values()])
    return range(max(lowest, -MOST_LEVELS // 2), highest + 1)[:MOST_LEVELS]


def _gene(name: str, variable: _Variable, span: range) -> Gene:
    """Return a gene that has no rule yet. A switch is pinned."""
    if variable.is_switch and variable.low in span:
        return Gene(name, None, len(span), pinned=span.index(variable.low), lowest=span[0])
    levels, pinned = variable.high - variable.low + 1, 0 if variable.is_switch else None
    return Gene(name, None, levels, pinned=pinned, lowest=variable.low)


def _model(
    variables: dict[int, _Variable], names: list[str], span: range, prefers_names: bool
) -> Model:
    circuit, faults = Circuit(), dict[int, str]()
    genes = [_gene(name, v, span) for name, v in zip(names, variables.values(), strict=True)]
    # The rules test a switch at all its levels, so that any pin reaches them.
    tests = {
        key: dict(
            zip(gene.numbers, level_tests(circuit, at, gene._replace(pinned=None)), strict=True)
        )
        for at, (key, gene) in enumerate(zip(variables, genes, strict=True))
    }
    for place, (key, variable) in enumerate(variables.items()):
        if not variable.is_switch:
            with located(f"in the formula of {shown(names[place])}, "):
                cases = _Formula(circuit, variables, tests, key, prefers_names).cases()
            genes[place] = _with_rule(genes[place], cases, circuit, faults)
    return Model(circuit, tuple(genes), faults=faults)


def _with_rule(gene: Gene, cases: Cases, circuit: Circuit, faults: dict[int, str]) -> Gene:
    """Round each value as BMA does, and keep it within the range."""
    targets = [FALSE] * gene.levels
    for result, gate in values_of(cases):
        if isfinite(result):
            level = min(max(int(result + 0.5) - gene.lowest, 0), gene.levels - 1)
        else:
            level, faults[gate] = 0, f"the formula of {shown(gene.name)} divides by 0"
        targets[level] = circuit.or_(targets[level], gate)
    reached = [level for level, gate in enumerate(targets) if gate != FALSE]
    if len(reached) > 1:
        return gene._replace(targets=tuple(targets))
    targets[reached[0]] = TRUE
    return gene._replace(targets=tuple(targets), constant=reached[0])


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
    if given is None:
        raise InputError(f"it has no {key}")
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
        with located(f"{_text(entry, PLACE) or f'Variables[{at}]'}: "):
            key, low, high = (_integer(entry, name) for name in ("Id", "RangeFrom", "RangeTo"))
            if key in found:
                raise InputError(f"another variable has the Id {key}")
            if not 0 <= high - low < MOST_LEVELS:
                raise InputError(f"a range has 1 to {MOST_LEVELS} levels, not {low} to {high}")
            label = _text(entry, "Name") or _text(drawn.get(str(key), {}), "Name")
            formulas = {_text(entry, "Formula"), _text(entry, "Function")} - {""}
            if len(formulas) > 1:
                raise InputError("its Formula and its Function differ; delete one")
            regulators: dict[str, list[int]] = {"activator": [], "inhibitor": []}
            found[key] = _Variable(label, low, high, "".join(formulas), regulators)
    for at, entry in enumerate(_entries(model, "Relationships")):
        with located(f"{_text(entry, PLACE) or f'Relationships[{at}]'}: "):
            tail, head = _integer(entry, "FromVariable"), _integer(entry, "ToVariable")
            for key in {tail, head} - found.keys():
                raise InputError(f"no variable has the Id {key}")
            given = _text(entry, "Type")
            kind = _NUMBERED_TYPES.get(given, given.lower())
            if kind not in found[head].regulators:
                raise InputError(f"the Type is Activator (0) or Inhibitor (1), not {shown(given)}")
            found[head].regulators[kind].insert(0, tail)  # BMA adds them in this order.
    if not found:
        raise InputError("the model has no variables")
    return found


class _Formula:
    """Works out one variable's formula."""

    def __init__(
        self,
        circuit: Circuit,
        variables: dict[int, _Variable],
        tests: dict[int, dict[int, int]],
        key: int,
        prefers_names: bool,
    ) -> None:
        self._circuit, self._variables, self._tests = circuit, variables, tests
        self._own, self._mentions = variables[key], Counter[str]()
        self._prefers_names = prefers_names

    def cases(self) -> Cases:
        """With no formula, it is the activators' average less the inhibitors'."""
        tokens = _TOKEN.findall(self._own.formula)
        if "".join(tokens).lower() not in ("", "avg(pos)-avg(neg)"):
            return evaluated(tokens, ["-"], _BINDINGS, self._apply)
        up, down = ([*map(self._rescaled, keys)] for keys in self._own.regulators.values())
        lowest = constant(float(self._own.low))
        if not up:
            return lowest
        if not down:
            return self._apply("avg(", up)
        difference = self._apply("-", [self._apply("avg(", up), self._apply("avg(", down)])
        return self._apply("max(", [lowest, difference])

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
        keys = [key for key, v in self._variables.items() if v.label == text]
        is_id = _INTEGER.fullmatch(text) and int(text) in self._variables
        if is_id and not (keys and self._prefers_names):
            return int(text)
        if not keys:
            raise InputError(f"var({shown(text)}) is not a variable")
        regulators = [k for k in keys if any(k in some for some in self._own.regulators.values())]
        if not regulators and len(keys) > 1:
            raise InputError(
                f"var({shown(text)}) could be the variable with the Id {keys[0]} or {keys[1]}, "
                "and neither regulates this one; add the relationship"
            )
        self._mentions[text] += 1
        return (regulators or keys)[: self._mentions[text]][-1]

    def _rescaled(self, key: int) -> Cases:
        """Stretch a variable's range over that of the target. A switch keeps its number."""
        own, other = self._own, self._variables[key]
        pairs = []
        for number, gate in self._tests[key].items():
            value = float(number)
            if not other.is_switch:
                scale = (own.high - own.low) / (other.high - other.low)
                value = (number - other.low) * scale + own.low
            pairs.append((value.hex(), gate))
        return gathered(self._circuit, pairs)
