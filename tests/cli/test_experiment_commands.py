"""Named mutants, `perturb`, and attractors that are labelled or sampled, from the command."""

import json
from collections import Counter
from pathlib import Path

import naive_phenotypes as naive
import pytest
from phenotype_cases import Asked, cases

from dynalg import save
from dynalg._cli.commands import info

SHEET = "name,on,drug\ntreated,,1\nboth,1,1\n"


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "n.bnet").write_text("targets, factors\non, on & !drug | signal\n")
    (tmp_path / "m.csv").write_text(SHEET)


@pytest.fixture
def report(run):
    def command(line):
        status, out, _ = run(f"{line} --json")
        assert status == 0
        return json.loads(out)

    return command


def mutants_of(data):
    return {row["name"]: row["pins"] for row in data["rows"]}


def test_mutants_by_flag_and_by_sheet(report):
    data = report("screen n.bnet on --mutants m.csv --mutant 'day 3: rest: signal=0' --mutant on=0")
    assert list(mutants_of(data).items()) == [
        ("wild type", {}),
        ("treated", {"drug": 1}),
        ("both", {"on": 1, "drug": 1}),
        ("day 3: rest", {"signal": 0}),
        ("on=0", {"on": 0}),
    ]
    assert list(mutants_of(report("perturb n.bnet on --among drug=1,on"))) == [
        *("on=0", "on=1", "drug=1")
    ]
    assert list(mutants_of(report("perturb n.bnet on --knockouts --fix signal=0"))) == [
        *("on=0", "drug=0")
    ]


@pytest.mark.parametrize(
    "sheet",
    [
        SHEET.replace("\n", "\r\n").encode("utf-8-sig"),
        SHEET.replace(",", "\t").encode("utf-16"),
        SHEET.replace(",", ";").replace("1", "1,0").encode(),
        SHEET.replace("name", "").replace("1", "1.0").encode(),
        b'Table S2\n\n# as published\n"name","on","drug",\n"treated",, 1,\n\n"both",1,1,\n,,,\n',
        b'"","name","on","drug"\n"1","treated",NA,1\n"2","both",1,1\n',
        (SHEET + "wild type,,\n").encode(),
        b",,,\n,name,on,drug\n,treated,,1\n,both,1,1",
    ],
)
def test_a_sheet_as_it_is_saved(report, sheet):
    Path("saved.csv").write_bytes(sheet)
    expected = report("screen n.bnet on --mutants m.csv")
    assert report("screen n.bnet on --mutants saved.csv") == expected


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("name,on,drugs\nx,1,1\n", "line 1: drugs is not a gene here"),
        ("name,on,on\nx,1,1\n", "on has two columns"),
        ("on,drug\n1,1\n", "first column is of names"),
        ("name,on\nx,KO\n", "line 2: on has KO"),
        ("name,on\nx,1\nx,0\n", "line 3: each mutant needs a name"),
        ("name,on\nx,1,1\n", "line 2: 1 is under no gene"),
        ("name,on\nx,2\n", "in the mutant x"),
        ("name,on\nx,1\nFrom table 2\n", "line 3: From table 2 has no pins"),
        ("name,DRUG\nx,1\n", "DRUG is not a gene here; the nearest name is drug"),
        ("name,on\n", "no mutant"),
        ("", "starts with a header"),
    ],
)
def test_a_bad_sheet(run, sheet, words):
    Path("bad.csv").write_text(sheet)
    status, out, err = run("screen n.bnet on --mutants bad.csv")
    assert (status, out) == (2, "") and words in err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("screen n.bnet on --mutant 'x: on'", "give on one level"),
        ("screen n.bnet on --mutants m.csv --mutant 'both: on=1'", "already a mutant named both"),
        ("perturb n.bnet on --mutant on=1 --knockouts", "take the place of"),
        ("info n.bnet --seed 1", "only with --sample"),
        ("info n.bnet --sample 9 --no-basins", "--sample estimates the basins"),
        ("info n.bnet --sample 9 --fixed-points", "--fixed-points leaves out"),
        ("info C2 --phenotype on", "network"),
    ],
)
def test_options_that_cannot_be_met(run, line, words):
    status, out, err = run(line)
    assert (status, out) == (2, "") and words in err


