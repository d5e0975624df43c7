"""dynalg's own versioned JSON. docs/formats.md specifies it."""

import json
from collections.abc import Iterable
from typing import Any, BinaryIO

from dynalg._algebra.system import System, from_parts, parts_of
from dynalg._formats.arrows import joined_numbers
from dynalg._formats.building import from_list, integers
from dynalg._formats.catalogue import Subject
from dynalg._runtime.digits import brief, counted, from_digits, to_digits
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import shown
from dynalg._runtime.watch import checkpoint
from dynalg._tables.states import Space, Variable
from dynalg._tables.table import Table, as_table, is_named, space_of, table_on
from dynalg._trees.listing import flatten, unflatten

VERSION = 1
_EXACT = 1 << 53  # Other programs round JSON numbers from here on, so these go in strings.


def long_integer(text: str) -> int:
    """Read a decimal integer within the limit on digits."""
    require("digits", len(text), "an integer")
    return -from_digits(text[1:]) if text.startswith("-") else from_digits(text)


def described(value: Any) -> str:
    """Name a JSON value in a message. Objects are tuples of pairs."""
    if isinstance(value, list | tuple):
        return "a list" if isinstance(value, list) else "an object"
    return brief(value) if type(value) is int else shown(json.dumps(value, ensure_ascii=False))


def read(pairs: Any) -> Subject:
    """Check a whole document, and build what it holds."""
    keys = dict(pairs)
    version = keys.get("version")
    if type(version) is not int or version != VERSION:
        raise InputError(
            f"the file's version is {described(version)}, and this dynalg reads version {VERSION}"
        )
    if "successors" not in keys:
        *_, trees, components = _fields(pairs, "the file", "format version trees components")
        return _system(_list(trees, "trees"), _list(components, "components"))
    extra = "genes" if "genes" in keys else "names" if "names" in keys else ""
    _fields(pairs, "the file", f"format version successors {extra}")
    successors = _list(keys["successors"], "successors")
    if not set(map(type, successors)) <= {int}:
        successors = [_whole(item, f"successors[{at}]") for at, item in enumerate(successors)]
    table = from_list(integers(successors), 0)
    if extra == "genes":
        return _network(table, _list(keys["genes"], "genes"))
    if extra == "names":
        names = _list(keys["names"], "names")
        if not set(map(type, names)) <= {str}:
            names = [_text(name, f"names[{at}]") for at, name in enumerate(names)]
        return Table(table.successors, names)
    return table


def _fields(pairs: Any, where: str, expected: str) -> list[Any]:
    names = expected.split()
    if not isinstance(pairs, tuple) or sorted([key for key, _ in pairs]) != sorted(names):
        raise InputError(f"{where} must be an object with exactly the keys {', '.join(names)}")
    return [dict(pairs)[name] for name in names]


def _list(value: Any, where: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{where} must be a list, not {described(value)}")
    return value


def _text(value: Any, where: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{where} must be a string, not {described(value)}")
    return value


def _whole(value: Any, where: str, least: int = 0) -> int:
    if isinstance(value, str) and value.isascii() and value.isdigit():
        value = long_integer(value)
    if type(value) is not int or value < least:
        raise InputError(f"{where} must be an integer of at least {least}, not {described(value)}")
    return value


def _tree(value: Any, where: str, known: int) -> int:
    number = _whole(value, where)
    if number >= known:
        raise InputError(f"{where} names tree {brief(number)}, which is not listed before it")
    return number


def _system(trees: list[Any], components: list[Any]) -> System:
    rows: list[list[tuple[int, int]]] = []
    for at, row in enumerate(trees):
        checkpoint()
        where = f"trees[{at}]"
        if any(not isinstance(pair, list) or len(pair) != 2 for pair in _list(row, where)):
            raise InputError(f"{where} must be a list of [tree, copies] pairs")
        rows.append(
            [(_tree(kid, where, at), _whole(n, f"a count in {where}", 1)) for kid, n in row]
        )
    entries = []
    for at, component in enumerate(components):
        checkpoint()
        where = f"components[{at}]"
        length, word, copies = _fields(component, where, "length word copies")
        length = _whole(length, f"{where}.length", 1)
        word = [_tree(item, f"{where}.word", len(rows)) for item in _list(word, f"{where}.word")]
        if not word or length % len(word):
            raise InputError(
                f"{where}: a word of {counted(len(word), 'tree')} does not wind round a cycle "
                f"of length {brief(length)}"
            )
        entries.append((length, word, _whole(copies, f"{where}.copies", 1)))
    return from_parts(unflatten(rows, entries))


def _network(table: Table, genes: list[Any]) -> Table:
    variables: dict[str, Variable] = {}
    for at, gene in enumerate(genes):
        where = f"genes[{at}]"
        name, levels = _fields(gene, where, "name levels")
        levels = [_whole(level, f"{where}.levels") for level in _list(levels, f"{where}.levels")]
        if not levels or levels != sorted(set(levels)) or levels[-1] >= _EXACT:
            raise InputError(f"{where}.levels must be one or more small integers, in rising order")
        if not _text(name, f"{where}.name") or name in variables:
            raise InputError(f"{where} needs a name of its own, not {shown(name)}")
        variables[name] = Variable(name, tuple(levels))
    space = Space(variables.values())
    if space.size != table.size:
        raise InputError(
            f"the genes have {counted(space.size, 'state')}, but there are "
            f"{counted(table.size, 'successor')}"
        )
    return table_on(space, table.successors)


def write(subject: Subject, stream: BinaryIO) -> None:
    """Write a system as its shared trees, and a table state by state."""
    stream.write(f'{{"format": "dynalg", "version": {VERSION}'.encode())
    if isinstance(subject, System):
        rows, entries = flatten(parts_of(subject))
        _write_items(stream, "trees", map(_row, rows))
        _write_items(stream, "components", (_component(*entry) for entry in entries))
    else:
        subject = as_table(subject)
        if variables := space_of(subject).variables:
            _write_items(stream, "genes", (json.dumps(v._asdict()) for v in variables))
        elif is_named(subject):
            _write_items(stream, "names", map(json.dumps, subject.names))
        stream.write(b',\n "successors": [')
        stream.writelines(joined_numbers(subject.successors, ", "))
        stream.write(b"]")
    stream.write(b"}\n")


def _write_items(stream: BinaryIO, key: str, items: Iterable[str]) -> None:
    stream.write(f',\n "{key}": ['.encode())
    for at, item in enumerate(items):
        checkpoint()
        stream.write(f"{',' if at else ''}\n  {item}".encode())
    stream.write(b"]")


def _number(value: int) -> str:
    return str(value) if value < _EXACT else f'"{to_digits(value)}"'


def _row(row: Iterable[tuple[int, int]]) -> str:
    return f"[{', '.join([f'[{kid}, {_number(copies)}]' for kid, copies in row])}]"


def _component(length: int, word: tuple[int, ...], copies: int) -> str:
    return f'{{"length": {_number(length)}, "word": {list(word)}, "copies": {_number(copies)}}}'
