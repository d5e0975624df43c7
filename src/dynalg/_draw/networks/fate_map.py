"""The cell-fate map: outcomes, and the perturbations that lead from one to another."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, pairwise
from string import ascii_uppercase
from typing import cast

from dynalg._analyses.perturbations import Perturbations, setting_in
from dynalg._draw.names import of_outcome, of_phenotype
from dynalg._draw.networks.figure import COLOURS, GAP, figure
from dynalg._draw.networks.ring import Node, ring
from dynalg._draw.render import text
from dynalg._draw.render.scene import (
    LEADING,
    NORMAL,
    SMALL,
    Item,
    Label,
    Line,
    Paint,
    Scene,
    column,
    fit,
    row,
    words,
)
from dynalg._runtime.digits import percent
from dynalg._runtime.watch import checkpoint

_Outcome = tuple[str, ...]  # Each phenotype's fate, as a word.
_Arrow = tuple[_Outcome, _Outcome]
_Cause = tuple[Fraction, str]  # A perturbation's share of a source's states, and its name.

_MOST_OUTCOMES = 12
_MOST_ARROWS = 48
_PAINTS = [paint for paint in COLOURS if paint is not Paint.YELLOW]  # It is too pale for a line.
_BESIDE = 90.0, 6  # The width of a line of names beside an arrow, and the most lines.
_LIST_WIDTH = 165.0
_LIST_LINES = 3 * _MOST_ARROWS  # The arrows share them equally.
_MOST_LINES = 12  # For one arrow in the list.
_LIST_COLUMNS = 3
_INDENT = 20.0
_NAME_WIDTH = 120.0
_LINE = LEADING * SMALL
_TITLE = "Cell-fate map"


def fate_map(table: Perturbations) -> Scene:
    """Name the perturbations beside their arrows if they all fit, and otherwise in a list."""
    totals: dict[_Outcome, int] = {}  # Rows come by source, the one with most states first.
    causes: dict[_Arrow, list[_Cause]] = {}
    changes: dict[str, bool] = {}
    for one in table:
        checkpoint()
        source, outcome = tuple(one.source.values()), tuple(one.outcome.values())
        totals[source] = one.total
        changes[one.name] = changes.get(one.name, False) or source != outcome
        if source != outcome:
            causes.setdefault((source, outcome), []).append((one.share, of_phenotype(one.name)))
    notes = [setting_in(table)]
    if table.not_begun:
        missing = text.count(table.not_begun, "perturbation")
        notes.insert(0, f"Incomplete: {missing} not begun, so arrows may be missing.")
    if not totals:
        return figure(_TITLE, words("No perturbation was tried."), [], notes)
    names = {o: of_outcome(dict(zip(table.phenotypes, o, strict=True))) for o in totals}
    nodes = {
        outcome: Node(
            _name_lines(names[outcome]),
            text.count(totals[outcome], "state"),
            _PAINTS[at % len(_PAINTS)],
        )
        for at, outcome in enumerate(list(totals)[:_MOST_OUTCOMES])
    }
    arrows = _strongest({a: some for a, some in causes.items() if set(a) <= nodes.keys()})
    labels = {arrow: _lines(some, *_BESIDE) for arrow, some in arrows.items()}
    is_whole = not any(others for _, others in labels.values())
    chart = (
        ring(nodes, {arrow: lines for arrow, (lines, _) in labels.items()}) if is_whole else None
    )
    if chart is None:
        letters = dict(zip(nodes, ascii_uppercase, strict=False))
        lettered = {
            o: n._replace(lines=_name_lines(f"{letters[o]}: {names[o]}")) for o, n in nodes.items()
        }
        bare = cast(Scene, ring(lettered, dict.fromkeys(arrows, ())))
        chart = column([bare, _listing(nodes, letters, names, arrows)], 3 * GAP)
    if arrows:
        notes.append(
            "A node counts its cyclic states. Each perturbation on an arrow moves them all, or the "
            "share in brackets. States that keep their outcome have no arrow."
        )
    if idle := [of_phenotype(name) for name, moves in changes.items() if not moves]:
        notes.append(f"Changing no outcome ({len(idle):,}): {'; '.join(idle)}")
    if others := len(causes) - len(arrows):
        notes.append(f"Not shown: {text.count(others, 'more arrow')}. The table has them all.")
    if rare := [names[outcome] for outcome in totals if outcome not in nodes]:
        number = text.count(len(rare), "more outcome")
        notes.append(f"Not shown: {number}, with no more states: {'; '.join(rare)}")
    counts = f"{text.count(len(totals), 'outcome')}, {text.count(len(changes), 'perturbation')}"
    return figure(f"{_TITLE}: {counts}", chart, [], notes)


def _name_lines(name: str) -> list[str]:
    """Give each phenotype of an outcome a line, or more if it is long."""
    first, *others = name.split(" + ")
    parts = [first, *[f"+ {part}" for part in others]]
    return [line for part in parts for line in text.wrap(part, NORMAL, _NAME_WIDTH)]


def _strongest(causes: Mapping[_Arrow, Sequence[_Cause]]) -> dict[_Arrow, list[_Cause]]:
    """Keep each source's arrows in turn, by the sum of their shares. Great shares come first."""
    taken, turns = Counter[_Outcome](), {}
    for arrow in sorted(causes, key=lambda arrow: -sum([share for share, _ in causes[arrow]])):
        taken[arrow[0]] += 1
        turns[arrow] = taken[arrow[0]]
    kept = sorted(turns, key=turns.__getitem__)[:_MOST_ARROWS]
    return {arrow: sorted(causes[arrow], key=lambda cause: -cause[0]) for arrow in kept}


