"""States, as users give them."""

import operator
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, SupportsIndex, TypeAlias, cast

import numpy as np

from dynalg._numbers.integers import whole
from dynalg._runtime.digits import brief, counted, from_digits
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import shown
from dynalg._tables.gene_lists import readings
from dynalg._tables.states import Names, NetworkState, Space, active_genes, state_type

State: TypeAlias = SupportsIndex | str | Mapping[str, SupportsIndex] | Sequence[SupportsIndex]
Stated: TypeAlias = dict[int, int]  # The level that a state gives to each of some genes' places.

_INTEGERS = re.compile(r"[\s(\[]*+-?[0-9]++(?:[\s,]++-?[0-9]++)*+[\s,)\]]*+")
_AND = re.compile(r'("(?:[^"]|"")+")|&&?|∧|(?<=[\s)])(?i:and)(?=[\s(!~])')
_LITERAL = re.compile(r"(?s)[\s(]*+([!~¬]|(?i:not)\s)?\s*+(.*?)(?:\s*==?\s*(-?[0-9]{1,18}))?[\s)]*")
_SHOWN_GENES = 5


def state_in(space: Space, size: int, state: State) -> int:
    """Return the number of one of `size` states. Only a space with genes knows other forms.

    A pinned gene is at its pin, whatever level the state gives it.
    """
    if space.genes and (stated := _stated(space, state)) is not None:
        return _number(space, stated)
    return _in_range(space, size, state)


def is_one_state(start: str, space: Space) -> bool:
    """Tell a state's name, or a level for each gene, from a condition such as the constant 1."""
    if start in space.places or start.strip() in ("0", "1"):
        return False
    if not _INTEGERS.fullmatch(start):
        return start.lstrip().startswith("{")
    words = re.findall(r"-?[0-9]+", start)
    is_levels = len(words) > 1 or len(words[0]) == len(space.genes)
    return is_levels and not all(word in space.places for word in words)


def overwritten(space: Space, state: State) -> dict[str, int]:
    """Return the pins that change a state."""
    variables = [(space.variables[at], n) for at, n in (_stated(space, state) or {}).items()]
    return {name: levels[0] for (name, levels), level in variables if level not in levels}


class StateNames(Names):
    """The names of a network's states, which also takes a state of another network."""

    def __init__(self, space: Space) -> None:
        super().__init__(space.size, partial(active_genes, space.variables))
        self._space = space

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, NetworkState):
            index = state_in(self._space, self._space.size, index)
        return super().__getitem__(index)

    def index(self, *arguments: Any, **options: Any) -> int:
        return state_type(self._space.variables)(super().index(*arguments, **options))


def level_of(name: str, value: object) -> int:
    """Check that a user's level is an integer."""
    if not isinstance(value, SupportsIndex | np.bool_):
        raise TypeError(f"the level of {shown(name)} must be an integer, not {value!r:.40}")
    return int(value if isinstance(value, np.bool_) else operator.index(value))


def no_such_level(name: str, level: int, levels: Sequence[int]) -> InputError:
    """Return the error for a level that a gene cannot have."""
    return InputError(
        f"{shown(name)} has no level {brief(level)}: its levels are {levels[0]} to {levels[-1]}"
    )


def _in_range(space: Space, size: int, state: object) -> int:
    number = whole(cast(int, state), "a state")
    if number >= size:
        hint = "; a state may also be named by the genes that are on" if space.genes else ""
        raise InputError(f"the states are 0 to {brief(size - 1)}, not {brief(number)}{hint}")
    return number


def _stated(space: Space, state: State) -> Stated | None:
    """Read any form of a state but its number in this space."""
    if isinstance(state, bool | np.bool_):
        raise TypeError(f'{state} is no state; as a start, the text "true" is every state')
    if isinstance(state, NetworkState):
        return None if state.variables in ((), space.variables) else _carried(space, state)
    if isinstance(state, str):
        return _from_text(space, state)
    if isinstance(state, Mapping):
        return _checked(space, state.items())
    if isinstance(state, tuple | list | np.ndarray) and np.ndim(state):
        return _in_order(space, state)
    return None


def _number(space: Space, stated: Stated) -> int:
    free = [(place, level) for place, level in stated.items() if space.radices[place] > 1]
    return sum([space.variables[at].levels.index(level) * space.strides[at] for at, level in free])


def _checked(space: Space, levels: Iterable[tuple[str, object]]) -> Stated:
    stated: Stated = {}
    for name, value in levels:
        place, level = space.place(name), level_of(name, value)
        possible = space.possible_levels(place, level)
        if level not in possible:
            raise no_such_level(name, level, possible)
        if stated.setdefault(place, level) != level:
            raise InputError(f"the state gives {shown(name)} two levels")
    return stated


