"""The notation's literals: successor lists, and forests between angle brackets."""

import re

from dynalg._algebra.forest import Forest, from_roots
from dynalg._algebra.system import System, from_parts
from dynalg._notation.tokens import number_in
from dynalg._numbers.multiset import add_to
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import printable
from dynalg._runtime.watch import checkpoint
from dynalg._trees.tree import LEAF, Tree, Trees, tree
from dynalg._trees.word import word

_DECORATION = re.compile(r"[_{}*·]|\\(?:left|right|[bB]igg?[lr]?|cdot|allowbreak|[,;:! ])")
_TREE = re.compile(r"t[0-9]")
_NAME = r"[A-Za-z][0-9]*"
_PIECE = re.compile(rf"([0-9]+)|({_NAME})|\S")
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


def _shared(text: str, known: dict[str, Tree]) -> Trees:
    trees: Trees = {}
    for term in text.split("+") if text.strip() else ():
        found = _TERM.fullmatch(term)
        if found is None:
            raise InputError(f"expected a tree such as t1 or 3t0, not '{_shown(term)}'")
        if found[2] not in known:
            raise InputError(f"the tree {_shown(found[2])} is not defined before it is needed")
        if copies := number_in(found[1] or "1"):
            add_to(trees, {known[found[2]]: copies})
    return trees


def _by_trees(text: str) -> tuple[str, dict[str, Tree]]:
    """Read the definitions of the form ``t1, t0; t1=3t0``, which lists each tree's children."""
    head, *definitions = text.split(";")
    known = {"t0": LEAF}
    for definition in definitions:
        checkpoint()
        name, equals, children = definition.partition("=")
        found = _TERM.fullmatch(name)
        if found is None or found[1] or not equals:
            raise InputError(f"expected a definition such as t1=2t0, not '{_shown(definition)}'")
        if found[2] in known:
            raise InputError(f"the tree {_shown(found[2])} is already defined; t0 is the leaf")
        known[found[2]] = tree(_shared(children, known))
    return head, known


def _forest(text: str, known: dict[str, Trees]) -> Trees:
    """Read a sum of leaves, of names, and of nodes whose children are in brackets."""
    outer: list[tuple[Trees, int]] = []
    forest: Trees = {}
    piece, copies, is_open = "", None, True  # Whether a term may begin or go on.
    for found in _PIECE.finditer(text + "+"):
        last, piece = piece, found[0]
        if piece in ("+", ">"):
            if copies:
                add_to(forest, {LEAF: copies})
            if is_open and copies is None and last + piece != "<>":
                raise InputError("a term is missing in the brackets; for an empty forest, write 0")
            copies, is_open = None, piece == "+"
            if piece == ">":
                checkpoint()
                if not outer:
                    break
                node, (forest, times) = tree(forest), outer.pop()
                add_to(forest, {node: times} if times else {})
        elif not is_open or not (piece == "<" or piece in known or (found[1] and copies is None)):
            if is_open and found[2]:
                raise InputError(
                    f"the name {_shown(piece)} is not defined before it is needed; angle brackets "
                    "hold forests, not systems"
                )
            raise InputError(
                f"expected a forest such as 2+3<1>, not '{_shown(text[found.start() :])}'"
            )
        elif found[1]:
            copies = number_in(piece)
        elif piece == "<":
            outer.append((forest, 1 if copies is None else copies))
            forest, copies = {}, None
        else:
            add_to(forest, known[piece] if copies != 0 else {}, copies or 1)
            copies, is_open = None, False
    else:
        if not outer:
            return forest
    raise InputError(f"a , or a ; stands within inner brackets, in '{_shown(text)}'")


def _by_forests(text: str) -> list[Trees]:
    """Read the form ``u1+3, 2u1; u1=<5>``."""
    head, *definitions = text.split(";")
    known: dict[str, Trees] = {}
    for definition in definitions:
        name, equals, forest = (piece.strip() for piece in definition.partition("="))
        if not equals or not re.fullmatch(_NAME, name):
            raise InputError(f"expected a definition such as u1=<2>, not '{_shown(definition)}'")
        if name in known:
            raise InputError(f"the name {_shown(name)} is already defined")
        known[name] = _forest(forest, known)
    texts = head.split(",") if head.strip() else ["0"]
    forests = {text: _forest(text, known) for text in dict.fromkeys(texts)}
    return [forests[text] for text in texts]


def _inside(text: str) -> str:
    text = re.sub(r"⟩|\\rangle", ">", re.sub(r"⟨|\\langle", "<", text))
    text = re.sub(rf"(?<=[0-9])(?:{_DECORATION.pattern})++(?=[0-9])", "*", text)  # 2*3 is not 23.
    return re.sub(rf"(?<![0-9])\*|\*(?![0-9])|(?!\*)(?:{_DECORATION.pattern})", "", text)[1:-1]


def forest_literal(text: str) -> Forest:
    """Read ``<1+2<3>>``."""
    if _TREE.search(text := _inside(text)):
        return from_roots(_shared(*_by_trees(text)))
    forest, *others = _by_forests(text)
    if others:
        raise InputError("forests with commas between them need a cycle in front, as in C2<1,0>")
    return from_roots(forest)


def component_literal(length: int, text: str) -> System:
    """Read the ``<3,0>`` that follows a cycle of the given length."""
    if _TREE.search(text := _inside(text)):
        head, known = _by_trees(text)
        names = [name.strip() for name in head.split(",")]
        for name in names:
            if name not in known:
                raise InputError(f"expected one defined tree for each state, not '{_shown(name)}'")
        trees = [known[name] for name in names]
    else:
        trees = list(map(tree, _by_forests(text)))
    if length % len(trees):
        raise InputError(f"{len(trees)} trees do not repeat round a cycle of {brief(length)}")
    return from_parts({(word(trees).least(), length): 1})
