"""Pajek's networks: numbered vertices, then arcs as pairs, as lists or as a matrix."""

import re

from dynalg._formats.building import from_arrows, no_successor, number_on, on_lines
from dynalg._formats.source import Source
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import at_line, shown
from dynalg._tables.table import Table

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SECTIONS = ("*network", "*vertices", "*arcs", "*arcslist", "*matrix", "*edges", "*edgeslist")


def read(source: Source) -> Table:
    """Read one network. Labels name the states if they tell them all apart."""
    size, section, rows = None, "", 0
    labels: dict[int, str] = {}
    arcs: list[tuple[int, int, int]] = []
    for line, text in source.lines():
        words = [quoted or bare for quoted, bare in _WORD.findall(text.rstrip(",; \t"))]
        if not words or text[0] in "%#":
            continue
        if text[0] == "*":
            section = words[0].lower()
            if section not in _SECTIONS or (section == "*vertices" and size is not None):
                raise at_line(
                    line,
                    f"{shown(words[0])} cannot stand here; expected *Vertices once, then *Arcs, "
                    "*Arcslist or *Matrix",
                )
            if section == "*vertices":
                size = number_on(line, words[1] if len(words) > 1 else "", 10**18, 0)
                require("states", size, "the network")
        elif size is None:
            raise at_line(line, f"expected *Vertices and their number, not '{shown(text)}'")
        elif section == "*vertices":
            labels[number_on(line, words[0], size)] = words[1] if len(words) > 1 else words[0]
        elif section == "*matrix":
            rows += 1
            if len(words) != size or rows > size:
                raise at_line(line, f"the matrix needs {size} rows of {size} entries")
            arcs += [(rows, at, line) for at, word in enumerate(words, 1) if _weight(word, line)]
        elif section == "*arcslist":
            tail, *heads = (number_on(line, word, size) for word in words)
            arcs += [(tail, head, line) for head in heads]
        elif section == "*arcs":
            tail, head = (number_on(line, word, size) for word in [*words, ""][:2])
            if len(words) < 3 or words[2][:1].isalpha() or _weight(words[2], line):
                arcs.append((tail, head, line))
        else:
            raise at_line(line, "this edge is undirected; a system needs *Arcs")
    if size is None:
        raise InputError("the file holds no network")
    if size > len(arcs):
        vertex = min(set(range(1, len(arcs) + 2)) - {tail for tail, _, _ in arcs})
        raise no_successor("", labels.get(vertex, str(vertex)))
    if len({labels.get(vertex, str(vertex)) for vertex in range(1, size + 1)}) < size:
        labels = {}
    tails, heads_, states = (
        [labels.get(vertex, str(vertex)) for vertex in vertices]
        for vertices in ([arc[0] for arc in arcs], [arc[1] for arc in arcs], range(1, size + 1))
    )
    return from_arrows(tails, heads_, on_lines([arc[2] for arc in arcs]), states)


def _weight(word: str, line: int) -> bool:
    """Tell whether there is an arc."""
    plain = word.rstrip("0").rstrip(".") or "0" if "." in word else word
    if plain not in ("0", "1"):
        raise at_line(
            line, f"the weight {shown(word)} is not 1; a system's arrows have no weights or signs"
        )
    return plain == "1"
