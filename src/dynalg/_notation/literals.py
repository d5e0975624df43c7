"""The notation's literals: successor lists, and shared trees between angle brackets."""

import re

from dynalg._algebra.forest import Forest, from_roots
from dynalg._algebra.system import System, from_parts
from dynalg._notation.tokens import number_in
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import printable
from dynalg._runtime.watch import checkpoint
from dynalg._trees.tree import LEAF, Tree, Trees, tree
from dynalg._trees.word import word

_DECORATION = re.compile(r"\\[lr]angle|[<>⟨⟩_{}*]")
_TERM = re.compile(r"\s*([0-9]*)\s*(t[0-9]+)\s*")
_ENTRY = re.compile(r"\s*-?[0-9]{1,30}\s*")


def successor_list(text: str) -> System:
    """Read ``[1,0,0]``."""
    entries = text[1:-1].split(",") if text[1:-1].strip() else []
    for state, entry in enumerate(entries):
        if not _ENTRY.fullmatch(entry):
            raise InputError(
                f"state {state} goes to '{_shown(entry)}', which is not a state's number; "
                "square brackets hold a successor list, and ( ) group"
            )
    return System.from_successors([int(entry.strip()) for entry in entries])


def _shown(text: str) -> str:
    return printable(text.strip()[:30])


def _forest(text: str, known: dict[str, Tree]) -> Trees:
    trees: Trees = {}
    for term in text.split("+") if text.strip() else ():
        found = _TERM.fullmatch(term)
        if found is None:
            raise InputError(f"expected a tree such as t1 or 3t0, not '{_shown(term)}'")
        if found[2] not in known:
            raise InputError(f"the tree {_shown(found[2])} is not defined before it is needed")
        if copies := number_in(found[1] or "1"):
            node = known[found[2]]
            trees[node] = trees.get(node, 0) + copies
    return trees


def _definitions(text: str) -> tuple[str, dict[str, Tree]]:
    head, *definitions = _DECORATION.sub("", text).split(";")
    known = {"t0": LEAF}
    for definition in definitions:
        checkpoint()
        name, equals, children = definition.partition("=")
        found = _TERM.fullmatch(name)
        if found is None or found[1] or not equals:
            raise InputError(f"expected a definition such as t1=2t0, not '{_shown(definition)}'")
        if found[2] in known:
            raise InputError(f"the tree {_shown(found[2])} is already defined; t0 is the leaf")
        known[found[2]] = tree(_forest(children, known))
    return head, known


def forest_literal(text: str) -> Forest:
    """Read ``<t2+t1; t1=2t0; t2=4t0>``."""
    return from_roots(_forest(*_definitions(text)))


def component_literal(length: int, text: str) -> System:
    """Read the ``<t1, t0; t1=3t0>`` that follows a cycle of the given length."""
    head, known = _definitions(text)
    names = [name.strip() for name in head.split(",")]
    for name in names:
        if name not in known:
            raise InputError(f"expected one defined tree for each state, not '{_shown(name)}'")
    if length % len(names):
        raise InputError(f"{len(names)} trees do not repeat round a cycle of {brief(length)}")
    return from_parts({(word([known[name] for name in names]).least(), length): 1})
