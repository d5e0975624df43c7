"""XML: walking through it with expat, which gives lines and never recurses, and escaping for it."""

import re
from collections.abc import Callable
from xml.parsers import expat

from dynalg._formats.arrows import unwritable
from dynalg._formats.source import Source, unix
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line
from dynalg._runtime.watch import checkpoint

_PIECE = 1 << 20
_DECLARED = re.compile(rb"""(?i)\s*<\?xml[^>]*?encoding\s*=\s*["'](?!utf|(?:us-)?ascii)([\w.-]+)""")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\r": "&#13;"}
    | {"\t": "&#9;"}
)


def xml_text(source: Source) -> str:
    """Decode a file as its declaration says. Editors change a UTF, and leave the declaration."""
    declared = _DECLARED.match(source.start)
    return unix(source.text(declared[1].decode() if declared else None))


def walk(
    text: str,
    start: Callable[[str, dict[str, str], int], None],
    end: Callable[[str], None],
    characters: Callable[[str], None] | None = None,
) -> None:
    """Report each element by its name without a prefix. `start` also gets the line."""
    parser = expat.ParserCreate("utf-8")
    body = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))

    def on_start(name: str, attributes: dict[str, str]) -> None:
        start(name.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped)

    def on_entity(*_: object) -> None:
        # An entity can name another file, or grow without bound.
        raise at_line(parser.CurrentLineNumber + skipped, "XML entity declarations are not read")

    parser.StartElementHandler = on_start
    parser.EndElementHandler = lambda name: end(name.rpartition(":")[2])
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = on_entity
    if not body:
        raise InputError("the file is empty")
    try:
        for at in range(0, len(body), _PIECE):
            checkpoint()
            parser.Parse(body[at : at + _PIECE], at + _PIECE >= len(body))
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise at_line(error.lineno + skipped, f"bad XML: {reason}") from None


def escaped(name: str) -> str:
    """Write a name as an attribute's value."""
    if _NOT_XML.search(name):
        raise unwritable(name, "XML")
    return name.translate(_ESCAPES)
