"""A table of fates as stacked bars, one for each condition."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction

from dynalg._analyses.fates_table import Fates, setting_of
from dynalg._draw.names import of_gene, of_outcome
from dynalg._draw.networks.figure import COLOURS, GAP, figure, ink_on, tile
from dynalg._draw.networks.shares import basis, level_label, share_lines
from dynalg._draw.render import text
from dynalg._draw.render.scene import (
    LEADING,
    SMALL,
    Item,
    Label,
    Line,
    Paint,
    Scene,
    Shape,
    fit,
    row,
)
from dynalg._networks.structure.question import Given
from dynalg._runtime.watch import checkpoint

_Outcome = tuple[str, ...]  # Each phenotype's fate, as a word.

_MOST_BARS = 32
_WIDTH = 300.0
_HEIGHT = 15.0
_TALL = 22.0  # A bar with room for intervals.
_THINNEST = 0.6  # A segment that is not empty stays visible.
_LEVEL_WIDTH = 15.0
_MOST_FLAT = 190.0  # Headings that are wider than this in all are turned upright.
_LEGEND_WIDTH = 170.0
_MOST_LEGEND_LINES = 6  # For one outcome.


def stacked_bars(table: Fates) -> Scene:
    """Give each `given` a bar, and each of the commonest outcomes a colour."""
    tallies = defaultdict[Given, Counter[_Outcome]](Counter)
    for one in table:
        checkpoint()
        tallies[tuple(one.given.values())][tuple(one.outcome.values())] = one.states
    givens = list(tallies)[:_MOST_BARS]
    bars = [tallies[given] for given in givens]
    paints = _paints(bars)
    names = {paint: _name(table.phenotypes, outcome) for outcome, paint in paints.items()}
    if rare := {outcome for bar in bars for outcome in bar} - set(paints):
        names[Paint.GREY] = text.count(len(rare), "rarer outcome")
    height = _HEIGHT if table.exact else _TALL
    pitch = height + GAP
    items = _conditions(table.by, givens, pitch) + _axis(len(bars) * pitch - pitch / 2)
    greatest: dict[Paint, tuple[Fraction, str]] = {}
    written = set[Paint]()
    for at, bar in enumerate(bars):
        parts, total, done = dict.fromkeys(names, 0), bar.total(), 0
        for outcome, states in bar.items():
            parts[paints.get(outcome, Paint.GREY)] += states
        segments = []
        for paint, states in [part for part in parts.items() if part[1]]:
            middle = complex(_WIDTH * ((2 * done + states) / (2 * total)), -at * pitch)
            width, done = max(_THINNEST, _WIDTH * (states / total)), done + states
            segments.append(segment := Shape(middle, width, height, 0, paint, None))
            lines = share_lines(states, total, table.exact)
            items += (labels := _labels(segment, lines))
            written |= {paint} if labels else set()
            share = Fraction(states, total), lines[0]
            greatest[paint] = max(share, greatest.get(paint, share))
        items += sorted(segments, key=lambda segment: segment.width == _THINNEST)  # Those on top.
    for paint in names.keys() - written:
        names[paint] += f": {'up to ' * (len(bars) > 1)}{greatest[paint][1]}"
    notes = [basis({bar.total() for bar in bars}, table.exact, "condition" * bool(table.by))]
    notes += filter(None, [setting_of(table)])
    if not table.exact:
        notes.append("Below an estimate is its 95% interval, where that fits.")
    if others := len(tallies) - len(bars):
        notes.append(f"Not shown: {text.count(others, 'more condition')}. The table has them all.")
    chart = row([fit(items), _legend(names)], 3 * GAP)
    return figure("Fates" + ", by starting condition" * bool(table.by), chart, [], notes)


def _paints(bars: Sequence[Counter[_Outcome]]) -> dict[_Outcome, Paint]:
    """Colour the outcomes with the greatest shares, in the order of the phenotypes."""
    weights = defaultdict[_Outcome, Fraction](Fraction)
    for bar in bars:
        total = bar.total()
        for outcome, states in bar.items():
            weights[outcome] += Fraction(states, total)
    blank = [outcome for outcome in weights if set(outcome) <= {"never"}]
    common = sorted(weights.keys() - blank, key=lambda outcome: (-weights[outcome], outcome))

    def place(outcome: _Outcome) -> list[tuple[int, str]]:
        return [(at, fate) for at, fate in enumerate(outcome) if fate != "never"]

    chosen = sorted(common[: len(COLOURS)], key=place)
    return dict(zip(chosen, COLOURS, strict=False)) | dict.fromkeys(blank, Paint.RULE)


def _name(phenotypes: Sequence[str], outcome: _Outcome) -> str:
    return of_outcome(dict(zip(phenotypes, outcome, strict=True)))


def _labels(segment: Shape, lines: Sequence[str]) -> list[Item]:
    """Write as many of the lines on a segment as fit."""
    while lines and max([text.width(line, SMALL) for line in lines]) + 2 > segment.width:
        lines = lines[:-1]
    top = segment.at + 0.5j * LEADING * SMALL * (len(lines) - 1)
    return [
        Label(top - 1j * at * LEADING * SMALL, line, SMALL, ink_on(segment))
        for at, line in enumerate(lines)
    ]


def _conditions(by: Sequence[str], givens: Sequence[Given], pitch: float) -> list[Item]:
    """Set a column of levels for each gene, to the left of the bars."""
    names = list(map(of_gene, by))
    widths = [max(_LEVEL_WIDTH, text.width(name, SMALL) + GAP) for name in names]
    if upright := sum(widths) > _MOST_FLAT:
        widths = [_LEVEL_WIDTH] * len(names)
    items: list[Item] = []
    left = -GAP - sum(widths)
    for name, width, levels in zip(names, widths, zip(*givens, strict=True), strict=True):
        x, left = left + width / 2, left + width
        above = complex(x, pitch / 2 + (0 if upright else GAP))
        items.append(Label(above, name, SMALL, align=0 if upright else 0.5, upright=upright))
        items += [level_label(x - 1j * at * pitch, n, levels) for at, n in enumerate(levels)]
    return items


def _axis(depth: float) -> list[Item]:
    items: list[Item] = [Line(-1j * depth, _WIDTH, Paint.GREY)]
    for share in range(0, 101, 25):
        at = complex(_WIDTH * share / 100, -depth)
        items += [Line(at, -2.5j, Paint.GREY), Label(at - 8j, str(share), SMALL, Paint.GREY)]
    name = "starting states that end so (%)"
    return [*items, Label(complex(_WIDTH / 2, -depth - 18), name, SMALL, Paint.GREY)]


def _legend(names: Mapping[Paint, str]) -> Scene:
    items: list[Item] = []
    at = 0j
    for paint, name in names.items():
        items += tile(at, paint, side=8)
        for line in text.wrap(name, SMALL, _LEGEND_WIDTH, _MOST_LEGEND_LINES):
            items.append(Label(at + 8, line, SMALL, align=0))
            at -= 1j * LEADING * SMALL
        at -= 4j
    return fit(items)
