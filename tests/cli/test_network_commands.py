import csv
import json
from pathlib import Path

import pytest
from conftest import ROOT, YEAST
from network_routes import cut_short, refuse

from dynalg import LimitError, Network, load, load_network, load_table, save
from dynalg._factoring import search
from dynalg._networks.engines import choice
from dynalg._reports import attractors as reports

TISSUE = ROOT / "examples" / "tissue.bnet"


def report(run, line, *more, status=0):
    outcome = run(f"{line} --json", *more)
    assert outcome.status == status, outcome.err
    return json.loads(outcome.out)


def network(name, **rules):
    save(Network(rules), f"{name}.bnet")


def test_info_lists_levels_and_writes_them(run, effort):
    pinned = ["Growth", "Damage", "Ligand", *effort(["p53", "Casp8"], [])]
    found = report(run, f"info -o a.csv --fix {'=0,'.join(pinned)}=0", TISSUE)
    net, states = load_network(TISSUE, fix=dict.fromkeys(pinned, 0)), 2 ** (35 - len(pinned))
    entries = found["attractors"]
    assert (found["states"], found["depth"]) == (states, net.to_system().depth)
    assert sum(entry["basin"] for entry in entries) == states
    for entry in entries:
        on = [[g for g, x in zip(found["genes"], row, strict=True) if x] for row in entry["levels"]]
        assert [name[1:-1].split() for name in entry["cycle"]] == on
    header, *rows = csv.reader(Path("a.csv").read_text().splitlines())
    assert header == ["attractor", "length", "basin", *net.genes]
    assert sorted([int(x) for x in row[1:]] for row in rows) == sorted(
        [e["length"], e["basin"], *row] for e in entries for row in e["levels"]
    )
    assert run("info -o a.npy", YEAST).status == 2


@pytest.mark.parametrize("path", [YEAST, TISSUE], ids=lambda path: path.stem)
def test_no_basins(run, path):
    assert {e["basin"] for e in report(run, "info --no-basins", path)["attractors"]} == {None}
    status, out, err = run("info --no-basins", path)
    assert (status, err) == (0, "") and "length 1: {" in out and "basin" not in out


def test_basins_get_a_bounded_effort_unless_insisted_on(run, monkeypatch):
    status, out, _ = run("info", TISSUE)
    assert status == 0 and out.count("  length ") == out.count(", basin ") == 50
    monkeypatch.setattr("dynalg._cli.commands.info.SHORT_EFFORT", 4)
    status, out, err = run("info --json", TISSUE)
    assert status == 0 and "--basins insists" in err
    assert [e["basin"] for e in json.loads(out)["attractors"]] == [None] * 51
    assert all(e["basin"] for e in report(run, "info --basins", TISSUE)["attractors"])


def test_a_limit_keeps_the_attractors(run, monkeypatch):
    def full(*_):
        raise LimitError("no room")

    monkeypatch.setattr(choice, "basins_by_images", full)
    monkeypatch.setattr(choice, "basins_by_preimages", full)
    found = report(run, "info --basins", TISSUE, status=3)
    assert found["reason"] == "no room" and len(found["attractors"]) == 51
    status, out, _ = run("info --basins", TISSUE)
    assert status == 3 and out.count("  length ") == 50 and "basin" not in out


def test_attractors_too_many_to_list_are_grouped(run):
    network("n", **{f"g{i}": f"g{i} & i{i}" for i in range(20)})
    entries = report(run, "info n.bnet")["attractors"]
    assert entries[0] == {"length": 1, "basin": 2**20, "count": 1}
    assert sum(entry["count"] for entry in entries) == 3**20
    assert run("info n.bnet -o a.csv").status == run("compare n.bnet --mutant i0=1").status == 3


@pytest.mark.parametrize(
    "line",
    [
        "factor {} --map m.csv",
        "iso {0} {0} --map m.csv",
        'solve "A X = A" A={} --map m.csv',
        "eval {} -o m.csv",
    ],
)
def test_what_needs_every_state_is_refused_at_once(run, monkeypatch, line):
    monkeypatch.setattr(choice, "system_by_layers", None)
    status, _, err = run(line.format(TISSUE))
    assert status == 3 and "every state" in err and not Path("m.csv").exists()
    status, _, err = run(line.format(TISSUE) + " --fix Casp4=0")
    assert status == 2 and "the nearest name is Casp3" in err


