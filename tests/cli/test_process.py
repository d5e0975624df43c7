"""The command as a whole process: limits, signals, pipes, disks and caches."""

import errno
import io
import json
import os
import pty
import resource
import signal
import subprocess
import sys
import termios
import time
import tty
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from dynalg._cli.main import main

COMMAND = [sys.executable, "-m", "dynalg"]
PATIENCE = 120  # Seconds, only so that a fault cannot hang the tests.


def call(*arguments, limit=None, **options):
    def restrict():
        if limit:
            resource.setrlimit(limit[0], (limit[1], limit[1]))

    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
        text=True,
        preexec_fn=restrict,
        timeout=PATIENCE,
    )


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("arguments", "limit"),
    [
        (["eval", "big.bnet", "-o", "x.npy"], "STATES"),
        (["eval", "[0,0,0,1]^(10^12)"], "DIGITS"),
        (["eval", "9^9^9^9"], "DIGITS"),
        (["eval", "(" * 60_000], "NESTING"),
        (["eval", "C(10^40)", "-o", "x.npy"], "STATES"),
        (["eval", "(C2+C3+[0,0]+[0,0,1]+[1,0,0]+[0,0,0,1])^5000"], "RESULT"),
    ],
)
def test_what_is_too_large_is_refused_under_a_memory_cap(tmp_path, arguments, limit):
    (tmp_path / "big.bnet").write_text("".join(f"g{i}, g{(i + 1) % 64}\n" for i in range(64)))
    done = call(*arguments, limit=(resource.RLIMIT_AS, 4 << 30))
    assert done.returncode == 3 and f"DYNALG_MAX_{limit}" in done.stderr
    assert done.stderr.count("\n") == 1 + ("-o" in arguments)  # It says which file is not written.


def test_limits_can_be_changed():
    small = os.environ | {"DYNALG_MAX_STATES": "5"}
    assert call("eval", "C6", "-o", "x.npy", env=small).returncode == 3
    assert call("eval", "C5", "-o", "x.npy", env=small).returncode == 0


def test_running_out_of_memory_is_a_limit():
    done = call("eval", "C(2^28)", "-o", "x.npy", limit=(resource.RLIMIT_AS, 1 << 30))
    assert done.returncode == 3 and "memory" in done.stderr