def _in_order(space: Space, levels: Sequence[object] | np.ndarray[Any, Any]) -> Stated:
    if len(levels) != len(space.genes):
        wanted = counted(len(space.genes), "level")
        raise InputError(f"a state has {wanted}, one for each gene, not {len(levels)}")
    return _checked(space, zip(space.genes, levels, strict=True))


def _carried(space: Space, state: NetworkState) -> Stated:
    """Read another network's state gene by gene."""
    levels = state.by_gene()
    with located("in a state of another network, "):
        for name, level in levels.items():
            if level and name not in space.places:
                raise InputError(f"{shown(name)} is on, and it is not a gene here")
        return _checked(space, [pair for pair in levels.items() if pair[0] in space.places])


def _from_text(space: Space, text: str) -> Stated:
    if _INTEGERS.fullmatch(text):
        return _from_integers(space, text)
    try:
        return _from_name(space, text)
    except InputError:
        if not re.search(r'(?i)[&∧]|^[\s(]*([!~¬"]|not\s)|\sand\s', text):
            raise
    return _from_conjunction(space, text)


def _from_name(space: Space, text: str) -> Stated:
    """Read a state's name, as in ``{Cdh1 CI=2}``."""
    inner = text.strip()
    if inner[:1] + inner[-1:] == "{}":
        inner = inner[1:-1]
    first, *others = readings(inner, space.places)
    if others:
        raise InputError(
            f"the state {shown(text)} can be read in two ways, since some names hold spaces or "
            "commas; give each gene its level, as in A=1"
        )
    return _checked(space, [(name, 1 if level is None else level) for name, level in first])


def _from_integers(space: Space, text: str) -> Stated:
    """Read a level for each gene, a state's number, or genes whose names are numbers."""
    words = re.findall(r"-?[0-9]+", text)
    is_digits = len(words) == 1 and words[0].isdigit()
    levels = list(words[0]) if is_digits else words
    is_number = is_digits and (words[0] == "0" or words[0][0] != "0")

    def by_levels() -> Stated:
        return _in_order(space, [int(level[:20]) for level in levels])

    def by_number() -> Stated:
        number = _in_range(space, space.size, from_digits(words[0]))
        return dict(enumerate(space.levels(number)))

    ways: dict[str, Callable[[], Stated]] = {"a level for each gene": by_levels}
    ways["genes' names"] = partial(_from_name, space, text)
    if is_number:
        ways["a state's number"] = by_number
    found: dict[int, tuple[str, Stated]] = {}
    for meaning, read in ways.items():
        with suppress(InputError):
            stated = read()
            found.setdefault(_number(space, stated), (meaning, stated))
    if len(found) > 1:
        choices = [f"{shown(space.name(n))} as {meaning}" for n, (meaning, _) in found.items()]
        raise InputError(f"{shown(text)} is {', and '.join(choices)}; write the state in braces")
    if found:
        return next(iter(found.values()))[1]
    # Each reading failed, and the likeliest one says why.
    return by_number() if is_number and len(levels) != len(space.genes) else by_levels()


def _from_conjunction(space: Space, text: str) -> Stated:
    """Read ``a & !b & CI=2``, which is one state only if it settles every gene."""
    stated = _checked(space, [_literal(space, term) for term in _terms(text)])
    free = [g for at, g in enumerate(space.genes) if at not in stated and space.radices[at] > 1]
    if free:
        names = ", ".join(map(shown, free[:_SHOWN_GENES])) + (
            ", ..." if free[_SHOWN_GENES:] else ""
        )
        raise InputError(
            f"{shown(text)} is many states, since it leaves out {names}; for the one in which "
            f"those are at their lowest, write {shown(space.name(_number(space, stated)))}"
        )
    return stated


def _terms(text: str) -> Iterator[str]:
    start = 0
    for found in _AND.finditer(text):
        if found[1] is None:  # It is not within a quoted name.
            yield text[start : found.start()]
            start = found.end()
    yield text[start:]


def _literal(space: Space, term: str) -> tuple[str, int]:
    negated, name, level = cast(re.Match[str], _LITERAL.fullmatch(term)).groups()
    if f"{name})" in space.places:
        name += ")"
    elif name not in space.places and name[:1] + name[-1:] == '""':
        name = name[1:-1].replace('""', '"')
    if name not in space.places and (not name or re.search(r"[|!<>()]", name)):
        raise InputError(f"a state joins genes with &, as in A & !B & C=2, not '{shown(term)}'")
    place = space.place(name)
    if level is not None and not negated:
        return name, int(level)
    if level is not None or (not negated and space.possible_levels(place, 1)[-1] > 1):
        raise InputError(f"'{shown(term.strip())}' is not one level; write {shown(name)}=LEVEL")
    return name, 0 if negated else 1