def test_a_large_network_is_a_system(run):
    tail = f"A={TISSUE} --fix Growth=0,Damage=0,Ligand=0,p53=0,Casp8=0"
    assert run(f'solve "A X = A (1 + C2)" {tail}')[:2] == (0, "1 + C2\n")
    assert run(f"eval A {tail} -o a.json").status == run(f'eval "1 A" {tail} -o b.json').status == 0
    assert run("iso a.json b.json")[:2] == (0, "isomorphic\n")
    assert run("draw a.json -o a.tikz").status == 0


def test_converting_to_json_keeps_the_rules(run):
    assert run("eval -o n.json -o t.jsonl", YEAST) == (0, "", "")
    assert len(json.loads(Path("t.jsonl").read_text())) == 2048
    assert "gates" in json.loads(Path("n.json").read_text())
    assert load_network("n.json").rules == load_network(YEAST).rules


def test_schedules(run):
    network("n", a="c", b="a", c="!b")
    for schedule, out in [("a, b, c", "C2 + C6"), ("sequential", "C2<3>")]:
        assert run("eval n.bnet --schedule", schedule)[:2] == (0, f"{out}\n")
    assert run("eval n.bnet --schedule d").status == run("eval C2 --schedule a").status == 2


def test_modules(run):
    network("n", out="a & x", a="!b & i", b="a", x="x")
    found = report(run, 'modules n.bnet -o "m{}.bnet"')["modules"]
    assert [(m["genes"], m["regulators"]) for m in found] == [
        (["x"], []),
        (["i"], []),
        (["a", "b"], ["i"]),
        (["out"], ["a", "x"]),
    ]
    assert sorted((e["length"], e["basin"]) for e in found[2]["attractors"]) == [(1, 4), (4, 4)]
    assert [module["states"] for module in found] == [2, 2, 8, 32]
    assert load_table("m3.bnet").genes == ("a", "b", "i") and load("m4.bnet") == load("n.bnet")
    assert "module 3: a b\n  regulators: i\n" in run("modules n.bnet").out
    assert run("modules C2").status == 2


def test_compare(run):
    network("full", a="!b & i", b="a", out="out | b")
    network("part", a="i & !b", b="a")
    for line in ("full.bnet part.bnet", "part.bnet full.bnet"):
        found = report(run, f"compare {line}")
        assert found["projection"] is True and found["lost"] == found["new"] == []
    assert [len(entry["matches"]) for entry in found["kept"]] == [2, 1]
    found = report(run, "compare full.bnet --mutant b=0")
    assert found["projection"] is False
    assert [[e["cycle"][0] for e in found[key]] for key in ("kept", "lost", "new")] == [
        ["{out}", "{}"],
        ["{out i}"],
        ["{a i}", "{a out i}"],
    ]
    assert [(e["basin"], e["matches"][0]["basin"]) for e in found["kept"]] == [(7, 2), (1, 2)]
    assert report(run, "compare full.bnet --mutant out=1")["projection"] is True
    for line in ("full.bnet", "full.bnet --mutant z=0", f"full.bnet {YEAST}"):
        assert run(f"compare {line}").status == 2
    status, _, err = run('solve "A X = B" A=part.bnet B=full.bnet')
    assert status == 1 and "A is exactly a projection of B" in err and "dynalg compare" in err
    network("other", a="!b | i", b="a")
    status, _, err = run('solve "A X = B" A=other.bnet B=full.bnet')
    assert status == 1 and "compare" not in err


def test_a_forgotten_bit_is_named_and_the_rest_keeps_its_genes(run):
    network("n", a="!b", b="a", echo="a")
    status, _, err = run("factor n.bnet")
    assert status == 0 and "one bit that is forgotten after a step" in err
    assert "length 4, basin 4: {} -> {a} -> {a b echo} -> {b echo}" in err


