"""The rules of the layout that the check on imports cannot see."""

import ast
from collections import defaultdict

from conftest import ROOT

SOURCE = ROOT / "src" / "dynalg"
FOREIGN = {"_replace", "_asdict", "_fields", "_exit", "_at_fork_reinit"}  # Python's own.


def trespasses(sources):
    """List each use of a private attribute that no class in the same folder defines."""
    owned, used = defaultdict(set), []
    for (folder, file), text in sources.items():
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.ClassDef):
                for member in node.body:
                    target = getattr(member, "target", None)
                    owned[folder].add(getattr(target, "id", getattr(member, "name", None)))
            elif isinstance(node, ast.Attribute) and node.attr[0] == "_" != node.attr[1]:
                if getattr(node.value, "id", None) == "self":
                    owned[folder].add(node.attr)
                elif node.attr not in FOREIGN:
                    used.append((folder, file, node.attr))
    return [(file, name) for folder, file, name in used if name not in owned[folder]]


def test_a_trespass_is_noticed():
    owner, user = "class A:\n _x: int\ndef f(a): return a._x", "def g(a): return a._x"
    assert trespasses({("a", "owner"): owner, ("b", "user"): user}) == [("user", "_x")]


def test_private_attributes_stay_in_their_folders():
    paths = [path.relative_to(SOURCE) for path in SOURCE.rglob("*.py")]
    sources = {(p.parts[0], str(p)): (SOURCE / p).read_text(encoding="utf-8") for p in paths}
    assert len(sources) > 100 and trespasses(sources) == []


def test_tests_mirror_the_folders():
    folders = {path.parent.name for path in (ROOT / "tests").glob("*/test_*.py")} - {"released"}
    assert folders and all((SOURCE / f"_{name}").is_dir() for name in folders)