def test_a_full_disk_leaves_the_old_file_whole(tmp_path):
    (tmp_path / "x.csv").write_text("old")
    done = call("eval", "C50000", "-o", "x.csv", limit=(resource.RLIMIT_FSIZE, 100_000))
    assert done.returncode == 3 and "cannot write x.csv" in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_standard_output():
    with open("/dev/full", "w") as full:
        done = call("eval", "C2", stdout=full)
    assert done.returncode == 3 and done.stderr.count("\n") == 1


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_the_old_file_whole(tmp_path, number):
    (tmp_path / "all.d6").write_text("old")
    with subprocess.Popen(
        [*COMMAND, "generate", "40", "--format", "notation", "-o", "all.d6"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not any(p.stat().st_size > 3 for p in tmp_path.iterdir()):
            time.sleep(0.05)
        process.send_signal(number)
        assert process.wait(PATIENCE) == 130
        assert process.stderr.read().splitlines() == [
            b"all.d6 was not written, since the work was cut short.",
            b"dynalg: interrupted",
        ]
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("arguments", [["generate", "30"], ["solve", "C2 X = 10^30 C2", "--all"]])
def test_a_closed_pipe_ends_the_command_quietly(arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, *arguments], **pipes) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert process.wait(PATIENCE) == 0 and process.stderr.read() == b""


@pytest.mark.parametrize("stream", [1, 2])
def test_a_stream_that_is_closed_from_the_start(stream):
    done = subprocess.run([*COMMAND, "factor", "C4"], preexec_fn=lambda: os.close(stream))
    assert done.returncode == 0


def test_standard_input_and_its_time_limit():
    done = call("eval", "-", input="&AW\n&Ag\n")
    assert (done.returncode, done.stdout) == (0, "C2\nC1<1>\n")
    read, write = os.pipe()
    done = call("info", "-", "--time-limit", 0.1, stdin=read)
    os.close(read), os.close(write)
    assert done.returncode == 3 and "time limit" in done.stderr


def test_progress_shows_on_a_terminal_only():
    arguments = ["generate", 30, "-o", "/dev/null", "--format", "notation"]
    done = call(*arguments, "--time-limit", 1.8)
    assert done.returncode == 3 and "generating" not in done.stderr
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    command = [*COMMAND, *map(str, arguments), "--time-limit", str(PATIENCE)]
    with subprocess.Popen(command, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while b"generating" not in shown:  # A closed terminal raises.
            shown += os.read(ours, 1 << 16) or pytest.fail("no bar was shown")
        process.kill()
    os.close(ours)


def test_small_jobs_import_nothing_heavy():
    code = (
        "import sys; from dynalg._cli.main import main;"
        "status = main(['solve', 'C2 X^2 = 4C2']);"
        "print(*{'numba', 'z3', 'matplotlib', 'tqdm', 'networkx'} & set(sys.modules));"
        "sys.exit(status)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["2"]


@pytest.mark.parametrize("cache", ["cold", "unusable"])
def test_two_processes_start_together_on_a_compile_cache(tmp_path, cache):
    np.save("a.npy", np.arange(300_000) // 3)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / cache)}
    if cache == "unusable":  # No folder can be made here, even by the superuser.
        (tmp_path / cache).touch()
        environment["NUMBA_CACHE_LOCATOR_CLASSES"] = "UserProvidedCacheLocator"
    both = [
        subprocess.Popen([*COMMAND, "info", "a.npy"], stdout=subprocess.PIPE, env=environment)
        for _ in range(2)
    ]
    for process in both:
        assert b"length 1, basin 300000 (100%): 0" in process.communicate(timeout=PATIENCE)[0]
        assert process.returncode == 0
    assert any(tmp_path.rglob("*.nbi")) == (cache == "cold")  # Numba's index of a kernel.


@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize(
    ("stream", "arguments", "status", "files"),
    [
        ("stdout", "iso C2 C3", 1, 0),
        ("stdout", "solve C2X=C3 --explain --all", 1, 0),
        ("stdout", "solve X^2+1=61Y^2 --json --time-limit 0.1", 3, 0),
        ("stdout", "factor C30 -o f{}.csv", 0, 3),
        ("stderr", "factor C1<1>*C3 A=1 -o f{}.csv", 0, 2),
        ("stderr", "iso C2 C3", 1, 0),
    ],
)
def test_a_reader_that_has_gone_changes_nothing(
    tmp_path, stream, arguments, status, files, unbuffered
):
    read, write = os.pipe()
    os.close(read)
    done = call(
        *arguments.split(), env=os.environ | {"PYTHONUNBUFFERED": unbuffered}, **{stream: write}
    )
    os.close(write)
    assert (done.returncode, len(list(tmp_path.iterdir()))) == (status, files)
    assert "Error" not in (done.stderr or "")


def test_a_closed_pipe_on_windows(monkeypatch):
    class Closed(io.StringIO):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "stdout", Closed())
    assert (main(["iso", "C2", "C3"]), main(["solve", "C2 X = 10^30 C2", "--all"])) == (1, 0)


def python(code, **options):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=PATIENCE, **options
    )


LAUNCH = "import runpy; runpy.run_module('dynalg', run_name='__main__')"


def test_an_interrupt_at_the_start():
    done = python(
        "import os, signal, sys; signal.signal(2, signal.default_int_handler);"
        "sys.addaudithook(lambda e, a: e == 'import' and a[0] == 'numpy' and os.kill(os.getpid(), "
        "2));" + LAUNCH
    )
    assert (done.returncode, done.stderr) == (130, "dynalg: interrupted\n")


def test_the_time_limit_holds_with_no_timer_signal():
    read, write = os.pipe()
    arguments = "sys.argv[1:] = 'info - --time-limit 0.1'.split();"
    done = python(f"import signal, sys; del signal.setitimer; {arguments}{LAUNCH}", stdin=read)
    os.close(read), os.close(write)
    assert done.returncode == 3 and "time limit" in done.stderr


def test_sweeps_need_no_psutil_and_run_inside_a_pool():
    counted = "dynalg.sweep(bool, 4, workers=2).checked"
    bare = f"import sys; sys.modules['psutil'] = None; import dynalg; print({counted})"
    pooled = (
        f"import dynalg, multiprocessing\ndef f(): return {counted}\n"
        "with multiprocessing.get_context('fork').Pool(1) as pool: print(pool.apply(f))"
    )
    for done in (python(bare, env=os.environ | {"PATH": ""}), python(pooled)):
        assert (done.stdout, done.stderr) == ("19\n", "")


def test_settings_of_other_libraries():
    np.save("a.npy", np.random.default_rng(0).integers(250_000, size=250_000))
    plain = call("eval", "a.npy", "--json", env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert (plain.returncode, plain.stdout) == (0, call("eval", "a.npy", "--json").stdout)
    assert (
        call("draw", "C2", "-o", "a.svg", env=os.environ | {"MPLBACKEND": "absent"}).returncode == 0
    )


def test_causes_names_and_arguments(run, monkeypatch):
    assert run("eval C2 -o", "é" * 120 + ".csv").status == 0
    assert "\x1b" not in run("eval C2", "--\x1b[2J").err

    def fail(*_):
        raise OSError(errno.EMFILE, "Too many open files", "cache")

    monkeypatch.setattr("dynalg._cli.commands.iso.difference", fail)
    assert run("iso C2 C2") == (3, "", "dynalg: cache: Too many open files\n")


def on_a_terminal(monkeypatch, line):
    """Run a command whose standard output is a pseudo-terminal, and return what that received."""
    ours, theirs = pty.openpty()
    tty.setraw(theirs)
    with ThreadPoolExecutor(1) as reader, open(theirs, "w", encoding="utf-8") as stream:

        def read():
            data = b""
            while not data.endswith(b"THE END"):
                data += os.read(ours, 1 << 16)
            return data.removesuffix(b"THE END").decode()

        received = reader.submit(read)
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            try:
                status = main(line.replace("TTY", os.ttyname(theirs)).split())
            finally:
                print("THE END", end="", file=stream, flush=True)
        text = received.result(PATIENCE)
    os.close(ours)
    assert status == 0
    return text


@pytest.mark.parametrize(
    "line",
    [
        *[f"eval a.json --to {format}" for format in ("csv", "tsv", "text", "dot")],
        "eval b.json -o - --to graphml",
        "eval a.json --to csv -o TTY",
        "iso a.json a.json --map -",
        "info a.json -o -",
    ],
)
def test_names_are_escaped_on_a_terminal_only(run, monkeypatch, tmp_path, line):
    # XML has no way to write an ESC, but it can hold the one-character form of ESC [.
    for file, name in (("a.json", "é\x1b[2J\x9b\x07\x7f"), ("b.json", "é\x9b2J")):
        (tmp_path / file).write_text(json.dumps({name: name}))
    piped = run(line.replace("TTY", "-")).out
    escapes = {0x1B: r"\x1b", 0x9B: r"\x9b", 0x07: r"\x07", 0x7F: r"\x7f"}
    assert "\x9b" in piped and on_a_terminal(monkeypatch, line) == piped.translate(escapes)


def test_a_terminal_gets_pictures_and_printed_lines_safely(run, monkeypatch, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps({"é\x1b[2J": "é\x1b[2J"}))
    line = "draw a.json -o - --to tikz"
    assert on_a_terminal(monkeypatch, line) == run(line).out and "\x1b" not in run(line).out
    monkeypatch.setattr(
        "dynalg._cli.commands.iso.Command.work", lambda _: print("a\x1b\r\tb") or ()
    )
    assert on_a_terminal(monkeypatch, "iso C2 C2") == "a\\x1b\\r\tb\n"


def test_a_time_limit_too_long_for_the_timer(run):
    assert run("eval C2 --time-limit 1e300") == (0, "C2\n", "")


def test_an_interrupted_screen_keeps_its_rows_and_leaks_nothing(tmp_path):
    rules = [f"g{n}, g{(n + 1) % 9} & !g{(n + 3) % 9} | g{(n + 5) % 9}\n" for n in range(9)]
    (tmp_path / "n.bnet").write_text("".join(rules))
    code = (  # Ctrl-C comes as the workers' second result is taken.
        "import os, signal, sys; from dynalg._runtime.watch import Stage; seen = []\n"
        "def add(self, n): seen.append(n); sum(map(bool, seen)) > 1 and os.kill(os.getpid(), 2)\n"
        "Stage.add = add; signal.signal(2, signal.default_int_handler)\n"
        "sys.argv[1:] = 'screen n.bnet g0 --max-size 9 --workers 2 -o s.csv --json'.split()\n"
    )
    done = python(code + LAUNCH)
    report = json.loads(done.stdout)
    assert (done.returncode, report["status"]) == (130, "interrupted") and report["not_begun"]
    assert len((tmp_path / "s.csv").read_text().splitlines()) - 1 == len(report["rows"]) > 0
    assert done.stderr.splitlines()[1:] == ["dynalg: interrupted"]