def test_the_wiring_does_not_wait_for_the_attractors(run, monkeypatch):
    def out_of_reach(*_):
        raise LimitError("too hard")

    monkeypatch.setattr(Network, "restrict", out_of_reach)
    Path("n.bnet").write_text("a, !a\nb, a & b\n")
    wiring = "module 1: a\n  regulators: none\nmodule 2: b\n  regulators: a\n"
    assert run("modules n.bnet --wiring") == (0, wiring, "")
    status, out, _ = run("modules n.bnet --json")
    found = [(entry["genes"], entry["attractors"]) for entry in json.loads(out)["modules"]]
    assert (status, found) == (3, [(["a"], None), (["b"], None)])
    assert "no module" in run("modules n.bnet --fix a=0 --fix b=1").err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("eval C3*A A=n.bnet -o p.aeon", "only if it has 2, 4, 8, ... states"),
        ("modules n.bnet -o m.bnet", "as in m{}.bnet"),
        ("info n.bnet --fix a=1,a=0", "a is pinned at two levels"),
        ("info n.bnet --schedule 'a b'", "list genes as A,B"),
        ("compare n.bnet ./n.bnet --mutant c=0", "./n.bnet: c is not a gene"),
    ],
)
def test_slips_get_a_hint(run, line, message):
    Path("n.bnet").write_text("a, !a\nb, a & b\n")
    status, _, err = run(line)
    assert status == 2 and message in err


def test_a_rule_that_looks_like_the_header_is_saved_as_a_rule(tmp_path):
    network = Network({"targets": "factors", "factors": "!targets"})
    save(network, tmp_path / "n.bnet")
    assert load_network(tmp_path / "n.bnet") == network


@pytest.mark.parametrize(("error", "status"), [(None, 3), (KeyboardInterrupt(), 130)])
def test_info_prints_the_attractors_of_a_search_cut_short(run, monkeypatch, error, status):
    network("ring", a="b", b="c", c="d", d="a")
    whole = report(run, "info --no-basins ring.bnet")
    cut_short(monkeypatch, 2, error)
    outcome = run("info ring.bnet")
    assert outcome.status == status and outcome.out.count("  length ") == 2
    assert "attractors: 2 so far (incomplete: there may be more)" in outcome.out
    outcome = run("info --json -o a.csv ring.bnet")
    found = json.loads(outcome.out)
    assert found["incomplete"] and ("interrupted" if error else "stopped here") in found["reason"]
    assert sum(entry in whole["attractors"] for entry in found["attractors"]) == 2
    rows = Path("a.csv").read_text().splitlines()
    assert not whole.get("incomplete") and rows[0] == "attractor,length,basin,a,b,c,d,partial"
    assert len(rows) - 1 == sum(entry["length"] for entry in found["attractors"])


def test_a_list_that_is_cut_short_leaves_the_numbers_by_length(run, monkeypatch):
    network("ring", a="b", b="c", c="d", d="a")
    monkeypatch.setattr(reports, "entry_of", refuse)
    found = report(run, "info ring.bnet", status=3)
    assert [(one["length"], one["count"]) for one in found["attractors"]] == [
        (1, 2),
        (2, 1),
        (4, 3),
    ]
    assert not found.get("incomplete")


def test_a_factor_that_is_cut_short_reports_what_it_had_split_off(run, monkeypatch):
    def stopping(census, *arguments):
        if census.size == 35:
            raise LimitError("out of time")
        return candidates(census, *arguments)

    candidates = search.candidates
    monkeypatch.setattr(search, "candidates", stopping)
    status, out, err = run("factor C420^2")
    assert "covered every factor of fewer than" in err
    assert status == 3 and out.splitlines()[:4] == ["C3", "C3", "C4", "C4"]
    data = json.loads(run("factor C420^2 --json").out)
    assert (data["status"], [part["states"] for part in data["factors"]]) == ("limit", [3, 3, 4, 4])


def test_a_networks_factors_are_not_spelled_as_long_trees(run):
    for options, advice in (("", "--to notation"), ("--all --limit 3", ": --json")):
        status, out, err = run(f"factor {options}", YEAST)
        assert status == 0 and "states>" in out and "<<" not in out and advice in err
    assert "<<" in run("factor --to notation", YEAST).out
    network("n", a="!b", b="a", unread="a")
    for options, said in (("", "forgotten after a step"), ("--all", "a forgotten bit")):
        err = run(f"factor n.bnet {options}").err
        assert said in err and "2 states, and is a split" not in err