def _lines(causes: Sequence[_Cause], room: float, most: int) -> tuple[list[str], int]:
    """Fill lines with whole names. Return them, and the number of names that had no room."""
    lines: list[str] = []
    others = 0
    for at, (share, name) in enumerate(causes):
        if share < 1:
            name += f" ({percent(share.numerator, share.denominator)})"
        if lines and text.width(f"{lines[-1]}; {name};", SMALL) <= room:
            lines[-1] += f"; {name}"
        elif len(lines) < most:
            lines.append(name)
        else:
            others = len(causes) - at
            break
    return [f"{line};" for line in lines[:-1]] + lines[-1:], others


def _listing(
    nodes: Mapping[_Outcome, Node],
    letters: Mapping[_Outcome, str],
    names: Mapping[_Outcome, str],
    arrows: Mapping[_Arrow, Sequence[_Cause]],
) -> Scene:
    """List the arrows of each source with their perturbations, in columns of even height."""
    blocks, room = [], _INDENT + _LIST_WIDTH
    for source, node in nodes.items():
        if not (targets := [target for target in nodes if (source, target) in arrows]):
            continue
        heading = text.wrap(f"{letters[source]}: {names[source]}", SMALL, room)
        items: list[Item] = [
            *_block(1j * _LINE * len(heading), heading),
            Line(3j, room, node.paint, 1),
        ]
        at = -4j
        for target in targets:
            lines, others = _lines(
                arrows[source, target], _LIST_WIDTH, min(_MOST_LINES, _LIST_LINES // len(arrows))
            )
            if others:
                lines.append(f"and {others:,} more")
            items += _block(at, [f"→ {letters[target]}"]) + _block(at + _INDENT, lines)
            at -= 1j * (_LINE * len(lines) + 2)
        blocks.append(fit(items))
    width = max([block.width for block in blocks])
    blocks = [block._replace(width=width) for block in blocks]
    ways = [
        [blocks[start:stop] for start, stop in pairwise([0, *cuts, len(blocks)])]
        for cuts in combinations_with_replacement(range(len(blocks)), _LIST_COLUMNS - 1)
    ]
    best = min(ways, key=lambda way: max([sum([b.height + 2 * GAP for b in some]) for some in way]))
    return row([column(some, 2 * GAP) for some in best if some], 2 * GAP, align=1)


def _block(at: complex, lines: Sequence[str]) -> list[Label]:
    return [Label(at - 1j * i * _LINE, line, SMALL, align=0) for i, line in enumerate(lines)]
