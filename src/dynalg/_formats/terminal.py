"""Output to a terminal, which would obey the escape codes in a state's or a gene's name."""

import re
from collections.abc import Iterable
from typing import Any

from dynalg._runtime.messages import printable

_UNUSUAL = re.compile(r"[^\t\n -~]+")


class _Terminal:
    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, data: str | bytes) -> int:
        text = data if isinstance(data, str) else str(data, "utf-8", "backslashreplace")
        text = _UNUSUAL.sub(lambda found: printable(found[0]), text)
        self._stream.write(text if isinstance(data, str) else text.encode())
        return len(data)

    def writelines(self, pieces: Iterable[Any]) -> None:
        for piece in pieces:
            self.write(piece)


def escaping(stream: Any) -> Any:
    """Wrap a terminal so that no control character but tab and line feed reaches it.

    Any other stream, of text or of bytes, is returned as it is.
    """
    return _Terminal(stream) if stream.isatty() else stream
