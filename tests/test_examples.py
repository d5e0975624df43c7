import os
import runpy
import subprocess
import sys
from collections import Counter
from contextlib import nullcontext
from itertools import product
from pathlib import Path

import oracle
import pytest

from dynalg import C, generate

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
REDUCIBLE = [(4, 19, 5), (6, 130, 19), (8, 951, 44), (9, 2615, 26)]


def output(name, *arguments):
    command = [sys.executable, EXAMPLES / name, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


@pytest.mark.parametrize("options", [[], pytest.param(["--dask"], marks=pytest.mark.long)])
def test_the_numbers_of_reducible_systems(options, effort):
    wanted = [(1, 1, 0), *REDUCIBLE[: effort(2, 3)]]
    lines = output("reducible.py", *[row[0] for row in wanted], "--workers", 2, *options)
    assert [tuple(map(int, line.split())) for line in lines[1:]] == wanted


def test_the_dask_flag_sends_the_work_to_the_cluster(monkeypatch):
    main, sent = runpy.run_path(str(EXAMPLES / "reducible.py"))["main"], []
    main.__globals__["local_client"] = lambda workers: nullcontext(f"a cluster of {workers}")
    main.__globals__["rows"] = lambda states, **where: sent.append(where) or []
    for options in ([], ["--dask"]):
        monkeypatch.setattr(sys, "argv", ["reducible.py", "--workers", "2", *options])
        main()
    assert sent == [{"workers": 2}, {"client": "a cluster of 2"}]


def test_the_same_table_when_a_worker_is_stopped_midway(tmp_path, effort):
    example = runpy.run_path(str(EXAMPLES / "reducible.py"))
    rows, is_reducible, stopped = example["rows"], example["is_reducible"], tmp_path / "stopped"

    def stopping(system):
        if system == 2 * C(4) and not stopped.exists():
            stopped.touch()
            os._exit(1)
        return is_reducible(system)

    rows.__globals__["is_reducible"] = stopping
    with example["local_client"](2) as client:
        wanted = effort(REDUCIBLE[:3], REDUCIBLE)
        assert list(rows([row[0] for row in wanted], client=client)) == wanted
    assert stopped.exists()


def test_each_polynomial_is_tried_once():
    polynomials = runpy.run_path(str(EXAMPLES / "largest_fibres.py"))["polynomials"]
    found = [p for total in generate(5) for p in polynomials(total, 2)]
    pairs = sum(len(oracle.systems(k)) * len(oracle.systems(5 - k)) for k in range(6))
    assert len(found) == len(set(found)) == pairs
    assert all(set(p.coefficients) <= {1, 2} for p in found)


def test_the_largest_fibres_are_the_oracles():
    largest = {True: 0, False: 0}
    for k in range(6):
        for a, b in product(oracle.systems(k), oracle.systems(5 - k)):
            lengths = [len(ring) for ring in oracle.cycles(oracle.add(a, b))]
            one_seed = all(length % min(lengths) == 0 for length in lengths)
            images = (oracle.evaluate({1: a, 2: b}, x) for x in oracle.systems(4))
            fibre = max(Counter(map(oracle.canonical, images)).values())
            largest[one_seed] = max(largest[one_seed], fibre)
    lines = output("largest_fibres.py", "--coefficients", 5, "--unknown", 4)
    assert list(map(int, lines[2].split()[:4])) == [5, 4, largest[True], largest[False]]
    assert lines[3:] == [
        "The conjecture holds in these cases.",
        "The inclusion holds in these cases.",
    ]


@pytest.mark.long
def test_two_seeds_first_collide_on_twelve_states():
    options = ["--coefficients", "5", "--unknown", "11", "12", "--degree", "1", "--permutations"]
    lines = output("largest_fibres.py", *options)
    assert [line.split()[3] for line in lines[2:4]] == ["1", "2"]  # 6 + C6 and 3C2 + 2C3.


def shown_by(notebook):
    import nbclient
    import nbformat

    book = nbformat.read(EXAMPLES / notebook, as_version=4)
    nbclient.NotebookClient(book, resources={"metadata": {"path": EXAMPLES}}).execute()
    outputs = [cell.outputs[-1] for cell in book.cells if cell.cell_type == "code"]
    return [output.get("data") or {"text/plain": output.text} for output in outputs]


def test_the_notebook():
    shown = shown_by("tour.ipynb")
    assert ["image/svg+xml" in data for data in shown] == [False, True, False, True, True, True]
    assert "C_{5}" in shown[2]["text/latex"] and "Cdh1" in shown[5]["image/svg+xml"]


def test_the_modellers_notebook():
    shown = shown_by("phenotypes.ipynb")
    pictures = [data.get("image/svg+xml", "") for data in shown]
    assert [at for at, picture in enumerate(pictures) if not picture] == [6]
    wanted = {2: "arrest", 3: "76.1%", 4: "tumour", 5: "EGFR", 7: "Cell-fate map", 8: "≈"}
    assert all(words in pictures[at] for at, words in wanted.items())
    assert "100%" in shown[6]["text/plain"]
