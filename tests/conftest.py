import gc
import shlex
from itertools import count
from pathlib import Path
from typing import NamedTuple

import pytest

from dynalg._cli.main import main
from dynalg._kernels.arrange import arranged
from dynalg._kernels.runner import COMPILE_FROM

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
YEAST = ROOT / "examples" / "yeast.bnet"


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="run only the long forms of tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "long: a further case, which runs only with --long")
    gc.set_threshold(50_000)  # A worker holds many libraries, and each full scan reads them all.


def pytest_collection_modifyitems(config, items):
    gc.freeze()  # Those that the tests have imported need no scan at all.
    if config.getoption("long"):
        items[:] = [item for item in items if _is_long(item) or _has_long_form(item)]
    else:
        items[:] = [item for item in items if not _is_long(item)]


def _is_long(item):
    return item.get_closest_marker("long") is not None


def _has_long_form(item):
    return "effort" in getattr(item, "fixturenames", ())


@pytest.fixture
def effort(request):
    """Choose a count or a size: the quick one, or with --long the long one."""
    return lambda quick, long: long if request.config.getoption("long") else quick


@pytest.fixture(scope="session")
def compiled_ordering():
    """Interpreted, ordering the variables is most of the work on a small network's diagrams."""
    arranged(2, [[0, 1]], seed=0, moves=COMPILE_FROM)


@pytest.fixture(autouse=True)
def quick_small_networks(request):
    if request.path.parent.name in ("networks", "analyses"):
        request.getfixturevalue("compiled_ordering")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def models():
    """The folder of published networks, which are not ours to ship."""
    if not (SHARED / "models").is_dir():
        pytest.skip("the published models are not beside this checkout")
    return SHARED / "models"


@pytest.fixture
def ticking(monkeypatch):
    """Let a second pass whenever the time limit is polled, so that it falls at a known place."""
    monkeypatch.setattr("dynalg._runtime.watch.monotonic", count().__next__)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def command(line, *more):
        try:
            status = main([*shlex.split(line), *map(str, more)])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return command
