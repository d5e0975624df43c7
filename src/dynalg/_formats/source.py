"""A file or a pipe that is being read: its bytes, its text, and the options that go with it."""

import codecs
import io
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from dynalg._formats.options import Options
from dynalg._runtime.caching import cached_property
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown, spelled
from dynalg._runtime.notices import notice
from dynalg._runtime.watch import checkpoint

_HEAD = 1 << 16  # The bytes from which a format is told.
_BLOCK = 1 << 24
_WINDOWS = "dynalg-windows-1252"  # The policy for a byte that is not UTF-8. It spoils no other.


def _windows_letters(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", "backslashreplace"), error.end


codecs.register_error(_WINDOWS, _windows_letters)


class Source:
    """Read it once: with `data`, `mapped`, `text`, `lines` or `stream_lines`."""

    def __init__(
        self, stream: BinaryIO, options: Options, used: set[str], name: str, path: str = "-"
    ) -> None:
        self._name = name
        self.path = path
        self.stream = stream
        self.used = used
        self._options = options
        self.start = stream.read(_HEAD)
        self.is_short = len(self.start) < _HEAD

    def other(self, stream: BinaryIO) -> "Source":
        """Return a file within this one, or beside it, with the same options."""
        return Source(stream, self._options, self.used, self._name)

    def option(self, name: str) -> Any:
        """Return an option's value, and record that it applies to this file."""
        self.used.add(name)
        return getattr(self._options, name)

    def is_given(self, name: str) -> bool:
        """Tell whether an option has a value, before it is known to apply to this file."""
        return getattr(self._options, name) is not None

    def remark(self, text: str) -> None:
        """Tell the user of a reading that might not be the one they meant."""
        notice(f"{self._name}: {text}")

    @contextmanager
    def _decoder(self, declared: str | None = None) -> Iterator[codecs.IncrementalDecoder]:
        """The option goes before what a file declares, and that before what its start shows."""
        named = self.option("encoding") or declared
        encoding = named or json.detect_encoding(self.start)
        errors = _WINDOWS if not named and encoding.startswith("utf-8") else "strict"
        try:
            io.TextIOWrapper(io.BytesIO(), encoding)  # It refuses a codec that gives no text.
        except (LookupError, ValueError):
            raise InputError(f"the encoding {shown(encoding)} is not known") from None
        try:
            yield codecs.getincrementaldecoder(encoding)(errors)
        except UnicodeError as error:
            where = f" at byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
            hint = f"{spelled('encoding')} names another"
            raise InputError(f"the encoding {shown(encoding)} fails{where}; {hint}") from None

    def decoded(self, start: bytes) -> str:
        """Return some first bytes as text, with line feeds."""
        with self._decoder() as decoder:
            return unix(decoder.decode(start))

    @cached_property
    def head(self) -> str:
        """The start of the text, good enough to tell its format."""
        return self.decoded(self.start)

    def _blocks(self, size: int) -> Iterator[bytes]:
        yield self.start
        while not self.is_short and (block := self.stream.read(size)):
            checkpoint()
            yield block

    @cached_property
    def data(self) -> bytearray:
        """All the bytes."""
        data = bytearray()
        for block in self._blocks(_BLOCK):
            data += block
        return data

    def mapped(self) -> NDArray[np.uint8]:
        """Return all the bytes without reading them, unless they come from a pipe."""
        if "data" not in vars(self):
            with suppress(OSError, ValueError):
                resume = self.stream.tell()
                try:
                    whole = np.memmap(self.stream, np.uint8, "r", resume - len(self.start))
                    return np.asarray(whole)
                finally:
                    self.stream.seek(resume)
        return np.frombuffer(self.data, np.uint8)

    def text(self, declared: str | None = None) -> str:
        """Return all the text, with no byte-order mark."""
        data = self.data
        del self.data
        with self._decoder(declared) as decoder:
            text = decoder.decode(data, True).lstrip("\ufeff")
        if (at := text.find("\0")) >= 0:
            raise InputError(
                f"this is not text: character {at} is zero; {spelled('encoding')} can say otherwise"
            )
        return text

    def unix_text(self) -> str:
        """Return all the text, with every line ending as a line feed."""
        return unix(self.text())

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line that is not blank, stripped, with its number."""
        return _numbered(iter(self.unix_text().split("\n")))

    def stream_lines(self) -> Iterator[tuple[int, str]]:
        """Do as `lines` in flat memory, for formats that name no states."""
        return _numbered(self._streamed())

    def _streamed(self) -> Iterator[str]:
        pending: list[str] = []
        with self._decoder() as letters:
            decoder = io.IncrementalNewlineDecoder(letters, translate=True)
            for block in self._blocks(_HEAD):
                *whole, rest = decoder.decode(block).lstrip("\ufeff").split("\n")
                if whole:
                    whole[0] = "".join([*pending, whole[0]])
                    pending.clear()
                    yield from whole
                pending.append(rest)
            yield "".join([*pending, decoder.decode(b"", True)])


def _numbered(lines: Iterator[str]) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(lines, 1):
        checkpoint()
        if line := line.strip():
            yield number, line


def unix(text: str) -> str:
    """Make every line end a line feed."""
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
