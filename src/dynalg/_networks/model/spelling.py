"""Rules as text. A circuit shares its parts and a text cannot, so a text may be far longer."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.false_names import why_no_name
from dynalg._networks.model.genes import Model
from dynalg._networks.model.update import synchronous
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint

_GATE_LETTERS = 100  # What each gate of a text counts against the limit on results.
_FEW_VOTERS = 64  # With more, a vote that is written out is never short.
_MOST_REPEATS = 1 << 14  # Enough for 160 weights of two digits.


class WithoutXor(Circuit):
    """Writes out a chain of exclusive ors by halves, which keeps its formula short."""

    def __init__(self) -> None:
        super().__init__()
        self._chains: dict[int, frozenset[int]] = {}  # The terms of each that is written out.

    def xor(self, a: int, b: int) -> int:
        if min(a, b) <= TRUE or a == b:
            return super().xor(a, b)
        terms = self._terms(a) ^ self._terms(b)
        gate = self._halved(sorted(terms - {TRUE}))
        if len(terms - {TRUE}) > 1:
            self._chains[gate] = terms - {TRUE}
        return self.not_(gate) if TRUE in terms else gate

    def _terms(self, gate: int) -> frozenset[int]:
        operator, left, right = self.gates[gate]
        if (operator, left) == ("^", TRUE):
            return self._terms(right) | {TRUE}
        return self._chains.get(gate, frozenset([gate]))

    def _halved(self, terms: list[int]) -> int:
        if len(terms) < 2:
            return terms[0] if terms else FALSE
        half = 1 << (len(terms) - 1).bit_length() - 1
        a, b = self._halved(terms[:half]), self._halved(terms[half:])
        return self.or_(self.and_(a, self.not_(b)), self.and_(self.not_(a), b))


class WithoutVotes(Circuit):
    """Writes out a vote by halves, which keeps its formula short, and a sum term by term."""

    def _sum(self, gates: tuple[int, ...], weights: tuple[int, ...], bound: int) -> int:
        return self._by_partial_sums(gates, weights, bound)

    def more_than(self, gates: Sequence[int], count: int) -> int:
        @cache
        def at_least(start: int, stop: int, wanted: int) -> int:
            if wanted <= 0 or wanted > stop - start or stop - start == 1:
                return TRUE if wanted <= 0 else FALSE if wanted > stop - start else gates[start]
            middle = (start + stop) // 2
            return self.any_of(
                self.and_(at_least(start, middle, n), at_least(middle, stop, wanted - n))
                for n in range(wanted, -1, -1)
            )

        return at_least(0, len(gates), count + 1)


class WithoutWeights(Circuit):
    """Turns a sum into a vote in which the voters repeat, or if that is long, writes it out."""

    def _sum(self, gates: tuple[int, ...], weights: tuple[int, ...], bound: int) -> int:
        if sum(weights) > _MOST_REPEATS:
            return self._by_partial_sums(gates, weights, bound)
        voters = [gate for gate, weight in zip(gates, weights, strict=True) for _ in range(weight)]
        return self.more_than(voters, bound)


def signed_terms(circuit: Circuit, gate: int) -> tuple[list[tuple[int, int]], int]:
    """Return the gates and weights of a vote or a sum, and its bound, with no gate negated."""
    _, bound, place = circuit.gates[gate]
    terms, voters = [], circuit.voters[place]
    for voter, weight in zip(voters, circuit.weights.get(place, [1] * len(voters)), strict=True):
        if circuit.gates[voter][:2] == ("^", TRUE):
            terms.append((circuit.gates[voter].right, -weight))
            bound -= weight
        else:
            terms.append((voter, weight))
    return terms, bound


def conditions(model: Model, circuit: Circuit) -> list[list[int] | None]:
    """Build each gene's targets in a circuit that a format can spell. A pin is a constant rule."""
    model, found = synchronous(model), list[list[int] | None]()

    def test(gene: int, level: int) -> int:
        if model.genes[gene].levels == 2 and not level:
            return circuit.not_(circuit.has_level(gene, 1))
        return circuit.has_level(gene, level)

    for gene in model.genes:
        if gene.pinned is not None:
            found.append([TRUE if level == gene.pinned else FALSE for level in range(gene.levels)])
        else:
            found.append((gene.targets and circuit.copy(model.circuit, gene.targets, test)) or None)
    return found


def length_of(circuit: Circuit, gate: int) -> int:
    """Count the gates of a formula, in which nothing is shared."""
    sizes = {FALSE: 1, TRUE: 1}
    for number in circuit.cone([gate]):
        sizes[number] = 1 + sum([sizes[inner] for inner in circuit.inputs(number)])
    return sizes[gate]


def counting_gates(circuit: Circuit, gate: int) -> list[int]:
    """Return the votes and the sums in a formula."""
    return [n for n in circuit.cone([gate]) if circuit.gates[n].operator in ("vote", "sum")]


