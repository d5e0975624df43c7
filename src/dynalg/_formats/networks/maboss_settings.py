"""What MaBoSS's .cfg files say of a model: its symbols' values, and where it starts."""

import operator
import os
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from math import isfinite
from pathlib import Path
from typing import NamedTuple

from dynalg._formats.networks.doubles import constant, values_of
from dynalg._formats.networks.maboss_grammar import BINDINGS, PREFIXES, Setting, settings_in
from dynalg._formats.networks.maboss_values import Scope
from dynalg._formats.options import FILE
from dynalg._formats.source import Source
from dynalg._networks.model.circuit import Circuit
from dynalg._networks.model.initial import Levels, Odds, odds_of
from dynalg._notation.expressions import evaluated
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import printable, shown

_EXACT = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_MOST_BITS = 1 << 12  # Of a fraction. No double needs more, and squaring doubles them each time.
_FOR_OUTPUT = ("is_internal", "refstate", "in_graph")  # They choose what MaBoSS reports.


class _Number(NamedTuple):
    """Rates are the doubles that MaBoSS finds. Odds are exact, so that 1 - 2/3 is 1/3."""

    double: float
    exact: Fraction | None  # Infinity and NaN have none.


class Settings:
    """Reads files in turn. A symbol has its value from where it is set until it is set again."""

    def __init__(self, source: Source, paths: Sequence[Path], nodes: Collection[str]) -> None:
        self._nodes, self._scope = nodes, Scope(Circuit(), {}, {})
        self._numbers: dict[str, _Number] = {}
        self._odds: dict[str, Odds] = {}  # For each node, those of its group.
        self.by_file: list[dict[str, float]] = []  # The symbols that each file sets.
        for path in paths:
            self.by_file.append({})
            text = _text_of(path, source)
            with located(f"{printable(path.name)}: "):
                for setting in settings_in(text):
                    with located(f"line {setting.line}: "):
                        self._take(setting)

    @property
    def symbols(self) -> dict[str, float]:
        """Each symbol's last value."""
        return {name: number.double for name, number in self._numbers.items()}

    @property
    def start(self) -> tuple[Odds, ...]:
        """The groups of nodes that do not start anywhere with even odds."""
        return tuple(
            odds
            for odds in dict.fromkeys(self._odds.values())
            if not odds.is_even or len(odds.weights) < 2 ** len(odds.genes)
        )

    def _take(self, setting: Setting) -> None:
        _, names, attribute, tokens = setting
        if attribute.lower() == "istate":
            self._take_istate(names, tokens)
        elif attribute:
            if attribute.lower() not in _FOR_OUTPUT:
                known = ", ".join(_FOR_OUTPUT)
                raise InputError(f"a node's setting is istate, {known}; not {shown(attribute)}")
        elif names[0].startswith("$"):
            self._numbers[names[0]] = number = self._value(tokens)
            self.by_file[-1][names[0]] = number.double
        elif names[0] in self._nodes:
            name = shown(names[0])
            raise InputError(f"{name} is a node; to say where it starts, set {name}.istate")
        elif f"${names[0]}" in self._numbers:
            raise InputError(f"{shown(names[0])} lacks the $ of a symbol")

    def _take_istate(self, names: list[str], tokens: list[str]) -> None:
        for at, name in enumerate(names):
            if name not in self._nodes:
                raise InputError(f"this istate names {shown(name)}, which is no node of the model")
            if name in names[:at]:
                raise InputError(f"this istate names {shown(name)} twice")
        if "[" in tokens or len(names) > 1:
            chances = list(self._chances(tokens, len(names)))
        else:
            chances = [((level,), Fraction(1)) for level in self._levels(tokens)]
        if not any(chance for _, chance in chances):
            raise InputError("the odds of this istate are all 0")
        odds = odds_of(names, chances)
        for name in names:
            if self._odds.setdefault(name, odds) != odds:
                raise InputError(f"{shown(name)} already has another istate, and may have only one")

    def _levels(self, tokens: list[str]) -> list[int]:
        """Read the plain form, in which a negative number asks for either level."""
        if [token.lower() for token in tokens] == ["random"]:
            return [0, 1]
        value = self._value(tokens).double
        return [0, 1] if value < 0 else [int(value != 0)]

    def _chances(self, tokens: list[str], count: int) -> Iterator[tuple[Levels, Fraction]]:
        """Read a list such as ``0.25 [0, 1], 0.75 [1, 1]``."""
        for case in _split_at_commas(tokens):
            if "[" not in case or case[-1] != "]":
                raise InputError("this istate must list odds and levels, as in 0.2 [0], 0.8 [1]")
            at = case.index("[")
            chance = self._value(case[:at])
            if chance.exact is None or chance.exact < 0:
                raise InputError(f"{chance.double:g} cannot be the odds of an istate")
            values = [self._value(part).double for part in _split_at_commas(case[at + 1 : -1])]
            if len(values) != count:
                raise InputError("each list of levels in this istate needs one for each node")
            if min(values) < 0:
                raise InputError(f"a level in an istate's list is 0 or 1, not {min(values):g}")
            yield tuple(int(value != 0) for value in values), chance.exact

    def _value(self, tokens: list[str]) -> _Number:
        return evaluated(tokens, PREFIXES, BINDINGS, self._apply)

    def _apply(self, symbol: str, operands: list[_Number]) -> _Number:
        if symbol.startswith("$"):
            if symbol not in self._numbers:
                raise InputError(f"{shown(symbol)} is used before it has a value")
            return self._numbers[symbol]
        if symbol in self._nodes:
            raise InputError(f"a setting cannot depend on the node {shown(symbol)}")
        if symbol == "?":
            return operands[1] if operands[0].double else operands[2]
        [(double, _)] = values_of(self._scope.apply(symbol, [constant(x.double) for x in operands]))
        if not isfinite(double):
            return _Number(double, None)
        exact = _exact_result(symbol, [x.exact for x in operands])
        return _Number(double, Fraction(repr(double)) if exact is None else exact)


def _exact_result(symbol: str, operands: list[Fraction | None]) -> Fraction | None:
    """Do arithmetic on fractions. Any other result is taken as the decimal that it prints as."""
    if symbol not in _EXACT:
        return None
    left, right = operands if len(operands) == 2 else (Fraction(0), operands[0])
    if left is None or right is None or (symbol == "/" and not right):
        return None
    result: Fraction = _EXACT[symbol](left, right)
    bits = result.numerator.bit_length() + result.denominator.bit_length()
    return result if bits <= _MOST_BITS else None


def _split_at_commas(tokens: list[str]) -> list[list[str]]:
    """Split at the commas that are in no brackets."""
    parts: list[list[str]] = [[]]
    depth = 0
    for token in tokens:
        if token in ("(", "["):
            depth += 1
        elif token in (")", "]"):
            depth -= 1
        if token == "," and not depth:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _text_of(path: Path, source: Source) -> str:
    try:
        with path.open("rb") as stream, located(f"{printable(path.name)}: "):
            source.used.add(FILE + os.path.realpath(path))
            return source.other(stream).unix_text()
    except OSError as error:
        reason = error.strerror or error
        raise InputError(f"cannot read the settings {printable(str(path))}: {reason}") from None
