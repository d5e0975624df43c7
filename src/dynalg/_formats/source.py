"""A file or a pipe that is being read: its bytes, its text, and the options that go with it."""

import codecs
import io
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from dynalg._formats.options import Options
from dynalg._runtime.caching import cached_property
from dynalg._runtime.errors import InputError
from dynalg._runtime.notices import notice
from dynalg._runtime.watch import checkpoint

_HEAD = 1 << 16  # The bytes from which a format is told.
_BLOCK = 1 << 24
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Source:
    """Read it once: with `data`, `mapped`, `text`, `lines` or `stream_lines`."""

    def __init__(self, stream: BinaryIO, options: Options, used: set[str], name: str) -> None:
        self._name = name
        self.stream = stream
        self.used = used
        self._options = options
        self.start = stream.read(_HEAD)
        self.is_short = len(self.start) < _HEAD
        self.wide_encoding = _wide_encoding(self.start)

    def option(self, name: str) -> Any:
        """Return an option's value, and record that it applies to this file."""
        self.used.add(name)
        return getattr(self._options, name)

    def remark(self, text: str) -> None:
        """Tell the user of a reading that might not be the one they meant."""
        notice(f"{self._name}: {text}")

    @cached_property
    def head(self) -> str:
        """The start of the text, good enough to tell its format."""
        return _unix(self.start.decode(self.wide_encoding or "utf-8", "replace"))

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

    def text(self) -> str:
        """Return all the text, with no byte-order mark."""
        data = self.data
        del self.data
        if self.wide_encoding:
            try:
                return data.decode(self.wide_encoding).lstrip("\ufeff")
            except UnicodeDecodeError as error:
                raise InputError(f"byte {error.start} is not {self.wide_encoding} text") from None
        if b"\0" in data:
            raise InputError(f"this is not text: byte {data.index(0)} is zero")
        try:
            return data.decode().lstrip("\ufeff")
        except UnicodeDecodeError:
            # Each byte becomes its own letter, so names stay distinct whatever the code page was.
            return codecs.charmap_decode(bytes(data), "strict", _windows_letters())[0]

    def unix_text(self) -> str:
        """Return all the text, with every line ending as a line feed."""
        return _unix(self.text())

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line that is not blank, stripped, with its number."""
        return _numbered(iter(self.unix_text().split("\n")))

    def stream_lines(self) -> Iterator[tuple[int, str]]:
        """Do as `lines` in flat memory, for formats that name no states."""
        return _numbered(self._streamed())

    def _streamed(self) -> Iterator[str]:
        letters = codecs.getincrementaldecoder(self.wide_encoding or "utf-8-sig")("replace")
        decoder = io.IncrementalNewlineDecoder(None, translate=True)
        pending: list[str] = []
        for block in self._blocks(_HEAD):
            *whole, rest = decoder.decode(letters.decode(block)).split("\n")
            if whole:
                whole[0] = "".join([*pending, whole[0]])
                pending.clear()
                yield from whole
            pending.append(rest)
        yield "".join([*pending, letters.decode(b"", True)])


def _numbered(lines: Iterator[str]) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(lines, 1):
        checkpoint()
        if line := line.strip():
            yield number, line


def _unix(text: str) -> str:
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows as a zero beside each Latin letter.
    even, odd, most = start[::2].count(0), start[1::2].count(0), len(start) // 4
    if odd > most and not even:
        return "utf-16-le"
    return "utf-16-be" if even > most and not odd else None


def _windows_letters() -> Any:
    return "".join([bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256)])
