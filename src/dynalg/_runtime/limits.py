"""Every limit on size, in one place."""

import os

from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError, LimitError

_UNITS = {
    "states": "states",
    "result": "digits to write down",
    "digits": "digits",
    "nesting": "levels of nesting",
    "diagram": "bytes",
}
_DEFAULTS = {
    "states": 2**28,
    "result": 10**9,
    "digits": 100_000,
    "nesting": 1000,
    "diagram": 3 * 2**30,
}


class Limits:
    """The sizes past which dynalg refuses with `LimitError`. Assign to one to change it.

    Each starts from its environment variable, such as ``DYNALG_MAX_STATES``, if that is set.

    Attributes:
        states: The most states to tabulate, read or write one by one.
        result: The largest product or power, as a bound on its distinct terms times the digits
            of its number of states.
        digits: The most decimal digits in an integer.
        nesting: The deepest brackets in the notation, in DOT and in SBML. A network's rules may
            nest a hundred times as deep.
        diagram: The most bytes that a network's decision diagrams may take.
    """

    __slots__ = tuple(_DEFAULTS)
    states: int
    result: int
    digits: int
    nesting: int
    diagram: int

    def __getattr__(self, name: str) -> int:
        # The environment is read on first use, so that a bad value cannot break the import.
        if name not in _DEFAULTS:
            raise AttributeError(name)
        text = os.environ.get(_variable(name), str(_DEFAULTS[name]))
        if not (text.isascii() and text.isdigit() and len(text) < 100 and int(text) > 0):
            raise InputError(f"{_variable(name)} must be a positive whole number, not {text!r}")
        setattr(self, name, int(text))
        return int(text)

    def __setattr__(self, name: str, value: int) -> None:
        if not isinstance(value, int) or value < 1:
            raise InputError(f"limits.{name} must be a positive integer, not {value!r}")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"Limits({', '.join(f'{name}={getattr(self, name)}' for name in _DEFAULTS)})"


limits = Limits()


def limits_in_force() -> dict[str, int]:
    """Return every limit, to be sent to a worker."""
    return {name: getattr(limits, name) for name in _DEFAULTS}


def adopt_limits(values: dict[str, int]) -> None:
    """Set, in a worker, the limits that were sent."""
    for name, value in values.items():
        setattr(limits, name, value)


def _variable(name: str) -> str:
    return f"DYNALG_MAX_{name.upper()}"


def require(name: str, amount: int, what: str) -> None:
    """Raise `LimitError` if `what` needs more than the named limit allows."""
    if amount > getattr(limits, name):
        raise too_large(name, amount, what)


def too_large(name: str, amount: int, what: str) -> LimitError:
    """Return the error for work that needs more than the named limit allows."""
    return LimitError(
        f"{what} needs {brief(amount)} {_UNITS[name]}, and the limit is "
        f"{brief(getattr(limits, name))}; to raise it, set {_variable(name)} or "
        f"dynalg.limits.{name}"
    )
