import pickle
import random
from collections import Counter
from itertools import islice
from math import inf

import general_equations as general
import oracle
import pytest

from dynalg import C, InputError, System, X, parse, solve


def solved(text, **options):
    return solve(parse(text), time_limit=60, **options)


def test_restricted_unknowns_equal_brute_force(effort):
    rng = random.Random(2)
    tally = Counter(min(general.check_restricted(rng), 2) for _ in range(effort(40, 200)))
    assert min(tally[0], tally[1], tally[2]) > effort(2, 15)


@pytest.mark.parametrize(
    ("text", "options", "count"),
    [
        ("C2*X = 2X", {"connected": True}, inf),
        ("X = Y + 1", {"connected": True}, 0),
        ("X = Y + 1", {"connected": ["X"]}, 1),
        ("X^2 = 5X", {"nonzero": True}, 2),
        ("X^2 = 5X", {"connected": True}, 1),
        ("XY = 0", {"nonzero": True}, 0),
        ("XY = 0", {"nonzero": ["X"]}, inf),
        ("X = X", {"permutations": True, "max_size": 5}, 1 + 1 + 2 + 3 + 5 + 7),
        ("X = X", {"connected": True, "max_size": 5}, 1 + 2 + 4 + 9 + 20),  # OEIS A002861.
        ("C2*X = C2*C1<1>", {"permutations": True}, 0),
        ("C6*X = 10^30 C6", {"connected": True}, 0),
        ("C6*X = 6C6", {"connected": True}, 1),
        ("X + Y = 10^30", {"nonzero": True}, 10**30 - 1),
        ("X + Y = 10^30 + C1<1>", {"permutations": ["X"]}, 10**30 + 1),
        ("X + Y = 10^30", {"connected": ["Y"]}, 1),
    ],
)
def test_restricted_counts(text, options, count):
    found = solved(text, **options)
    assert found.count() == count and bool(found) == (count > 0)


def test_an_endless_connected_set_comes_by_size():
    even = [
        System.from_successors(f)
        for n in range(7)
        for f in oracle.systems(n)
        if [len(c) % 2 for c in oracle.cycles(f)] == [0]
    ]
    assert set(islice(solved("C2*X = 2X", connected=True), len(even))) == set(even)


def test_membership_and_pickles_keep_the_restrictions():
    found = pickle.loads(pickle.dumps(solve(C(2) * X, 2 * C(2), connected=[X])))
    assert list(found) == [C(2)] and C(2) in found and 2 not in found
    assert repr(found).endswith(", with X connected>")


@pytest.mark.parametrize(
    ("names", "error", "words"),
    [(["W"], InputError, "names W, but the unknowns are X, Y"), (3, TypeError, "list of names")],
)
def test_a_restriction_names_unknowns(names, error, words):
    with pytest.raises(error, match=words):
        solved("XY = C6", connected=names)


@pytest.mark.parametrize(
    ("line", "status", "out"),
    [
        ("'A*X = 2A' --connected A=C2", 0, "C2\n"),
        ("'XY = C2 + C6' --connected=X --count", 0, "2\n"),
        ("--nonzero 'X^2 = 5X' --count", 0, "2\n"),
        ("'X + Y = 2 + C1<1>' --permutations=X --nonzero=X,Y --count", 0, "2\n"),
        ("'X = C1<1>' --permutations", 1, "no permutation"),
        ("'X = 2' --connected=", 2, "needs the names"),
    ],
)
def test_the_flags(run, line, status, out):
    found = run(f"solve {line}")
    assert found.status == status and out in (found.out + found.err if status else [found.out])
