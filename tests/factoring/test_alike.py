"""Factors that look alike: roots, and the census as an integer polynomial."""

import random
import subprocess
import sys
from collections import Counter
from functools import reduce
from itertools import islice, product
from math import prod

import oracle
import products
import pytest
import routes
from spies import answered, spy

from dynalg import (
    C,
    System,
    cellular_automaton,
    divisors,
    factor,
    factor_pairs,
    factorisations,
    is_irreducible,
    polynomial_map,
)
from dynalg._factoring import guide, monomials, polynomials, roots, search
from dynalg._factoring.tree_census import TreeCensus

S = System.from_successors


def alike(rng, n):
    a, y = oracle.random_map(rng, n), oracle.random_map(rng, rng.randint(2, 4))
    moved = [*a[:-1], rng.randrange(n)]
    others = [a, moved, oracle.add(a, [0]), oracle.add(a, [1, 0]), oracle.multiply(a, y)]
    return a, rng.choice(others)


@pytest.mark.parametrize("at_once", [True, False])
def test_guided_pairs_equal_the_table_of_all_products(at_once, monkeypatch):
    routes.force_guide(monkeypatch.setattr, at_once)
    assert [products.check_every_system(n) for n in (4, 6)] == [5, 19]


@pytest.mark.parametrize("route", ["at once", "at a branch", "on arrays", "past the bounds"])
def test_guided_pairs_equal_those_of_the_search_alone(route, monkeypatch, effort):
    rng = random.Random(route)
    planted = [alike(rng, rng.randint(4, 14)) for _ in range(effort(15, 30))]
    wholes = [oracle.multiply(f, g) for f, g in planted]
    with monkeypatch.context() as patch:
        patch.setattr(guide.Guide, "groupings", lambda *_: None)
        wanted = [Counter(factor_pairs(S(b))) for b in wholes]
    routes.force_guide(monkeypatch.setattr, route != "at a branch")
    if route == "on arrays":
        routes.force(monkeypatch.setattr)
    if route == "past the bounds":
        monkeypatch.setattr(polynomials, "_MOST_EXPONENTS", 12)
    asked = spy(monkeypatch, guide.Guide, "groupings")
    factored = spy(monkeypatch, polynomials, "_by_flint")
    known = spy(monkeypatch, search, "_factor_censuses")
    for (f, g), b, pairs in zip(planted, wholes, wanted, strict=True):
        assert Counter(factor_pairs(S(b))) == pairs, (f, g)
        assert {S(f), S(g)} in map(set, pairs), (f, g)
        for a, y in islice(pairs, 3):
            back = oracle.multiply(a.successors(), y.successors())
            assert oracle.canonical(back) == oracle.canonical(b)
    assert answered(asked) and answered(factored) and known
    assert (answered(factored) < len(factored)) == (route == "past the bounds")
    if route != "at a branch":
        assert answered([call for call in asked if call.arguments[2]]), "a Top is guided too"


def test_a_factor_of_the_census_may_have_a_negative_coefficient(monkeypatch):
    """(1 + x³)(1 + x² + x⁴) = (1 + x + x²)(1 + x³)(1 − x + x²), in the powers of one system."""
    routes.force_guide(monkeypatch.setattr)
    x = S([0, 0])
    b = sum(x**k for k in range(6))
    assert set(factor_pairs(b)) == {(1 + x, 1 + x**2 + x**4), (1 + x + x**2, 1 + x**3)}


def test_colours_multiply_as_their_monomials_do():
    def polynomial(f, k):
        census = TreeCensus(S(f)._parts)
        names, rest = guide._Known(census, 1).names(k, namer), census.level(k).rest()
        assert len({name.monomial for name in names}) == len(names)
        return {names[colour].monomial: n * rest.content for colour, n in rest.left.items()}

    rng, namer = random.Random(0), monomials.Namer()
    for _, k in product(range(10), [1, 2, 3, 7]):
        f, g = alike(rng, 12)
        both = polynomials.multiply(polynomial(f, k), polynomial(g, k).items())
        assert polynomial(oracle.multiply(f, g), k) == both


def test_a_square_that_the_search_alone_does_not_finish(monkeypatch):
    asked = spy(monkeypatch, guide.Guide, "groupings")
    f = oracle.random_map(random.Random(0), 300)
    assert list(factor_pairs(S(oracle.multiply(f, f)), time_limit=120)) == [(S(f), S(f))]
    assert answered(asked)


@pytest.mark.parametrize(("states", "power"), [(40, 2), (11, 3), (5, 6)])
def test_a_power_is_factored_by_its_root(states, power, monkeypatch):
    found = spy(monkeypatch, roots, "_root")
    f = oracle.random_map(random.Random(power), states)
    b = S(reduce(oracle.multiply, [f] * power))
    assert not is_irreducible(b) and answered(found)
    assert Counter(factor(b)) == Counter(factor(S(f)) * power)


def test_a_system_with_the_counts_of_a_square_may_have_no_root():
    b = S([0] * 1368 + [1])
    assert roots.as_power(b) == (b, 1) and is_irreducible(b)


def test_a_divisor_does_not_wait_behind_its_quotients():
    b = polynomial_map([-2, 0, 1], 11) * S([1, 0, 0]) * cellular_automaton(184, 6)
    ways = list(islice(factorisations(b, time_limit=60), 100))
    assert len(set(map(tuple, ways))) == 100 and {prod(way) for way in ways} == {b}
    sizes = [a.size for a in islice(divisors(b, time_limit=60), 100)]
    assert sizes == sorted(sizes) and len(sizes) == 100


@pytest.mark.parametrize("b", [12 * C(6), 4 * C(2) * S([1, 0, 0]), (C(2) + C(4)) ** 2])
def test_divisors_are_the_members_of_the_pairs(b):
    found = list(divisors(b))
    assert Counter(found) == Counter({System(1), b}.union(*factor_pairs(b)))
    assert [a.size for a in found] == sorted(a.size for a in found)


def test_small_systems_do_not_import_flint():
    code = (
        "import sys, dynalg\n"
        "for a in dynalg.generate(5): list(dynalg.factor_pairs(a * a))\n"
        "assert 'flint' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_factorisations_take_one_search_of_the_whole(monkeypatch):
    rng = random.Random(5)
    f, g = (oracle.random_map(rng, n) for n in (31, 37))
    censuses = spy(monkeypatch, search, "_census_of")
    assert list(factorisations(S(oracle.multiply(f, g)))) == [[S(f), S(g)]]
    assert [call.arguments[0].size for call in censuses].count(31 * 37) == 1
