"""Every command, through each way in which it can end."""

import errno
import io
import json
import os
import sys
from itertools import accumulate, count
from pathlib import Path

import pytest

from dynalg import LimitError
from dynalg._cli import emitter
from dynalg._cli.main import _COMMANDS
from dynalg._formats.catalogue import STREAMED

# For each command: its arguments, and those that make it write out.csv or out1.csv.
LINES = {
    "solve": ("C2*X=2C2 --all", "-o out{}.csv"),
    "factor": ("C6", "-o out{}.csv"),
    "divisors": ("C6", "-o out{}.csv"),
    "witness": ("C2", "-o out{name}.csv"),
    "classify": ("C2*X", ""),
    "iso": ("C6 C2*C3", "--map out.csv"),
    "eval": ("C2*C3", "-o out.csv"),
    "make": ("automaton 110 3", "-o out.csv"),
    "generate": ("3 --count", ""),
    "info": ("n.bnet", "-o out.csv"),
    "draw": ("C2 --to tikz -o -", "-o out.csv"),
    "run": ("n.bnet a", "-o out.csv"),
    "fates": ("n.bnet a", "-o out.csv"),
    "screen": ("n.bnet a --workers 0", "-o out.csv"),
    "perturb": ("n.bnet a", "-o out.csv"),
    "control": ("n.bnet a", "-o out.csv"),
    "modules": ("n.bnet", "-o out{}.csv"),
    "compare": ("n.bnet --mutant b=0", ""),
}


@pytest.fixture(params=_COMMANDS)
def command(request, tmp_path):
    """The command as it prints, and as it writes files if it can."""
    (tmp_path / "n.bnet").write_text("a, !b & signal\nb, !a\n")
    arguments, output = LINES[request.param]
    line = f"{request.param} {arguments}"
    return line, f"{line.removesuffix(' -o -')} {output}"


def outputs():
    return {path.name: path.read_text() for path in Path().iterdir() if path.name != "n.bnet"}


class Failing(io.TextIOWrapper):
    def __init__(self, number):
        class Raw(io.BytesIO):
            def write(self, _):
                raise OSError(number, os.strerror(number))

        super().__init__(Raw(), write_through=True)


def test_done(run, command):
    status, out, _ = run(command[0])
    assert status == 0 and out and "incomplete" not in out
    status, out, _ = run(f"{command[1]} --json")
    assert status == 0 and json.loads(out)["status"] in ("done", "solved", "reducible")
    assert bool(outputs()) == ("out" in command[1].replace("--count", ""))


def test_a_time_limit_from_the_start(run, command):
    status, out, err = run(f"{command[1]} --json --time-limit 0")
    report = json.loads(out)
    assert (status, report["status"]) == (3, "limit") and report["reason"] in err
    assert run(f"{command[0]} --time-limit 0")[:2] == (3, "") and not outputs()


@pytest.mark.parametrize(
    ("error", "status", "word"),
    [(LimitError("late"), 3, "limit"), (KeyboardInterrupt(), 130, "interrupted")],
)
def test_a_stop_keeps_what_is_finished(run, command, monkeypatch, error, status, word):
    text, data = run(command[0]).out, json.loads(run(f"{command[1]} --json").out)
    before, real = outputs(), emitter.Emitter.__init__

    def stopping_at_the_end(self, report, options):
        work = report.work

        def stopped():
            yield from work()
            raise error

        report.work = stopped
        real(self, report, options)

    monkeypatch.setattr(emitter.Emitter, "__init__", stopping_at_the_end)
    reason, ended = str(error) or word, run(command[0])
    assert ended.status == status and f"dynalg: {reason}" in ended.err
    assert ended.out == ("" if command[0].startswith("draw") else f"{text}# incomplete: {reason}\n")
    ended = run(f"{command[1]} --json")
    assert (ended.status, json.loads(ended.out)) == (
        status,
        data | {"status": word, "reason": reason},
    )
    after = outputs()
    partial = after.pop("out.partial.csv", None)
    assert after == before
    with_rows = "info", "run", "fates", "screen", "perturb", "control"
    assert bool(partial) == command[0].startswith(with_rows)
    if partial:
        heading, *rows = before["out.csv"].splitlines()
        assert partial.splitlines() == [f"{heading},partial", *[f"{row},true" for row in rows]]


