"""The one ending of every command: text, JSON and files, whether it is done or cut short."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import groupby, islice
from time import monotonic
from typing import Any

from dynalg._cli.destinations import Destinations
from dynalg._cli.failures import cause_of
from dynalg._cli.json_output import print_json
from dynalg._cli.process import alarm, finishing
from dynalg._cli.report import Aside, Item, Line, Listing, Map, Piece, Report, Saving
from dynalg._cli.streams import remark, stop_when_unread
from dynalg._runtime.collector import paused
from dynalg._runtime.errors import InputError, LimitError, NoSolution
from dynalg._runtime.messages import printable
from dynalg._runtime.watch import checkpoint, within

_FLUSH_SECONDS = 0.01  # Items that come faster than this are written together.
_BATCH = 1024  # Lines that are written at once.


class Emitter:
    """Runs a report's work, and gives out all that it finds."""

    def __init__(self, report: Report, options: Namespace) -> None:
        self._report, self._seconds = report, options.time_limit
        self._is_json = report.is_unabridged = options.json
        self._files = Destinations(options, report.writes)
        self._has_printed = False  # Whether standard output has had a result.
        self._flushed = -_FLUSH_SECONDS
        self._stop: BaseException | None = None  # What ended the command early.

    def run(self) -> int:
        """Return the exit status, or raise what ended the command early, once all is given out."""
        report, files = self._report, self._files
        with self._noting_a_stop(), within(self._seconds), alarm(self._seconds), files:
            checkpoint()
            for piece in report.work():
                stop_when_unread(report.is_answered and not files.has_files)
                self._give(piece)
            if report.writing_is_work:
                for path in list(files.unwritten):
                    files.write_result(report, path)
        if self._stop is not None and not isinstance(self._stop, NoSolution):
            report.is_whole = False
            with self._noting_a_stop():
                for piece in report.salvage(getattr(self._stop, "partial", None)) or ():
                    self._give(piece)
        with paused():
            self._end()
        if self._stop is None:
            if closing := report.closing_remark():
                remark(closing)
            return int(report.is_no)
        if isinstance(self._stop, LimitError) and (advice := report.advice()):
            raise LimitError(f"{self._stop}; {advice}")
        raise self._stop

    @contextmanager
    def _noting_a_stop(self, *more: type[Exception]) -> Iterator[None]:
        """Remember the first limit, interrupt or proved no. A closed pipe just ends the block."""
        try:
            yield
        except BrokenPipeError:
            pass
        except (Exception, KeyboardInterrupt) as error:
            cause = cause_of(error)
            if not isinstance(cause, (LimitError, KeyboardInterrupt, NoSolution, *more)):
                raise
            self._stop = self._stop or cause

    def _give(self, piece: Piece) -> None:
        match piece:
            case Saving():
                self._files.expect(piece)
            case Listing():
                self._files.write_listing(piece)
            case Map():
                self._files.write_map(piece)
            case Item():
                self._add(piece)
            case _:
                self._print([piece])
        if monotonic() > self._flushed + _FLUSH_SECONDS or not isinstance(piece, Item):
            sys.stdout.flush()
            self._flushed = monotonic()

    def _add(self, item: Item) -> None:
        self._files.save(item)
        if not self._is_json:
            is_replaced = bool(item.values) and self._files.replace_text
            if not (is_replaced and self._files.saving.in_place_of_text):
                self._print(x for x in item.lines() if isinstance(x, Aside) or not is_replaced)
        elif item.entry is not None and self._report.has_separate_entries:
            print_json({"status": "done"} | item.entry())
            self._has_printed = True
        elif item.entry is not None:
            self._report.entries.append(item.entry())

    def _print(self, lines: Iterable[Line]) -> None:
        if self._is_json:
            return
        for is_aside, some in groupby(lines, lambda line: isinstance(line, Aside)):
            while batch := list(islice(some, _BATCH)):
                texts = [line.text if isinstance(line, Aside) else line for line in batch]
                if not is_aside and not self._files.take_stdout:
                    sys.stdout.write("\n".join([*map(printable, texts), ""]))
                    self._has_printed = True
                elif is_aside or not self._files.has_rows:  # Rows are the text in another form.
                    for text in texts:
                        remark(text)

    def _end(self) -> None:
        """Give out what is known. No clock runs, and the time is in proportion to that."""
        report, files = self._report, self._files
        stop_when_unread(True)
        with self._noting_a_stop():
            self._print(report.lines())
            has_results = self._has_printed or files.has_stream_with_comments
            if has_results and not report.is_whole and not self._is_json:
                print(printable(f"# incomplete: {self._reason().partition('; ')[0]}"))
            sys.stdout.flush()
        stop_when_unread(not files.has_files)
        with finishing():
            if not report.is_whole:
                files.remark_on_abandoned()
            for path in list(files.unwritten):
                with self._noting_a_stop(InputError):  # One bad path must not lose the others.
                    files.write_result(report, path)
            has_report = self._has_printed or files.take_stdout
            is_due = not isinstance(self._stop, InputError) and (self._stop or not has_report)
            if self._is_json and is_due:
                with suppress(BrokenPipeError):
                    print_json(self._data())

    def _reason(self) -> str:
        return "interrupted" if isinstance(self._stop, KeyboardInterrupt) else str(self._stop)

    def _data(self) -> dict[str, Any]:
        data = {"status": self._report.status} | self._report.data()
        match self._stop:
            case None:
                return data
            case KeyboardInterrupt():
                status = "interrupted"
            case NoSolution():
                status = "no-solution"
            case _:
                status = "limit"
        return data | {"status": status, "reason": self._reason()}
