"""Numbers and names as short text, and the room that text takes."""

import math
import unicodedata
from typing import Final

RAISED: Final = "⁰¹²³⁴⁵⁶⁷⁸⁹"
LOWERED: Final = "₀₁₂₃₄₅₆₇₈₉"
_RAISE = str.maketrans("0123456789", RAISED)
WRITTEN_OUT: Final = 10**9  # Smaller numbers are written digit by digit.

# Widths in ems, rounded up from DejaVu Sans. TeX's fonts are narrower, so one layout serves both.
_WIDTHS = {
    character: width
    for width, characters in [
        (0.34, " ',./:;IJ\\ijl|·"),
        (0.42, "!()-[]frt" + RAISED + LOWERED),
        (0.56, '"*?_`csz'),
        (0.64, "$0123456789EFLPSTYabdeghknopquvxy{}"),
        (0.79, "&ABCDGHKNOQRUVXZ"),
        (0.87, "#+<=>M^w~×≈∞"),
    ]
    for character in characters
}
_WIDEST = 1.05


def width(text: str, size: float) -> float:
    """Bound the width of one line of text, in points."""
    letters = [c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c)]
    return size * sum([_WIDTHS.get(c, _WIDEST) for c in letters])


def number(value: int) -> str:
    """Write a count of any size, as 1,764 or 3·10³⁰, or as ≈1.27·10³⁰ if it is rounded."""
    if value < WRITTEN_OUT:
        return f"{value:,}"
    dropped = int(math.log10(value)) - 2
    unit = 10**dropped
    digits = str((value + unit // 2) // unit)
    exponent = str(dropped + len(digits) - 1).translate(_RAISE)
    lead = f"{digits[0]}.{digits[1:]}".rstrip("0").rstrip(".")
    return f"{'≈' if value % unit else ''}{'' if lead == '1' else lead + '·'}10{exponent}"


def times(copies: int) -> str:
    """Write a multiplicity."""
    return f"×{number(copies)}".replace("≈", " ≈")


def count(value: int, noun: str) -> str:
    """Write a count with its noun."""
    return f"{number(value)} {noun}{'' if value == 1 else 's'}"


def wrap(text: str, size: float, room: float, most: int | None = None) -> list[str]:
    """Break text at spaces into lines that are no wider than `room`, where its words allow.

    Past the `most` lines, the rest is replaced by dots.
    """
    first, *words = text.split(" ")
    lines = [first]
    for word in words:
        if width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return (
        lines
        if most is None or len(lines) <= most
        else [*lines[: most - 1], lines[most - 1] + " …"]
    )
