"""Pictures of equations, with a panel for each coefficient, for X and for the right-hand side."""

from dynalg._algebra.forest import Forest, roots_of
from dynalg._algebra.polynomial import Constant, Polynomial
from dynalg._algebra.system import fixed_points
from dynalg._draw import forests, graph, systems, text
from dynalg._draw.scene import (
    LARGE,
    NORMAL,
    SIGN,
    Label,
    Paint,
    Scene,
    Shape,
    column,
    fit,
    flow,
    padded,
    row,
    words,
)
from dynalg._runtime.messages import printable
from dynalg._trees.tree import ENDLESS

_MOST_TERMS = 8  # Of more, the middle ones are left out.
_LINE = 720.0  # The width at which an equation is broken.
_NARROWEST_REMARK = 260.0
_GAP = 7.0
_CAPTION = 14.0  # The room below a panel, and as much above it, to keep the signs level.
_NODES = 30  # For each value that is too large to draw whole.
_LOWERED = str.maketrans("0123456789", text.LOWERED)


def equation(
    polynomial: Polynomial, solution: Constant | None, target: Constant, remark: str = ""
) -> Scene:
    """Draw P(X) = B with the solution in place of X, or a question mark if there is none."""
    terms = list(polynomial.coefficients.items())
    elided = len(terms) > _MOST_TERMS
    if elided:
        terms[_MOST_TERMS - 1 : -1] = []
    unknown = _panel(words("?", SIGN) if solution is None else _picture(solution), "X")
    pieces: list[Scene] = []
    for degree, coefficient in terms:
        signs = [words("+", SIGN)] if pieces else []
        if elided and degree == terms[-1][0]:
            signs = [words("+ … +", SIGN)]
        name = "A" if len(terms) == 1 else "A" + text.number(degree).translate(_LOWERED)
        factors = []
        if (copies := _integer(coefficient)) is None:
            factors = [_panel(_picture(coefficient), name if degree < text.WRITTEN_OUT else "A")]
        elif copies > 1 or not degree:
            factors = [words(text.number(copies), SIGN)]
        if degree:
            factors += [words("×", SIGN)] if factors else []
            factors.append(unknown if degree == 1 else _raised(unknown, degree))
        pieces.append(row(signs + factors, _GAP))
    pieces.append(row([words("=", SIGN), _panel(_picture(target), "B")], _GAP))
    unit = "node" if isinstance(target, Forest) else "state"
    sections = [graph.with_key(flow(pieces, _GAP, _LINE), unit)]
    if remark:
        room = max(_NARROWEST_REMARK, sections[0].width)
        lines = text.wrap(printable(remark), NORMAL, room)
        sections.append(column([words(line) for line in lines], 0))
    return column(sections, _GAP)


def _integer(value: Constant) -> int | None:
    if isinstance(value, Forest):
        return roots_of(value)[ENDLESS] if roots_of(value).keys() == {ENDLESS} else None
    return fixed_points(value)


def _picture(value: Constant) -> Scene:
    if isinstance(value, Forest):
        return forests.picture(value)
    if systems.is_small(value):
        return systems.whole(value)
    return systems.gallery([part.scene for part in systems.folded(value, _NODES)], align=0)


def _panel(scene: Scene, name: str) -> Scene:
    """Put a frame round a value, in place of brackets, and its name below."""
    inner = padded(scene, _GAP, _GAP)
    middle = complex(inner.width, inner.height) / 2
    frame = Shape(middle, inner.width, inner.height, _GAP, None, Paint.RULE, 0.7)
    caption = Label(complex(middle.real, -_CAPTION + LARGE * 0.6), name, LARGE, italic=True)
    framed = fit([frame, *inner.items, caption])
    return framed._replace(height=framed.height + _CAPTION)


def _raised(panel: Scene, exponent: int) -> Scene:
    at = complex(panel.width + 2, panel.height - _CAPTION - 2)
    raised = fit([*panel.items, Label(at, text.number(exponent), LARGE, align=0)])
    return raised._replace(height=panel.height)
