import subprocess
import sys
import tracemalloc
from itertools import chain, islice, product

import numpy as np
import oracle
import pytest
from spies import spy

from dynalg import C, InputError, LimitError, System, count_systems, generate
from dynalg._formats.graphs.digraph6 import encode_block
from dynalg._generation import codes as codes_module
from dynalg._generation.generate import successor_blocks
from dynalg._runtime.watch import within

A001372 = [1, 1, 3, 7, 19, 47, 130, 343, 951, 2615, 7318, 20491, 57903, 163898, 466199, 1328993]
A002861 = [0, 1, 2, 4, 9, 20, 51, 125, 329, 862, 2311, 6217, 16949]
A000041 = [1, 1, 2, 3, 5, 7, 11, 15, 22, 30, 42, 56, 77]
KINDS = list(product([False, True], repeat=2))


def tables(n, connected=False, permutations=False, part=None):
    blocks = successor_blocks(n, connected, permutations, part)
    return chain.from_iterable(block.tolist() for block in blocks)


@pytest.fixture(params=[1, 30])
def short_lists(request, monkeypatch):
    """Keep only short lists, so that small sizes take the routes of large ones."""
    monkeypatch.setattr(codes_module, "_KEPT_CODES", request.param)
    monkeypatch.setattr(codes_module, "_FEW_CODES", 1)
    for each in [
        codes_module._FORESTS,
        codes_module._WORDS,
        *(codes_module.enumeration(*kind) for kind in KINDS),
    ]:
        monkeypatch.setattr(each, "_kept", {0: [b""]})
    return request.param


@pytest.mark.parametrize(("connected", "permutations"), KINDS)
@pytest.mark.parametrize("n", range(9))
def test_the_systems_are_the_oracles(n, connected, permutations):
    wanted = [
        oracle.canonical(f)
        for f in oracle.systems(n)
        if (not connected or len(oracle.cycles(f)) == 1) and (not permutations or len(set(f)) == n)
    ]
    rows = list(tables(n, connected, permutations))
    assert sorted(map(oracle.canonical, rows)) == sorted(wanted)
    assert list(generate(n, connected, permutations)) == list(map(System.from_successors, rows))
    assert count_systems(n, connected, permutations) == len(wanted)


@pytest.mark.parametrize(
    ("kind", "row"),
    [({}, A001372), ({"connected": True}, A002861), ({"permutations": True}, A000041)],
)
def test_the_oeis_rows_with_no_two_systems_equal(kind, row, effort):
    assert [count_systems(n, **kind) for n in range(len(row))] == row
    for n in range(effort(11, 13)):
        systems = list(generate(n, **kind))
        assert len(systems) == len(set(systems)) == row[n]
        assert {system.size for system in systems} <= {n}


def test_fourteen_states_give_different_tables():
    rows = np.concatenate(list(successor_blocks(14))).astype(np.uint8)
    assert len(rows) == len(np.unique(rows.view("V14"))) == A001372[14]
    assert rows.max() == 13


def test_large_counts():
    assert count_systems(1000, permutations=True) == 24061467864032622473692149727991
    assert count_systems(10**30, connected=True, permutations=True) == 1
    # The lists are counted by another recurrence.
    assert count_systems(128) == codes_module.enumeration(False, False).count(128)


@pytest.mark.parametrize(("connected", "permutations"), KINDS)
@pytest.mark.parametrize(("n", "k"), [(0, 3), (3, 20), (12, 1), (12, 7), (13, 97)])
def test_the_parts_are_nearly_equal_and_add_up(n, k, connected, permutations):
    parts = [list(tables(n, connected, permutations, (i + 1, k))) for i in range(k)]
    assert list(chain.from_iterable(parts)) == list(tables(n, connected, permutations))
    sizes = list(map(len, parts))
    assert max(sizes) - min(sizes) <= 1
    assert sizes == [count_systems(n, connected, permutations, part=(i + 1, k)) for i in range(k)]


