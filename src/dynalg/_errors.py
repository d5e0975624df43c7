"""The exceptions that dynalg raises on purpose."""


class DynalgError(Exception):
    """Base of every error that dynalg raises on purpose."""

    __module__ = "dynalg"


class InputError(DynalgError, ValueError):
    """The input is bad or unsupported, or an optional package is missing."""

    __module__ = "dynalg"


class NoSolution(DynalgError):
    """The equation is proved to have no solution. The message says why."""

    __module__ = "dynalg"


class LimitError(DynalgError):
    """The work ran out of time or room. This never means "no"."""

    __module__ = "dynalg"
