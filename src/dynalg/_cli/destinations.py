"""The paths of -o and --map: checked before any work, and written whole or not at all."""

import os
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, nullcontext
from itertools import count
from typing import TYPE_CHECKING, BinaryIO

from dynalg._cli.overwriting import output_paths
from dynalg._cli.report import Item, Listing, Map, Report, Saving, Writes
from dynalg._cli.streams import remark
from dynalg._formats import files
from dynalg._formats.catalogue import (
    FORMATS,
    STREAMED,
    Subject,
    as_rules,
    by_extension,
    require_bits,
)
from dynalg._runtime.errors import InputError

if TYPE_CHECKING:
    from dynalg._formats.results import Rows

_PICTURES = (".svg", ".png", ".pdf", ".tikz", ".tex")
_ROWS = ("csv", "tsv")
_COMMENTED = ("notation", "dot", "gap", "cycles")


class Destinations(ExitStack):
    """Each path with its format. A file that many systems share is kept if the block ends well."""

    def __init__(self, options: Namespace, writes: Writes) -> None:
        super().__init__()
        to, paths = getattr(options, "to", None), getattr(options, "output", None) or []
        if not paths and (to is not None or writes is Writes.LISTING):
            paths = ["-"]
        if writes is Writes.LISTING and to is None and paths == ["-"]:
            to = "successors" if options.json else "digraph6"
        self._map: str | None = getattr(options, "map", None)
        self._formats = {path: _format_for(path, to, writes) for path in paths}
        everything = output_paths(options) if paths != ["-"] else [*filter(None, [self._map]), "-"]
        _check_paths(everything)
        self.take_stdout = "-" in everything
        if options.json and self.take_stdout and (writes, to) != (Writes.LISTING, "successors"):
            raise InputError("--json needs standard output to itself; give the other output a file")
        self.has_files = any(path != "-" for path in everything)
        self.has_rows = Writes.ROWS in writes
        self.saving = Saving()
        self._has_style = getattr(options, "latex", False) or getattr(options, "cycles", False)
        self.unwritten = list(paths) if writes & (Writes.ROWS | Writes.PICTURES) else []
        self._shared: dict[str, BinaryIO] = {}
        self._streaming: list[str] = []  # Paths that many systems share, and that are not complete.
        self._saved = 0

    @property
    def replace_text(self) -> bool:
        """Whether a value that is saved is not printed as well."""
        is_elsewhere = bool(self._formats) and self.saving.in_place_of_text
        return ("-" in self._formats or is_elsewhere) and not self._has_style

    def expect(self, saving: Saving) -> None:
        """Refuse a path that cannot take the systems that are to come."""
        self.saving = saving
        for path, format in self._formats.items():
            if FORMATS[format].form is as_rules:
                for subject in saving.known:
                    require_bits(subject)
            if saving.each and not (saving.may_share_a_file and format in STREAMED):
                _require_mark(path, format, "{}", f"the {saving.each}'s number")
            if saving.has_names:
                _require_mark(path, format, "{name}", "each system's name")

    def save(self, item: Item) -> None:
        """Write the next item's values to each path."""
        self._saved += bool(item.values)
        for name, value in item.values.items():
            for path, format in self._formats.items():
                if not isinstance(value, Subject):
                    kind = type(value).__name__.lower()
                    raise InputError(f"only systems can be saved, not a {kind}")
                own = path.replace("{}", str(self._saved)).replace("{name}", name or "{name}")
                if self.saving.may_share_a_file and own == path and path not in self._shared:
                    self._shared[path] = self.enter_context(files.opened(path))
                    self._streaming.append(path)
                has_own_rules = item.network is not None and FORMATS[format].form is as_rules
                subject, shared = item.network if has_own_rules else value, self._shared.get(path)
                write = files.append if path == "-" and self.saving.each else files.write
                with nullcontext(shared) if shared else files.opened(own) as stream:
                    write(subject, stream, format)

    def write_listing(self, listing: Listing) -> None:
        """Write all its systems to each path."""
        self._streaming = list(self._formats)
        for path, format in self._formats.items():
            with files.opened(path) as stream:
                listing.write(stream, format)
            self._streaming.remove(path)

    def write_map(self, piece: Map) -> None:
        """Save which state is which, if that was asked for."""
        if self._map is not None:
            from dynalg._formats.tables import mapfile

            found = piece.make()
            with files.opened(self._map) as stream:
                mapfile.write(found, stream)

    def write_result(self, report: Report, path: str) -> None:
        """Write the rows or the picture to one of the paths that are `unwritten`."""
        is_rows = self._formats[path] in _ROWS
        content = report.rows() if is_rows else report.picture(self._formats[path])
        if content is not None:
            self._write(content, path, report.is_whole)
        elif path != "-":
            remark(f"{path} was not written, since the work was cut short.")
        self.unwritten.remove(path)

    def remark_on_abandoned(self) -> None:
        """Name the files that many systems were to share, once the work is cut short."""
        for path in self._streaming:
            if path != "-":
                remark(f"{path} was not written, since the work was cut short.")

    @property
    def has_stream_with_comments(self) -> bool:
        """Whether standard output takes systems in a format that has comments."""
        return self._formats.get("-") in _COMMENTED

    def _write(self, content: "Rows | bytes", path: str, is_whole: bool) -> None:
        from dynalg._formats import results

        own = path if is_whole or path == "-" else next(_vacant(path))
        with files.opened(own) as stream:
            if isinstance(content, bytes):
                stream.write(content)
            else:
                rows = content if is_whole else results.marked_partial(content)
                results.write(rows, stream, results.SEPARATORS[self._formats[path]])
        if own != path:
            remark(f"The work was cut short, so {path} stays, and what was finished is in {own}.")
        elif not is_whole and path != "-":
            remark(f"The work was cut short, so {path} has only what was finished.")


