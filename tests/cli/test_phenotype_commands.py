"""The commands fates, screen, control and run, and the flags that came with them."""

import json
import shlex
from pathlib import Path

import naive_phenotypes as naive
import pytest
from phenotype_cases import Asked, cases

from dynalg import LimitError, Network
from dynalg._analyses import screening
from dynalg._networks.engines.controls.attractors import AttractorTest


@pytest.fixture(autouse=True)
def files(tmp_path):
    """A switch, and a chain with awkward names whose third gene has three levels."""
    (tmp_path / "n.bnet").write_text("targets, factors\na, !b & signal\nb, !a\n")
    rules = [None, [(naive.on(0), 1)], [(naive.on(1), 2)], [(("=", 2, 2), 1)]]
    text = naive.Model([1, 1, 2, 1], rules).sbml()
    for gene, name in enumerate(["Cdk4,6", "NF: kB", "p53 mut", "a:b"]):
        text = text.replace(f'qual:id="g{gene}"', f'qual:id="g{gene}" qual:name="{name}"')
    (tmp_path / "odd.sbml").write_text(text)


@pytest.fixture
def lines(run):
    def command(line):
        status, out, err = run(line)
        assert (status, err) == (0, "")
        return out.splitlines()

    return command


@pytest.fixture
def report(lines):
    return lambda line: json.loads("".join(lines(f"{line} --json")))


def test_tables_in_json_match_the_oracle(report, tmp_path):
    for rng, model, _ in cases("commands", 1, tmp_path):
        asked = Asked(rng, model)
        words = [f"{label}: {text}" for label, text in asked.options["phenotypes"].items()]
        words += ["--start", naive.text(asked.start), "--by", ",".join(asked.options["by"])]
        words += ["--jump"] * model.jump + [f"--fix=g{g}={n}" for g, n in model.pins.items()]
        if model.blocks:
            blocks = [",".join(f"g{gene}" for gene in block) for block in model.blocks]
            words += ["--schedule", "; ".join(blocks)]
        for command, most in (("fates", 0), ("screen --workers 0 --max-size 2", 2)):
            found = report(f"{command} model.sbml {shlex.join(words)}")
            assert found["exact"] and all(("pins" in row) == bool(most) for row in found["rows"])
            assert {
                (
                    tuple(row.get("pins", {}).items()),
                    tuple(row["given"].values()),
                    tuple(row["outcome"].values()),
                ): row["states"]
                for row in found["rows"]
            } == {key: n for key, (n, _) in asked.rows(model.mutants(asked.among, most)).items()}


def test_fates(lines):
    assert lines('fates n.bnet "on: a" --by inputs -o t.csv') == [
        "signal  on         share  states",
        "0       never       100%       4",
        "1       sometimes    50%       2",
        "1       always       25%       1",
        "1       never        25%       1",
    ]
    assert Path("t.csv").read_text().splitlines() == lines('fates n.bnet "on: a" --by signal -o -')
    together = lines("fates n.bnet a --start a=1,b=0")
    assert together == lines("fates n.bnet a --start '(a | b) & !b'")


def test_samples(lines, report):
    found = report("fates n.bnet a --sample 100 --seed 3")
    assert found["exact"] is False and sum(row["states"] for row in found["rows"]) == 100
    assert all(len(row["interval"]) == 2 for row in found["rows"])
    assert found != report("fates n.bnet a --sample 100")
    assert all("~" in line for line in lines("screen n.bnet a --sample 9 --workers 0")[1:])


def test_a_screen_with_mutants_out_of_reach(run, monkeypatch):
    quick = screening.Mutants.quick
    monkeypatch.setattr(
        screening.Mutants, "quick", lambda self, pins: quick(self, pins) if pins else (None, 1e9)
    )
    line = "screen n.bnet a --among signal --fix b=0 --workers 0 --time-limit-each 100"
    status, out, err = run(line)
    assert status == 3 and "left out 1 mutant; --sample" in err
    assert out.splitlines()[1:] == [
        "signal=0  never    100%       4",
        "signal=1  always   100%       4",
        "unreached: wild type",
        "# incomplete: a limit left out 1 mutant",
    ]
    status, out, _ = run(f"{line} --json")
    assert status == 3 and json.loads(out)["unreached"] == [{}]


