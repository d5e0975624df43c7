"""Integers as text, past the 4300 digits at which `str` and `int` give up."""

from decimal import Decimal
from math import log10

_PLAIN_BITS = 2000  # Below the least value that `sys.set_int_max_str_digits` accepts.
_PLAIN_DIGITS = 600
_READABLE_BITS = 200


def to_digits(number: int) -> str:
    """Write an integer of any size in decimal."""
    return str(number if number.bit_length() < _PLAIN_BITS else Decimal(number))


def from_digits(text: str) -> int:
    """Read a string of decimal digits of any length."""
    if len(text) <= _PLAIN_DIGITS:
        return int(text)
    half = len(text) // 2
    scale: int = 10**half
    return from_digits(text[:-half]) * scale + from_digits(text[-half:])


def digits_in(bits: int) -> int:
    """Return the number of decimal digits that so many bits take, give or take one."""
    return bits * 30103 // 100000 + 1


def brief(number: int) -> str:
    """Write an integer for a message: whole if it is short, otherwise by its magnitude."""
    if number.bit_length() <= _READABLE_BITS:
        return str(number)
    return f"about {'-' if number < 0 else ''}10^{round(log10(abs(number)))}"


def counted(number: int, noun: str, plural: str = "") -> str:
    """Write a count with its noun, as in "1 state" and "2 states"."""
    return f"{brief(number)} {noun if number == 1 else plural or noun + 's'}"


def percent(part: int, whole: int) -> str:
    """Write a share to a tenth of a percent. It never rounds to nothing or to everything.

    >>> percent(1, 3), percent(1, 2), percent(1, 10**6)
    ('33.3%', '50%', '<0.1%')
    """
    tenths = (2000 * part + whole) // (2 * whole)
    text = f"{tenths // 10}.{tenths % 10}%".replace(".0%", "%")
    return text if part in (0, whole) else {"0%": "<0.1%", "100%": ">99.9%"}.get(text, text)
