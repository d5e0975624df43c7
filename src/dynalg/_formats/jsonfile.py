"""JSON: a list of successors, an object from state to successor, dynalg's document, or BMA's."""

import json
import re
from collections.abc import Iterator
from typing import Any, BinaryIO

from dynalg._formats import document
from dynalg._formats.arrows import joined_numbers
from dynalg._formats.building import base_hint, from_arrows, from_list, integers
from dynalg._formats.catalogue import Subject
from dynalg._formats.fields import described, long_integer
from dynalg._formats.networks import bma, bma_xml
from dynalg._formats.source import Source
from dynalg._runtime.digits import to_digits
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown
from dynalg._runtime.watch import checkpoint
from dynalg._tables.table import Table

_SPACE = re.compile(r"\s*")


def read(source: Source) -> Iterator[Subject]:
    """Read each value."""
    if (large := document.read_large(source)) is not None:
        return iter([large])
    return (_interpret(value, source) for value in _values(source))


def read_bma(source: Source) -> Subject:
    """Read one model of BMA, in JSON or in its older XML."""
    if source.head.lstrip().startswith("<"):
        return bma_xml.read(source)
    if len(values := list(_values(source))) != 1:
        raise InputError(f"the file holds {len(values)} JSON values, and a BMA model is one")
    return bma.read(values[0], source)


def _values(source: Source) -> Iterator[Any]:
    """There may be several, each starting on a line of its own."""
    text = source.unix_text()
    at = _after_space(text, 0)
    while at < len(text):
        checkpoint()
        value, end = _decode(text, at)
        at = _after_space(text, end)
        if at < len(text) and "\n" not in text[end:at]:
            raise at_line(text.count("\n", 0, at) + 1, f"{shown(text[at:])} follows the JSON value")
        yield value


def _after_space(text: str, at: int) -> int:
    return match.end() if (match := _SPACE.match(text, at)) else at


def _decode(text: str, at: int) -> tuple[Any, int]:
    # An object becomes a tuple of its pairs, since a dict would hide a repeated key.
    try:
        try:
            return json.JSONDecoder(object_pairs_hook=tuple).raw_decode(text, at)
        except json.JSONDecodeError:
            raise
        except ValueError:  # An integer is too long for `int`.
            decoder = json.JSONDecoder(object_pairs_hook=tuple, parse_int=long_integer)
            return decoder.raw_decode(text, at)
    except json.JSONDecodeError as error:
        raise at_line(error.lineno, f"bad JSON at column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a system") from None


def _interpret(value: Any, source: Source) -> Subject:
    if isinstance(value, list):
        base = source.option("base") or 0
        if float in set(map(type, value)):
            value = list(map(_whole, value))
        if not set(map(type, value)) <= {int}:
            at = next(at for at, item in enumerate(value) if type(item) is not int)
            found = described(value[at])
            raise InputError(f"state {at + base} goes to {found}, which is not an integer")
        return from_list(integers(value), base, hint=base_hint(base))
    if not isinstance(value, tuple):
        raise InputError(f"expected a JSON list or object, not {described(value)}")
    # In a table of states, "dynalg" would need a successor of its own.
    if ("format", "dynalg") in value and all(key != "dynalg" for key, _ in value):
        return document.read(value)
    if [key for key, _ in value] in (["value"], ["rules"]) and value[0][0] != value[0][1]:
        raise InputError("this is a command's report; to pipe a result, leave out --json")
    return bma.read(value, source) if bma.is_model(value) else _from_object(value)


def _whole(value: Any) -> Any:
    """Take 1.0 for 1. Below 2^40, a fraction that anyone would write is not rounded away."""
    is_whole = type(value) is float and value.is_integer() and abs(value) < 1 << 40
    return int(value) if is_whole else value


def _from_object(pairs: tuple[tuple[str, Any], ...]) -> Table:
    heads = []
    for state, given in pairs:
        successor = _whole(given)
        if type(successor) not in (str, int):
            raise InputError(
                f"state {shown(state)} goes to {described(successor)}; "
                'a successor is a string or an integer, unless the file has "format": "dynalg"'
            )
        heads.append(successor if isinstance(successor, str) else to_digits(successor))
    return from_arrows([state for state, _ in pairs], heads)


def write_list(table: Table, stream: BinaryIO) -> None:
    """Write the successors as a list on one line."""
    stream.write(b"[")
    stream.writelines(joined_numbers(table.successors, ","))
    stream.write(b"]\n")
