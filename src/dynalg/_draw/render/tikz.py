"""A scene as a TikZ picture, which needs no library or package but TikZ itself."""

import cmath
import math
import re
import unicodedata

from dynalg._draw.render.scene import LEADING, Label, Line, Paint, Scene, Shape
from dynalg._draw.render.text import LOWERED, RAISED

# Each of these prints as itself in both the OT1 and the T1 encoding. Braces break up ligatures.
_SPECIAL = {
    **{c: "\\" + c for c in "#%&_"},
    **{c: "{" + c + "}" for c in "-'`,"},
    " ": "\\ ",
    "$": r"{\char36}",
    '"': r"\texttt{\char34}",
    **{c: r"\ensuremath{" + c + "}" for c in "<>|"},
    "−": r"\ensuremath{-}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "…": r"\dots{}",
}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SYMBOLS = {
    **dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK.split(), strict=True)),
    "\\": "backslash",
    "{": "lbrace",
    "}": "rbrace",
    "\N{MICRO SIGN}": "mu",
    "±": "pm",
    "×": "times",
    "·": "cdot",
    "≈": "approx",
    "≠": "neq",
    "≤": "leq",
    "≥": "geq",
    "→": "to",
    "∞": "infty",
    "∅": "emptyset",
}
# What pdfLaTeX sets with no font package: these letters, and ASCII letters with these accents.
_LETTERS = "ßæÆœŒøØłŁ–—‘’“”¡¿"  # noqa: RUF001
_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030b\u030c\u0304\u0306\u0307\u0327"
_LAST_LATIN = "\u017f"
_PIECES = re.compile(f"[{RAISED}]+|[{LOWERED}]+|.", re.DOTALL)
_ANCHORS = {0: "base west", 0.5: "base", 1: "base east"}


def render(scene: Scene) -> bytes:
    """Write a ``tikzpicture`` environment, to be ``\\input`` in a document."""
    lines = [
        r"% Drawn by dynalg. Needs \usepackage{tikz}.",
        r"\begin{tikzpicture}[x=1pt, y=1pt, >=stealth, inner sep=0pt, outer sep=0pt]",
        *[rf"\definecolor{{{_colour(c)}}}{{HTML}}{{{c.value}}}" for c in Paint],
        rf"\useasboundingbox (0,0) rectangle {_place(complex(scene.width, scene.height))};",
        *[_shape(item) for item in scene.items if isinstance(item, Shape)],
        *[_line(item) for item in scene.items if isinstance(item, Line)],
        *[_label(item) for item in scene.items if isinstance(item, Label)],
        r"\end{tikzpicture}%",
    ]
    return "".join([line + "\n" for line in lines]).encode()


def escape(text: str) -> str:
    """Write text so that TeX prints it and obeys none of it."""
    return _PIECES.sub(lambda match: _piece(match[0]), unicodedata.normalize("NFC", text))


def _piece(piece: str) -> str:
    if piece in _SPECIAL:
        return _SPECIAL[piece]
    if piece in _SYMBOLS:
        return rf"\ensuremath{{\{_SYMBOLS[piece]}}}"
    if piece[0] in RAISED + LOWERED:
        script = "super" if piece[0] in RAISED else "sub"
        return rf"\text{script}script{{{unicodedata.normalize('NFKC', piece)}}}"
    apart = unicodedata.normalize("NFD", piece)
    base, accents = apart[0], apart[1:]
    if piece in _LETTERS or (
        piece <= _LAST_LATIN and base.isascii() and all(mark in _ACCENTS for mark in accents)
    ):
        return piece
    # pdfLaTeX would stop at this character. XeLaTeX and LuaLaTeX, which have \Uchar, do not.
    nearest = base if base.isalpha() and base.isascii() else "?"
    return rf"\ifdefined\Uchar {piece}\else {nearest}\fi{{}}"


def _number(value: float) -> str:
    return f"{round(value, 2) + 0.0:g}"  # The sum turns -0.0 into 0.0.


def _place(place: complex) -> str:
    return f"({_number(place.real)},{_number(place.imag)})"


def _colour(colour: Paint) -> str:
    return "dynalg" + colour.name.title()


def _shape(shape: Shape) -> str:
    tint = f"!{round(100 * shape.tint)}" * (shape.tint < 1)
    options = [f"fill={_colour(shape.fill)}{tint}"] if shape.fill else []
    if shape.edge:
        options += [f"draw={_colour(shape.edge)}", f"line width={shape.weight}pt"]
    if math.isclose(shape.radius, shape.rounding):
        path = f"{_place(shape.at)} circle[radius={_number(shape.radius)}]"
    else:
        half = complex(shape.width, shape.height) / 2
        options += [f"rounded corners={_number(shape.rounding)}pt"] if shape.rounding else []
        path = f"{_place(shape.at - half)} rectangle {_place(shape.at + half)}"
    return rf"\path[{', '.join(options)}] {path};"


def _line(line: Line) -> str:
    options = f"{'->, ' if line.head else ''}{_colour(line.colour)}, line width={line.weight}pt"
    if line.turn:
        radius, start = cmath.polar(line.at - line.centre)
        angles = [_number(math.degrees(angle)) for angle in (start, start + line.turn)]
        path = f"arc[start angle={angles[0]}, end angle={angles[1]}, radius={_number(radius)}]"
    else:
        path = f"-- {_place(line.at + line.span)}"
    return rf"\draw[{options}] {_place(line.at)} {path};"


def _label(label: Label) -> str:
    size = rf"\fontsize{{{label.size:g}}}{{{_number(LEADING * label.size)}}}"
    font = size + (r"\rmfamily\itshape" if label.italic else r"\sffamily")
    options = f"anchor={_ANCHORS[label.align]}, text={_colour(label.colour)}, font={font}"
    options += ", rotate=90" * label.upright
    return rf"\node[{options}] at {_place(label.baseline)} {{{escape(label.text)}}};"
