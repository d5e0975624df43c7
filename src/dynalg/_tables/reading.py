"""States, levels and lists of genes, as users give them."""

import operator
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import SupportsIndex, TypeAlias, cast

import numpy as np

from dynalg._runtime.digits import brief, counted, from_digits
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import nearest, shown, spelled
from dynalg._tables.states import Space
from dynalg._trees.integers import whole

State: TypeAlias = SupportsIndex | str | Mapping[str, SupportsIndex] | Sequence[SupportsIndex]
Item = tuple[str, int | None]  # A gene's name, and the level that is written after it.

_WORD = re.compile(r"[^\s,]+")
_LEVELLED = re.compile(r"(.*?)\s*=\s*(-?[0-9]{1,18})", re.DOTALL)


def state_in(space: Space, size: int, state: State) -> int:
    """Return the number of one of `size` states. Only a space with genes knows other forms."""
    if space.genes:
        if isinstance(state, str):
            if state in space.places or not re.fullmatch("0|[1-9][0-9]*", state):
                return _numbered(space, _levels_in(space, state))
            state = from_digits(state)
        elif isinstance(state, Mapping):
            return _numbered(space, state.items())
        elif isinstance(state, tuple | list | np.ndarray) and np.ndim(state):
            if len(state) != len(space.genes):
                wanted = counted(len(space.genes), "level")
                raise InputError(f"a state has {wanted}, one for each gene, not {len(state)}")
            return _numbered(space, zip(space.genes, state, strict=True))
    if (number := whole(cast(int, state), "a state")) >= size:
        hint = "; a state may also be named by the genes that are on" * bool(space.genes)
        raise InputError(f"the states are 0 to {brief(size - 1)}, not {brief(number)}{hint}")
    return number


def level_of(name: str, value: object) -> int:
    """Check that a user's level is an integer."""
    if not isinstance(value, SupportsIndex | np.bool_):
        raise TypeError(f"the level of {shown(name)} must be an integer, not {value!r:.40}")
    return int(value if isinstance(value, np.bool_) else operator.index(value))


def no_such_level(name: str, level: int, levels: Sequence[int]) -> InputError:
    """Return the error for a level that a gene cannot have."""
    has = f"its levels are {levels[0]} to" if len(levels) > 1 else "it is pinned at"
    return InputError(f"{shown(name)} has no level {brief(level)}: {has} {levels[-1]}")


def _numbered(space: Space, levels: Iterable[tuple[str, object]]) -> int:
    digits: dict[int, int] = {}
    for name, value in levels:
        place, level = space.place(name), level_of(name, value)
        if level not in (own := space.variables[place].levels):
            raise no_such_level(name, level, own)
        if digits.setdefault(place, own.index(level)) != own.index(level):
            raise InputError(f"the state gives {shown(name)} two levels")
    return sum([digit * space.strides[place] for place, digit in digits.items()])


def _levels_in(space: Space, text: str) -> list[tuple[str, int]]:
    """Read a state's name, as in ``{Cdh1 CI=2}``."""
    inner = text.strip()
    first, *others = readings(
        inner[1:-1] if inner[:1] + inner[-1:] == "{}" else inner, space.places
    )
    if others:
        raise InputError(
            f"the state {shown(text)} can be read in two ways, since some names hold spaces or "
            "commas; give each gene its level, as in A=1"
        )
    return [(name, 1 if level is None else level) for name, level in first]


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