@pytest.mark.parametrize("error", [LimitError("stopped"), KeyboardInterrupt()], ids=repr)
def test_a_screen_that_is_stopped_gives_its_rows_so_far(run, monkeypatch, error):
    quick = screening.Mutants.quick

    def stopping(self, pins):
        if len(pins) == 1 and pins[0][0] == 1:
            raise error
        return quick(self, pins)

    whole = run("screen n.bnet a --max-size 3 --workers 0 -o -").out.splitlines()
    monkeypatch.setattr(screening.Mutants, "quick", stopping)
    monkeypatch.setattr(screening, "_BATCH", 1)
    line = "screen n.bnet a --max-size 3 --workers 0 -o t.csv -o t.tikz"
    found = json.loads(run(f"{line} --json").out)
    assert (found["unreached"], found["not_begun"], len(found["rows"])) == ([], 24, 5)
    first = Path("t.csv").read_text()
    assert first.splitlines() == [f"{whole[0]},partial", *[f"{row},true" for row in whole[1:6]]]
    assert r"24\ mutants\ not\ begun" in Path("t.tikz").read_text()
    Path("t.csv").write_text("an earlier result")
    for name in ("t.partial.csv", "t.partial-2.csv"):
        _, out, err = run(line)
        assert out.splitlines()[-2] == "not begun: 24 mutants" and "\n# incomplete: " in out
        assert f"t.csv stays, and what was finished is in {name}" in err
        assert (Path("t.csv").read_text(), Path(name).read_text()) == ("an earlier result", first)


def test_control_keeps_what_it_has_found(run, monkeypatch):
    real = AttractorTest.__call__

    def stopping(self, chosen):
        if len(chosen) > 1:
            raise KeyboardInterrupt
        return real(self, chosen)

    Path("c.bnet").write_text("t, a | b & c\n")
    monkeypatch.setattr(AttractorTest, "__call__", stopping)
    status, out, err = run("control c.bnet t --json -o c.csv -o c.svg")
    assert (status, json.loads(out)["controls"]) == (130, [{"a": 1}])
    assert (
        Path("c.csv").read_text() == "size,a,partial\n1,1,true\n" and "c.svg was not written" in err
    )


def test_limits_before_any_row(run):
    Path("wide.bnet").write_text("a, " + " & ".join(f"i{n}" for n in range(60)))
    for line in ("fates wide.bnet a --by inputs", "screen wide.bnet a --max-size 9"):
        status, out, err = run(f"{line} --json")
        found = json.loads(out)
        assert status == 3 and found["rows"] is None and found["reason"] in err
        assert run(line)[:2] == (3, "")


def test_control(run, lines, report):
    assert lines("control n.bnet a") == ["b=0 signal=1"]
    assert lines("control n.bnet b --fix signal=0") == ["wild type"]
    assert lines("control n.bnet a -o -") == ["size,b,signal", "2,0,1"]
    line = "control n.bnet 'a & !b | b & !a' --among signal"
    assert report(line) == {"status": "done", "controls": [{"signal": 0}], "not_tried": ["a", "b"]}
    assert report(f"{line} --fixed-points")["controls"] == [{}]
    status, out, err = run("control n.bnet a --max-size 1")
    assert (status, out) == (1, "") and "no set of up to 1 pin forces this" in err
    assert run("control n.bnet a --among b --json") == (
        1,
        '{"status": "done", "controls": [], "not_tried": ["a"]}\n',
        "",
    )


def test_controls_found_before_a_limit_are_reported(run, monkeypatch):
    real, proved = AttractorTest.__call__, []

    def stopping(self, chosen):
        if any(proved):
            raise LimitError("stopped")
        proved.append((verdict := real(self, chosen)) is None)
        return verdict

    monkeypatch.setattr(AttractorTest, "__call__", stopping)
    status, out, _ = run("control odd.sbml a:b --json")
    found = json.loads(out)
    assert status == 3 and len(found["controls"]) == 1 and found["reason"] == "stopped"


