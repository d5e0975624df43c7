"""Run the manual's examples: `pycon` blocks as doctests, and `console` blocks in a shell."""

import doctest
import inspect
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest
from conftest import ROOT

import dynalg
from dynalg._cli.main import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(pycon|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# Output that means a status other than 0. The first match counts, as a limit is also an error.
STATUSES = [
    (r"^dynalg: .*(the limit is|time limit)", 3),
    (r"^dynalg: ", 2),
    (r"^(no solution:|no control:|not isomorphic$)", 1),
]


def text_of(page):
    return page.read_text(encoding="utf-8")


def status_for(output):
    return next((status for sign, status in STATUSES if re.search(sign, output, re.MULTILINE)), 0)


def shell(command):
    """Return the exit status, which is that of a failure anywhere in a pipeline, and the output."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        text=True,
        env=os.environ | {"PATH": path},
        **streams,
    )
    return done.returncode, done.stdout


def typed(command):
    """Run a plain command in this process, which spares its imports, and any other in a shell."""
    bare = re.sub(r"'[^']*'|\"[^\"$`\\]*\"", "", command)
    if not re.fullmatch(r"dynalg [-\w ./=,:+^]*", bare):
        return shell(command)
    stream = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with redirect_stdout(stream), redirect_stderr(stream):
        status = main(shlex.split(command)[1:])
    return status, stream.buffer.getvalue().decode()


def test_a_failure_early_in_a_pipeline_is_noticed():
    assert shell("dynalg iso C4 2C2 | cat")[0] == 1


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda page: page.name
)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for kind, body in BLOCK.findall(text_of(page)):
        if kind == "pycon":
            test = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), 0)
            failed, tried = doctest.DocTestRunner().run(test, clear_globs=False)
            assert tried and not failed
            names = test.globs
            continue
        before, *examples = re.split(r"^\$ ", body, flags=re.MULTILINE)
        assert examples and not before, body
        for example in examples:
            command, _, wanted = example.partition("\n")
            status, got = typed(command)
            assert doctest.OutputChecker().check_output(wanted, got, doctest.ELLIPSIS), (
                command,
                got,
            )
            assert status == status_for(wanted), command


def test_the_readmes_first_command(monkeypatch):
    monkeypatch.chdir(ROOT)
    command = re.search(r"&& (dynalg solve .*)", text_of(PAGES[0]))[1]
    assert shell(command) == (0, "C2 + C3\n")


def test_the_papers_page_names_real_tests():
    named = set(re.findall(r"`(test_\w+)`", text_of(ROOT / "docs" / "paper.md")))
    sources = "".join(map(text_of, (ROOT / "tests").rglob("*.py")))
    assert named and named <= set(re.findall(r"def (test_\w+)", sources))


def test_every_public_name_is_documented():
    documented = set(re.findall(r":: (\w+)", text_of(ROOT / "docs" / "api.md")))
    assert set(dynalg.__all__) - documented == {"__version__"}
    assert all(inspect.getdoc(getattr(dynalg, name)) for name in dynalg.__all__)


def test_the_citation_has_this_version():
    assert f"\nversion: {dynalg.__version__}\n" in text_of(ROOT / "CITATION.cff")
