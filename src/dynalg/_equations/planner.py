"""Take any relations apart, until each piece has a solver. docs/equations.md gives the order."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from dynalg._algebra.monomial import degree_of, in_order
from dynalg._algebra.polynomial import X
from dynalg._algebra.printing import describe
from dynalg._algebra.system import from_parts, parts_of
from dynalg._equations import counts
from dynalg._equations.answers import (
    Answers,
    Branches,
    Empty,
    Level,
    only,
    product,
    total_size,
    union,
    within_span,
)
from dynalg._equations.candidates import footholds
from dynalg._equations.constant import by_candidates, most_states
from dynalg._equations.free import Anything, all_systems
from dynalg._equations.relations import Assignment, Relation, Span, Spans, linked, quoted
from dynalg._equations.search import Search, without_forced_parts
from dynalg._equations.sizes import Sizes
from dynalg._equations.two_sides import two_sided
from dynalg._factoring.api import divisors_of
from dynalg._runtime.errors import NoSolution
from dynalg._runtime.messages import spelled
from dynalg._runtime.watch import announce, checkpoint
from dynalg._solving.deciding import over_systems
from dynalg._solving.explain import Record
from dynalg._solving.words import WordDivider
from dynalg._trees.components import in_rising_order, size_of
from dynalg._trees.multiset import add_to
from dynalg._trees.word import BARE


class Planner:
    """One computation, with its memory of products."""

    def __init__(self, divider: WordDivider, record: Record | None) -> None:
        self._divider = divider
        self._record = record
        self._warned = False

    def plan(self, relations: Sequence[Relation], spans: Spans) -> Answers:
        """Return the solutions for the unknowns in `spans`, which include all that stand."""
        checkpoint()
        why = counts.quick_refutation([r for r in relations if r.unknowns])
        if why := why or next(filter(None, map(_falsehood, relations)), None):
            return Empty(why)
        relations = [r for r in relations if r.unknowns and not _is_idle(r)]
        parts: list[Answers] = []
        for group in linked(relations):
            names = in_order(name for relation in group for name in relation.unknowns)
            parts.append(self._linked(group, {name: spans[name] for name in names}))
            if isinstance(parts[-1], Empty):
                return parts[-1]
        free = [name for name in spans if all(name not in r.unknowns for r in relations)]
        if self._record and free:
            self._record.remark(f"Nothing is left to restrict {', '.join(free)}.")
        return product([*parts, *[Anything(name, spans[name]) for name in free]])

    def _linked(self, relations: list[Relation], spans: Spans) -> Answers:
        closed = [r for r in relations if r.has_constant_side]
        for name in [name for r in closed for name in _common_unknowns(r)]:
            spans[name] = spans[name]._replace(low=max(spans[name].low, 1))
        holds = footholds(closed, spans)
        for name, some in holds.items():
            if some:
                spans[name] = spans[name].capped(most_states(some, spans))
        if (none := _without_room(spans)) is not None:
            return none
        is_linear = all(degree_of(m) <= 1 for r in relations for m in r.terms)
        if not (is_linear and len(closed) == len(relations) > 1):
            for step in (self._by_one_unknown, self._by_divisors):
                if (found := step(relations, spans)) is not None:
                    return found
        if loose := [name for name in holds if not holds[name]]:
            return self._by_zeros(loose[0], relations, spans)
        if not closed:
            return self._by_search(relations, spans)
        found = by_candidates(closed, holds, spans, self._divider, self._record)
        return self._then(found, list(holds), [r for r in relations if r not in closed], spans)

    def _then(
        self, source: Answers, names: Sequence[str], relations: Sequence[Relation], spans: Spans
    ) -> Answers:
        """Put each of a finite set of values for `names` into the relations, and solve the rest."""
        if not relations or isinstance(source, Empty):
            return source
        if source.first is None:
            return Empty(source.why)
        rest = {name: span for name, span in spans.items() if name not in names}

        def case(values: Assignment) -> Answers:
            if self._record:
                given = "; ".join([f"{name} = {describe(values[name])}" for name in names])
                self._record.remark(f"Try {given}.")
            found = self.plan([r.given(values, self._divider) for r in relations], rest)
            if self._record and isinstance(found, Empty):
                self._record.remark(f"That fails: {found.why}.")
            return product([only(values), found])

        why = f"no possible value of {', '.join(names)} leads to a solution of {quoted(relations)}"
        return _cases(lambda: map(case, source.each()), rest, why)

    def _by_one_unknown(self, relations: list[Relation], spans: Spans) -> Answers | None:
        """Solve first the equations that have a single unknown."""
        for name, span in spans.items():
            own = [r for r in relations if r.exact and r.unknowns == (name,)]
            if not own:
                continue
            if simple := [r for r in own if r.has_constant_side]:
                own, found = simple[:1], self._peeled(simple[0])
            else:
                found = two_sided(own, self._divider, self._record)
            found = within_span(
                found, span, f"no solution of {own[0].quoted()} has a size that fits"
            )
            others = [r for r in relations if r not in own]
            if found.finite or not others:
                return self._then(found, [name], others, spans)
        return None

    def _peeled(self, equation: Relation) -> Answers:
        (name,), (left, _) = equation.unknowns, equation.sides()
        try:
            found = over_systems(left, from_parts(equation.target), self._divider, self._record)
        except NoSolution as proof:
            return Empty(f"in {equation.quoted()}, {proof}")
        return Level(lambda: ({name: parts_of(x)} for x in found), found.count)

    def _by_divisors(self, relations: list[Relation], spans: Spans) -> Answers | None:
        """An unknown that stands in every term divides the constant side."""
        equation = next((r for r in relations if len(r.unknowns) > 1 and _common_unknowns(r)), None)
        if equation is None:
            return None
        (monomial, coefficient), *others = [term for term in equation.terms.items() if term[0]]
        name, target = _common_unknowns(equation)[0], from_parts(equation.target)
        if not others and coefficient != {(BARE, 1): 1}:  # A quotient is easier to factor.
            try:
                quotients = over_systems(from_parts(coefficient) * X, target, self._divider)
            except NoSolution:
                return Empty(
                    f"in {equation.quoted()}, the coefficient does not divide the right side"
                )
            rest = [r for r in relations if r is not equation]

            def cases() -> Iterable[Answers]:
                for quotient in quotients:
                    terms = {monomial: {(BARE, 1): 1}, (): add_to({}, parts_of(quotient), -1)}
                    yield self.plan([Relation(terms, True), *rest], spans)

            return _cases(cases, spans, f"no quotient in {equation.quoted()} splits in that way")
        if self._record:
            self._record.remark(f"{name} is a divisor of {describe(equation.target)}.")

        def fitting() -> Iterable[Answers]:
            return (
                only({name: parts_of(a)}) for a in divisors_of(target) if spans[name].holds(a.size)
            )

        why = f"no divisor of the right side of {equation.quoted()} has a size that fits {name}"
        return self._then(Branches(fitting, why), [name], relations, spans)

    def _by_zeros(self, loose: str, relations: list[Relation], spans: Spans) -> Answers:
        """An unknown that stands only beside others is bounded once those are known not to be 0."""
        terms = [m for r in relations if r.has_constant_side for m in r.terms if loose in dict(m)]
        name = next(x for x, _ in min(terms, key=len) if x != loose and not spans[x].low)
        zero = self._then(only({name: {}}), [name], relations, spans)
        if self._record:
            self._record.remark(f"Now take {name} not to be 0.")
        other = self._linked(relations, spans | {name: spans[name]._replace(low=1)})
        return union(
            [zero, other], f"{quoted(relations)} has no solution with {name} = 0, and none without"
        )

    def _by_search(self, relations: list[Relation], spans: Spans) -> Answers:
        if all(span.low == span.high for span in spans.values()):
            return self._by_generating(relations, spans)
        if why := counts.thorough_refutation(relations):
            return Empty(why)
        source = quoted(relations)
        relations, forced = without_forced_parts(relations, self._divider)
        for name, parts in forced.items():
            low, high = spans[name]
            spans[name] = Span(
                max(0, low - size_of(parts)), None if high is None else high - size_of(parts)
            )
            if self._record:
                self._record.remark(
                    f"{name} must hold {describe(parts)}. From here on it is the rest."
                )
        spans = Sizes(relations).capped(spans)
        if (none := _without_room(spans)) is not None:
            return none
        if self._record:
            self._record.remark(
                "No exact method applies. By rising total size, all the unknowns but one are "
                "generated, and the last is solved for."
            )
        search = Search(
            relations, spans, partial(self.plan, relations), self._warn, source, total_size(forced)
        )
        return product([only(forced), search]) if forced else search

    def _by_generating(self, relations: list[Relation], spans: Spans) -> Answers:
        """With all sizes known, try each value of the smallest unknown, or of a smaller slack."""
        name = min(spans, key=spans.__getitem__)
        sizes = {x: span.low for x, span in spans.items()}
        slacks = {
            at: -sum([n * counts.power_at(m, sizes) for m, n in counts.numbers(r).items()])
            for at, r in enumerate(relations)
            if not r.exact
        }
        at = min(slacks, key=slacks.__getitem__, default=None)
        if at is None or slacks[at] >= spans[name].low:
            return self._then(Anything(name, spans[name]), [name], relations, spans)
        terms, others = relations[at].terms, relations[:at] + relations[at + 1 :]

        def cases() -> Iterable[Answers]:
            for slack in all_systems(slacks[at]) if slacks[at] >= 0 else ():
                filled = Relation(terms | {(): add_to(dict(slack), terms.get((), {}))}, True)
                yield self.plan([filled, *others], spans)

        return Branches(cases, f"no systems of these sizes satisfy {relations[at].quoted()}")

    def _warn(self) -> None:
        if not self._warned:
            self._warned = True
            announce(
                "No method decides equations of this kind, so this search by size may never end; "
                f"{spelled('max_size')} or {spelled('time_limit')} bounds it."
            )


def _cases(parts: Callable[[], Iterable[Answers]], spans: Spans, why: str) -> Answers:
    """Unite cases: lazily if they are sure to be finite."""
    if all(span.high is not None for span in spans.values()):
        return Branches(parts, why)
    return union(parts(), why)


def _falsehood(relation: Relation) -> str | None:
    """Find a constant component that nothing on the other side can match.

    A product's cycle is a multiple of each factor's, and its trees are at least as tall.
    """
    constant = relation.terms.get((), {})
    for sign in (1, -1) if relation.exact else (1,):
        others = {
            (u.height, length)
            for m, parts in relation.terms.items()
            for (u, length), n in parts.items()
            if m and n * sign < 0
        }
        unmatched = [
            (u, length)
            for (u, length), n in constant.items()
            if n * sign > 0 and all(h > u.height or length % k for h, k in others)
        ]
        if unmatched:
            part = describe({in_rising_order(unmatched)[0]: 1})
            return f"{relation.quoted()} has {part} on one side, which the other cannot have"
    return None


def _is_idle(relation: Relation) -> bool:
    """Tell whether an inequality has nothing on its lesser side."""
    copies = (n for parts in relation.terms.values() for n in parts.values())
    return not relation.exact and all(n < 0 for n in copies)


def _common_unknowns(relation: Relation) -> list[str]:
    """Return the unknowns in every term of an equation whose constant side is not 0."""
    if not (relation.exact and relation.has_constant_side and () in relation.terms):
        return []
    return [x for x in relation.unknowns if all(x in dict(m) for m in relation.terms if m)]


def _without_room(spans: Spans) -> Empty | None:
    for name, (low, high) in spans.items():
        if high is not None and high < low:
            return Empty(f"the numbers of states leave no size for {name}")
    return None
