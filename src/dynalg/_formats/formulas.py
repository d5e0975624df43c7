"""Files in the notation, with one system to a line."""

from collections.abc import Iterator
from typing import BinaryIO

from dynalg._algebra.system import System
from dynalg._errors import InputError
from dynalg._formats.notation import parse
from dynalg._formats.source import Source, at_line, shown
from dynalg._formats.subject import Subject, system_of


def read(source: Source) -> Iterator[System]:
    """Read each line that is not a comment."""
    for number, line in source.stream_lines():
        if line.startswith("#"):
            continue
        try:
            value = parse(line)
        except InputError as error:
            raise at_line(number, str(error)) from None
        if not isinstance(value, System):
            raise at_line(number, f"{shown(line)} is not a system")
        yield value


def write(subject: Subject, stream: BinaryIO) -> None:
    """Write one line."""
    stream.write(f"{system_of(subject)}\n".encode())
