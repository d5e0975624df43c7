"""Standard output and standard error, whose readers may have gone."""

import errno
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any

from dynalg._formats.terminal import escaping
from dynalg._runtime.errors import LimitError
from dynalg._runtime.messages import printable

_CLOSED = {errno.EPIPE, errno.EINVAL, errno.EBADF, errno.ECONNRESET}  # Windows gives EINVAL.


class _Guarded:
    """A stream that drops what nobody reads. Once `stops` is set, that ends the command."""

    def __init__(self, stream: Any, must_write: bool, owner: "_Guarded | None" = None) -> None:
        self._stream = stream
        self._must_write = must_write  # Whether a failure other than a closed pipe is an error.
        self._owner = owner or self
        self.is_closed = self.stops = False

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._stream, name)
        return _Guarded(value, self._must_write, self) if name == "buffer" else value

    def write(self, data: Any) -> int:
        self._attempt("write", data)
        if self._owner.is_closed and self._owner.stops:
            raise BrokenPipeError
        return len(data)

    def writelines(self, pieces: Iterable[Any]) -> None:
        for piece in pieces:
            self.write(piece)

    def flush(self) -> None:
        self._attempt("flush")

    def _attempt(self, method: str, *arguments: Any) -> None:
        if self._owner.is_closed:
            return
        try:
            getattr(self._stream, method)(*arguments)
        except OSError as error:
            self._owner.is_closed = True
            # What is left in the buffer would fail again, as Python shuts down.
            with suppress(OSError, ValueError, AttributeError), open(os.devnull, "wb") as nothing:
                os.dup2(nothing.fileno(), self._stream.fileno())
            is_unread = isinstance(error, BrokenPipeError) or error.errno in _CLOSED
            if self._must_write and not is_unread:
                raise LimitError(f"cannot write the output: {error.strerror or error}") from None


@contextmanager
def guarded() -> Iterator[None]:
    """Within this block, a reader that has gone changes no status and stops no file."""
    out: Any = _Guarded(escaping(sys.stdout), True)
    err: Any = _Guarded(sys.stderr, False)
    with redirect_stdout(out), redirect_stderr(err):
        yield


def stop_when_unread(stops: bool) -> None:
    """Say that nothing but output is left to do, so that a closed pipe may end the command."""
    if isinstance(stream := vars(sys)["stdout"], _Guarded):
        stream.stops = stops


def remark(text: str) -> None:
    """Write a line to standard error, in its place among the results."""
    try:
        sys.stdout.flush()
    finally:
        print(printable(text), file=sys.stderr, flush=True)
