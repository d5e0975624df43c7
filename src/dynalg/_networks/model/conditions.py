"""Conditions on states: rules that may also compare a gene's level, as in ``A & CI >= 2``."""

import operator
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, SupportsIndex, TypeAlias

from dynalg._networks.model.circuit import Circuit
from dynalg._networks.model.genes import Gene, level_tests, space_of_genes
from dynalg._networks.model.grammar import NAME, QUOTING, Dialect, Operator, Rules, unquoted
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import nearest, shown
from dynalg._tables.reading import State, is_one_state, level_of, no_such_level, state_in

Start: TypeAlias = State | Mapping[str, SupportsIndex | range] | None

_COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "≠": operator.ne,
    "≤": operator.le,
    "≥": operator.ge,
}
_COMPARED = rf"\s*({'|'.join(_COMPARISONS)})\s*(-?[0-9]{{1,18}})(?![\w.])"


class Condition(NamedTuple):
    """A gate of a circuit that tests genes by their places, and the genes that were named."""

    circuit: Circuit
    gate: int
    genes: frozenset[int]

    def placed(
        self, circuit: Circuit, genes: Sequence[Gene], places: Mapping[int, int] | None = None
    ) -> "Condition":
        """Build it in a circuit on `genes`, with their pins put in. They may have new `places`."""
        moved = places or {gene: gene for gene in self.genes}

        def test(gene: int, level: int) -> int:
            return level_tests(circuit, moved[gene], genes[moved[gene]])[level]

        (gate,) = circuit.copy(self.circuit, [self.gate], test)
        return Condition(circuit, gate, frozenset(circuit.mentions([gate])))


def parse_condition(text: str, genes: Sequence[Gene]) -> Condition:
    """Read a condition."""
    if not isinstance(text, str):
        raise TypeError(f'a condition is text, such as "A & !B", not {text!r:.40}')
    return _Parser(genes, space_of_genes(genes).places).condition(text)


def start_condition(start: Start, genes: Sequence[Gene]) -> Condition:
    """Read a set of starting states: a condition, some genes' levels, or one state."""
    space, circuit = space_of_genes(genes), Circuit()
    if isinstance(start, str) and not is_one_state(start, space):
        return parse_condition(start, genes)
    if start is not None and not isinstance(start, Mapping):
        levels = space.levels(state_in(space, space.size, start))
        start = dict(zip(space.genes, levels, strict=True))
    gates = []
    for name, value in (start or {}).items():
        place = space.place(name)
        allowed = [level_of(name, n) for n in (value if isinstance(value, range) else [value])]
        for level in allowed:
            if level not in genes[place].numbers:
                raise no_such_level(name, level, genes[place].numbers)
        lowest = genes[place].lowest
        gates.append(circuit.any_of([circuit.has_level(place, n - lowest) for n in allowed]))
    return Condition(circuit, circuit.all_of(gates), frozenset(map(space.place, start or ())))


class _Parser(Rules):
    """The grammar of rules, in which a comparison is one operand, and a comma is a loose "and"."""

    def __init__(self, genes: Sequence[Gene], places: Mapping[str, int]) -> None:
        # A gene's name needs no quotes, whatever it holds.
        odd = sorted([name for name in places if not re.fullmatch(NAME, name)], key=len)[::-1]
        name = "|".join([*[rf"{re.escape(name)}(?!\w)" for name in odd if name], QUOTING.name])
        operators = {**QUOTING.operators, ",": Operator(0, Circuit.and_)}
        compared = f"(?:{name})(?:{_COMPARED})?"
        super().__init__(Dialect(compared, QUOTING.negations, operators, QUOTING.functions))
        self._comparison = re.compile(f"({name}){_COMPARED}")
        self._known, self._places, self._named = genes, places, set[int]()

    def condition(self, text: str) -> Condition:
        try:
            gate = self._parse(text)
        except InputError as error:
            starts = [token.start() for token in self._token.finditer(text)][self._at :]
            place = f"at character {starts[0] + 1}" if starts else "at the end"
            reason = str(error).removesuffix(" but found the end of the line")
            raise InputError(f"in the condition '{shown(text)}', {place}: {reason}") from None
        return Condition(self._circuit, gate, frozenset(self._named))

    def _function(self, name: str) -> str:
        if name.lower() not in self._dialect.functions:
            raise InputError(f"expected an operator between {shown(name)} and the bracket")
        return name.lower()

    def _operand(self, name: str) -> int:
        if name in self._places or self._comparison.fullmatch(name):  # A gene may be named 1.
            return self._gene_test(name)
        return super()._operand(name)

    def _gene_test(self, name: str) -> int:
        match = None if name in self._places else self._comparison.fullmatch(name)
        name, sign, level = match.groups() if match else (name, ">", "0")
        if (name := name if name in self._places else unquoted(name)) not in self._places:
            hint = nearest(name, self._places)
            if ":" in name and name.rpartition(":")[2] in ("", *self._places):
                hint = "; a label needs a space after its colon, and quotes, as in 'death: A & !B'"
            raise InputError(f"{shown(name)} is not a gene here{hint}")
        self._named.add(place := self._places[name])
        levels = self._known[place].numbers
        if match and int(level) not in levels:
            raise no_such_level(name, int(level), levels)
        meeting = [at for at, n in enumerate(levels) if _COMPARISONS[sign](n, int(level))]
        return self._circuit.any_of([self._circuit.has_level(place, n) for n in meeting])
