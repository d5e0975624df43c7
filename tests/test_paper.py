import random
from functools import cmp_to_key
from itertools import combinations, pairwise, product
from math import gcd, lcm

import equations
import oracle
import pytest

from dynalg import C, Forest, InputError, Polynomial, System, X, alcm, paper, parse, solve

S = System.from_successors
SMALL = [S(f) for n in range(5) for f in oracle.systems(n)]
CONNECTED = [S(f) for n in range(1, 7) for f in oracle.systems(n) if len(oracle.cycles(f)) == 1]


def forest(trees):
    return Forest.from_parents(oracle.parents(trees))


def test_alcm():
    assert (alcm(3584, 43008), alcm(2, 4), alcm(2, 6)) == (6144, 4, 3)
    for b in range(1, 200):
        for a in [a for a in range(1, b + 1) if b % a == 0]:
            assert alcm(a, b) == min(c for c in range(1, b + 1) if lcm(a, c) == b)
    with pytest.raises(InputError, match="4 does not divide 6"):
        alcm(4, 6)


def test_a_power_from_the_known_answers():
    assert parse("(C2 + C3)^5") == parse("16C2 + 81C3 + 475C6")


def test_lengths_dividing_is_an_endomorphism():
    for a, b, p in product(SMALL, SMALL, [1, 2, 6]):
        left, right = paper.lengths_dividing(a, p), paper.lengths_dividing(b, p)
        assert left.cycles() == {n: k for n, k in a.cycles().items() if p % n == 0}
        assert paper.lengths_dividing(a * b, p) == left * right
        assert paper.lengths_dividing(a + b, p) == left + right


def test_the_order_on_trees_is_compatible_with_the_product():
    trees = [forest((children,)) for n in range(5) for children in oracle.forests(n)]
    for s, t, u in product(trees, repeat=3):
        cuts = s.cut(u.depth), t.cut(u.depth)
        assert paper.compare_trees(s * u, t * u) == paper.compare_trees(*cuts)
        assert (paper.compare_trees(s, t) == 0) == (s == t)


def test_components_go_by_length_then_by_least_unroll_tree():
    def key(system):
        trees = system.unroll(20).trees()
        return min(system.cycles()), min(map(cmp_to_key(paper.compare_trees), trees))

    order = sorted(CONNECTED, key=cmp_to_key(paper.compare_components))
    assert order == sorted(CONNECTED, key=key)
    assert all(paper.compare_components(a, b) == -1 for a, b in pairwise([0, *order]))
    with pytest.raises(InputError, match="connected"):
        paper.compare_components(2, 1)


def test_the_order_that_a_polynomial_induces():
    assert paper.compare_components(C(3), C(4)) == -1
    assert paper.compare_under(C(2) * X, C(4), C(3)) == -1
    assert paper.compare_under(C(2) * X + 1, C(2), 1) == 1
    assert paper.compare_under(C(2) * X, 0, 1) == -1
    for a, b in combinations(CONNECTED[:30], 2):
        assert paper.compare_under(X, a, b) == paper.compare_components(a, b)


def test_prefixes():
    x = parse("2[0,0] + 1 + 10^30 C2 + C3")
    assert [paper.prefix(x, i) for i in range(3)] == [0, 1, parse("1 + [0,0]")]
    assert paper.prefix(x, 10) == parse("1 + 2[0,0] + 7C2") and paper.prefix(x, 10**40) == x
    assert paper.super_prefix(x, 3) == x - C(3) and paper.super_prefix(x, 0) == 0


def test_the_table_of_alpha_beta_and_delta():
    n = (2, 3, 6)
    subsets = [i for k in range(4) for i in combinations(n, k)]
    assert paper.alpha(n) == 216
    assert [paper.delta(i) for i in subsets] == [1, 1, 1, 1, 1, 2, 3, 6]
    assert [paper.beta(n, i) for i in subsets] == [252, 198, 204, 210, 222, 222, 222, 210]


def test_the_corrected_colliding_pair():
    x, y = paper.colliding_pair({2, 3, 6})
    assert x == parse("216 + 216C2 + 216C3 + 1080C6") and y == parse("252 + 198C2 + 204C3 + 1086C6")
    a = C(2) + C(3) + C(6)
    assert a * x == a * y
    assert a * parse("216 + 216C2 + 216C3 + 216C6") != a * parse("252 + 198C2 + 204C3 + 876C6")


@pytest.mark.parametrize("n", [(2,), (4, 6), (2, 4, 8), (6, 10, 15, 4)])
def test_the_pair_is_the_sum_that_the_paper_defines(n):
    subsets = [i for k in range(len(n) + 1) for i in combinations(n, k)]
    for i in subsets[1:]:
        assert paper.delta(i) == gcd(i[-1], lcm(*i[:-1])) * paper.delta(i[:-1])
    x, y = paper.colliding_pair(n)
    assert x == sum(paper.alpha(n) * C(lcm(*i)) for i in subsets) != y
    assert y == sum(paper.beta(n, i) * C(lcm(*i)) for i in subsets)
    assert all(C(a) * x**k == C(a) * y**k for a in n for k in (1, 2, 3))


def test_injective_exactly_with_a_fixed_point():
    rng = random.Random(0)
    for seeds in equations.SEEDS * 3:
        terms = equations.coefficients(rng, seeds)
        p = Polynomial({i: S(a) for i, a in terms.items()})
        assert p.seeds == seeds and p.is_pseudo_injective == (len(seeds) == 1)
        if seeds == (1,):
            assert p.is_injective and p.collision() is None
            images = {oracle.canonical(oracle.evaluate(terms, x)) for x in oracle.systems(4)}
            assert len(images) == 19
        else:
            x, y = p.collision()
            assert not p.is_injective and x != y and p(x) == p(y)


def test_forests_agree_with_the_oracle():
    small = [f for n in range(1, 5) for f in oracle.forests(n)]
    for f, g in product(small, repeat=2):
        both = oracle.forest_product(f, g)
        assert forest(f) * forest(g) == forest(both)
        assert forest(both).cut(1) == forest(oracle.forest_cut(both, 1))
        tall = tuple(t for t in both if oracle.forest_depth((t,)) >= 2)
        assert forest(f).at_least(2) * forest(g).at_least(2) == forest(tall)


def test_unrolls_agree_with_the_oracle():
    for f, depth in product(oracle.systems(5), [0, 1, 4]):
        assert S(f).unroll(depth) == forest(oracle.unroll(f, depth))


def test_rebuilding_from_the_papers_depth():
    for x in map(S, oracle.systems(6)):
        depth = paper.cut_depth(x)
        rebuilt = paper.rebuild(x.unroll(depth))
        assert rebuilt.size == x.size and C(60) * rebuilt == C(60) * x
    assert paper.cut_depth(S([1, 0, 0])) == 9 and paper.rebuild(Forest()) == 0


@pytest.mark.parametrize("parents", [[None], [None, 0, 0], [None, None, 1, 2], [None, 0, 1, 1]])
def test_what_is_no_unroll_is_refused(parents):
    with pytest.raises(InputError, match="no cut of an unroll"):
        paper.rebuild(Forest.from_parents(parents))


def test_the_papers_own_route():
    a, x = S([0, 0, 3, 2, 2]), S([1, 0, 0])
    depth = paper.cut_depth(a * x)
    assert paper.rebuild(solve(a.unroll(depth) * X, (a * x).unroll(depth)).one()) == x