def test_run(lines, report):
    assert lines("run n.bnet a") == [
        "transient:",
        "  0  {a}",
        "  1  {}",
        "fixed point:",
        "  2  {b}",
    ]
    assert lines("run n.bnet signal --genes b") == ["cycle of 2:", "  0  {}", "  1  {b}"]
    assert lines("run n.bnet {} --genes b -o -") == ["step,phase,b", "0,transient,0", "1,cycle,1"]
    assert report("run n.bnet 1 --genes b,a") == {
        "status": "done",
        "genes": ["b", "a"],
        "transient": ["{a}", "{}"],
        "cycle": ["{b}"],
        "levels": [[0, 1], [0, 0], [1, 0]],
    }


def test_info_from_a_start(lines, report):
    assert lines("info n.bnet --start a=1,b=0")[2:] == [
        "starting states: 2",
        "attractors: 2",
        "  length 1, basin 1 (50%): {b}",
        "  length 1, basin 1 (50%): {a signal}",
    ]
    found = report("info n.bnet --start signal --no-basins")
    assert found["starts"] == 4 and [a["basin"] for a in found["attractors"]] == [None] * 3
    assert lines("info n.bnet --start '{a signal}' --genes a -o -")[1:] == ["0,1,1,1"]


def test_info_on_fixed_points_and_trap_spaces(lines, report):
    assert lines("info n.bnet --fixed-points")[2:4] == ["fixed points: 3", "  length 1: {b}"]
    assert lines("info n.bnet --fixed-points --genes a -o -")[1:] == ["0,1,,0", "1,1,,1", "2,1,,0"]
    found = report("info n.bnet --fixed-points --trap-spaces --fix signal=1")
    assert found["trap_spaces"] == [{"a": 1, "b": 0}, {"a": 0, "b": 1}]
    assert "attractors" not in found and len(found["fixed_points"]) == 2
    assert [line for line in lines("info n.bnet --trap-spaces") if "trap space" in line] == [
        "minimal trap spaces: 3",
        "  length 2, basin 2 (25%), in no minimal trap space: {signal} -> {a b signal}",
    ]


def test_a_trap_space_that_holds_a_gene_within_levels(lines, report):
    Path("m.sbml").write_text(
        naive.Model([2, 1], [[(("=", 0, 1), 2), (True, 1)], [(("=", 1, 0), 1)]]).sbml()
    )
    assert "  {g0=1..2}, free: g1" in lines("info m.sbml --trap-spaces")
    assert report("info m.sbml --trap-spaces")["trap_spaces"] == [{"g0": [1, 2]}]


def test_compare_gives_each_share_of_its_own_network(lines):
    assert lines("compare n.bnet --mutant b=0,signal=1")[3:6] == [
        "kept: 1",
        "  length 1, basin 1 (12.5%): {a signal}",
        "    in the mutant: length 1, basin 2 (100%)",
    ]


