"""The name under which users, and their pickles, know a function or a class."""

from typing import TypeVar

T = TypeVar("T")


def public(value: T) -> T:
    """Make ``dynalg`` its module, so that no pickle records the file that defines it.

    It must also be listed in ``__init__.pyi``.
    """
    value.__module__ = "dynalg"
    return value
