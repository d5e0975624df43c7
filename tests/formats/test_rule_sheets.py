"""Random networks, written as people write sheets of rules, load as themselves."""

import csv
import io
import random

import naive_networks as naive
import pytest
from samples import written

from dynalg import InputError, load_network

GENES = ["p53", "Mdm2", "NF-kB", "Erk1/2", "A", "b", "x_1", "Notch", "TGFβ", "4EBP1", "Ca2+"]
HEADS = ["Gene", "Node", "targets", "Target", "VARIABLE", "Gene name", "Component", "Species"]
RULES = ["Rule", "factors", "Logic function", "Boolean function", "update_rule", "Formula"]
NOTES = ["", "assumed", "seen twice, in vitro", "A and not b", "PMID 123; #4", '5" gel', "1"]
OPERATORS = [("!", " & ", " | "), ("not ", " and ", " or "), ("NOT ", " AND ", " OR ")]
OPERATORS += [("~", "&&", "||")]
FILES = ["s.csv", "s.tsv", "s.txt", "s.bnet", "s.net", "s"]


def spelled(rule, names, operators, brackets):
    if isinstance(rule, bool):
        return str(int(rule))
    if isinstance(rule, int):
        return names[rule]
    terms = [spelled(term, names, operators, brackets) for term in rule[1:]]
    if rule[0] == "not":
        return operators[0] + terms[0]
    return brackets[0] + operators[1 if rule[0] == "and" else 2].join(terms) + brackets[1]


def sheet(rng, names, rules):
    """Return the text, and whether it has a usual header."""
    style = rng.choice(OPERATORS), rng.choice(["()", "()", "{}", ("( ", " )")])
    rows = [[name, spelled(rule, names, *style)] for name, rule in zip(names, rules, strict=True)]
    kind = rng.choices(["usual", "none", "foreign"], [16, 3, 1])[0]
    if kind == "foreign":
        rows.insert(0, ["Knoten", "Regel"])
    if kind == "usual":
        rows.insert(0, [rng.choice(HEADS), rng.choice(RULES)])
        if rng.random() < 0.5:
            column = rng.choice([2, 2, 1, 0])
            rows[0].insert(column, rng.choice(["Notes", "Evidence", "Reference"]))
            for row in rows[1:]:
                row.insert(column, rng.choice(NOTES))
        if rng.random() < 0.2:
            rows[:0] = [["Table S1"], []]
    stream = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(stream, delimiter=rng.choice(",;\t"), quoting=quoting).writerows(rows)
    return stream.getvalue(), kind == "usual"


@pytest.mark.filterwarnings("error")
def test_random_sheets(tmp_path):
    rng, loaded = random.Random(25), 0
    for _ in range(400):
        names = rng.sample(GENES, rng.randint(2, 4))
        rules = naive.random_network(rng, len(names), "booleannet", depth=2)
        text, has_header = sheet(rng, names, rules)
        try:
            network = load_network(written(tmp_path, rng.choice(FILES), text))
        except InputError as error:
            # With no operator and no header, the rows are as well a table of states.
            causes = ("--header", "without genes", "has no successor")
            assert not has_header and any(cause in str(error) for cause in causes), text
            continue
        states = range(2 ** len(names))
        assert network.genes == tuple(names), text
        assert [network.step(s) for s in states] == [naive.successor(rules, s) for s in states]
        loaded += 1
    assert loaded > 360