def test_names_with_commas_colons_and_spaces(lines, report):
    rows = report("fates odd.sbml a:b 'NF: kB' 'top: p53 mut = 2 & NF: kB' --by Cdk4,6")["rows"]
    assert [(row["given"], row["outcome"]) for row in rows] == [
        ({"Cdk4,6": level}, dict.fromkeys(["a:b", "NF: kB", "top"], word))
        for level, word in enumerate(["never", "always"])
    ]
    for pins in ("Cdk4,6=1,p53 mut=2", "p53 mut=2, Cdk4,6=1", "g0=1,g2=2,Cdk4,6=1"):
        assert report(f"info odd.sbml --fix '{pins}'")["states"] == 4
        assert report(f"info odd.sbml --start '{pins}'")["starts"] == 4
    assert report("info odd.sbml --fix Cdk4,6=1 --genes 'p53 mut,Cdk4,6'")["genes"] == [
        "p53 mut",
        "Cdk4,6",
    ]
    table = lines("screen odd.sbml a:b --among 'Cdk4,6,p53 mut' --workers 0 -o -")
    assert table[3] == '"Cdk4,6=0",never,24,24,1' and len(table) == 8
    assert lines("control odd.sbml a:b") == ["Cdk4,6=1", "NF: kB=1", "p53 mut=2"]
    assert report("run odd.sbml '{Cdk4,6 p53 mut=1}'")["levels"][0] == [1, 0, 1, 0]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fates n.bnet 'a & signl'", "at character 5: signl is not a gene here; the nearest name"),
        ("fates n.bnet 'x: a' 'x: b'", "two phenotypes are both labelled x"),
        ("fates n.bnet a --seed 1", "--seed applies only with --sample"),
        ("fates n.bnet a --sample 0", "--sample"),
        ("fates n.bnet a --start a --start b", "--start: give it only once, with &"),
        ("fates n.bnet a --start 'a & !a'", "--start (start=): no state meets a & !a"),
        ("fates n.bnet a --start b --fix b=0", "b is pinned at 0"),
        ("fates n.bnet a --by z", "--by (by=): z is not a gene here"),
        ("fates odd.sbml 'p53 mut = 3'", "p53 mut has no level 3: its levels are 0 to 2"),
        ("fates n.bnet a -o t.txt", "cannot tell what to write from the name t.txt"),
        ("fates n.bnet a -o no/t.csv", "there is no folder no"),
        ("fates n.bnet a -o - --json", "--json needs standard output to itself"),
        ("fates C2 a", "not a network with rules"),
        ("fates n.bnet a --schedule async", "asynchronous updating is not offered"),
        ("info n.bnet --schedule Asynchronous", "Fixed points and trap spaces hold"),
        ("screen n.bnet a --among b --fix b=0", "--among (among=): b is pinned already"),
        ("screen n.bnet a --time-limit-each nan", "a number of seconds"),
        ("control n.bnet 'a &'", "at the end: expected a gene"),
        ("control n.bnet a --max-size -1", "--max-size"),
        ("run n.bnet 8", "the states are 0 to 7, not 8"),
        ("run n.bnet signal=2 --fix signal=0", "signal has no level 2: its levels are 0 to 1"),
        ("run n.bnet a --genes ''", "name at least one gene"),
        ("info n.bnet --fixed-points --start a", "which --fixed-points leaves out"),
        ("info C2 --trap-spaces", "not a network with rules"),
        ("info n.bnet --fix a=1,z=0", "names z, which is not a gene here"),
        ("info n.bnet --fix a=2,b=0", "cannot fix a at 2"),
        ("info odd.sbml --fix Cdk4,6=1,g0=0", "Cdk4,6 is pinned at two levels"),
        ("compare odd.sbml --mutant Cdk4,6=1 --mutant g0=0", "Cdk4,6 is pinned at two levels"),
        ("compare n.bnet --mutant b=0,z=1", "z is not a gene here"),
    ],
)
def test_mistakes(run, line, message):
    status, out, err = run(line)
    assert (status, out) == (2, "") and message in err


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("fates s.bnet a,b", "a,b is one phenotype"),
        ("fates s.bnet 'a>1'", "No state at all meets the phenotype a>1"),
        ("fates s.bnet a --by inputs", "no input that is not pinned"),
        ("fates s.bnet on:a", "a label needs a space after its colon"),
        ("fates s.bnet on: a", "a label needs a space after its colon"),
        ("fates s.bnet a --by inputs,b", "cannot be mixed"),
        ("run s.bnet '!b'", "is many states, since it leaves out a"),
        ("run s.bnet 011", "a state has 2 levels, one for each gene, not 3"),
        ("control s.bnet a --fix b=1", "Not tried, being pinned: b=1."),
        ("control s.bnet 'a & b'", "Not tried as pins, being in the condition: a, b."),
    ],
)
def test_a_likely_slip_is_named(run, line, said):
    Path("s.bnet").write_text("a, !b\nb, !a\n")
    assert said in run(line).err


@pytest.mark.parametrize(
    ("command", "flag"),
    [("fates s.bnet c", "--by"), ("screen s.bnet c", "--among"), ("info s.bnet", "--genes")],
)
def test_a_repeated_list_of_genes_is_joined(run, command, flag):
    Path("s.bnet").write_text("a, !b\nb, !a\nc, a\n")
    assert run(f"{command} {flag} a {flag} b") == run(f"{command} {flag} a,b")
    assert run(f"{command} {flag} a,b") != run(f"{command} {flag} b")


def test_a_schedule_names_genes_that_hold_commas():
    net = Network({"Cdk4,6": "b", "b": '"Cdk4,6"', "c;d": "b"})
    assert (
        net.with_schedule("Cdk4,6; c;d, b") == net.with_schedule([["Cdk4,6"], ["c;d", "b"]]) != net
    )