def plain_if_short(circuit: Circuit, gate: int, longest: int) -> tuple[Circuit, int]:
    """Write out a formula's votes and sums, unless that takes more than `longest` gates."""
    voters = [len(circuit.inputs(number)) for number in counting_gates(circuit, gate)]
    if voters and max(voters) <= _FEW_VOTERS:
        plain = WithoutVotes()
        (expanded,) = plain.copy(circuit, [gate])
        if length_of(plain, expanded) <= longest:
            return plain, expanded
    return circuit, gate


def written(circuit: Circuit, gate: int, pieces: Callable[[int], Sequence[str | int]]) -> str:
    """Write a gate, given each gate's `pieces`: texts, and gates to write in their places."""
    require("result", length_of(circuit, gate) * _GATE_LETTERS, "writing out a rule")
    known, texts = cache(pieces), []
    pending: list[str | int] = [gate]
    while pending:
        if isinstance(piece := pending.pop(), str):
            texts.append(piece)
        else:
            checkpoint()
            pending += reversed(known(piece))
    return "".join(texts)


def operands(circuit: Circuit, gate: int) -> Iterator[int]:
    """Yield the operands of a whole chain of one operator."""
    operator, pending = circuit.gates[gate].operator, [gate]
    while pending:
        own, left, right = circuit.gates[number := pending.pop()]
        if own == operator and left != TRUE:
            pending += [right, left]
        else:
            yield number


def infix(
    circuit: Circuit, gate: int, test: Callable[[int, int], str], constants: Sequence[str] = "01"
) -> str:
    """Write a gate with ``!``, ``&``, ``|``, ``^``, ``sumgt`` and sums, bracketing inner ones."""

    def operand(number: int) -> list[str | int]:
        operator, left, _ = circuit.gates[number]
        is_compound = operator == "sum" or (operator in "&|^" and left != TRUE)
        return ["(", number, ")"] if is_compound else [number]

    def comparison(number: int) -> list[str | int]:
        terms, bound = signed_terms(circuit, number)
        found: list[str | int] = []
        for inner, weight in terms:
            if found:
                found.append(" + " if weight > 0 else " - ")
            elif weight < 0:
                found.append("-")
            if abs(weight) > 1:
                found.append(f"{abs(weight)}*")
            found += operand(inner)
        return [*found, f" > {bound}"]

    def pieces(number: int) -> list[str | int]:
        operator, left, right = circuit.gates[number]
        if operator in ("constant", "is"):
            return [constants[number] if operator == "constant" else test(left, right)]
        if operator == "sum":
            return comparison(number)
        if operator == "vote":
            found: list[str | int] = ["sumgt("]
            for at, voter in enumerate(voters := circuit.voters[right]):
                repeats = voters[:at].count(voter)  # BoolNet counts a repeated spelling once.
                found += ["all(" * repeats, voter, ")" * repeats, ", "]
            return [*found, f"{left})"]
        if left == TRUE:
            return ["!", *operand(right)]
        terms = [[f" {operator} ", *operand(inner)] for inner in operands(circuit, number)]
        return [piece for term in terms for piece in term][1:]

    return written(circuit, gate, pieces)


def rule_texts(model: Model) -> dict[str, str]:
    """Write each rule for people, and for `Network` to read if its genes are Boolean."""
    circuit, names = WithoutXor(), {gene.name for gene in model.genes}
    has_sums = bool(model.circuit.weights)

    def test(place: int, level: int) -> str:
        gene = model.genes[place]
        is_doubtful = gene.targets is None and why_no_name(gene.name, names, has_sums)
        name = quoted(gene.name, always=bool(is_doubtful))
        return name if gene.is_boolean else f"({name} = {gene.numbers[level]})"

    texts = {}
    for gene, gates in zip(model.genes, conditions(model, circuit), strict=True):
        if not gates:
            continue
        if TRUE in gates:
            texts[gene.name] = str(gene.numbers[gates.index(TRUE)])
        elif gene.is_boolean:
            texts[gene.name] = infix(circuit, gates[1], test)
        else:
            above = zip(gene.numbers[1:], gates[1:], strict=True)
            cases = [f"{n} if {infix(circuit, gate, test)}" for n, gate in above if gate != FALSE]
            texts[gene.name] = "; ".join([*cases, f"else {gene.lowest}"])
    return texts


def quoted(name: str, always: bool = False) -> str:
    """Put a gene's name in double quotes, if it needs them."""
    return name if is_plain(name) and not always else '"' + name.replace('"', '""') + '"'


def is_plain(name: str) -> bool:
    """Tell whether every format reads a word as a gene's name."""
    return (
        bool(re.fullmatch(r"\w+", name))
        and not name.isdigit()
        and name.lower() not in ("true", "false")
    )
