"""Exact integer arithmetic: anti-lcm, roots, and divisors under the time limit."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from itertools import count, pairwise
from math import gcd, isqrt, lcm
from typing import SupportsIndex

from dynalg._runtime.digits import brief, digits_in
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint

_TRIAL_BOUND = 1 << 12
# Strong tests to these bases prove primality below this bound (Sorenson and Webster, 2017).
_BASES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41)
_PROVED_BELOW = 3317044064679887385961981
_POLLED_BITS = 2048  # From here on, one modular power could outlast a time limit.
# Trying every divisor up to here beats factoring: for any number, and for one of over 64 bits.
_ALWAYS_TRIED, _TRIED_IF_HUGE = 64, 1 << 20
_ENTRY_DIGITS = 100  # What a listed number counts for at least, against `limits.result`.


def whole(value: SupportsIndex, what: str, least: int = 0) -> int:
    """Check a user's integer argument."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{what} must be an integer, not {type(value).__name__}") from None
    if number < least:
        raise InputError(f"{what} must be at least {least}, not {brief(number)}")
    return number


@public
def alcm(a: SupportsIndex, b: SupportsIndex) -> int:
    """Compute the anti-lcm, without factoring: the paper's Definition 18 and Theorem 22.

    Args:
        a: A positive integer.
        b: A positive multiple of a.

    Returns:
        The least c with lcm(a, c) = b.

    Raises:
        InputError: If either is below 1, or a does not divide b.

    Example:
        >>> alcm(3584, 43008)
        6144
    """
    a, b = whole(a, "alcm's first argument", 1), whole(b, "alcm's second argument", 1)
    if b % a:
        raise InputError(f"alcm(a, b) needs a to divide b; {brief(a)} does not divide {brief(b)}")
    found, previous = b // a, 0
    while found != previous:
        found, previous = gcd(b, found * found), found
    return found


def minimal_under_division(numbers: Iterable[int]) -> tuple[int, ...]:
    """Return, in order, the numbers that no other one divides."""
    kept: list[int] = []
    for number in sorted(set(numbers)):
        checkpoint()
        if all(number % other for other in kept):
            kept.append(number)
    return tuple(kept)


