"""Tell which route the code took, since every route gives the same answer."""

from typing import Any, NamedTuple


class Call(NamedTuple):
    arguments: tuple
    result: Any


def spy(monkeypatch, owner, name):
    """Return a list that gains a `Call` whenever `owner.name` returns."""
    real, calls = getattr(owner, name), []

    def recorded(*arguments, **options):
        result = real(*arguments, **options)
        calls.append(Call(arguments, result))
        return result

    monkeypatch.setattr(owner, name, recorded)
    return calls


def answered(calls):
    """Count the calls that a route took, for one that declines with `None`."""
    return sum(call.result is not None for call in calls)
