"""Minimal controls as a grid: a row for each control, and a column for each gene."""

from collections import Counter

from dynalg._analyses.asking import setting
from dynalg._analyses.controls import Controls, all_of, asked_of, spared_by
from dynalg._draw.names import of_gene, of_phenotype
from dynalg._draw.networks.figure import CELL, GAP, figure, key, tile
from dynalg._draw.render import text
from dynalg._draw.render.scene import SMALL, Item, Label, Line, Paint, Scene, Shape, fit, words

_MOST_ROWS = 50
_MOST_COLUMNS = 56


def control_grid(found: Controls) -> Scene:
    """Draw the smallest controls, below the genes that most controls pin."""
    network, condition, most, fixed_points = asked_of(found)
    controls = all_of(found)
    title = f"Minimal controls that force {of_phenotype(condition)}"
    where = "at every fixed point" if fixed_points else "in every state of every attractor"
    context = [f"{setting(network)} {spared_by(found)}".strip()]
    if controls in ([], [{}]):
        verdict = f"There is no control of up to {text.count(most, 'pin')}."
        verdict = "The wild type needs no pin." if controls else verdict
        return figure(title, words(verdict), [], [f"The condition must hold {where}.", *context])
    uses = Counter([gene for control in controls for gene in control])
    needed: dict[str, None] = {}
    shown: list[dict[str, int]] = []
    for control in controls[:_MOST_ROWS]:
        if shown and len(needed.keys() | control) > _MOST_COLUMNS:
            break
        needed |= dict.fromkeys(control)
        shown.append(control)
    order = sorted([gene for gene in network.genes if gene in uses], key=lambda gene: -uses[gene])
    spare = [gene for gene in order if gene not in needed][: max(0, _MOST_COLUMNS - len(needed))]
    genes = [gene for gene in order if gene in needed or gene in spare]
    xs = {gene: (at + 0.5) * CELL for at, gene in enumerate(genes)}
    shown.sort(key=lambda control: (len(control), sorted([(xs[g], control[g]) for g in control])))
    sizes, width = Counter(map(len, controls)), len(genes) * CELL
    items: list[Item] = [
        Label(x + 1j * (CELL / 2 + 2), of_gene(gene), SMALL, align=0, upright=True)
        for gene, x in xs.items()
    ]
    y = 1j * (CELL + GAP)
    for at, control in enumerate(shown):
        is_first = not at or len(control) > len(shown[at - 1])
        y -= 1j * (CELL + GAP * is_first)
        if is_first:
            items.append(Label(y - GAP, text.count(len(control), "pin"), SMALL, align=1))
        items.append(Shape(y + width / 2, width - 1, CELL - 1, 0, Paint.MIST, None))
        for gene, level in control.items():
            items += _pin(y + xs[gene], level)
    foot = y - 1j * (CELL / 2 + GAP)
    rules = [
        Line(complex(k * CELL, CELL / 2), foot, Paint.RULE, 0.3) for k in range(len(genes) + 1)
    ]
    items += [*rules, Label(foot - 1j * GAP - GAP, "controls with it", SMALL, Paint.GREY, align=1)]
    upright = text.width(str(max(uses.values())), SMALL) > CELL
    for gene, x in xs.items():
        at_foot, align = (foot + x - 2j, 1) if upright else (foot + x - 1j * GAP, 0.5)
        items.append(Label(at_foot, f"{uses[gene]:,}", SMALL, Paint.GREY, align, upright=upright))
    levels = {level for control in shown for level in control.values()}
    meanings = {0: "pinned off", 1: "pinned on" if levels <= {0, 1} else "pinned at that level"}
    keys = [key(_pin(0, n), meanings[n]) for n in sorted({int(level != 0) for level in levels})]
    amount = f"{text.count(len(controls), 'control')} of up to {text.count(most, 'pin')}"
    notes = [f"{amount}.", f"Under a row's pins, the condition holds {where}.", *context]
    if rest := sizes - Counter(map(len, shown)):
        parts = [f"{n:,} with {text.count(size, 'pin')}" for size, n in sorted(rest.items())]
        notes.append(f"Not shown, but counted below each gene: {', '.join(parts)}.")
    if others := len(uses) - len(genes):
        notes.append(f"Those also pin {text.count(others, 'other gene')}.")
    return figure(title, fit(items), keys, notes)


def _pin(at: complex, level: int) -> list[Item]:
    return tile(at, Paint.RED if level else Paint.BLUE, str(level))
