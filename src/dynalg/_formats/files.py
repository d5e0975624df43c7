"""Loading and saving, in any format. Each format's module is imported when it is first used."""

import os
import shlex
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from importlib import import_module
from io import BytesIO
from itertools import islice
from typing import TYPE_CHECKING, Any, BinaryIO, TypeAlias, TypeVar

from dynalg._algebra.system import System, SystemLike, as_system
from dynalg._formats.catalogue import (
    FORMATS,
    WRITE_FORMATS,
    Subject,
    as_network,
    as_subject,
    by_extension,
    by_name,
)
from dynalg._formats.options import GENE, Options, keywords, refuse_unused, split_pins
from dynalg._formats.source import Source
from dynalg._formats.terminal import escaping
from dynalg._networks.model.modifiers import blocks_in
from dynalg._networks.network import Network, model_in, space_in
from dynalg._runtime.digits import brief, counted
from dynalg._runtime.errors import InputError, LimitError, located
from dynalg._runtime.messages import printable, spelled
from dynalg._runtime.naming import public
from dynalg._runtime.notices import notice
from dynalg._runtime.watch import Limited, within
from dynalg._tables.table import Table, as_table

if TYPE_CHECKING:
    from dynalg._formats.results import Result

T = TypeVar("T")
FilePath: TypeAlias = str | os.PathLike[str]


@public
@keywords(Options)
def load(path: FilePath, options: Options) -> System:
    """Read a system from a file, in any format that dynalg knows.

    Args:
        path: The file, or ``"-"`` for standard input.
        format: The format's name, where the file's name and content do not tell it.
        base: Whether a list of successors counts states from 0 or from 1.
        fix: A network's genes to pin, each with its level.
        drop_constants: Pin each gene whose rule is a constant, as BoolNet does.
        jump: Let a gene with several levels jump to its target, not step toward it.
        size: The number of states, for GAP and cycle notation, which omit fixed points.
        index: Which system of a file that holds many, counting from 1.
        header: Whether a table has a header row, where that is in doubt.
        schedule: A network's blocks of genes, as for `Network.with_schedule`.
        time_limit: Seconds.
        encoding: A text file's encoding, if that is no UTF and not Windows-1252.
        config: The files of a MaBoSS model's settings, in place of those beside it.
        tie: Read signed or weighted wiring as a `threshold_network`, in which a gene whose sum is
            0 will ``"keep"`` its value, or turn ``"off"`` or ``"on"``.

    Returns:
        The system, with any names forgotten.

    Raises:
        InputError: The file cannot be read, is ambiguous, or does not hold just one system; or an
            option does not apply to it.
        LimitError: It is past one of `limits`, or the time ran out.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "map.json")
        ...     _ = path.write_text("[1, 0, 0]")
        ...     load(path)
        C2<0,1>
    """
    return _loaded(path, options, as_system)


@public
@keywords(Options)
def load_table(path: FilePath, options: Options) -> Table:
    """Read a system with its state names. A network is tabulated.

    Args:
        path: The file, or ``"-"`` for standard input.
        **options: The keywords of `load`.

    Returns:
        The table, which knows its attractors and basins.

    Raises:
        InputError: As for `load`.
        LimitError: As for `load`, or there are more than ``limits.states`` states.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "days.csv")
        ...     _ = path.write_text("state,next\\nday,night\\nnight,day")
        ...     load_table(path).names
        ('day', 'night')
    """
    return _loaded(path, options, as_table)


@public
@keywords(Options)
def load_network(path: FilePath, options: Options) -> Network:
    """Read a network with its rules, and work nothing out yet.

    Args:
        path: The file, or ``"-"`` for standard input.
        **options: The keywords of `load`.

    Returns:
        The network. A table that has genes is given rules.

    Raises:
        InputError: As for `load`, or the file's system has no genes.
        LimitError: As for `load`.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "switch.bnet")
        ...     _ = path.write_text("a, !b\\nb, !a")
        ...     load_network(path).cycles()
        {1: 2, 2: 1}
    """
    return _loaded(path, options, as_network)


