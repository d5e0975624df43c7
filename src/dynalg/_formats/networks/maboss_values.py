"""The values of MaBoSS's expressions, for each state of the nodes."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from dynalg._formats.networks.doubles import ARITHMETIC, Cases, combined, constant, gathered
from dynalg._formats.networks.maboss_grammar import BINDINGS, NUMBER, PREFIXES, Expression
from dynalg._networks.model.circuit import TRUE, Circuit
from dynalg._notation.expressions import evaluated
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import at_line, shown, spelled

DEFAULT_RATES = {"rate_up": "@logic ? 1 : 0", "rate_down": "@logic ? 0 : 1"}
_UNARY = {"-": np.negative, "+": np.positive, "exp(": np.exp, "log(": np.log}
_BINARY = ARITHMETIC | {
    "==": np.equal,
    "!=": np.not_equal,
    "<": np.less,
    ">": np.greater,
    "<=": np.less_equal,
    ">=": np.greater_equal,
    "exp(": lambda x, base: np.exp(x * np.log(base)),
    "log(": lambda x, base: np.log(x) / np.log(base),
}
_FUNCTIONS: dict[int, Mapping[str, Any]] = {1: _UNARY, 2: _BINARY}
_ZEROS = {(0.0).hex(), (-0.0).hex()}


class Scope:
    """Works out the expressions of one node.

    `files` names the settings that gave the `symbols`. If there were none, a symbol stands for
    itself, and may only be a rate.
    """

    def __init__(
        self,
        circuit: Circuit,
        places: Mapping[str, int],
        symbols: Mapping[str, float],
        files: str = "",
    ) -> None:
        self._circuit, self._places, self._symbols, self._files = circuit, places, symbols, files
        self._attributes: dict[str, Cases] = {}

    def rates(self, node: str, given: dict[str, Expression]) -> list[Cases]:
        """Return a node's rates up and down, after the attributes that those need."""
        line = min([expression.line for expression in given.values()], default=0)
        attributes = {
            rate: Expression(line, default.split() if "logic" in given else ["0"])
            for rate, default in DEFAULT_RATES.items()
        } | given
        needs: dict[str, set[str]] = {}
        pending = list(DEFAULT_RATES)
        while pending:
            if (name := pending.pop()) not in needs:
                named = {token[1:] for token in attributes[name].tokens if token[0] == "@"}
                needs[name] = named & attributes.keys()
                pending += sorted(needs[name])
        try:
            for name in TopologicalSorter({x: sorted(needs[x]) for x in needs}).static_order():
                with located(f"line {attributes[name].line}: in {shown(name)} of {shown(node)}, "):
                    tokens = attributes[name].tokens
                    self._attributes[f"@{name}"] = evaluated(tokens, PREFIXES, BINDINGS, self.apply)
        except CycleError as error:
            name = error.args[1][0]
            raise at_line(attributes[name].line, f"@{shown(name)} needs itself") from None
        return [self._attributes[f"@{rate}"] for rate in DEFAULT_RATES]

    def nonzero(self, cases: Cases) -> int:
        """Return the gate that says that an expression is true."""
        zero = [gate for key, gate in cases.items() if key in _ZEROS]
        return self._circuit.not_(self._circuit.any_of(zero))

    def apply(self, symbol: str, operands: list[Cases]) -> Cases:
        """Work out an atom, an operator or a function."""
        circuit = self._circuit
        if not operands and not symbol.endswith("("):
            return self._atom(symbol)
        for cases in operands[:1] if symbol == "?" else operands:
            if unset := unset_symbols(cases):
                raise InputError(
                    f"{shown(unset[0])} is more than a plain rate, so it needs a value, and no "
                    f".cfg file of this model was found; name one with {spelled('config')}"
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
            f"the function {shown(symbol[:-1])} has no logical reading here; only exp and log "
            "have, of a number and perhaps a base"
        )

    def _truth(self, gate: int) -> Cases:
        return gathered(
            self._circuit, [((0.0).hex(), self._circuit.not_(gate)), ((1.0).hex(), gate)]
        )

    def _atom(self, token: str) -> Cases:
        if token in self._places:
            return self._truth(self._circuit.has_level(self._places[token], 1))
        if token in self._symbols:
            return constant(self._symbols[token])
        if token.startswith("$"):
            if self._files:
                raise InputError(
                    f"{shown(token)} has no value in {self._files}; set it there, or name all "
                    f"the model's settings with {spelled('config')}"
                )
            return {token: TRUE}
        if token in self._attributes:
            return self._attributes[token]
        if token.lower() in ("true", "false"):
            return constant(float(token.lower() == "true"))
        if NUMBER.fullmatch(token):
            return constant(float(token))
        kind = "an attribute of that node" if token[0] == "@" else "a declared node, or a number"
        raise InputError(f"{shown(token)} is not {kind}")


def unset_symbols(cases: Cases) -> list[str]:
    """Return the symbols that stand for themselves among an expression's values."""
    return [key for key in cases if key.startswith("$")]
