"""funkdigen's codes: components, then trees in cycle order, then subtree sizes in preorder."""

import json
from collections.abc import Iterator
from itertools import groupby
from typing import Any, BinaryIO

from dynalg._algebra.system import System, parts_of
from dynalg._formats.source import Source
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import at_line, shown
from dynalg._runtime.watch import checkpoint
from dynalg._tables.table import Table
from dynalg._trees.rotation import least_rotation
from dynalg._trees.tree import Tree, subtrees


def read(source: Source) -> Iterator[Table]:
    """Read one system from each line."""
    for number, line in source.stream_lines():
        if line.startswith("#"):
            continue
        try:
            code = json.loads(line)
        except (ValueError, RecursionError):
            code = None
        if not _is_code(code):
            raise at_line(number, f"expected a code such as [[[1], [2, 1]]], not {shown(line)}")
        try:
            successors = _decode(code)
        except InputError as error:
            raise at_line(number, str(error)) from None
        yield Table(successors)


def _is_code(code: Any) -> bool:
    def is_full(value: Any, kind: type) -> bool:
        return isinstance(value, list) and set(map(type, value)) == {kind}

    return code == [] or (
        is_full(code, list)
        and all(is_full(component, list) for component in code)
        and all(is_full(sizes, int) for component in code for sizes in component)
    )


def _decode(code: list[list[list[int]]]) -> list[int]:
    successors: list[int] = []
    for component in code:
        first = len(successors)
        for at, sizes in enumerate(component, 1):
            root, end = len(successors), len(successors) + len(sizes)
            if sizes[0] != len(sizes):
                raise InputError(f"a tree of size {brief(sizes[0])} lists {len(sizes)} sizes")
            successors.append(end if at < len(component) else first)
            ancestors = [(root, end)]
            for state, size in enumerate(sizes[1:], root + 1):
                checkpoint()
                while ancestors[-1][1] == state:
                    ancestors.pop()
                if not 0 < size <= ancestors[-1][1] - state:
                    raise InputError(f"a subtree of size {brief(size)} does not fit in its parent")
                successors.append(ancestors[-1][0])
                ancestors.append((state, state + size))
    return successors


def write(system: System, stream: BinaryIO) -> None:
    """Write one line, with subtrees in the order of their codes and cycles at least rotation."""
    require("states", system.size, "writing the system as a code")
    parts = parts_of(system)
    rank = _ranks(subtrees({node for u, _ in parts for node in u.trees}))
    components = []
    for (u, length), copies in parts.items():
        start = least_rotation([rank[node] for node in u.trees])
        trees = u.trees[start:] + u.trees[:start]
        turns = length // u.period
        text = ", ".join([", ".join([_tree_code(node, rank) for node in trees])] * turns)
        components.append((u.size * turns, [rank[node] for node in trees] * turns, text, copies))
    texts = [", ".join([f"[{text}]"] * copies) for _, _, text, copies in sorted(components)]
    stream.write(f"[{', '.join(texts)}]\n".encode())


def _ranks(trees: list[Tree]) -> dict[Tree, int]:
    """Number trees in the order of their codes, without writing the codes out."""
    rank: dict[Tree, int] = {}

    def children(node: Tree) -> list[tuple[int, int]]:
        checkpoint()
        # Of two trees of one size, the one with more copies of a lesser child comes first.
        return sorted([(rank[child], -copies) for child, copies in node.child_counts().items()])

    for _, level in groupby(sorted(trees, key=lambda node: node.size), lambda node: node.size):
        for node in sorted(level, key=children):
            rank[node] = len(rank)
    return rank


def _tree_code(root: Tree, rank: dict[Tree, int]) -> str:
    sizes, pending = [], [root]
    while pending:
        checkpoint()
        node = pending.pop()
        sizes.append(node.size)
        for child, copies in sorted(node.child_counts().items(), key=lambda pair: -rank[pair[0]]):
            pending += [child] * copies
    return str(sizes)
