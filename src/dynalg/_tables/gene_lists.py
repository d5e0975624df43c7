"""Lists of genes, as users give them."""

import re
from collections.abc import Collection, Iterable

from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import nearest, shown, spelled
from dynalg._tables.states import Space

Item = tuple[str, int | None]  # A gene's name, and the level that is written after it.

_WORD = re.compile(r"[^\s,]+")
_LEVELLED = re.compile(r"(.*?)\s*=\s*(-?[0-9]{1,18})", re.DOTALL)


def places_in(space: Space, genes: Iterable[str] | str) -> list[int]:
    """Look up some genes, once each. Text may hold several, with commas between them."""
    if isinstance(genes, str):
        genes = [
            n if level is None else f"{n}={level}" for n, level in readings(genes, space.places)[0]
        ]
    return list(dict.fromkeys(map(space.place, genes)))


def shown_part(space: Space, genes: Iterable[str] | str | None) -> Space:
    """Return the genes that a user wants to see, in that order. By default they all are."""
    if genes is None:
        return space
    with located(f"{spelled('genes')}: "):
        if not (places := places_in(space, genes)):
            raise InputError("name at least one gene")
    return Space([space.variables[place] for place in places])


def readings(text: str, names: Collection[str]) -> list[list[Item]]:
    """Split text at commas and spaces into genes, whose own names may hold those.

    Return one way, or two if there are several. The first keeps the longest names whole.
    """
    words = list(_WORD.finditer(text))
    longest = 2 + max([len(_WORD.findall(name)) for name in names], default=0)  # With "= 1".
    ways: dict[int, list[list[Item]]] = {0: [[]]}  # For each number of words that has been read.
    for first, word in enumerate(words):
        for end, last in enumerate(
            words[first : first + longest] if first in ways else (), first + 1
        ):
            if item := _item(text[word.start() : last.end()], names):
                ways[end] = [*ways.get(end, []), *[[*way, item] for way in ways[first]]][:2]
    if len(words) not in ways:
        name = re.sub(r"(?<=.)=-?[0-9]+$", "", words[max(ways)][0])
        hint = nearest(name, names)
        if re.search(r"^[!~(]|^[&|01]+$", name):
            hint = "; list the genes by name, as in A,B or, with levels, A=1,B=0"
        elif name == "inputs":
            hint = "; that word cannot be mixed with other genes"
        raise InputError(f"{shown(name)} is not a gene here{hint}")
    return ways[len(words)]


def _item(text: str, names: Collection[str]) -> Item | None:
    if text in names:
        return text, None
    match = _LEVELLED.fullmatch(text)
    return (match[1], int(match[2])) if match and match[1] in names else None
