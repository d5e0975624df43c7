"""Weighted sums of gates, and their comparison with a number, in exact arithmetic."""

import re
from fractions import Fraction
from itertools import islice
from math import floor, gcd, lcm
from typing import TypeAlias

from dynalg._networks.model import partial_sums
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.messages import shown

Sum: TypeAlias = dict[int, Fraction]  # Each gate's weight. That of TRUE is the constant term.

COMPARISONS = (">=", "<=", "==", ">", "<", "≥", "≤")
MOST_PARTIAL_SUMS = 1 << 16  # A rule with this many loads and steps in about a second.
MOST_DIGITS = 1000  # Floats span 630 powers of ten, and Python prints 4,300 digits.
_DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")


def decimal(text: str) -> Fraction:
    """Read a number exactly."""
    if len(text) > MOST_DIGITS + 2 or not _DECIMAL.fullmatch(text):
        raise InputError(f"expected a number such as 2 or -0.5 but found '{shown(text)}'")
    return Fraction(text)


def is_number(terms: Sum) -> bool:
    """Tell whether a sum has only constants."""
    return all(gate in (FALSE, TRUE) for gate in terms)


def combined(sign: str, left: Sum, right: Sum) -> Sum:
    """Add, subtract or multiply. This may change `left`."""
    if sign != "*":
        for gate, weight in right.items():
            left[gate] = left.get(gate, 0) + (weight if sign == "+" else -weight)
        return left
    if not is_number(left):
        left, right = right, left
    if not is_number(left):
        raise InputError(
            "a sum may multiply a gene only by a number; put spaces round each + and -, and "
            "write a product of genes as (a & b)"
        )
    return {gate: left.get(TRUE, 0) * weight for gate, weight in right.items()}


def compared(circuit: Circuit, terms: Sum, sign: str, number: Fraction) -> int:
    """Return the gate for one of `COMPARISONS`."""
    opposite = {gate: -weight for gate, weight in terms.items()}
    if sign == ">":
        return above(circuit, terms, number)
    if sign == "<":
        return above(circuit, opposite, -number)
    if sign in (">=", "≥"):
        return above(circuit, terms, number, TRUE)
    at_most = above(circuit, opposite, -number, TRUE)
    return circuit.and_(at_most, above(circuit, terms, number, TRUE)) if sign == "==" else at_most


def above(circuit: Circuit, terms: Sum, threshold: Fraction, tie: int = FALSE) -> int:
    """Return the gate that says that a sum is above a threshold, or equals it while `tie` is on."""
    threshold -= terms.get(TRUE, 0)
    terms = {gate: weight for gate, weight in terms.items() if gate > TRUE and weight}
    unit = Fraction(
        gcd(*[weight.numerator for weight in terms.values()]) or 1,
        lcm(*[weight.denominator for weight in terms.values()]),
    )
    whole = {gate: int(weight / unit) for gate, weight in terms.items()}
    bound = floor(threshold / unit)
    if bound == threshold / unit:  # One more unit lifts a tie over the bound, and no lower sum.
        whole[tie] = whole.get(tie, 0) + 1
    # A gate of weight -w counts as its negation, of weight w, less w.
    bound -= sum([weight for weight in whole.values() if weight < 0])
    gates = [gate if weight > 0 else circuit.not_(gate) for gate, weight in whole.items()]
    found = circuit.weighs_more(gates, list(map(abs, whole.values())), bound)
    operator, bound, place = circuit.gates[found]
    if operator == "sum":
        _require_room(circuit.weights[place], bound)
    return found


def _require_room(weights: tuple[int, ...], bound: int) -> None:
    if sum(weights) >= 10**MOST_DIGITS:
        raise LimitError(
            f"as whole numbers, the weights have over {MOST_DIGITS} digits; round them"
        )
    if any(islice(partial_sums.nodes(weights, bound), MOST_PARTIAL_SUMS, None)):
        raise LimitError(
            f"{len(weights)} weights give over {MOST_PARTIAL_SUMS} partial sums, which is the "
            "limit; round them to fewer digits"
        )
