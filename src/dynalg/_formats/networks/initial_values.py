"""BooleanNet's initial values, which it works out line by line before the first step."""

import re
from collections import Counter

from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.grammar import BRACKETS, QUOTING, Rules, unquoted
from dynalg._networks.model.initial import Odds, odds_of
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import shown
from dynalg._runtime.watch import checkpoint

_NUMBER = r"\s*+([-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++))\s*+"
_TRIPLE = re.compile(rf"\({_NUMBER},{_NUMBER},{_NUMBER}\)")
_MOST_COINS = 16  # The odds of a group are found by trying every way in which its coins can fall.


class InitialValues(Rules):
    """Each value is a gate. Its tests are not of genes but of coins, one for each ``Random``."""

    def __init__(self) -> None:
        super().__init__(QUOTING._replace(functions=(), brackets=BRACKETS))
        self._values: dict[str, int] = {}
        self._coins = 0

    def assign(self, names: list[str], value: str, line: int) -> None:
        """Give some genes one and the same value, in place of any that they had."""
        with located(f"line {line}: in the initial value of {shown(names[0])}, "):
            gate = self._parse(_TRIPLE.sub(_level_of_triple, value))
        self._values.update(dict.fromkeys(map(unquoted, names), gate))

    def _gene_test(self, name: str) -> int:
        if unquoted(name) in self._values:
            return self._values[unquoted(name)]
        if name.lower() != "random":
            raise InputError(
                f"{shown(name)} has no initial value above this line; give it one or, if this "
                "line is a rule, write *= for ="
            )
        self._coins += 1
        return self._circuit.has_level(self._coins, 1)

    def start(self) -> tuple[Odds, ...]:
        """Return the odds of each group of genes that share coins, unless it may start anywhere."""
        found = []
        for genes in self._groups():
            settings = _settings(self._circuit, {gene: self._values[gene] for gene in genes})
            odds = odds_of(genes, settings.items())
            if not odds.is_even or len(odds.weights) < 2 ** len(genes):
                found.append(odds)
        return tuple(found)

    def _groups(self) -> list[list[str]]:
        leaders: dict[int, int] = {}

        def leader(gate: int) -> int:
            while leaders.setdefault(gate, gate) != gate:
                leaders[gate] = leaders[leaders[gate]]
                gate = leaders[gate]
            return gate

        for gate in self._circuit.cone(self._values.values()):
            for part in set(self._circuit.inputs(gate)) - {FALSE, TRUE}:
                leaders[leader(part)] = leader(gate)
        groups: dict[int | str, list[str]] = {}
        for gene, gate in self._values.items():
            groups.setdefault(gene if gate in (FALSE, TRUE) else leader(gate), []).append(gene)
        return list(groups.values())


def _level_of_triple(triple: re.Match[str]) -> str:
    concentration, decay, threshold = map(float, triple.groups())
    if not decay:
        raise InputError(f"the decay in {shown(triple[0])} is 0, so it gives no level")
    return f" {concentration > threshold / decay} "


def _settings(circuit: Circuit, values: dict[str, int]) -> Counter[tuple[int, ...]]:
    """Count the falls of the coins that give each setting of the genes."""
    coins = circuit.mentions(values.values())
    if len(coins) > _MOST_COINS:
        raise InputError(
            f"the initial value of {shown(list(values)[-1])} is tied to {len(coins)} random ones, "
            f"and at most {_MOST_COINS} are read; make it True, False or Random"
        )
    falls = 1 << len(coins)
    columns = {FALSE: 0, TRUE: (1 << falls) - 1}  # A bit for each fall.
    for gate in circuit.cone(values.values()):
        checkpoint()
        operator, left, right = circuit.gates[gate]
        if operator == "is":
            run = 1 << coins.index(left)
            columns[gate] = int(("1" * run + "0" * run) * (falls // (2 * run)), 2)
        elif operator == "&":
            columns[gate] = columns[left] & columns[right]
        elif operator == "|":
            columns[gate] = columns[left] | columns[right]
        else:
            columns[gate] = columns[left] ^ columns[right]
    levels = [map(int, f"{columns[gate]:0{falls}b}") for gate in values.values()]
    return Counter(zip(*levels, strict=True))
