"""A dense network's wiring as a signed matrix of regulators by targets."""

from collections.abc import Mapping, Sequence

from dynalg._draw.names import of_gene
from dynalg._draw.networks.figure import CELL, MODULE, key, tile
from dynalg._draw.render.scene import SMALL, Item, Label, Line, Paint, Scene, Shape, fit
from dynalg._networks.structure.signs import Sign

_MARKS = {
    Sign.ACTIVATES: (Paint.BLUE, "+", "activates"),
    Sign.INHIBITS: (Paint.RED, "−", "inhibits"),
    Sign.DUAL: (Paint.YELLOW, "±", "does either, by context"),
}
_BLOCK = 5  # Every so many rows and columns, a heavier line guides the eye.


def signed_matrix(
    modules: Sequence[Sequence[str]], signs: Mapping[tuple[str, str], Sign]
) -> tuple[Scene, list[Scene]]:
    """Return the matrix and its key. Modules come upstream first, so feedback is within them."""
    genes = [gene for module in modules for gene in module]
    middles = {gene: (at + 0.5) * CELL for at, gene in enumerate(genes)}
    side = len(genes) * CELL
    items: list[Item] = []
    for module in [module for module in modules if len(module) > 1]:
        middle, size = (middles[module[0]] + middles[module[-1]]) / 2, len(module) * CELL
        items.append(Shape(complex(middle, -middle), size, size, 0, Paint.SKY, None, tint=0.6))
    for (regulator, target), sign in signs.items():
        items += tile(complex(middles[target], -middles[regulator]), *_MARKS[sign][:2])
    for at in range(len(genes) + 1):
        weight = 0.7 if at % _BLOCK == 0 or at == len(genes) else 0.25
        items.append(Line(at * CELL, -1j * side, Paint.RULE, weight))
        items.append(Line(-1j * at * CELL, side, Paint.RULE, weight))
    for gene, middle in middles.items():
        items.append(Label(complex(-3, -middle), of_gene(gene), SMALL, align=1))
        items.append(Label(complex(middle, 3), of_gene(gene), SMALL, align=0, upright=True))
    inner = fit(items)
    margin = inner.width - side
    titles = [
        Label(complex(-CELL, side / 2), "regulator", colour=Paint.GREY, upright=True),
        Label(complex(margin + side / 2, inner.height + CELL), "target", colour=Paint.GREY),
    ]
    used = set(signs.values())
    keys = [key(tile(0, *mark[:2]), mark[2]) for sign, mark in _MARKS.items() if sign in used]
    if len(modules) < len(genes):
        keys.append(key(tile(0, Paint.SKY), MODULE))
    return fit([*inner.items, *titles]), keys
