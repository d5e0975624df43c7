"""Files in the notation, with one system to a line."""

from collections.abc import Iterator
from typing import BinaryIO

from dynalg._algebra.system import System
from dynalg._formats.source import Source
from dynalg._notation.parser import parse
from dynalg._runtime.errors import InputError, NoSolution
from dynalg._runtime.messages import at_line, shown


def read(source: Source) -> Iterator[System]:
    """Read each line that is not a comment."""
    for number, line in source.stream_lines():
        if line.startswith("# incomplete: "):
            source.remark(f"line {number} says that the work that wrote this was cut short")
        if line.startswith("#"):
            continue
        try:
            value = parse(line)
        except (InputError, NoSolution) as error:
            raise at_line(number, str(error)) from None
        if not isinstance(value, System):
            raise at_line(number, f"{shown(line)} is not a system")
        yield value


def write(system: System, stream: BinaryIO) -> None:
    """Write one line."""
    stream.write(f"{system}\n".encode())
