"""Take any relations apart, until each piece has a solver. docs/equations.md gives the order."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from dynalg._algebra.monomial import degree_of, in_order
from dynalg._algebra.polynomial import X
from dynalg._algebra.printing import describe
from dynalg._algebra.system import from_parts, parts_of
from dynalg._equations import counts
from dynalg._equations.answers import (
    Answers,
    LazyUnion,
    OfOneSize,
    product,
    singleton,
    total_size,
    union,
    within_span,
)
from dynalg._equations.candidates import bounding_terms
from dynalg._equations.constant import by_candidates, most_states
from dynalg._equations.free import AllSystems, all_systems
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
from dynalg._solving.outcomes import Empty
from dynalg._solving.words import WordDivider
from dynalg._trees.components import in_rising_order, size_of
from dynalg._trees.multiset import add_to
from dynalg._trees.word import BARE

_FEW_RELATIONS = 16  # Up to here, planning afresh after each forced value costs little.


class _Case(NamedTuple):
    """Values for some unknowns, to be put into relations whose other unknowns have these spans."""

    values: Assignment
    relations: Sequence[Relation]
    spans: Spans


class _Split(NamedTuple):
    """Cases that share no solution, with the spans that they leave open."""

    cases: Callable[[], Iterable[_Case]]
    spans: Spans
    why: str

    @property
    def is_bounded(self) -> bool:
        return all(span.high is not None for span in self.spans.values())


class Planner:
    """One computation, with its memory of products."""

    def __init__(self, divider: WordDivider, record: Record | None) -> None:
        self._divider = divider
        self._record = record
        self._warned = False

    def plan(self, relations: Sequence[Relation], spans: Spans) -> Answers:
        """Return the solutions for the unknowns in `spans`, which include all that stand."""
        return product(list(map(self._solved, self._factors(relations, spans))))

    def _solved(self, part: Answers | _Split) -> Answers:
        """Unite the cases of a split: lazily if they are sure to be finite."""
        if not isinstance(part, _Split):
            return part
        if part.is_bounded:
            return LazyUnion(partial(self._leaves, part), part.why)
        return union(self._leaves(part), part.why)

    def _leaves(self, root: _Split) -> Iterator[Answers]:
        """Walk the tree of cases depth first, and yield the solutions at each leaf.

        Of a case's independent splits, the largest goes on this stack. Each other has at most half
        of the unknowns, so solving it recurses to a logarithmic depth only.
        """
        stack, path = [iter(root.cases())], list[Answers]()
        while stack:
            if (case := next(stack[-1], None)) is None:
                stack.pop()
                continue
            values, relations, spans = self._propagated(case)
            parts = self._factors(relations, spans)
            splits = [p for p in parts if isinstance(p, _Split) and p.is_bounded <= root.is_bounded]
            largest = max(splits, key=lambda split: len(split.spans), default=None)
            here = product(
                [singleton(values), *[self._solved(p) for p in parts if p is not largest]]
            )
            path[len(stack) - 1 :] = [here]
            if isinstance(here, Empty) or (largest and here.finite and here.first is None):
                if self._record:
                    self._record.remark(f"That fails: {here.why}.")
            elif largest:
                stack.append(iter(largest.cases()))
            else:
                yield product(path)

    def _propagated(self, case: _Case) -> _Case:
        """Put in a case's values, and in a long list also all that those force, in one pass."""
        values, relations, spans = dict(case.values), case.relations, case.spans
        if len(relations) > _FEW_RELATIONS:
            unset = {r: {x for x in r.unknowns if x not in values} for r in relations if r.exact}
            stands_in: dict[str, list[Relation]] = {name: [] for name in spans}
            for equation, names in unset.items():
                for name in names:
                    stands_in[name].append(equation)
            ready = [equation for equation, names in unset.items() if len(names) == 1]
            for equation in ready:  # The list grows.
                if unset[equation] and (rest := equation.given(values, self._divider)).unknowns:
                    (name,), found = rest.unknowns, self._alone([rest], spans)[0]
                    if found.finite and len(some := list(islice(found, 2))) == 1:
                        values |= some[0]
                        for other in stands_in[name]:
                            unset[other].remove(name)
                            ready += [other] * (len(unset[other]) == 1)
        spans = {name: span for name, span in spans.items() if name not in values}
        return _Case(values, [r.given(values, self._divider) for r in relations], spans)

    def _factors(self, relations: Sequence[Relation], spans: Spans) -> list[Answers | _Split]:
        """Take one step with each group of linked relations. The solutions are their product."""
        checkpoint()
        why = counts.quick_refutation([r for r in relations if r.unknowns])
        if why := why or next(filter(None, map(_unmatched_constant, relations)), None):
            return [Empty(why)]
        relations = [r for r in relations if r.unknowns and not _always_holds(r)]
        parts: list[Answers | _Split] = []
        for group in linked(relations):
            names = in_order(name for relation in group for name in relation.unknowns)
            parts.append(self._linked(group, {name: spans[name] for name in names}))
            if isinstance(parts[-1], Empty):
                return parts[-1:]
        standing = {name for relation in relations for name in relation.unknowns}
        free = [name for name in spans if name not in standing]
        if self._record and free:
            self._record.remark(f"Nothing is left to restrict {', '.join(free)}.")
        return [*parts, *[AllSystems(name, spans[name]) for name in free]]

    def _linked(self, relations: list[Relation], spans: Spans) -> Answers | _Split:
        closed = [r for r in relations if r.has_constant_side]
        for name in [name for r in closed for name in _common_unknowns(r)]:
            spans[name] = spans[name]._replace(low=max(spans[name].low, 1))
        bounding = bounding_terms(closed, spans)
        for name, some in bounding.items():
            if some:
                spans[name] = spans[name].capped(most_states(some, spans))
        if (none := _without_room(spans)) is not None:
            return none
        is_linear = all(degree_of(m) <= 1 for r in relations for m in r.terms)
        if not (is_linear and len(closed) == len(relations) > 1):
            for step in (self._by_one_unknown, self._by_divisors):
                if (found := step(relations, spans)) is not None:
                    return found
        if loose := [name for name in bounding if not bounding[name]]:
            return self._by_zeros(loose[0], relations, spans)
        if not closed:
            return self._by_search(relations, spans)
        found = by_candidates(closed, bounding, spans, self._divider, self._record)
        others = [r for r in relations if not r.has_constant_side]
        return self._for_each(found, list(bounding), others, spans)

    def _for_each(
        self, source: Answers, names: Sequence[str], relations: Sequence[Relation], spans: Spans
    ) -> Answers | _Split:
        """Make a case of each of a finite set of values for `names`."""
        if not relations or isinstance(source, Empty):
            return source
        if source.first is None:
            return Empty(source.why)
        rest = {name: span for name, span in spans.items() if name not in source.first}
        why = f"no possible value of {', '.join(names)} leads to a solution of {quoted(relations)}"
        return _Split(lambda: (self._trying(x, relations, rest) for x in source), rest, why)

    def _trying(self, values: Assignment, relations: Sequence[Relation], spans: Spans) -> _Case:
        if self._record:
            given = "; ".join([f"{name} = {describe(values[name])}" for name in in_order(values)])
            self._record.remark(f"Try {given}.")
        return _Case(values, relations, spans)

    def _by_one_unknown(self, relations: list[Relation], spans: Spans) -> Answers | _Split | None:
        """Solve first the equations that have a single unknown."""
        own: dict[str, list[Relation]] = {name: [] for name in spans}
        for relation in relations:
            if relation.exact and len(relation.unknowns) == 1:
                own[relation.unknowns[0]].append(relation)
        for name in filter(own.get, own):
            found, used = self._alone(own[name], spans)
            if found.finite or len(used) == len(relations):
                return self._for_each(found, [name], [r for r in relations if r not in used], spans)
        return None

    def _alone(self, equations: list[Relation], spans: Spans) -> tuple[Answers, set[Relation]]:
        """Solve some of the equations in one unknown, and tell which."""
        if simple := [r for r in equations if r.has_constant_side]:
            equations, found = simple[:1], self._peeled(simple[0])
        else:
            found = two_sided(equations, self._divider, self._record)
        why = f"no solution of {equations[0].quoted()} has a size that fits"
        return within_span(found, spans[equations[0].unknowns[0]], why), set(equations)

    def _peeled(self, equation: Relation) -> Answers:
        (name,), (left, _) = equation.unknowns, equation.sides()
        try:
            found = over_systems(left, from_parts(equation.target), self._divider, self._record)
        except NoSolution as proof:
            return Empty(f"in {equation.quoted()}, {proof}")
        return OfOneSize(lambda: ({name: parts_of(x)} for x in found), found.count)

    def _by_divisors(self, relations: list[Relation], spans: Spans) -> Answers | _Split | None:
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

            def cases() -> Iterable[_Case]:
                for quotient in quotients:
                    terms = {monomial: {(BARE, 1): 1}, (): add_to({}, parts_of(quotient), -1)}
                    yield _Case({}, [Relation(terms, True), *rest], spans)

            return _Split(cases, spans, f"no quotient in {equation.quoted()} splits in that way")
        if self._record:
            self._record.remark(f"{name} is a divisor of {describe(equation.target)}.")

        def fitting() -> Iterable[Answers]:
            return (
                singleton({name: parts_of(a)})
                for a in divisors_of(target)
                if spans[name].holds(a.size)
            )

        why = f"no divisor of the right side of {equation.quoted()} has a size that fits {name}"
        return self._for_each(LazyUnion(fitting, why), [name], relations, spans)

    def _by_zeros(self, loose: str, relations: list[Relation], spans: Spans) -> Answers | _Split:
        """An unknown that stands only beside others is bounded once those are known not to be 0."""
        terms = [m for r in relations if r.has_constant_side for m in r.terms if loose in dict(m)]
        name = next(x for x, _ in min(terms, key=len) if x != loose and not spans[x].low)

        def cases() -> Iterable[_Case]:
            yield self._trying({name: {}}, relations, spans)
            if self._record:
                self._record.remark(f"Now take {name} not to be 0.")
            yield _Case({}, relations, spans | {name: spans[name]._replace(low=1)})

        why = f"{quoted(relations)} has no solution with {name} = 0, and none without"
        return _Split(cases, spans, why)

    def _by_search(self, relations: list[Relation], spans: Spans) -> Answers | _Split:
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
        return product([singleton(forced), search]) if forced else search

    def _by_generating(self, relations: list[Relation], spans: Spans) -> Answers | _Split:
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
            return self._for_each(AllSystems(name, spans[name]), [name], relations, spans)
        terms, others = relations[at].terms, relations[:at] + relations[at + 1 :]

        def cases() -> Iterable[_Case]:
            for slack in all_systems(slacks[at]) if slacks[at] >= 0 else ():
                filled = Relation(terms | {(): add_to(dict(slack), terms.get((), {}))}, True)
                yield _Case({}, [filled, *others], spans)

        return _Split(cases, spans, f"no systems of these sizes satisfy {relations[at].quoted()}")

    def _warn(self) -> None:
        if not self._warned:
            self._warned = True
            announce(
                "No method decides equations of this kind, so this search by size may never end; "
                f"{spelled('max_size')} or {spelled('time_limit')} bounds it."
            )


def _unmatched_constant(relation: Relation) -> str | None:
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


def _always_holds(relation: Relation) -> bool:
    """Tell whether an inequality has nothing on its lesser side."""
    copies = (n for parts in relation.terms.values() for n in parts.values())
    return not relation.exact and all(n < 0 for n in copies)


def _common_unknowns(relation: Relation) -> list[str]:
    """Return the unknowns in every term of an equation whose constant side is not 0."""
    if not (relation.exact and relation.has_constant_side and () in relation.terms):
        return []
    return list(in_order(set.intersection(*[set(dict(m)) for m in relation.terms if m])))


def _without_room(spans: Spans) -> Empty | None:
    for name, (low, high) in spans.items():
        if high is not None and high < low:
            return Empty(f"the numbers of states leave no size for {name}")
    return None
