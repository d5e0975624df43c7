"""Pictures of equations, with a panel for each coefficient and for each unknown."""

from collections.abc import Mapping, Sequence

from dynalg._algebra.equation import Equation, Statement
from dynalg._algebra.forest import Forest, roots_of
from dynalg._algebra.monomial import Monomial, degree_of
from dynalg._algebra.polynomial import Constant, is_readable, terms_of
from dynalg._algebra.system import System, fixed_points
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
_LONGEST_CAPTION = 24
_NODES = 30  # For each value that is too large to draw whole.
_LOWERED = str.maketrans("0123456789", text.LOWERED)


def equations(
    statements: Sequence[Statement], values: Mapping[str, Constant], remark: str = ""
) -> Scene:
    """Draw each statement with values in place of its unknowns, or question marks."""
    unknowns = {
        name: _panel(_picture(values[name]) if name in values else words("?", SIGN), _lowered(name))
        for statement in statements
        for name in statement.unknowns
    }
    lines, forests = [], False
    for statement in statements:
        left, right = terms_of(statement.left), terms_of(statement.right)
        forests |= any(isinstance(value, Forest) for value in (*left.values(), *right.values()))
        is_plain = len(statements) == len(unknowns) == 1 and not any(right)  # It is P(X) = B.
        sign = "=" if isinstance(statement, Equation) else "≤"
        pieces = _side(left, unknowns, "A" * is_plain, "")
        if is_plain:
            target = right.get(
                (), statement.right if isinstance(statement.right, Forest) else System(0)
            )
            pieces.append(row([words(sign, SIGN), _panel(_picture(target), "B")], _GAP))
        else:
            pieces += _side(right, unknowns, "", sign)
        lines.append(flow(pieces, _GAP, _LINE))
    sections = [graph.with_key(column(lines, _GAP), "node" if forests else "state")]
    if remark:
        room = max(_NARROWEST_REMARK, sections[0].width)
        wrapped = text.wrap(printable(remark), NORMAL, room)
        sections.append(column([words(line) for line in wrapped], 0))
    return column(sections, _GAP)


def _side(
    polynomial: Mapping[Monomial, Constant], unknowns: Mapping[str, Scene], letter: str, sign: str
) -> list[Scene]:
    """Draw each term after its sign. Coefficients are named by `letter`, or else by their text."""
    terms = list(polynomial.items()) or [((), System(0))]
    elided = len(terms) > _MOST_TERMS
    if elided:
        terms[_MOST_TERMS - 1 : -1] = []
    pieces = []
    for monomial, coefficient in terms:
        if elided and monomial == terms[-1][0]:
            sign = "+ … +"
        factors = []
        if (copies := _integer(coefficient)) is None:
            name = letter or _caption(coefficient)
            if letter and len(terms) > 1 and (degree := degree_of(monomial)) < text.WRITTEN_OUT:
                name += text.number(degree).translate(_LOWERED)
            factors = [_panel(_picture(coefficient), name)]
        elif copies != 1 or not monomial:
            factors = [words(text.number(copies), SIGN)]
        for name, exponent in monomial:
            factors += [words("×", SIGN)] if factors else []
            factors.append(unknowns[name] if exponent == 1 else _raised(unknowns[name], exponent))
        pieces.append(row([words(sign, SIGN)] * bool(sign) + factors, _GAP))
        sign = "+"
    return pieces


def _caption(value: Constant) -> str:
    return str(value) if is_readable(value, _LONGEST_CAPTION) else ""


def _lowered(name: str) -> str:
    stem, _, subscript = name.rpartition("_")
    return stem + subscript.translate(_LOWERED) if stem and subscript.isdigit() else name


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
