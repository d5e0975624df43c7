import random
from itertools import product

import oracle
import pytest

from dynalg import InputError, LimitError, parse, polynomial_map, rational_map
from dynalg._families import fields

# An irreducible polynomial for each field, without its leading 1, from the constant term up.
FIELDS = {2: (2, [0]), 7: (7, [0]), 4: (2, [1, 1]), 8: (2, [1, 1, 0]), 16: (2, [1, 1, 0, 0])}
FIELDS |= {9: (3, [1, 0]), 27: (3, [1, 2, 0]), 25: (5, [2, 0])}


def naive_map(top, bottom, q):
    """Return the table with infinity last, or `None` if both vanish at some point."""
    p, modulus = FIELDS[q]
    elements = list(product(range(p), repeat=len(modulus)))

    def times(a, b):
        total = elements[0]
        for c in reversed(b):
            shifted = [0, *total[:-1]]
            terms = zip(shifted, modulus, a, strict=True)
            total = tuple((s - total[-1] * m + c * x) % p for s, m, x in terms)
        return total

    def at(coefficients, x):
        total = elements[0]
        for c in reversed(coefficients):
            first, *rest = times(total, x)
            total = ((first + c) % p, *rest)
        return total

    pairs = [(at(top, x), at(bottom, x)) for x in elements]
    pairs.append((at(top[-1:], elements[0]), at(bottom[-1:], elements[0])))
    if any(not any(a + b) for a, b in pairs):
        return None
    return [
        next(i for i, y in enumerate(elements) if times(y, b) == a) if any(b) else q
        for a, b in pairs
    ]


@pytest.mark.parametrize("block", [fields._BLOCK, 3])
def test_quotients_equal_naive_arithmetic(block, monkeypatch):
    monkeypatch.setattr(fields, "_BLOCK", block)
    rng, compared = random.Random(block), 0
    for q in list(FIELDS) * 12:
        n = rng.randint(1, 5)
        top, bottom = ([rng.randint(-9, 9) for _ in range(n)] for _ in range(2))
        if any(c % FIELDS[q][0] for c in bottom) and (table := naive_map(top, bottom, q)):
            found = rational_map(top, bottom, field=q, projective=True)
            assert oracle.canonical(found.successors().tolist()) == oracle.canonical(table)
            compared += 1
    assert compared > 50


def test_a_prime_field_is_a_modulus():
    assert rational_map([1, 0, 1], field=10007) == polynomial_map([1, 0, 1], 10007)


@pytest.mark.parametrize(
    "text", ["x + 1/x", "(x^2 + 1)/x", "x + x^-1", "x^(-1) + x", "(x^3 + x)/x^2"]
)
def test_ways_to_write_a_quotient(run, text):
    wanted = rational_map([1, 0, 1], [0, 1], field=16, projective=True)
    assert parse(run("make map --field 2^4 --projective", text).out) == wanted


@pytest.mark.parametrize(
    ("arguments", "field", "error", "words"),
    [
        (([1], [0, 1]), 8, InputError, "a pole in the field of 8"),
        (([1], [2]), 8, InputError, "denominator is 0"),
        (([0, 1],), 12, InputError, "no field has 12"),
        (([0, 1, 1],), 2**60, LimitError, "the field can be at most"),
        (([0.5],), 5, TypeError, "list of integers"),
    ],
)
def test_what_is_refused(arguments, field, error, words):
    with pytest.raises(error, match=words):
        rational_map(*arguments, field=field)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("map '1/(1/0)' --field 5 --projective", "denominator is 0"),
        ("map x --mod 5 --projective", "needs a map with --field"),
        ("map x --mod 5 --field 5", "expected"),
        ("automaton 110 4 --field 4", "is for a map"),
    ],
)
def test_what_the_command_refuses(run, line, words):
    status, _, err = run(f"make {line}")
    assert status == 2 and words in err


def test_exponents_are_worked_out_and_may_be_huge(run):
    cube = rational_map([0, 0, 0, 1], field=8)
    for text in ("x^(2^2 - 1)", "x^(2^60 + 2)", f"x^{7 * 10**30 + 3}"):
        assert parse(run("make map --field 8", text).out) == cube
    assert run("make map x^7 --field 8").out == run("make map x^14 --field 8").out == "1 + C1<6>\n"


@pytest.mark.parametrize("text", ["(x^2+1)/2x", "1/x^2(x+1)", "1/-2x", "x+(1/(x+1)x)"])
def test_a_juxtaposed_divisor_is_refused(text):
    with pytest.raises(InputError, match="write the brackets"):
        rational_map(text, field=11, projective=True)


def test_juxtaposition_elsewhere_in_a_quotient():
    pairs = {"2x/(3x+1) + 2x": "2*x/(3*x+1) + 2*x", "(1/2)x": "6*x", "1/2*3x": "7*x"}
    for text, plain in pairs.items():
        maps = [rational_map(formula, field=11, projective=True) for formula in (text, plain)]
        assert maps[0] == maps[1]


def test_no_field_without_factoring():
    with pytest.raises(InputError, match="not a power of a prime"):
        rational_map("x^2", field=(2**521 - 1) * (2**607 - 1), time_limit=30)
