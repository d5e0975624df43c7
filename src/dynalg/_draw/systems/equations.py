"""Pictures of equations, with a panel for each coefficient and for each unknown."""

from collections.abc import Mapping, Sequence

from dynalg._algebra.equation import Equation, Statement
from dynalg._algebra.forest import Forest, roots_of
from dynalg._algebra.monomial import Monomial, degree_of
from dynalg._algebra.polynomial import Constant, terms_of
from dynalg._algebra.system import System, fixed_points
from dynalg._draw.render import text
from dynalg._draw.render.scene import NORMAL, SIGN, Scene, column, flow, row, words
from dynalg._draw.systems import graph
from dynalg._draw.systems.panels import GAP, LINE, caption, panel, picture, raised
from dynalg._runtime.messages import printable
from dynalg._trees.tree import ENDLESS

_MOST_TERMS = 8  # Of more, the middle ones are left out.
_NARROWEST_REMARK = 260.0
_LOWERED = str.maketrans("0123456789", text.LOWERED)


def equations(
    statements: Sequence[Statement], values: Mapping[str, Constant], remark: str = ""
) -> Scene:
    """Draw each statement with values in place of its unknowns, or question marks."""
    unknowns = {
        name: panel(picture(values[name]) if name in values else words("?", SIGN), _lowered(name))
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
            pieces.append(row([words(sign, SIGN), panel(picture(target), "B")], GAP))
        else:
            pieces += _side(right, unknowns, "", sign)
        lines.append(flow(pieces, GAP, LINE))
    sections = [graph.with_key(column(lines, GAP), "node" if forests else "state")]
    if remark:
        room = max(_NARROWEST_REMARK, sections[0].width)
        wrapped = text.wrap(printable(remark), NORMAL, room)
        sections.append(column([words(line) for line in wrapped], 0))
    return column(sections, GAP)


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
            name = letter or caption(coefficient)
            if letter and len(terms) > 1 and (degree := degree_of(monomial)) < text.WRITTEN_OUT:
                name += text.number(degree).translate(_LOWERED)
            factors = [panel(picture(coefficient), name, bool(letter))]
        elif copies != 1 or not monomial:
            factors = [words(text.number(copies), SIGN)]
        for name, exponent in monomial:
            factors += [words("×", SIGN)] if factors else []
            factors.append(unknowns[name] if exponent == 1 else raised(unknowns[name], exponent))
        pieces.append(row([words(sign, SIGN)] * bool(sign) + factors, GAP))
        sign = "+"
    return pieces


def _lowered(name: str) -> str:
    stem, _, subscript = name.rpartition("_")
    return stem + subscript.translate(_LOWERED) if stem and subscript.isdigit() else name


def _integer(value: Constant) -> int | None:
    if isinstance(value, Forest):
        return roots_of(value)[ENDLESS] if roots_of(value).keys() == {ENDLESS} else None
    return fixed_points(value)