def floor_root(number: int, degree: int) -> int:
    """Return the greatest r with r ** degree <= number."""
    if degree == 1 or number < 2:
        return number
    if degree >= number.bit_length():
        return 1
    if degree == 2:
        return isqrt(number)
    # The root of the leading half of the bits starts Newton's method just above the answer.
    dropped = number.bit_length() // degree // 2
    root = (floor_root(number >> dropped * degree, degree) + 1) << dropped if dropped else 4
    while (lower := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = lower
    return root


def exact_root(number: int, degree: int) -> int | None:
    """Return r with r ** degree == number, if there is one."""
    root = floor_root(number, degree)
    return root if root**degree == number else None


def whole_solution(weights: Mapping[int, int], target: int) -> int | None:
    """Solve Σ weights[i]·n^i = target for a whole n. Degrees and weights are positive."""
    n = min(floor_root(target // weight, degree) for degree, weight in weights.items())
    # Newton's method from above never passes the root of a convex function.
    while (excess := sum(weight * n**i for i, weight in weights.items()) - target) > 0:
        checkpoint()
        n -= max(1, excess // sum(i * weight * n ** (i - 1) for i, weight in weights.items()))
    return None if excess else n


def natural_roots(weights: Mapping[int, int]) -> list[int]:
    """Return the roots from 0 up of Σ weights[i]·n^i, whose weights have any sign and are not 0."""
    lowest = min(weights)
    terms = {i - lowest: weight for i, weight in weights.items()}
    if len(terms) == 2:
        power, spare = divmod(-terms[0], terms[max(terms)])
        found = [] if spare or power < 0 else [exact_root(power, max(terms))]
        return [0] * (lowest > 0) + [n for n in found if n]
    # Between the points of the derivative of p / n^c, p changes sign once at most. With c at a
    # change of sign in the weights, that derivative has one such change fewer (Descartes's rule).
    chain, last = [], terms
    while changes := [j for i, j in pairwise(sorted(last)) if (last[i] < 0) != (last[j] < 0)]:
        checkpoint()
        chain.append(last)
        last = {i: (i - changes[0]) * weight for i, weight in last.items() if i != changes[0]}
    degree = max(terms)
    beyond = [
        floor_root(abs(w // terms[degree]) + 1, degree - i) for i, w in terms.items() if i < degree
    ]
    points = {1, 2 * max(beyond, default=0) + 2}  # Fujiwara's bound.
    for step in reversed(chain):
        for low, high in pairwise(sorted(points)):
            start = _sign_at(step, low)
            if start * _sign_at(step, high) < 0:
                while high - low > 1:
                    middle = (low + high) // 2
                    low, high = (middle, high) if _sign_at(step, middle) == start else (low, middle)
                points |= {low, high}
    return [0] * (lowest > 0) + [n for n in sorted(points) if not _sign_at(terms, n)]


def _sign_at(weights: Mapping[int, int], n: int) -> int:
    """Use Horner's rule, until the terms that are left cannot change the sign."""
    checkpoint()
    value, above, cap = 0, max(weights), sum(map(abs, weights.values()))
    for i in sorted(weights, reverse=True):
        value = value * capped_power(n, above - i, 2 * cap) + weights[i]
        above = i
        if abs(value) > cap:
            break
    return (value > 0) - (value < 0)


def shares(total: int, n: int, most_i: int, m: int, most_j: int) -> range:
    """Return each i for which i·n + j·m = total, with i and j whole and within their bounds."""
    common = gcd(m, n)
    if total % common:
        return range(0)
    step = m // common
    least = max(0, -((most_j * m - total) // n))
    least += (total // common * pow(n // common, -1, step) - least) % step
    return range(least, min(most_i, total // n) + 1, step)


def capped_power(base: int, exponent: int, cap: int) -> int:
    """Return the power, or else some number above `cap`, without building a huge one."""
    return cap + 1 if (base.bit_length() - 1) * exponent > cap.bit_length() else base**exponent


def lcm_closure(start: int, numbers: Iterable[int], most: int | None = None) -> list[int]:
    """Return the lcm of `start` with each set of the numbers, up to `most`, in order."""
    found = {start}
    for number in numbers:
        checkpoint()
        require(
            "result", len(found) * _ENTRY_DIGITS, "listing the common multiples of cycle lengths"
        )
        found |= {lcm(n, number) for n in found}
        found = found if most is None else {n for n in found if n <= most}
    return sorted(found)


def prime_factors(number: int) -> dict[int, int]:
    """Factor a positive integer. Every prime is proved prime, so this may take long."""
    found: dict[int, int] = {}
    trial = 2
    while trial < _TRIAL_BOUND and trial * trial <= number:
        while number % trial == 0:
            if number >> 64:
                checkpoint()
            found[trial] = found.get(trial, 0) + 1
            number //= trial
        trial += 1 if trial == 2 else 2
    pending = [number] if number > 1 else []
    while pending:
        number = pending.pop()
        if number < trial * trial or number in found or _is_prime(number):
            found[number] = found.get(number, 0) + 1
        else:
            pending += _split(number)
    return dict(sorted(found.items()))


def _power_mod(base: int, exponent: int, modulus: int) -> int:
    """`pow`, with polls of the time limit."""
    if modulus.bit_length() < _POLLED_BITS:
        return pow(base, exponent, modulus)
    result = 1
    for bit in bin(exponent)[2:]:
        checkpoint()
        result = result * result * (base if bit == "1" else 1) % modulus
    return result


def _is_prime(number: int) -> bool:
    """Test an odd number by Miller and Rabin, and prove it prime where that is not enough."""
    twos = ((number - 1) & (1 - number)).bit_length() - 1
    for base in _BASES:
        value = _power_mod(base, number >> twos, number)
        if value != 1:
            for _ in range(twos):
                checkpoint()
                if value == number - 1:
                    break
                value = value * value % number
            else:
                return False
    if number < _PROVED_BELOW:
        return True
    # Lucas's proof: each prime power in n - 1 divides the order of some unit.
    for prime in prime_factors(number - 1):
        for base in count(2):
            checkpoint()
            value = _power_mod(base, (number - 1) // prime, number)
            if _power_mod(value, prime, number) != 1:
                return False
            if value != 1:
                break
    return True


def _split(number: int) -> list[int]:
    """Split a composite with no small factor: as a perfect power, or by Pollard's rho."""
    for degree in range(2, number.bit_length() // 11 + 1):
        checkpoint()
        if root := exact_root(number, degree):
            return [root] * degree
    shift = 0
    while True:
        shift += 1
        slow = fast = 2
        factor = 1
        while factor == 1:
            checkpoint()
            slow = (slow * slow + shift) % number
            fast = (fast * fast + shift) % number
            fast = (fast * fast + shift) % number
            factor = gcd(slow - fast, number)
        if factor != number:
            return [factor, number // factor]


def _polled(numbers: range) -> Iterator[int]:
    for start in range(0, len(numbers), 256):
        checkpoint()
        yield from numbers[start : start + 256]


def coprime_base(numbers: Iterable[int]) -> list[int]:
    """Return pairwise coprime numbers above 1, of whose powers each of these is a product."""
    base: list[int] = []
    pending = sorted(set(numbers))
    while pending:
        checkpoint()
        if (number := pending.pop()) > 1:
            if other := next((n for n in base if gcd(n, number) > 1), 0):
                base.remove(other)
                common = gcd(other, number)
                pending += [common, other // common, number // common]
            else:
                base.append(number)
    return sorted(base)


def exponents_over(base: Iterable[int], number: int) -> dict[int, int]:
    """Write a number as a product of powers of a coprime base."""
    found = dict.fromkeys(base, 0)
    for factor in found:
        while number % factor == 0:
            checkpoint()
            found[factor], number = found[factor] + 1, number // factor
    return found


def divisors(number: int, most: int | None = None) -> list[int]:
    """Return the divisors up to `most`, in order. A small `most` needs no factorisation."""
    most = number if most is None else min(most, number)
    if most <= _ALWAYS_TRIED or (most <= _TRIED_IF_HUGE and number >> 64):
        return [trial for trial in _polled(range(1, most + 1)) if number % trial == 0]
    return products_within(prime_factors(number), most)


def products_within(exponents: Mapping[int, int], most: int) -> list[int]:
    """Return the products of coprime factors, within their exponents and `most`, in order."""
    found, digits = [1], max(_ENTRY_DIGITS, digits_in(most.bit_length()))
    for prime, exponent in exponents.items():
        layer = found
        for _ in range(exponent):
            checkpoint()
            require("result", (len(found) + len(layer)) * digits, "listing the divisors")
            layer = [divisor * prime for divisor in layer if divisor * prime <= most]
            found += layer
    return sorted(found)
