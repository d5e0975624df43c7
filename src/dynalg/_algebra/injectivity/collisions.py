"""Two points at which a polynomial has the same value: by formulas, and then by a search."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, count, pairwise, product
from math import gcd, prod
from operator import add, mul
from typing import Any, NamedTuple, TypeAlias

from dynalg._algebra.monomial import Monomial, unknowns_in
from dynalg._algebra.system import C, System, fixed_points, parts_of
from dynalg._numbers.integers import minimal_under_division
from dynalg._runtime.digits import brief, counted
from dynalg._runtime.errors import LimitError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import spelled
from dynalg._runtime.watch import Stage, checkpoint, seconds_left
from dynalg._trees.components import cyclic_states, image_sizes, returning

Point: TypeAlias = dict[str, System]
_Terms: TypeAlias = Mapping[Monomial, System]

_EFFORT = 400_000  # Terms that are evaluated with no time limit: about two seconds.
_POINT_DIGITS = 100  # What one remembered point counts against the limit on results.


def seed_collision(seeds: Iterable[int]) -> tuple[System, System]:
    """Return the positive and the negative part of Π(a − C_a), over seeds other than 1."""
    plus, minus = System(1), System(0)
    for seed in seeds:
        plus, minus = seed * plus + C(seed) * minus, seed * minus + C(seed) * plus
    shared = [min(n, minus.cycles().get(k, 0)) * C(k) for k, n in plus.cycles().items()]
    return plus - sum(shared), minus - sum(shared)


def by_formula(terms: _Terms) -> tuple[Point, Point] | None:
    """Find two points that each have one unknown that is not 0."""
    zero = dict.fromkeys(unknowns_in(terms), System(0))
    axes: dict[str, dict[int, System]] = {name: {} for name in zero}
    for monomial, a in terms.items():
        if len(monomial) == 1:
            axes[monomial[0][0]][monomial[0][1]] = a
    powers = [(name, *axis.copy().popitem()) for name, axis in axes.items() if len(axis) == 1]
    for (x, m, a), (y, n, b) in combinations(powers, 2):
        if m == n == 1:
            return zero | {x: b}, zero | {y: a}
    for name, axis in axes.items():
        seeds = minimal_under_division(length for a in axis.values() for length in a.cycles())
        if seeds != (1,):
            first, second = seed_collision(seeds)
            return zero | {name: first}, zero | {name: second}
    for (x, m, a), (y, n, b) in combinations(powers, 2):
        if gcd(m, n) == 1:  # Both sides come to A^(1 + im)·B^(1 + jn).
            i, j = -pow(m, -1, n) % n, -pow(n, -1, m) % m
            left, right = a**i * b ** ((1 + j * n) // m), a ** ((1 + i * m) // n) * b**j
            return zero | {x: left}, zero | {y: right}
        if m == n == 2 and _only(terms, x, y) == 2:
            return zero | {x: a + 2 * b, y: b}, zero | {x: a, y: b + 2 * a}
    return None


def _only(terms: _Terms, *names: str) -> int:
    """Count the terms that have no other unknowns than these."""
    return sum(1 for m in terms if m and all(x in names for x, _ in m))


class _Value(NamedTuple):
    """A system that is not built until its counts, which respect sum and product, match."""

    counts: tuple[int, ...]
    built: Callable[[], System]


def by_search(terms: _Terms) -> tuple[Point, Point]:
    """Try integers, and in turn with them sums of products of the coefficients."""
    names, is_whole = unknowns_in(terms), all(map(fixed_points, terms.values()))
    lengths = sorted({n for a in terms.values() for n in a.cycles()})[:4]

    def value(system: System) -> _Value:
        parts = parts_of(system)
        counts = [cyclic_states(parts), *[returning(parts, n) for n in lengths]]
        counts += [image_sizes(parts)[:2][-1]]
        return _Value((system.size, *counts * (not is_whole)), lambda: system)

    def image(point: Point) -> System:
        products = [prod([point[x] ** k for x, k in m], start=a) for m, a in terms.items()]
        return sum(products, System(0))

    weights = [value(a).counts for a in terms.values()]
    powers = [[(names.index(x), k) for x, k in monomial] for monomial in terms]
    integers = _tuples(len(names), ([value(System(n))] for n in count()))
    others = _tuples(
        len(names), _by_length(value(System(0)), map(value, [System(1), *terms.values()]))
    )
    seen: dict[tuple[int, ...], list[Sequence[_Value]]] = {}
    total = tried = 0
    try:
        with Stage("searching", None, "points") as stage:
            while seconds_left() is not None or tried * len(terms) * len(weights[0]) < _EFFORT:
                total, point = next(integers) if tried % 2 == 0 else (total, next(others)[1])
                stage.advance()
                require("result", (tried := tried + 1) * _POINT_DIGITS, "remembering the points")
                key = tuple(
                    sum(
                        w[at] * prod([point[i].counts[at] ** k for i, k in m])
                        for w, m in zip(weights, powers, strict=True)
                    )
                    for at in range(len(weights[0]))
                )
                for earlier in seen.setdefault(key, []):
                    a, b = (
                        {x: v.built() for x, v in zip(names, p, strict=True)}
                        for p in (point, earlier)
                    )
                    if a == b:
                        break
                    if image(a) == image(b):
                        return a, b
                else:
                    seen[key].append(point)
        cause = f"{spelled('time_limit')} makes the search go on for that long"
    except LimitError as stop:
        cause = str(stop)
    raise LimitError(
        f"it is not known whether this is injective: no criterion proves it, and no two of "
        f"{counted(tried, 'point')} collide, among them all the integers that add up to less than "
        f"{brief(total)}; {cause}"
    )


def _by_length(zero: _Value, atoms: Iterable[_Value]) -> Iterator[list[_Value]]:
    """Yield the values of the sums and products of 0, 1, 2, ... atoms, each counted once."""
    layers, seen = [[zero]], {zero.counts}
    yield layers[0]
    while True:
        layers.append(new := [])
        for value in atoms if len(layers) == 2 else _joined(layers[1:-1]):
            if value.counts not in seen:
                seen.add(value.counts)
                new.append(value)
        yield new


def _joined(layers: Sequence[list[_Value]]) -> Iterator[_Value]:
    def joined(operation: Callable[[Any, Any], Any], a: _Value, b: _Value) -> _Value:
        built = cache(lambda: operation(a.built(), b.built()))
        return _Value(tuple(map(operation, a.counts, b.counts)), built)

    for left, right in zip(layers, reversed(layers), strict=True):
        for a, b, operation in product(left, right, (add, mul)):
            checkpoint()
            yield joined(operation, a, b)


def _tuples(n: int, layers: Iterator[list[_Value]]) -> Iterator[tuple[int, Sequence[_Value]]]:
    """Yield each n values after the sum of their layers' numbers, by which they rise."""
    known = []
    for total, layer in enumerate(layers):
        known.append(layer)
        for bars in combinations(range(total + n - 1), n - 1):
            chosen = [known[b - a - 1] for a, b in pairwise([-1, *bars, total + n - 1])]
            yield from ((total, point) for point in product(*chosen))