@public
@keywords(Options)
def load_all(path: FilePath, options: Options) -> Iterator[System]:
    """Read a file that may hold many systems.

    Args:
        path: The file, or ``"-"`` for standard input.
        **options: The keywords of `load`.

    Yields:
        Each system, lazily, in the file's order.

    Raises:
        InputError: As for `load`, once the fault is reached.
        LimitError: As for `load`.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "some.dyn")
        ...     _ = path.write_text("C2\\nC2 * C3")
        ...     list(load_all(path))
        [C2, C6]
    """

    def systems() -> Iterator[System]:
        used: set[str] = set()
        for found in read_all(path, options, used):
            with _naming_file(path):
                refuse_unused(options, used)
                system = as_system(found)
            yield system

    yield from systems() if options.time_limit is None else Limited(systems(), options.time_limit)


@public
def save(subject: "SystemLike | Result", path: FilePath, *, format: str | None = None) -> None:
    """Write a system or a result. An existing file is replaced only once the new one is complete.

    Args:
        subject: What to write. A `Table` keeps its state names where the format has names. A
            `Network` keeps its rules in a network's format and in JSON, and is tabulated for a
            table's format. Any other system of 2ᵏ states can be saved as rules on the genes z0, z1,
            ..., which are the bits of its states' numbers in ``successors()``. A `Fates`, a
            `Trajectory` or what `controls` gives is written as CSV or TSV, with the columns of
            `to_pandas`.
        path: The file, or ``"-"`` for standard output, which needs a `format`. On a terminal,
            control characters are escaped.
        format: The format's name. By default, the extension tells it.

    Raises:
        InputError: The format is unknown or cannot hold the subject, or the path cannot be written.
        LimitError: The result is past one of `limits`, or the disk is full.

    Example:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     save(Table([1, 0], ["day", "night"]), path := pathlib.Path(folder, "days.csv"))
        ...     path.read_text().split()
        ['state,next', 'day,night', 'night,day']
    """
    if not isinstance(subject, Subject | int):
        from dynalg._formats import results

        if isinstance(subject, results.Result):
            separator = results.separator_for(path, format, "this result is")
            with opened(path) as stream:
                return results.write(results.result_rows(subject), stream, separator)
    checked = as_subject(subject)
    format = output_format(path, format)
    with opened(path) as stream:
        write(checked, stream, format)


@contextmanager
def opened(path: FilePath) -> Iterator[BinaryIO]:
    """Open standard output for ``-``, and otherwise a file that is replaced only when complete."""
    if path == "-":
        sys.stdout.flush()
        yield escaping(sys.stdout.buffer)
        sys.stdout.buffer.flush()
    else:
        from dynalg._formats.atomic import atomic_write

        with atomic_write(path) as stream:
            yield escaping(stream)


def read(path: FilePath, options: Options, used: set[str]) -> Subject:
    """Read one system, adding to `used` the names of the options that applied."""
    with closing(read_all(path, options, used)) as systems:
        found = list(islice(systems, 2))
    with _naming_file(path):
        if not found:
            raise InputError("the file holds no system")
        if len(found) > 1:
            raise InputError(
                f"the file holds more than one system; choose one with {spelled('index')}, "
                "or read them all with dynalg.load_all"
            )
    return found[0]


def read_all(path: FilePath, options: Options, used: set[str]) -> Generator[Subject, None, None]:
    """Yield each system, or only the one that ``options.index`` picks."""
    from dynalg._formats.detect import detect, offering_tie

    with _reading(path) as stream:
        source = Source(stream, options, used, _name_of(path), os.fspath(path))
        format = source.option("format")
        format = detect(path, source) if format is None else by_name(format)
        entry = FORMATS[format]
        if not entry.many:
            with offering_tie(format, source):
                found = _function(entry.reader)(source)
            found = _with_network_options(found, source)
            del source  # It may hold the whole file.
            yield found
            return
        index, count = source.option("index"), 0
        for count, found in enumerate(_function(entry.reader)(source), 1):
            if index in (None, count):
                yield _with_network_options(found, source)
            if index == count:
                return
        if index is not None:
            raise InputError(
                f"there is no system {brief(index)}: the file holds {counted(count, 'system')}"
            )


def read_matrix(path: FilePath, encoding: str | None = None) -> list[list[int]]:
    """Read a matrix of integers."""
    from dynalg._formats import matrix

    with _reading(path) as stream:
        return matrix.read(Source(stream, Options(encoding=encoding), set(), _name_of(path)))


