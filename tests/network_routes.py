"""Forcing the routes for large networks on small ones."""

from collections import Counter
from itertools import islice

from spies import spy

from dynalg import LimitError, limits
from dynalg._bdd import manager
from dynalg._kernels import runner
from dynalg._networks.engines import cases, choice, cycles
from dynalg._networks.engines.symbolic import forward, layers, listing, periods

ROUTES = ["cycles_by_sat", "cycles_by_images", "basins_by_images", "basins_by_preimages"]


def refuse(*_, **__):
    raise LimitError("not this route")


def only(monkeypatch, *names, listed):
    """Allow only the named routes, and count what runs to its end."""
    ran = Counter()

    def watch(module, name, allowed=True):
        real = getattr(module, name)

        def watched(*arguments):
            result = (real if allowed else refuse)(*arguments)
            ran[name] += 1
            return result

        monkeypatch.setattr(module, name, watched)

    for pace in ("_FLOW_SECONDS", "_PEEL_SECONDS"):  # A table would take for ever.
        monkeypatch.setattr(choice, pace, 1e6)
    for table in ("tabulate", "basins_by_table"):
        monkeypatch.setattr(choice, table, None)
    monkeypatch.setattr(manager, "_STEP_WORK", runner.COMPILE_FROM)
    monkeypatch.setattr(cases, "_HEAD_START", 1e6)
    monkeypatch.setattr(listing, "MOST_LISTED", listed)
    monkeypatch.setattr(periods, "_STEPPED", 2)
    monkeypatch.setattr(periods, "_FIRST_STRIDE", 4)
    monkeypatch.setattr(manager, "_COLLECT_FROM", 300)
    monkeypatch.setattr(manager, "_FEWEST_NODES", 16)
    monkeypatch.setattr("dynalg._networks.engines.symbolic.image._CLUSTER", 12)
    for name in ROUTES:
        watch(cycles if name.startswith("cycles") else choice, name, name in names)
    for module, name in [
        (layers, "_finished"),
        (forward, "_listed"),
        (manager.Manager, "collect_garbage"),
    ]:
        watch(module, name)
    watch(layers, "words"), watch(forward, "words")
    return ran


def cut_short(monkeypatch, most, error=None):
    """Leave the search only SAT, and stop that if it finds more than so many cycles."""
    only(monkeypatch, "cycles_by_sat", listed=0)
    monkeypatch.setattr(limits, "states", 4)
    for module in (cycles, choice):
        monkeypatch.setattr(module, "GRACE", 60)
    real = cycles.cycles_by_sat

    def some(step):
        yield from islice(found := real(step), most)
        if next(found, None):
            raise error or LimitError("stopped here")

    monkeypatch.setattr(cycles, "cycles_by_sat", some)


def split_always(monkeypatch, caller):
    """Refuse whatever has an input to split on. Return the calls that answer by cases."""

    def refusing(label, choices, answer):
        def last_only(case, share):
            return (answer if len(case) == len(choices) else refuse)(case, share)

        return cases.whole_or_by_cases(label, choices, last_only)

    monkeypatch.setattr(caller, "whole_or_by_cases", refusing)
    monkeypatch.setattr(cases, "_AT_ONCE", 2)
    return spy(monkeypatch, cases, "_by_cases")
