"""BooleanNet's initial values are the model's own start."""

import random
from collections import Counter
from fractions import Fraction
from itertools import product
from math import prod

import naive_networks as naive
import pytest
from samples import refusal, written

from dynalg import load_network
from dynalg._networks.network import model_in

RULES = "A* = A\nB* = B\nC* = C\n"


def start(folder, text):
    return dict(model_in(load_network(written(folder, "m.booleannet", text))).start)


ON, OFF = (((1,), 1),), (((0,), 1),)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("", {}),
        ("A = B = True\nC = Random", {("A",): ON, ("B",): ON}),
        ("A = True\nB = not A\nA = False", {("A",): OFF, ("B",): OFF}),
        ("A = (1, 1, 0.5)\nB = (1.0, 0.5, 0.5)", {("A",): ON, ("B",): OFF}),
        ("A = B = Random", {("A", "B"): (((0, 0), 1), ((1, 1), 1))}),
        ("A = Random\nC = not A", {("A", "C"): (((0, 1), 1), ((1, 0), 1))}),
        ("A = Random or Random", {("A",): (((0,), 1), ((1,), 3))}),
    ],
)
def test_initial_values(tmp_path, text, wanted):
    assert start(tmp_path, f"{text}\n{RULES}") == wanted
    assert start(tmp_path, f"{RULES}{text}") == wanted


def test_an_input_starts_where_the_file_says(tmp_path):
    assert start(tmp_path, "S = True\nB = False\nB* = S") == {("S",): ON, ("B",): OFF}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A = B\nB = True", "line 1: in the initial value of A, B has no initial value above"),
        ("A = (1, 0, 0.5)", "the decay in (1, 0, 0.5) is 0"),
        ("A = (1, 2)", "line 1: in the initial value of A, expected"),
        ("A = " + " or ".join(["Random"] * 17), "tied to 17 random ones"),
    ],
)
def test_refusals(tmp_path, text, words):
    assert words in refusal(tmp_path, "m.booleannet", f"{text}\n{RULES}")


def test_random_initial_values_have_the_odds_of_running_the_lines(tmp_path):
    rng, genes = random.Random(3), [f"g{gene}" for gene in range(4)]
    for _ in range(40):
        lines = [(gene, None) for gene in range(4)]
        for _ in range(3):
            rule = naive.random_rule(rng, 4, ["not", "and", "or"], 2)
            lines.append((rng.randrange(4), rule))
        text = "".join(
            f"g{gene} = {'Random' if rule is None else naive.spelled(rule, 'booleannet')}\n"
            for gene, rule in lines
        )
        wanted = Counter()
        for state in range(16):
            for gene, rule in lines[4:]:
                state = state & ~(1 << gene) | naive.value(rule, state) << gene
            wanted[tuple(state >> gene & 1 for gene in range(4))] += Fraction(1, 16)
        groups = start(tmp_path, text + "".join(f"{gene}* = {gene}\n" for gene in genes))
        for levels in product((0, 1), repeat=4):
            chances = [Fraction(1, 2 ** (4 - sum(map(len, groups))))]
            for group, weights in groups.items():
                setting = tuple(levels[genes.index(gene)] for gene in group)
                chances.append(Fraction(dict(weights).get(setting, 0), sum(dict(weights).values())))
            assert prod(chances) == wanted[levels], text