def read_mutants(
    path: FilePath, network: Network, encoding: str | None
) -> dict[str, dict[str, int]]:
    """Read a sheet of a network's mutants."""
    from dynalg._formats import mutant_sheet

    with _reading(path) as stream:
        source = Source(stream, Options(encoding=encoding), set(), _name_of(path))
        return mutant_sheet.read(source, space_in(network))


@contextmanager
def _reading(path: FilePath) -> Iterator[BinaryIO]:
    with _naming_file(path):
        if path != "-":
            with open(os.fspath(path), "rb") as stream:
                yield stream
        elif hasattr(sys.stdin, "buffer"):
            yield sys.stdin.buffer
        else:
            raise InputError("it is closed, or gives no bytes")


def _with_network_options(found: Subject, source: Source) -> Subject:
    """Apply the options that are for networks."""
    if not isinstance(found, Network):
        return found
    genes = model_in(found).genes
    source.used.update([GENE + name for gene in genes for name in (gene.name, gene.alias) if name])
    pins = {}
    if source.option("drop_constants"):
        pins = {
            gene.name: gene.numbers[gene.constant]
            for gene in genes
            if gene.constant is not None and gene.pinned is None
        }
    # A name that is not here may be for another file.
    asked = split_pins(source.option("fix") or {}, space_in(found).places)
    asked = {name: level for name, level in asked.items() if space_in(found).gene_named(name)}
    for name in asked:
        pins.pop(space_in(found).gene_named(name) or name, None)
    network = found.fix(pins | asked)
    if (schedule := source.option("schedule")) is None:
        return network
    if (blocks := blocks_in(schedule, space_in(found).places)) is not None:
        schedule = [
            [name for name in block if space_in(network).gene_named(name)] for block in blocks
        ]
    return network.with_schedule(schedule)


def output_format(path: FilePath, format: str | None = None) -> str:
    """Return the name of the format to write, or refuse."""
    name = by_extension(path) if format is None else by_name(format)
    if name is None:
        endings = [
            FORMATS[name].extensions[0] for name in WRITE_FORMATS if FORMATS[name].extensions
        ]
        raise InputError(
            f"cannot tell a format from the name {printable(os.fspath(path))}; "
            f"end it in one of {' '.join(endings)}, or name the format"
        )
    if name not in WRITE_FORMATS:
        raise InputError(
            f"the format {name} is read but not written; choose from {', '.join(WRITE_FORMATS)}"
        )
    return name


def write(subject: Subject, stream: BinaryIO, format: str) -> None:
    """Write to an open binary stream."""
    entry = FORMATS[format := output_format("-", format)]
    try:
        _function(entry.writer)(entry.form(subject), stream)
        if isinstance(subject, Network) and format not in ("json", "network"):
            _remark_on_lost_start(subject, format)
    except UnicodeEncodeError as error:
        letter = ascii(error.object[error.start])
        raise InputError(f"a state's name holds {letter}, which is not a character") from None
    except MemoryError:
        raise LimitError("ran out of memory while writing") from None


def append(subject: Subject, stream: BinaryIO, format: str) -> None:
    """Add to a stream that several systems share. If the work stops, no part of it is there."""
    write(subject, record := BytesIO(), format)
    stream.write(record.getvalue())


def _remark_on_lost_start(network: Network, format: str) -> None:
    lost = f"The format {format} cannot say where the model starts, as .json can"
    try:
        if network.start is not None:
            notice(f"{lost}; with this file, give --start {shlex.quote(network.start)}")
    except InputError:
        notice(f"{lost}; the file's own start has uneven odds, so choose a --start")


def _function(place: str) -> Any:
    module, _, name = place.rpartition(".")
    return getattr(import_module(f"dynalg._formats.{module}"), name)


def _loaded(path: FilePath, options: Options, form: Callable[[Subject], T]) -> T:
    used: set[str] = set()
    with within(options.time_limit):
        found = read(path, options, used)
        with _naming_file(path):
            refuse_unused(options, used)
            return form(found)


def _name_of(path: FilePath) -> str:
    return "standard input" if path == "-" else printable(os.fspath(path))


@contextmanager
def _naming_file(path: FilePath) -> Iterator[None]:
    """Put the file's name before the message of an error."""
    name = _name_of(path)
    try:
        with located(f"{name}: "):
            yield
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None
    except MemoryError:
        raise LimitError(f"{name}: ran out of memory while reading") from None
