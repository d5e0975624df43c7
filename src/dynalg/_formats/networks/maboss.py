"""MaBoSS's .bnd files, in their logical reading: a node flips if its rate of flipping is not 0."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

import numpy as np

from dynalg._formats.networks.doubles import ARITHMETIC, Cases, combined, constant, gathered
from dynalg._formats.networks.expressions import evaluated
from dynalg._formats.networks.maboss_grammar import NUMBER, Declarations, Expression, symbols_in
from dynalg._formats.source import Source
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.genes import Gene, Model
from dynalg._networks.network import Network, from_model
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import at_line, shown

_LOOSEST_FIRST = ["^", "|", "&", "== !=", "< > <= >=", "+ -", "* /"]
_BINDINGS = {sign: at for at, signs in enumerate(_LOOSEST_FIRST, 1) for sign in signs.split()}
_UNARY = {"-": np.negative, "+": np.positive, "exp(": np.exp, "log(": np.log}
_BINARY = ARITHMETIC | {"==": np.equal, "!=": np.not_equal, "<": np.less, ">": np.greater}
_BINARY |= {"<=": np.less_equal, ">=": np.greater_equal}
_FUNCTIONS: dict[int, Mapping[str, Any]] = {1: _UNARY, 2: _BINARY}
_DEFAULT_RATES = {"rate_up": "@logic ? 1 : 0", "rate_down": "@logic ? 0 : 1"}
_ZEROS = {(0.0).hex(), (-0.0).hex()}


def read(source: Source) -> Network:
    """Read a network, with the symbols of the .cfg file beside it."""
    nodes = Declarations(source.unix_text()).nodes
    if not nodes:
        raise InputError("the file holds no node")
    circuit, symbols = Circuit(), dict[str, Cases]()
    ends = (".cfg", ".CFG", ".bnd.cfg") if source.path != "-" else ()
    beside = [Path(source.path).with_suffix(end) for end in ends]
    for path in [path for path in beside if path.is_file()][:1]:
        with located(f"{shown(path.name)}: "), path.open("rb") as stream:
            for name, (line, tokens) in symbols_in(source.other(stream).unix_text()):
                with located(f"line {line}: "):
                    symbols[name] = _Scope(circuit, {}, symbols).value(tokens)
    places = {name: place for place, name in enumerate(nodes)}
    genes, guessed = [], list[str]()
    for name, attributes in nodes.items():
        scope, now = _Scope(circuit, places, symbols), circuit.has_level(places[name], 1)
        for key in attributes:
            if key != key.lower() and key.lower() in ("logic", *_DEFAULT_RATES):
                source.remark(f"{key} of {shown(name)} is not {key.lower()}, since case matters")
        rates = scope.rates(name, attributes)
        guessed += [key for cases in rates for key in cases if key.startswith("$")]
        up, down = map(scope.nonzero, rates)
        if (stay := circuit.not_(down)) != up:
            up, stay = (_at(circuit, gate, places[name], n) for n, gate in enumerate((up, stay)))
            up = circuit.or_(circuit.and_(circuit.not_(now), up), circuit.and_(now, stay))
        is_input = up == now and stay == TRUE
        targets = None if is_input else (circuit.not_(up), up)
        genes.append(Gene(name, targets, constant=up if up in (FALSE, TRUE) else None))
    source.remark(
        "this is the model's logic, not its rates: all nodes are updated at once, so the fixed "
        "points are MaBoSS's, but the cycles and basins are not"
        + "".join(
            f"; a rate that no .cfg file beside it sets, such as {shown(key)}, is taken as positive"
            for key in guessed[:1]
        )
    )
    return from_model(Model(circuit, tuple(genes)))


def _at(circuit: Circuit, gate: int, place: int, level: int) -> int:
    """Put a level in for one node."""

    def test(node: int, tested: int) -> int:
        return circuit.has_level(node, tested) if node != place else (FALSE, TRUE)[level == tested]

    return circuit.copy(circuit, [gate], test)[0]


class _Scope:
    """Works out expressions. A symbol with no value stands for itself, and may only be a rate."""

    def __init__(
        self, circuit: Circuit, places: Mapping[str, int], symbols: Mapping[str, Cases]
    ) -> None:
        self._circuit, self._places, self._symbols = circuit, places, symbols
        self._attributes: dict[str, Cases] = {}

    def rates(self, node: str, given: dict[str, Expression]) -> list[Cases]:
        """Return a node's rates up and down, after the attributes that those need."""
        line = min([expression.line for expression in given.values()], default=0)
        attributes = {
            rate: Expression(line, default.split() if "logic" in given else ["0"])
            for rate, default in _DEFAULT_RATES.items()
        } | given
        needs: dict[str, set[str]] = {}
        pending = list(_DEFAULT_RATES)
        while pending:
            if (name := pending.pop()) not in needs:
                named = {token[1:] for token in attributes[name].tokens if token[0] == "@"}
                needs[name] = named & attributes.keys()
                pending += sorted(needs[name])
        try:
            for name in TopologicalSorter({x: sorted(needs[x]) for x in needs}).static_order():
                with located(f"line {attributes[name].line}: in {shown(name)} of {shown(node)}, "):
                    self._attributes[f"@{name}"] = self.value(attributes[name].tokens)
        except CycleError as error:
            name = error.args[1][0]
            raise at_line(attributes[name].line, f"@{shown(name)} needs itself") from None
        return [self._attributes[f"@{rate}"] for rate in _DEFAULT_RATES]

    def value(self, tokens: list[str]) -> Cases:
        return evaluated(tokens, ["!", "-", "+"], _BINDINGS, self._apply)

    def nonzero(self, cases: Cases) -> int:
        zero = [gate for key, gate in cases.items() if key in _ZEROS]
        return self._circuit.not_(self._circuit.any_of(zero))

    def _truth(self, gate: int) -> Cases:
        return gathered(
            self._circuit, [((0.0).hex(), self._circuit.not_(gate)), ((1.0).hex(), gate)]
        )

    def _apply(self, symbol: str, operands: list[Cases]) -> Cases:
        circuit = self._circuit
        if not operands and not symbol.endswith("("):
            return self._atom(symbol)
        for cases in operands[:1] if symbol == "?" else operands:
            for key in [key for key in cases if key.startswith("$")]:
                raise InputError(
                    f"{shown(key)} is more than a plain rate, so it needs a value in a .cfg file "
                    "with the model's name, beside it"
                )
        if symbol == "?":
            holds = self.nonzero(operands[0])
            branches = zip((holds, circuit.not_(holds)), operands[1:], strict=True)
            pairs = [(k, circuit.and_(when, g)) for when, x in branches for k, g in x.items()]
            return gathered(circuit, pairs)
        if symbol == "!":
            return self._truth(circuit.not_(self.nonzero(operands[0])))
        if join := {"&": circuit.and_, "|": circuit.or_, "^": circuit.xor}.get(symbol):
            return self._truth(join(*map(self.nonzero, operands)))
        if function := _FUNCTIONS.get(len(operands), {}).get(symbol):
            return combined(circuit, function, *operands)
        raise InputError(
            f"the function {shown(symbol[:-1])} has no logical reading here; only exp and log of "
            "one argument have"
        )

    def _atom(self, token: str) -> Cases:
        if token in self._places:
            return self._truth(self._circuit.has_level(self._places[token], 1))
        if token.startswith("$"):
            return self._symbols.get(token, {token: TRUE})
        if token in self._attributes:
            return self._attributes[token]
        if token.lower() in ("true", "false"):
            return constant(float(token.lower() == "true"))
        if NUMBER.fullmatch(token):
            return constant(float(token))
        kind = "an attribute of that node" if token[0] == "@" else "a declared node, or a number"
        raise InputError(f"{shown(token)} is not {kind}")
