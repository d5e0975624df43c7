"""A program written against a release keeps working. The .jsonl files must never be edited."""

import json
from pathlib import Path

import interface
import pytest

RELEASED = [
    json.loads(line)
    for path in sorted(Path(__file__).parent.glob("interface-*.jsonl"))
    for line in path.read_text().splitlines()
]
NAMES = [(name, entry) for title, name, entry in RELEASED if title == "names"]
FLAGS = [(name, entry) for title, name, entry in RELEASED if title == "flags"]

IN_THE_CHANGELOG = {"linear_map": ["prime has moved or gone", "modulus is new, and required"]}


def breaks(old, new):
    """List the ways in which a call that fits the old parameters may not fit the new."""
    now = {name: (at, kind, default) for at, (name, kind, default) in enumerate(new)}
    found = []
    for at, (name, kind, default) in enumerate(old):
        place, new_kind, new_default = now.pop(name, (None, None, None))
        if new_kind != kind or (kind.startswith("POSITIONAL") and place != at):
            found.append(f"{name} has moved or gone")
        elif default not in (None, new_default):
            found.append(f"{name} has another default")
    required = [n for n, (_, kind, default) in now.items() if not default and "VAR" not in kind]
    return found + [f"{name} is new, and required" for name in required]


def test_breaks_are_noticed():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    assert breaks([a], [a, b]) == []
    for new in ([b, a], [a], [a, [*b[:2], "2"]], [a, b, ["c", "KEYWORD_ONLY", None]]):
        assert breaks([a, b], new)


def test_names_and_arguments():
    now = interface.names()
    assert len(NAMES) > 80
    for name, old in NAMES:
        assert name in now
        assert old is None or breaks(old, now[name]) == IN_THE_CHANGELOG.get(name, []), name


@pytest.mark.parametrize(("command", "old"), FLAGS, ids=[name for name, _ in FLAGS])
def test_flags(run, command, old):
    assert old.items() <= interface.flags()[command].items()
    status, out, _ = run(f"{command} --help")
    assert status == 0 and "--json" in out and "--time-limit" in out
