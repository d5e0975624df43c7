"""A screen as a heat map of mutants by phenotypes, in the user's order or by greatest change."""

import math
from collections.abc import Sequence
from fractions import Fraction

from dynalg._analyses.fates_table import (
    Fates,
    Mutant,
    chosen_mutants,
    given_up,
    mutant_name,
    setting_of,
)
from dynalg._draw.names import of_gene, of_phenotype
from dynalg._draw.networks.figure import CELL, GAP, figure, ink_on, key
from dynalg._draw.networks.ranking import Column, Measure, Ranking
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
    words,
)
from dynalg._networks.structure.question import Given
from dynalg._numbers.sampling import wilson_interval

_MOST_RANKED = 40
_MOST_CHOSEN = 60  # Mutants that the user named.
_MOST_COLUMNS = 32
_MOST_MEASURES = 16
_MOST_NAMED = 6  # Unreached mutants.
_LEAST_WIDTH = 24.0
_HEADING_WIDTH = 46.0  # Cells are widened up to this, so that their headings lie flat.
_FAINTEST = 0.1  # The tint of the least change.
_LINE = LEADING * SMALL


def mutant_map(table: Fates) -> Scene:
    """Write each phenotype's share in each mutant, and colour it by its change."""
    found = Ranking(table)
    if not found.states:
        nothing = words("No mutant was reached, and nor was the wild type.")
        return figure("Screen of mutants", nothing, [], _unreached(table))
    has_reference = () in found.states
    measures, givens, cuts = _columns(table, found)
    columns = [(measure, given) for measure in measures for given in givens]
    is_chosen = bool(chosen_mutants(table))
    if is_chosen:
        listed = chosen_mutants(table)[1:]
        mutants = [Mutant(()), *listed[:_MOST_CHOSEN]]
    else:
        mutants = list(map(Mutant, [(), *found.ranked[:_MOST_RANKED]]))
    counts = {
        (pins, column): (found.states[pins][column], found.totals[column[1]])
        for pins, _ in mutants
        if pins in found.states
        for column in columns
    }
    cells = {cell: share_lines(*count, table.exact)[0] for cell, count in counts.items()}
    names = [_heading(table.phenotypes, measure) for measure in measures]
    longest = max([text.width(word, SMALL) for name in names for word in name.split(" ")])
    widths = [text.width(line, SMALL) + 4 for line in cells.values()]
    width = max(_LEAST_WIDTH, *widths, min(longest, _HEADING_WIDTH) / len(givens))
    xs = [(at + 0.5) * width + at // len(givens) * GAP for at in range(len(columns))]
    items = _headings(names, table.by, givens, xs, width, CELL / 2)
    for at, mutant in enumerate(mutants):
        y, pins = -1j * (at * CELL + GAP * bool(at)), mutant.pins
        items.append(Label(y - GAP, _name(mutant), SMALL, align=1))
        if pins not in found.states:
            items.append(Label(y + GAP, "not reached", SMALL, Paint.GREY, align=0))
            continue
        for x, column in zip(xs, columns, strict=True):
            box = _box(x + y, width, found.change(pins, column))
            is_blank = box.fill is Paint.MIST and not found.states[pins][column]
            ink = Paint.GREY if is_blank else ink_on(box)
            items += [box, Label(box.at, cells[pins, column], SMALL, ink)]
    each = "mutant" + " and condition" * bool(table.by)
    notes = [basis(set(found.totals.values()), table.exact, each)]
    if not table.exact:
        notes.append(_intervals(set(counts.values())))
    notes += filter(None, [setting_of(table)])
    if is_chosen:
        title = text.count(len(listed), "mutant")
        if others := len(listed[_MOST_CHOSEN:]):
            notes.append(f"Not shown: {text.count(others, 'more mutant')}. The table has them all.")
    else:
        screened = len(found.states) + len(given_up(table)) + table.not_begun - 1
        order = "changes" if has_reference else "shares"
        title = f"{text.count(screened, 'mutant')}, with the greatest {order} first"
        notes += _hidden(found, len(mutants) - 1, table.exact)
    notes += cuts + _unreached(table)
    return figure(title, fit(items), [_scale(has_reference)], notes)


def _intervals(counts: set[tuple[int, int]]) -> str:
    """Bound the intervals of some estimates, each of so many samples out of so many."""
    reach = max([abs(end - n / total) for n, total in counts for end in wilson_interval(n, total)])
    points = math.ceil(1000 * reach) / 10
    note = f"Each 95% interval is within {points:.1f} percentage points of its estimate"
    if totals := [total for n, total in counts if not n]:
        note += f"; that of ≈0% is within {share_lines(0, min(totals), False)[1]}"
    return f"{note}. A small change may be due to chance."


def _columns(table: Fates, found: Ranking) -> tuple[list[Measure], list[Given], list[str]]:
    """Choose the measures and conditions that change most, and say what that leaves out."""
    seen = {measure for states in found.states.values() for measure, _ in states}
    measures = sorted(seen | {(at, "always") for at in range(len(table.phenotypes))})
    givens = sorted(found.totals)

    def greatest(columns: list[Column]) -> Fraction:
        return max([found.greatest[column] for column in columns])

    kept = sorted(measures, key=lambda m: -greatest([(m, g) for g in givens]))[:_MOST_MEASURES]
    under = sorted(givens, key=lambda g: -greatest([(m, g) for m in kept]))
    under = under[: _MOST_COLUMNS // len(kept)]
    cuts = [
        f"Not shown: {text.count(count, f'more {noun}')}, where the changes are no greater."
        for count, noun in [
            (len(measures) - len(kept), "phenotype column"),
            (len(givens) - len(under), "condition"),
        ]
        if count
    ]
    return sorted(kept), sorted(under), cuts


def _heading(phenotypes: Sequence[str], measure: Measure) -> str:
    label = of_phenotype(phenotypes[measure[0]])
    return label if measure[1] == "always" else f"{label} (oscillating)"


def _headings(
    names: Sequence[str],
    by: Sequence[str],
    givens: Sequence[Given],
    xs: Sequence[float],
    width: float,
    y: float,
) -> list[Item]:
    """Name each group of columns, above a line of levels for each of the `by` genes."""
    items: list[Item] = []
    for gene, levels in reversed(list(zip(by, zip(*givens, strict=True), strict=True))):
        y += _LINE
        items.append(Label(complex(-GAP, y - 2), of_gene(gene), SMALL, Paint.GREY, align=1))
        cells = zip(xs, levels * len(names), strict=True)
        items += [level_label(complex(x, y - 2), level, levels) for x, level in cells]
    room = width * len(givens)
    wrapped = [text.wrap(name, SMALL, room) for name in names]
    is_flat = all(text.width(line, SMALL) <= room + GAP / 2 for some in wrapped for line in some)
    for name, lines, x in zip(names, wrapped, xs[:: len(givens)], strict=True):
        left = complex(x - width / 2, y + 3)
        items.append(Line(left, room, Paint.GREY))
        if is_flat:
            for at, line in enumerate(reversed(lines)):
                items.append(Label(left + room / 2 + 1j * (at + 0.7) * _LINE, line, SMALL))
        else:
            items.append(Label(left + room / 2 + 3j, name, SMALL, align=0, upright=True))
    return items


def _box(at: complex, width: float, change: Fraction) -> Shape:
    if not change:
        return Shape(at, width - 1, CELL - 1, 0, Paint.MIST, None)
    tint = _FAINTEST + (1 - _FAINTEST) * float(abs(change))
    fill = Paint.RED if change > 0 else Paint.BLUE
    return Shape(at, width - 1, CELL - 1, 0, fill, None, tint=tint)


def _scale(has_reference: bool) -> Scene:
    items: list[Item] = []
    for step in range(-4 * has_reference, 5):
        box = _box(step * _LEAST_WIDTH, _LEAST_WIDTH, Fraction(step, 4))
        mark = f"{25 * step:+}".replace("-", "−") if step and has_reference else str(25 * step)
        items += [box, Label(box.at, mark, SMALL, ink_on(box))]
    return key(
        items, "change from the wild type, in percentage points" if has_reference else "share (%)"
    )


def _name(mutant: Mutant) -> str:
    if mutant.label is not None:
        return of_phenotype(mutant.label)
    short = [mutant_name({of_gene(gene): level}) for gene, level in mutant.pins]
    return " ".join(short) or mutant_name({})


def _hidden(found: Ranking, shown: int, exact: bool) -> list[str]:
    same = "shares" if exact else "estimates"
    order = "changes" if () in found.states else "shares"
    reasons = [
        (len(found.ranked) - shown, f"whose {order} are no greater"),
        (found.redundant, f"with the same {same} as with fewer of the pins"),
        (found.unchanged, f"with the same {same} as the wild type"),
    ]
    return [f"Not shown: {text.count(n, 'mutant')} {reason}." for n, reason in reasons if n]


def _unreached(table: Fates) -> list[str]:
    notes = []
    if mutants := given_up(table):
        names = list(map(_name, mutants[:_MOST_NAMED]))
        names += ["…"] if mutants[_MOST_NAMED:] else []
        notes.append(f"Not reached, and so unknown ({len(mutants):,}): {', '.join(names)}")
    if table.not_begun:
        notes.append(f"Incomplete: {text.count(table.not_begun, 'mutant')} not begun.")
    return notes
