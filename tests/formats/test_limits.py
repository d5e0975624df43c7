"""Each reader and writer obeys the limits, and does linear work on a long file."""

import io
import sys

import numpy as np
import pytest

from dynalg import C, InputError, LimitError, Table, limits, load, load_table, save, to_table
from dynalg._formats import formulas
from dynalg._formats.graphs import dot_grammar
from dynalg._formats.tables import numbered, truth
from dynalg._tables.states import Space, Variable


@pytest.mark.parametrize(
    ("limit", "name", "text", "words"),
    [
        ("states", "t.json", "[0,0,0,0]", "the table"),
        ("states", "t.dot", "digraph {a->a b->a c->a d->z}", "the table"),
        ("states", "t.d6", "&C~~~", "the graph"),
        ("states", "t.paj", "*Vertices 4", "the network"),
        ("states", "t.g", "Transformation([1..4])", "the range"),
        ("states", "t.g", "(1,4)", "the transformation"),
        ("nesting", "t.dot", "digraph {{{{a->a}}}}", "nesting"),
        ("digits", "t.json", f"[{'1' * 5000}]", "an integer"),
    ],
    ids=lambda value: value[:12],
)
def test_a_limit_comes_before_the_work(tmp_path, monkeypatch, limit, name, text, words):
    (tmp_path / name).write_text(text)
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(LimitError, match=words):
        load(tmp_path / name)


def test_a_function_is_not_called_on_too_many_states(monkeypatch):
    monkeypatch.setattr(limits, "states", 3)
    with pytest.raises(LimitError, match="needs 4 states"):
        to_table(lambda _: 1 // 0, iter([0, 0, 1, 2, 3]))
    with pytest.raises(LimitError, match="needs 9 states"):
        to_table(lambda _: 1 // 0, range(9))


def test_the_fast_reader_obeys_the_limit(tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_text("0,0\n1,0\n2,0\n3,0\n")
    monkeypatch.setattr(limits, "states", 3)
    monkeypatch.setattr(numbered, "FROM_BYTES", 0)
    with pytest.raises(LimitError):
        load(tmp_path / "t.csv")


def test_running_out_of_memory_is_a_limit(tmp_path, monkeypatch):
    def fail(*_):
        raise MemoryError

    save(C(2), path := tmp_path / "t.dyn")
    monkeypatch.setattr(formulas, "read", fail)
    monkeypatch.setattr(formulas, "write", fail)
    with pytest.raises(LimitError, match="while reading"):
        load(path)
    with pytest.raises(LimitError, match="while writing"):
        save(C(2), path)


@pytest.mark.parametrize("name", ["a" * 140_000, "\ud800"], ids=["long", "surrogate"])
def test_names_that_would_not_read_back(tmp_path, name):
    with pytest.raises(InputError, match="name"):
        save(Table([0], [name]), tmp_path / "t.csv")


def test_floats_too_short_to_number_the_states(tmp_path):
    np.save(tmp_path / "t.npy", np.zeros(2049, np.float16))
    with pytest.raises(InputError, match="cannot tell so many states apart"):
        load(tmp_path / "t.npy")


def test_a_successor_past_64_bits(tmp_path):
    (tmp_path / "t.json").write_text(f"[0, {2**64}]")
    with pytest.raises(InputError, match=f"state 1 goes to {2**64}"):
        load(tmp_path / "t.json")


def test_a_deep_code_is_bad_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"[" * 200_000)))
    with pytest.raises(InputError, match="expected a code"):
        load("-", format="funkdigen")


def test_a_wide_row_of_small_numbers(tmp_path):
    """It looks like one row of a truth table."""
    path, row = tmp_path / "t.csv", [0] * 30
    path.write_text("\n".join(",".join(map(str, cells)) for cells in (range(30), row)))
    assert load_table(path).successors.tolist() == row
    path.write_text(",".join(["0"] * 4500 + ["9"] * 4500) + "\n" + ",".join(["1"] * 9000))
    with pytest.raises(InputError):  # It would need 10^4500 rows, which `str` refuses to write.
        load(path)


class Name(str):
    """A name that counts how often it is compared."""

    comparisons = 0
    __hash__ = str.__hash__

    def __eq__(self, other):
        Name.comparisons += 1
        return str.__eq__(self, other)


def test_names_are_looked_up_and_not_searched_for():
    Name.comparisons, genes = 0, [Name(f"g{k}") for k in range(300)]
    assert len(truth._by_name([*genes, *[Name(f"{g}_next") for g in genes]])) == 300
    space = Space([Variable(gene, (0, 1)) for gene in genes])
    part = space.part(genes[::-1])
    assert space.projection(1, part) == 2**299 == space.embedding(1, part)
    assert Name.comparisons < 10 * 300


def test_a_subgraph_that_is_opened_again_passes_on_only_its_new_nodes(monkeypatch):
    copied = []

    class Nodes(dict):
        def update(self, other):
            copied.append(len(other))
            super().update(other)

    graph = dot_grammar.Digraph
    monkeypatch.setattr(dot_grammar, "Digraph", lambda: graph(Nodes()))
    body = "".join(f"subgraph s {{ {{ {k} }} }}" for k in range(100))
    (found,) = dot_grammar.digraphs(f"digraph {{ {body} subgraph s {{}} -> 0 }}")
    assert found.tails == list(found.nodes) == list(map(str, range(100))) and sum(copied) < 200
