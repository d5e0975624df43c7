"""Count equations with one term a side are linear in the exponents of a prime.

In x² = 2y², the exponents of 2 have 2v(x) = 2v(y) + 1, which no integers satisfy.
"""

from collections.abc import Iterator, Sequence
from math import gcd
from typing import NamedTuple

from dynalg._algebra.monomial import power_of
from dynalg._equations.common.counts import Numbers, written
from dynalg._numbers.integers import coprime_base, exact_root, exponents_over, prime_factors
from dynalg._numbers.multiset import K, add_to, without_zeros
from dynalg._runtime.digits import brief
from dynalg._runtime.watch import checkpoint

_FACTORED_BELOW = 1 << 48  # That takes some milliseconds at most. A proof does not need it.


class Mismatch(NamedTuple):
    """The places of the equations whose exponents cannot agree, and why."""

    places: list[int]
    argument: str


class _Sum(NamedTuple):
    """A sum of the equations: how often it takes each, and the degree left on each unknown."""

    times: dict[int, int]
    degrees: dict[str, int]


def unequal_exponents(pairs: Sequence[Numbers]) -> Mismatch | None:
    """Prove that no positive fractions satisfy some equations, if none do."""
    sums = [_Sum({at: 1}, _degrees(pair)) for at, pair in enumerate(pairs)]
    base: list[int] = []
    for factor in coprime_base([abs(weight) for pair in pairs for weight in pair.values()]):
        base += prime_factors(factor) if factor < _FACTORED_BELOW else [factor]
    for total in _diagonal(sums):
        common = gcd(*total.degrees.values())
        if common == 1:
            continue
        for factor in sorted(base):
            constants = {at: _exponent(pairs[at], factor) for at in total.times}
            constant = sum([n * constants[at] for at, n in total.times.items()])
            if _can_balance(common, constant, factor):
                continue
            places = sorted(total.times)
            claims = [_written(sums[at].degrees, constants[at], factor) for at in places]
            argument = f"{_subject(factor)} {' and '.join(claims)}"
            if len(places) > 1:
                argument += f", and so {_written(total.degrees, constant, factor)}"
            return Mismatch(places, f"{argument}, {_verdict(common, constant, factor)}")
    return None


def _degrees(pair: Numbers) -> dict[str, int]:
    """Return each unknown's degree on the left, less that on the right."""
    degrees: dict[str, int] = {}
    for monomial, weight in pair.items():
        add_to(degrees, dict(monomial), 1 if weight > 0 else -1)
    return without_zeros(degrees)


def _exponent(pair: Numbers, factor: int) -> int:
    """Return a factor's exponent in the left coefficient, less that in the right."""
    left, right = max(pair.values()), -min(pair.values())
    return exponents_over([factor], left)[factor] - exponents_over([factor], right)[factor]


def _can_balance(common: int, constant: int, factor: int) -> bool:
    """Tell whether `common` divides the constant times the exponent of each prime in a factor."""
    if common == 0:
        return constant == 0
    return exact_root(factor, common // gcd(common, constant)) is not None


def _diagonal(sums: Sequence[_Sum]) -> Iterator[_Sum]:
    """Yield sums that have an integer solution together exactly when each has one alone.

    This is Euclid's algorithm on rows and columns, as for the Smith form. A step on columns is a
    change of unknowns, which keeps the gcd of each row, so the sums are given without those steps.
    """
    rows = [(dict(times), dict(degrees)) for times, degrees in sums]
    while rows:
        checkpoint()
        rows.sort(key=lambda row: min(map(abs, row[1].values()), default=0))
        times, pivots = rows[0]
        if pivots:
            name = min(pivots, key=lambda x: abs(pivots[x]))
            for other_times, other in rows[1:]:
                quotient = other.get(name, 0) // pivots[name]
                _subtract(other, pivots, quotient)
                _subtract(other_times, times, quotient)
            if any(name in other for _, other in rows[1:]):
                continue
            # No other row has this unknown now, so the steps on columns change this row alone.
            rest = without_zeros({x: k % pivots[name] for x, k in pivots.items()})
            if rest:
                rows[0] = times, rest | {name: pivots[name]}
                continue
        del rows[0]
        degrees: dict[str, int] = {}
        for at, n in times.items():
            _subtract(degrees, sums[at].degrees, -n)
        yield _Sum(times, degrees)


def _subtract(row: dict[K, int], other: dict[K, int], times: int) -> None:
    for key, n in other.items():
        row[key] = row.get(key, 0) - times * n
        if not row[key]:
            del row[key]


def _subject(factor: int) -> str:
    if factor < _FACTORED_BELOW:
        return f"the exponents v of the prime {factor} in those numbers have"
    return f"each prime has exponents v in those numbers and e in {brief(factor)} with"


def _written(degrees: dict[str, int], constant: int, factor: int) -> str:
    row: Numbers = {power_of(f"v({name})", 1): k for name, k in degrees.items()}
    row[() if factor < _FACTORED_BELOW else power_of("e", 1)] = constant
    return written(without_zeros(row), form="{}")


def _verdict(common: int, constant: int, factor: int) -> str:
    if common == 0:
        return "which is false" if factor < _FACTORED_BELOW else "but not every e is 0"
    if factor < _FACTORED_BELOW:
        return f"which is false modulo {brief(common)}"
    return f"but not every e is a multiple of {brief(common // gcd(common, constant))}"
