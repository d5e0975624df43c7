"""Equations as the general solvers take them: one side less the other, with signed copies."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias, cast

from dynalg._algebra.equation import Equation, PartOf, Statement
from dynalg._algebra.monomial import Monomial, degree_of, falling, unknowns_in
from dynalg._algebra.polynomial import Polynomial, from_terms, is_readable, terms_of
from dynalg._algebra.system import System, as_system, from_parts, parts_of
from dynalg._numbers.multiset import add_to, without_zeros
from dynalg._runtime.graphs import overlapping
from dynalg._trees.components import Components
from dynalg._trees.powers import raised
from dynalg._trees.product import Multiplier

Assignment: TypeAlias = dict[str, Components]

_QUOTED = 60  # The longest coefficient of an equation that a message writes out.
_MOST_QUOTED = 8  # Terms of an equation, and equations of a list, that a message writes out.


class Relation:
    """The left side less the right. Every component's copies are 0, or if not `exact`, at most 0.

    Sums cancel, so what both sides share in a monomial's coefficient is gone.
    """

    def __init__(self, terms: Mapping[Monomial, Components], exact: bool) -> None:
        kept = {m: parts for m in falling(terms) if (parts := without_zeros(terms[m]))}
        signs = {n > 0 for m, parts in kept.items() if m for n in parts.values()}
        if exact and signs == {False}:
            kept, signs = {m: add_to({}, parts, -1) for m, parts in kept.items()}, {True}
        self.terms = kept
        self.exact = exact
        self.unknowns = unknowns_in(kept)
        self.has_constant_side = False not in signs  # In an inequality, that is the right one.
        self.has_constant_left = True not in signs and not exact

    @property
    def is_linear(self) -> bool:
        """Whether no term has a product of unknowns."""
        return all(degree_of(m) <= 1 for m in self.terms)

    @property
    def target(self) -> Components:
        """The constant term of the right side."""
        return {c: -n for c, n in self.terms.get((), {}).items() if n < 0}

    def sides(self) -> tuple[Polynomial, Polynomial]:
        """Return the two sides, with nothing in common."""

        def side(sign: int) -> Polynomial:
            return from_terms(
                {
                    m: from_parts({c: n * sign for c, n in parts.items() if n * sign > 0})
                    for m, parts in self.terms.items()
                }
            )

        return side(1), side(-1)

    def quoted(self) -> str:
        """Name it in a message."""
        left, right = self.sides()
        if (
            len(self.terms) <= _MOST_QUOTED
            and is_readable(left, _QUOTED)
            and is_readable(right, _QUOTED)
        ):
            return str((Equation if self.exact else PartOf)(left, right))
        kind = "equation" if self.exact else "inequality"
        return f"the {kind}" + f" in {', '.join(self.unknowns)}" * bool(self.unknowns)

    def given(self, values: Assignment, multiplier: Multiplier) -> "Relation":
        """Put values in place of some unknowns."""
        if values.keys().isdisjoint(self.unknowns):
            return self
        terms: dict[Monomial, Components] = {}
        for monomial, parts in self.terms.items():
            known = [(values[name], k) for name, k in monomial if name in values]
            if all(value for value, _ in known):
                for value, k in known:
                    parts = multiplier.systems(parts, raised(value, k, multiplier))
                add_to(
                    terms.setdefault(tuple(f for f in monomial if f[0] not in values), {}), parts
                )
        return Relation(terms, self.exact)

    def excess(self, values: Assignment, multiplier: Multiplier) -> Components:
        """Return the left side less the right, at a value for each unknown."""
        return dict(self.given(values, multiplier).terms.get((), {}))

    def allows(self, excess: Components) -> bool:
        """Tell whether the sides may differ by so much."""
        return not any(n if self.exact else n > 0 for n in excess.values())


def quoted(relations: Sequence[Relation]) -> str:
    """Name relations in a message."""
    more = len(relations) - _MOST_QUOTED
    texts = [relation.quoted() for relation in relations[:_MOST_QUOTED]]
    return " with ".join(texts) + f" and {more} more" * (more > 0)


def relation_of(statement: Statement, image: Callable[[System], System] = as_system) -> Relation:
    """Subtract the sides of a statement about systems."""
    terms: dict[Monomial, Components] = {}
    for side, sign in ((statement.left, 1), (statement.right, -1)):
        for monomial, coefficient in terms_of(side).items():
            add_to(terms.setdefault(monomial, {}), parts_of(image(cast(System, coefficient))), sign)
    return Relation(terms, isinstance(statement, Equation))


def linked(relations: Sequence[Relation]) -> list[list[Relation]]:
    """Split relations into groups that share no unknown."""
    groups = overlapping([relation.unknowns for relation in relations])
    return [[relations[at] for at in group] for group in groups]