@pytest.mark.parametrize(("connected", "permutations"), KINDS)
def test_a_part_can_start_at_every_system(
    connected, permutations, short_lists, monkeypatch, effort
):
    lists = spy(monkeypatch, codes_module.Enumeration, "whole")
    n = effort(8, 9)
    whole = list(generate(n, connected, permutations))
    assert len(set(whole)) == len(whole) == count_systems(n, connected, permutations)
    for k in len(whole), 37:
        parts = (generate(n, connected, permutations, part=(i + 1, k)) for i in range(k))
        assert list(chain.from_iterable(parts)) == whole
    assert max(len(call.result or []) for call in lists) <= short_lists
    assert any(call.result is None for call in lists) == (len(whole) > short_lists)


@pytest.mark.parametrize(("connected", "permutations"), KINDS[:3])
@pytest.mark.parametrize("n", [24, 60, pytest.param(128, marks=pytest.mark.long)])
def test_parts_of_a_huge_list_meet(n, connected, permutations, effort):
    k = count_systems(n, connected, permutations) // 40
    for i in 1, *effort([], [k // 1000 + 1]), k // 3, k:
        whole = list(generate(n, connected, permutations, part=(i, k)))
        halves = [(2 * i - 1, 2 * k), (2 * i, 2 * k)]
        rows = [row for half in halves for row in tables(n, connected, permutations, half)]
        assert whole == list(map(System.from_successors, rows))
        assert len(set(whole)) == count_systems(n, connected, permutations, part=(i, k))


def test_the_first_of_the_largest_size_come_lazily():
    assert list(islice(generate(128), 2)) == [128, 126 + C(2)]
    assert next(generate(128, connected=True)) == C(128)
    assert len(set(islice(generate(128, connected=True), 2000))) == 2000


def test_memory_is_flat():
    def peak(systems):
        blocks = successor_blocks(20, part=(2, 3))
        tracemalloc.start()
        try:
            while systems > 0:
                systems -= len(next(blocks))
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(500_000) < 8 << 20  # The codes alone would take 30 MB if they were kept.


def test_the_order_is_the_same_in_another_process_which_needs_no_numba():
    code = "import sys, dynalg; print(*dynalg.generate(7), 'numba' in sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout == " ".join(map(str, [*generate(7), False])) + "\n"


@pytest.mark.parametrize("function", [generate, count_systems])
@pytest.mark.parametrize(
    ("n", "options", "error", "message"),
    [
        (-1, {}, InputError, "at least 0"),
        (2.0, {}, TypeError, "must be an integer"),
        (10**12, {}, LimitError, "1000000000000"),
        (3, {"part": (0, 2)}, InputError, "at least 1"),
        (3, {"part": (3, 2)}, InputError, "no part 3 of 2"),
        (3, {"part": (1, 0)}, InputError, "number of parts"),
        (3, {"part": "1/2"}, TypeError, "a pair"),
        (3, {"time_limit": -1}, InputError, "time limit"),
    ],
)
def test_bad_arguments_are_refused_at_the_call(function, n, options, error, message):
    with pytest.raises(error, match=message):
        function(n, **options)


def test_a_time_limit_never_passes_for_the_end():
    systems = generate(40, time_limit=0.05)
    for _ in range(2):
        with pytest.raises(LimitError):
            sum(1 for _ in systems)
    with pytest.raises(LimitError, match="time limit"):
        count_systems(20_000, time_limit=0.05)
    with pytest.raises(LimitError, match="time limit"), within(0.05):
        sum(1 for _ in successor_blocks(40))


def plain_digraph6(f):
    n = len(f)
    bits = f"{n:06b}" if n < 63 else f"111111{n:018b}"
    bits += "".join("01"[f[s] == t] for s in range(n) for t in range(n))
    bits += "0" * (-len(bits) % 6)
    return b"&" + bytes(63 + int(bits[i : i + 6], 2) for i in range(0, len(bits), 6)) + b"\n"


@pytest.mark.parametrize("n", [0, 1, 2, 3, 5, 6, 14, 62, 63, 128])
@pytest.mark.parametrize("rows", [0, 1, 9])
def test_digraph6_in_bulk(n, rows):
    block = np.random.default_rng(n).integers(max(n, 1), size=(rows, n), dtype=np.int32)
    assert encode_block(block) == b"".join(map(plain_digraph6, block.tolist()))
