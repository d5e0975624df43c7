"""What a command is: its arguments, and a report that it fills as its work goes on.

A report prints nothing and writes nothing. The emitter turns it into text, JSON and files, and ends
it in the same way whether the work is done or cut short.
"""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import Flag, auto
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from dynalg._formats.results import Rows
    from dynalg._formats.tables.mapfile import StateMap


class Writes(Flag):
    """What a command's -o takes."""

    NOTHING = 0
    SYSTEMS = auto()
    LISTING = auto()  # Systems in one stream, which is standard output by default.
    ROWS = auto()
    PICTURES = auto()


class Aside(NamedTuple):
    """A remark on the text. JSON has the fact as data, and leaves the remark out."""

    text: str


Line: TypeAlias = str | Aside


class Item(NamedTuple):
    """One finished result of a listing. Only the forms that were asked for are worked out."""

    lines: Callable[[], Iterable[Line]] = tuple
    entry: Callable[[], Any] | None = None  # For JSON. The emitter adds it to `Report.entries`.
    values: Mapping[str, Any] = {}  # For -o, each under what stands for {name} in the path.
    network: Any = None  # What a format of rules gets in place of the one value.


class Saving(NamedTuple):
    """What the items will be, so that a path that cannot take them is refused before long work."""

    each: str = ""  # What a {} in the path numbers, if there may be several.
    may_share_a_file: bool = False  # Whether several may follow each other, if the format allows.
    has_names: bool = False  # Whether an item has several values.
    known: Sequence[Any] = ()  # The systems themselves, if they are all known before the first.
    in_place_of_text: bool = False


class Listing(NamedTuple):
    """Very many systems, which write themselves to a stream in a format."""

    write: Callable[[BinaryIO, str], None]


class Map(NamedTuple):
    """Which state is which. It is worked out only for --map."""

    make: "Callable[[], StateMap]"


Piece: TypeAlias = Line | Item | Saving | Listing | Map


class Report:
    """A command's findings so far. Every method but `work` must answer at any moment of it."""

    writes = Writes.NOTHING
    writing_is_work = False  # Whether `rows` or `picture` computes, and so is under the time limit.

    status = "done"  # In JSON, if the work comes to its end.
    is_no = False  # Whether it ends in a proved no.
    is_answered = True  # Whether the exit status is known, so that a closed pipe may end the work.
    has_separate_entries = False  # Whether each entry is a JSON report of its own.

    # The emitter sets these.
    is_whole = True  # False once the work is cut short.
    is_unabridged = False  # Whether every result is kept, where text would show only the first.

    def __init__(self, options: Namespace) -> None:
        """Refuse options that do not go together. Reading files is part of the work."""
        self.options = options
        self.entries: list[Any] = []

    def work(self) -> Iterable[Piece]:
        """Do the work, and yield what can be given out before its end."""
        raise NotImplementedError

    def salvage(self, partial: Any) -> Iterable[Piece] | None:
        """Keep, or yield, what was finished when the work was cut short: the error's `partial`."""
        return None

    def advice(self) -> str:
        """Say what would help at a limit, if its own message does not."""
        return ""

    def closing_remark(self) -> str:
        """Say what a whole report still lacks, and how to get it."""
        return ""

    def data(self) -> dict[str, Any]:
        """Return the keys of the JSON. A long list may be an iterator."""
        return {}

    def lines(self) -> Iterable[Line]:
        """Return the text that follows what `work` has yielded."""
        return ()

    def rows(self) -> "Rows | None":
        """Return the headings and the rows of a table, if there is one yet."""
        return None

    def picture(self, format: str) -> bytes | None:
        """Return a picture's file, if there is one yet."""
        return None

    def most(self, shown: int) -> int | None:
        """Return how many results of a long list to keep: those that are `shown`, or all."""
        return None if self.is_unabridged else shown


def drawn(subject: Any, format: str, **options: Any) -> bytes:
    """Return a picture's file."""
    from dynalg._draw.api import draw

    return bytes(draw(subject, None, format=format, **options).data)


def one(line: Callable[..., str], *arguments: Any) -> Callable[[], Iterator[str]]:
    """Return the `Item.lines` of an item that has one line."""

    def lines() -> Iterator[str]:
        yield line(*arguments)

    return lines
