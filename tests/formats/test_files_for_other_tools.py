"""What we write holds only what BoolNet, AEON and bioLQM read as we do."""

import random
import warnings

import naive_models
import naive_networks as naive
import pytest
from samples import written

from dynalg import Network, load_network, save, to_pandas


def saved(network, path):
    save(network, path)
    return path.read_text(encoding="utf-8")


def test_sbml_has_no_negation_and_no_xor(tmp_path):
    rng, path = random.Random(1), tmp_path / "out.sbml"
    for _ in range(20):
        for name, text in [
            ("t.ginml", naive_models.ginsim(rng)[0]),
            ("t.sbml", naive.text_of(naive.random_network(rng, 4, "sbml"), "sbml")),
        ]:
            ours = load_network(written(tmp_path, name, text))
            assert not any(tag in saved(ours, path) for tag in ("<not/>", "<xor/>", "<neq/>"))
            assert (load_network(path).to_table().successors == ours.to_table().successors).all()


def test_a_long_chain_of_xor_stays_short(tmp_path):
    rule = " ^ ".join(f"{'!' * (g % 2)}g{g}" for g in range(40))
    arrows = "".join(f"g{g} -?? out\n" for g in range(40))
    ours, rng = load_network(written(tmp_path, "t.aeon", f"{arrows}$out: {rule}")), random.Random(1)
    for path in (tmp_path / "out.sbml", tmp_path / "out.bnet"):
        assert len(saved(ours, path)) < 500_000
        back = load_network(path)
        assert all(back.step(s) == ours.step(s) for s in rng.sample(range(ours.size), 30))


def test_an_input_copies_itself_and_reads_back_as_an_input(tmp_path):
    text = saved(Network({"a": "a", "b": "c"}), path := tmp_path / "out.sbml")
    assert text.count("<qual:transition>") == 3 and load_network(path).inputs == ("c",)
    edited = text.replace("<ci>c</ci>", "<ci>a</ci>")
    assert load_network(written(tmp_path, "edited.sbml", edited)).inputs == ()


def test_a_count_is_written_out_while_that_is_short(tmp_path):
    with warnings.catch_warnings(action="error"):
        assert "sumgt" not in saved(Network({"a": "maj(a, b, c, d, e)"}), tmp_path / "t.bnet")
    wide = Network({"a": f"maj({', '.join(f'g{n}' for n in range(41))})"})
    with pytest.warns(UserWarning, match="only BoolNet reads sumgt.* rule of a"):
        assert "sumgt" in saved(wide, tmp_path / "t.bnet")


@pytest.mark.parametrize(
    ("name", "extension", "tool"),
    [
        *[(name, "bnet", "BoolNet") for name in ("NF-kB", "Ca2+", "4EBP1", "a.x", "all", "maj")],
        ("TGFβ", "bnet", "bioLQM"),
        ("4EBP1", "sbml", "BoolNet"),
        ("TGFβ", "aeon", "AEON"),
    ],
)
def test_a_name_that_the_other_tool_refuses_gets_a_remark(tmp_path, name, extension, tool):
    with pytest.warns(UserWarning, match=f"{tool} will refuse") as remarks:
        save(Network({name: "b"}), path := tmp_path / f"t.{extension}")
    assert name in str(remarks[0].message) and load_network(path).genes == (name, "b")


def test_a_basin_past_the_largest_float_is_kept_from_pandas_guesses():
    basin = to_pandas(Network({f"g{n}": "0" for n in range(1030)}))["basin"]
    assert basin.dtype == object and basin[0] == 2**1030
