"""The fields of dynalg's JSON: checked as they are read, and written a line to an item."""

import json
from collections.abc import Iterable
from typing import Any, BinaryIO

from dynalg._runtime.digits import brief, from_digits
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import shown
from dynalg._runtime.watch import checkpoint

EXACT = 1 << 53  # Other programs round JSON numbers from here on, so these go in strings.


def long_integer(text: str) -> int:
    """Read a decimal integer within the limit on digits."""
    require("digits", len(text), "an integer")
    return -from_digits(text[1:]) if text.startswith("-") else from_digits(text)


def described(value: Any) -> str:
    """Name a JSON value in a message. Objects are tuples of pairs."""
    if isinstance(value, list | tuple):
        return "a list" if isinstance(value, list) else "an object"
    return brief(value) if type(value) is int else shown(json.dumps(value, ensure_ascii=False))


def fields(pairs: Any, where: str, expected: str) -> list[Any]:
    """Return the values of an object that must have just these keys."""
    names = expected.split()
    if not isinstance(pairs, tuple) or sorted([key for key, _ in pairs]) != sorted(names):
        raise InputError(f"{where} must be an object with exactly the keys {', '.join(names)}")
    return [dict(pairs)[name] for name in names]


def as_list(value: Any, where: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{where} must be a list, not {described(value)}")
    return value


def as_text(value: Any, where: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{where} must be a string, not {described(value)}")
    return value


def as_whole(value: Any, where: str, least: int = 0) -> int:
    if isinstance(value, str) and value.isascii() and value.isdigit():
        value = long_integer(value)
    if type(value) is not int or value < least:
        raise InputError(f"{where} must be an integer of at least {least}, not {described(value)}")
    return value


def as_level(value: Any, where: str) -> int:
    """Check a gene's level, which may be negative."""
    if type(value) is int and -(1 << 31) <= value < 0:
        return value
    return as_whole(value, where)


def write_items(stream: BinaryIO, key: str, items: Iterable[str]) -> None:
    stream.write(f',\n "{key}": ['.encode())
    for at, item in enumerate(items):
        checkpoint()
        stream.write(f"{',' if at else ''}\n  {item}".encode())
    stream.write(b"]")
