"""The words of a table of fates: its shares, its conditions, and what was counted."""

from collections.abc import Sequence

from dynalg._analyses.fates_table import estimate_text, interval_text
from dynalg._draw.render import text
from dynalg._draw.render.scene import SMALL, Label, Paint
from dynalg._numbers.sampling import wilson_interval
from dynalg._runtime.digits import percent


def share_lines(states: int, total: int, exact: bool) -> list[str]:
    """Write a share. An estimate is marked, and has its interval as a second line."""
    if exact:
        return [percent(states, total)]
    estimate = estimate_text(states, total).replace("~", "≈")
    return [estimate, interval_text(wilson_interval(states, total))]


def level_label(at: complex, level: int, levels: Sequence[int]) -> Label:
    """Write a gene's starting level, as a number only if some of its `levels` need one."""
    word = ("off", "on")[level] if set(levels) <= {0, 1} else str(level)
    return Label(at, word, SMALL, Paint.INK if level else Paint.GREY)


def basis(totals: set[int], exact: bool, each: str) -> str:
    """Say how many states or samples the shares are of. `each` names what has such a total."""
    low, high = min(totals), max(totals)
    amount = f"{text.number(low)} to " * (low < high)
    amount += text.count(high, "starting state" if exact else "random start")
    amount = amount.replace("≈", "about ")  # Here that sign is kept for estimates.
    amount += f" for each {each}" * bool(each)
    return (
        f"Exact shares of {amount}." if exact else f"Each share is an estimate (≈), from {amount}."
    )
