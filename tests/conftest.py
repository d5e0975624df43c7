import shlex
from pathlib import Path
from typing import NamedTuple

import pytest

from dynalg._cli.main import main

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
YEAST = ROOT / "examples" / "yeast.bnet"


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