def _format_for(path: str, to: str | None, writes: Writes) -> str:
    has_pictures = bool(writes & Writes.PICTURES)
    if writes in (Writes.SYSTEMS, Writes.LISTING):
        format = files.output_format(path, to)
        if writes is Writes.LISTING and format not in STREAMED:
            raise InputError(f"the format {format} holds one system; use {', '.join(STREAMED)}")
        return format
    is_picture = os.path.splitext(path)[1].lower() in _PICTURES
    if writes is Writes.PICTURES or (is_picture and has_pictures):
        from dynalg._draw.api import picture_format

        return picture_format(path, to)
    format = "csv" if path == "-" else by_extension(path) or ""
    if format not in _ROWS:
        pictures = ", or in .svg, .png, .pdf or .tikz for a picture"
        raise InputError(
            f"cannot tell what to write from the name {path}; end it in .csv or .tsv for a table"
            + (pictures if has_pictures else "")
        )
    return format


def _check_paths(paths: list[str]) -> None:
    for path in paths:
        folder = os.path.dirname(path)
        if not path or (path != "-" and os.path.isdir(path)):
            raise InputError(f"cannot write {path or repr(path)}: it names no file")
        if folder and "{}" not in folder and "{name}" not in folder and not os.path.isdir(folder):
            raise InputError(f"cannot write {path}: there is no folder {folder}")
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise InputError("two outputs would be written to the same place")


def _require_mark(path: str, format: str, mark: str, meaning: str) -> None:
    """Refuse a path that could not keep several systems apart."""
    if path == "-" and format not in STREAMED:
        raise InputError(f"the format {format} holds one system; use -o with a {mark}")
    if path != "-" and mark not in path:
        example = (mark if mark == "{}" else f"-{mark}").join(os.path.splitext(path))
        raise InputError(f"-o needs a {mark} for {meaning}, as in {example}")


def _vacant(path: str) -> Iterator[str]:
    """Yield the names for work that was cut short, which must replace no file."""
    stem, extension = os.path.splitext(path)
    for number in count():
        mark = ("", ".partial")[number] if number < 2 else f".partial-{number}"
        if not os.path.isfile(name := stem + mark + extension):
            yield name