@pytest.mark.parametrize("json_flag", ["", "--json"])
def test_a_closed_pipe(run, command, monkeypatch, json_flag):
    said, wanted = run(f"{command[1]} {json_flag}").err, outputs()
    for name in wanted:
        os.remove(name)
    monkeypatch.setattr(sys, "stdout", Failing(errno.EPIPE))
    assert run(command[0]).status == 0
    assert run(f"{command[1]} {json_flag}") == (0, "", said) and outputs() == wanted


def test_a_full_disk(run, command, monkeypatch):
    run(command[1])
    before = outputs()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Failing(errno.ENOSPC))
        status, _, err = run(command[0])
    assert status == 3 and "cannot write the output: No space left" in err

    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    status, out, _ = run(f"{command[1]} --json")
    assert outputs() == before and status == (3 if before else 0)
    assert not before or "cannot write out" in json.loads(out)["reason"]


def at_each_limit(run, line):
    """What a command prints if its time runs out at the first poll, the second, and so on."""
    for polls in count(1):
        status, out, _ = run(line, "--time-limit", polls)
        if status != 3:
            return
        yield out


def test_a_listing_of_systems_ends_in_a_report_at_a_limit(run, ticking):
    whole, lengths = run("generate 3 --json").out.splitlines(), set()
    for out in at_each_limit(run, "generate 3 --json"):
        *systems, report = out.splitlines()
        assert json.loads(report)["status"] == "limit" and systems == whole[: len(systems)]
        lengths.add(len(systems))
    assert lengths >= set(range(7))
    assert json.loads(run("generate 2 --json -o all.jsonl").out) == {"status": "done"}


@pytest.mark.parametrize("format", STREAMED)
def test_a_stream_that_is_cut_short_holds_whole_systems(run, ticking, format):
    systems = ["C1 + C2", "C3", "3", "C2 + C4"]
    Path("some.dyn").write_text("\n".join(systems))
    each = [run(f"eval '{system}' --to {format}").out for system in systems]
    outs = at_each_limit(run, f"eval some.dyn --to {format}")
    found = {out.partition("# incomplete")[0] for out in outs}
    assert each[0] + each[1] in found <= set(accumulate(["", *each]))


def test_a_proved_no_is_reported_too(run):
    status, out, _ = run("eval C3/C2 --json")
    assert (status, json.loads(out)["status"]) == (1, "no-solution")


def test_a_thread_that_cannot_start_is_a_limit(run, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr("threading.Thread.start", refuse)
    Path("n.bnet").write_text(
        "".join(f"g{n}, g{(n + 1) % 40} & g{(n + 7) % 40}\n" for n in range(40))
    )
    status, out, _ = run("fates n.bnet g0 --json")
    assert status == 3 and "no more threads" in json.loads(out)["reason"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("draw C2 -o a.tikz --connected", "--connected is for an equation with an unknown"),
        ("draw C2=C2 -o a.tikz --max-size 0", "--max-size is for an equation"),
        ("classify C2*X --for U", "--for names U"),
        ("solve C2*X=C6 --count --cycles", "--count alone finds no solution"),
        ("eval C2 -o a.csv -o ./a.csv", "the same place"),
    ],
)
def test_no_option_is_silently_dropped(run, line, message):
    status, _, err = run(line)
    assert status == 2 and message in err


def test_a_style_is_printed_beside_a_file(run):
    assert run("eval [1,0,0] --cycles -o a.csv") == (0, "C2\n", "")
    assert json.loads(run("eval [1,0,0] --cycles -o a.csv --json").out)["values"] == ["C2"]
    assert run("eval [1,0,0] --cycles --to notation") == (0, "C2<0,1>\n", "C2\n")


def test_a_stream_that_is_cut_short_says_so(run, ticking):
    out = run("generate 9 --format notation --time-limit 200").out
    assert out.splitlines()[-1].startswith("# incomplete: stopped at the time limit")
    Path("some.dyn").write_text(f"C2\n{out.splitlines()[-1]}\n")
    assert "was cut short" in run("eval some.dyn").err
    err = run("generate 9 -o all.dyn --time-limit 200").err
    assert "all.dyn was not written" in err and not Path("all.dyn").exists()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_one_file_that_fails_loses_no_other(run):
    Path("n.bnet").write_text("a, a\n")
    Path("full.csv").symlink_to("/dev/full")
    assert run("fates n.bnet a -o full.csv -o good.csv").status == 3
    assert Path("good.csv").read_text() == run("fates n.bnet a -o -").out
