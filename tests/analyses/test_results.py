"""The results as values, as frames and as files, and `compare`."""

import pickle
from fractions import Fraction

import naive_phenotypes as naive
import pytest
from phenotype_cases import cases

from dynalg import InputError, Network, compare, controls, fates, save, screen, to_pandas

NET = Network({"a": "!b & signal", "b": "!a"})


def saved(result, path):
    save(result, path)
    return path.read_text().splitlines()


@pytest.mark.parametrize("sample", [None, 50])
@pytest.mark.parametrize("analysis", [fates, screen])
def test_a_table_is_a_value(analysis, sample):
    table = analysis(NET, {"on": "a"}, by="signal", sample=sample)
    copy = pickle.loads(pickle.dumps(table))
    assert {copy} == {table} and list(copy) == table[:] and str(copy) == str(table)
    assert table != analysis(NET, {"on": "b"}, by="signal", sample=sample)
    for part in (table[0].pins, table[0].given, table[0].outcome):
        part["x"] = 1
    table.unreached.append({})
    assert list(table) == list(copy) and table.unreached == [] and table[-1] == list(table)[-1]
    for owner, name in ((table, "exact"), (table[0], "states")):
        with pytest.raises(AttributeError):
            setattr(owner, name, 0)


def test_fates_as_a_frame_and_a_file(tmp_path):
    table = fates(NET, {"share": "a"}, by="a", start="a | b & signal")
    assert to_pandas(table).to_dict("list") == {
        "a": [0, 1, 1, 1],
        "share_": ["never", "never", "always", "sometimes"],
        "states": [1, 2, 1, 1],
        "total": [1, 4, 4, 4],
        "share": [1, Fraction(1, 2), Fraction(1, 4), Fraction(1, 4)],
    }
    assert saved(table, tmp_path / "t.tsv")[:3] == [
        "a\tshare_\tstates\ttotal\tshare",
        "0\tnever\t1\t1\t1",
        "1\tnever\t2\t4\t0.5",
    ]
    thirds = saved(fates(NET, "a", start="a | b"), tmp_path / "t.csv")
    assert thirds[1] == "never,4,6,0.66666666666666667"
    with pytest.raises(InputError, match=r"\.csv or \.tsv file, not to .*t\.json"):
        save(table, tmp_path / "t.json")
    assert not (tmp_path / "t.json").exists()


def test_huge_counts_stay_exact(tmp_path):
    table = fates(Network({"a": " & ".join(f"i{n}" for n in range(70))}), "a")
    assert to_pandas(table)["states"].tolist() == [2**71 - 2, 2]
    shares = [Fraction(line.split(",")[-1]) for line in saved(table, tmp_path / "t.csv")[1:]]
    assert shares == [row.share for row in table]
    assert ">99.9%" in str(table) and "<0.1%" in str(table)


def test_unreached_mutants_have_a_row(tmp_path):
    table = screen(NET, "a", among="b", by="signal", time_limit_each=0, workers=0)
    assert saved(table, tmp_path / "t.csv")[2:] == ["b=0,,unreached,,,", "b=1,,unreached,,,"]
    assert to_pandas(table)["mutant"].tolist() == ["wild type", "b=0", "b=1"]


@pytest.mark.parametrize("analysis", [fates, screen])
def test_an_estimate_is_marked_everywhere(tmp_path, analysis):
    table, figures = analysis(NET, "a", sample=100), "samples,total,estimate,low95,high95"
    for text in (str(table), repr(table)):
        heading, *lines = text.splitlines()
        assert "estimate" in heading and "95% interval" in heading and "share" not in heading
        assert lines and all("~" in line and " to " in line for line in lines)
    assert ",".join(to_pandas(table).columns).endswith(figures)
    assert saved(table, tmp_path / "t.csv")[0].endswith(figures)
    assert all(0 <= row.interval[0] <= row.share <= row.interval[1] <= 1 for row in table)


def test_wilsons_interval():
    row = fates(NET, "a")[0]
    assert row.interval is None
    for states, interval in [(50, (0.40383, 0.59617)), (100, (0.96301, 1))]:
        sampled = row._replace(states=states, total=100, exact=False)
        assert sampled.interval == pytest.approx(interval, abs=1e-5)


def test_a_long_table_is_cut_short_only_in_its_repr():
    table = fates(Network({"a": " & ".join("bcdefg")}), "a", by="inputs")
    assert repr(table).endswith("and 4 more rows; print shows all")
    assert len(str(table).splitlines()) == 65


def test_controls_and_trajectories_as_frames_and_files(tmp_path):
    found = controls(Network({"a": "b | size & c"}), "a")
    next(found)
    assert saved(found, tmp_path / "c.csv") == ["size,b,size_,c", "1,1,,", "2,,1,1"]
    assert to_pandas(found)["b"].tolist() == [1, None]
    assert to_pandas(controls(NET, "0")).shape == (0, 1)
    course = NET.fix({"signal": 0}).trajectory("{a}")
    assert saved(course, tmp_path / "r.csv") == [
        "step,phase,a,b,signal",
        "0,transient,1,0,0",
        "1,transient,0,0,0",
        "2,cycle,0,1,0",
    ]
    assert to_pandas(course)["b"].tolist() == [0, 0, 1]


def test_a_network_beside_its_mutant(tmp_path, effort):
    seen = set()
    for rng, model, network in cases("compare", effort(2, 4), tmp_path):
        pins = {(gene := rng.choice(model.free)): rng.randint(0, model.tops[gene])}
        other = naive.Model(model.tops, model.rules, model.jump, model.pins | pins, model.blocks)
        mutant, before, after = network.fix(naive.by_name(pins)), model.basins(), other.basins()

        def look(states, genes=other.free):
            return {tuple(state[gene] for gene in genes) for state in states}

        def listed(net, attractors):
            assert [a.basin for a in attractors] == sorted(a.basin for a in attractors)[::-1]
            return {frozenset(map(net.levels, cycle)): basin for cycle, basin in attractors}

        found = compare(network, mutant)
        alike = {a: {b: n for b, n in after.items() if look(a) == look(b)} for a in before}
        assert listed(network, found.kept) == {a: n for a, n in before.items() if alike[a]}
        assert listed(network, found.lost) == {a: n for a, n in before.items() if not alike[a]}
        new = {b: n for b, n in after.items() if look(b) not in map(look, before)}
        assert listed(mutant, found.new) == new
        matches = [listed(mutant, some) for some in found.matches]
        assert matches == [alike[a] for a in listed(network, found.kept)]
        assert found.projection == all(
            look([model.step(s)]) == look([other.step((*s[:gene], pins[gene], *s[gene + 1 :]))])
            for s in model.states()
        )
        assert pickle.loads(pickle.dumps(found)) == found
        seen.update(name for name in ("kept", "lost", "new", "projection") if getattr(found, name))
    assert len(seen) == 4


def test_what_cannot_be_compared():
    assert {a.basin for a in compare(NET, NET, basins=False).kept} == {None}
    with pytest.raises(InputError, match="share no gene"):
        compare(NET, Network({"x": "x"}))
    with pytest.raises(TypeError, match="expected a Network"):
        compare(NET, NET.to_table())