@pytest.mark.parametrize("command", ["screen", "perturb"])
def test_a_name_stays_text(run, command):
    Path("odd.csv").write_text('name,signal\n"=\x1b[2Jx\ny",1\n')
    out = run(f"{command} n.bnet on --mutants odd.csv -o rows.csv").out
    assert "=\\x1b[2Jx\\ny" in out and "\x1b" not in out
    assert "\"'=" in Path("rows.csv").read_text()


def test_the_text_has_the_outcomes_that_changed(run):
    line = "perturb n.bnet 'lit: on' --fix signal=0 --mutant 'pulse: drug=1' --restore-inputs"
    assert run(line).out == "No outcome changes, under 1 perturbation.\n"
    assert "no effect unless it is held: give --hold 1" in run(line).err
    assert run(f"{line} --hold 1")[1].splitlines() == [
        "source  perturbation  outcome    share  states  total",
        "lit     pulse         never lit   100%       1      1",
    ]


def test_attractors_by_outcome(report, tmp_path):
    for rng, model, network in cases("labels", 2, tmp_path):
        asked = Asked(rng, model)
        save(network, "random.json")
        labels = [f"--phenotype '{k}: {v}'" for k, v in asked.options["phenotypes"].items()]
        start = f"--start '{naive.text(asked.start)}'" * (asked.start is not True)
        data = report(f"info random.json {' '.join(labels)} {start}")
        basins = {
            outcome: n for (_, outcome), n in model.fates(asked.conditions, asked.start).items()
        }
        groups = {tuple(group["outcome"].values()): group for group in data["outcomes"]}
        assert {outcome: group["basin"] for outcome, group in groups.items()} == basins
        counts = Counter(tuple(entry["outcome"].values()) for entry in data["attractors"])
        assert {outcome: group["attractors"] for outcome, group in groups.items()} == counts
        assert counts.total() == len(model.basins(asked.start))
        for entry in data["attractors"]:
            for condition, fate in zip(asked.conditions, entry["outcome"].values(), strict=True):
                seen = {naive.holds(condition, levels) for levels in entry["levels"]}
                assert seen == {"always": {True}, "never": {False}}.get(fate, {True, False})


def test_each_group_shows_its_first_attractors(run):
    Path("wide.bnet").write_text("on, on | a & b & c\n")
    status, out, _ = run("info wide.bnet --phenotype 'lit: on' -o rows.csv")
    lines = out.splitlines()[3:]
    assert status == 0 and len(lines) == 10
    assert [line for line in lines if not line.startswith("    ")] == [
        "attractors: 15",
        "  lit: 8 attractors, basin 9 (56.3%)",
        "  never lit: 7 attractors, basin 7 (43.8%)",
        "  and 9 more attractors; --json lists them all",
    ]
    rows = Path("rows.csv").read_text().splitlines()
    assert rows[:2] == ["attractor,length,basin,lit,on,a,b,c", "0,1,1,never,0,0,0,0"]
    assert len(rows) == 16
    fixed = run("info wide.bnet --fixed-points --phenotype 'lit: on'")[1]
    assert "  lit: 8 attractors\n" in fixed


def test_sampled_basins_are_marked(run, report):
    line = "info n.bnet --sample 500 --start 'signal & !drug' --phenotype on"
    data = report(line)
    assert data["samples"] == 500 and {entry["basin"] for entry in data["attractors"]} == {None}
    assert [entry["samples"] for entry in data["attractors"]] == [500, 0, 0, 0, 0]
    assert [(group["samples"], group["basin"]) for group in data["outcomes"]] == [
        *((500, None), (0, None))
    ]
    out = run(f"{line} -o rows.csv")[1]
    assert "  never on: 2 attractors, estimated basin ~0% (0 to 0.8%)\n" in out
    assert Path("rows.csv").read_text().startswith("attractor,length,samples,total,estimate,low95")


def test_basins_out_of_reach_offer_a_sample(run, monkeypatch):
    monkeypatch.setattr(info, "SHORT_EFFORT", 0)
    Path("wide.bnet").write_text("".join(f"g{n}, g{n + 1} & g{n // 2}\n" for n in range(30)))
    status, out, err = run("info wide.bnet")
    assert status == 0 and "basin" not in out
    assert "--sample 1000000 estimates the basins" in err and "input" not in err
