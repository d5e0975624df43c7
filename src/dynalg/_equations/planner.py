"""Take any relations apart, until each piece has a solver.

`Planner._linked` lists the methods, in the order in which they are tried. Each either solves a
group of relations, or splits it into cases, which are planned in turn. docs/equations.md has the
proofs.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import islice
from typing import NamedTuple, TypeAlias

from dynalg._algebra.monomial import in_order, text_of
from dynalg._algebra.polynomial import X
from dynalg._algebra.printing import describe
from dynalg._algebra.system import from_parts, parts_of
from dynalg._equations.common import counts
from dynalg._equations.common.answers import (
    Answers,
    LazyUnion,
    OfOneSize,
    of_sizes,
    product,
    singleton,
    total_size,
    union,
)
from dynalg._equations.common.domains import Domain, Domains, restricted
from dynalg._equations.common.free import AllSystems, all_systems
from dynalg._equations.common.relations import Assignment, Relation, linked, quoted
from dynalg._equations.common.sizes import Sizes
from dynalg._equations.constant.candidates import bounding_terms
from dynalg._equations.constant.solver import by_candidates, most_states
from dynalg._equations.linear.by_lengths import ByLengths, has_permutation_terms
from dynalg._equations.linear.covering import Covering
from dynalg._equations.search.by_size import Effort, Search
from dynalg._equations.search.extremes import unmatched_constant, verdicts
from dynalg._equations.search.forced import without_forced_parts
from dynalg._equations.search.partitions import Partitions
from dynalg._equations.search.zeros import some_zero
from dynalg._equations.two_sides.solver import two_sided
from dynalg._factoring.api import divisors_of
from dynalg._numbers.multiset import add_to
from dynalg._numbers.programs import has_z3
from dynalg._runtime.caching import cached_property
from dynalg._runtime.errors import NoSolution
from dynalg._runtime.messages import spelled
from dynalg._runtime.watch import announce
from dynalg._solving.deciding import over_systems
from dynalg._solving.explain import Record
from dynalg._solving.outcomes import Empty
from dynalg._solving.words import WordDivider
from dynalg._trees.word import BARE

_FEW_RELATIONS = 16  # Up to here, planning afresh after each forced value costs little.
_FEW_UNKNOWNS = 4  # The sizes of so many are quicker to try than a divisor is to find.
_FEW_STATES = 200  # Past this, a permutation is sought among the sizes that counts allow.
_FEW_KINDS = 12  # With so few kinds of component, divisors are many and candidates few.
_SMALL_DIVISOR = 7  # An unknown whose size divides no more than this takes each value in turn.
_FEW_CASES = 16  # So many values are tried in turn sooner than an integer program is solved.


class _Case(NamedTuple):
    """Values for some unknowns, to be put into relations, and the domains of the others."""

    values: Assignment
    relations: Sequence[Relation]
    domains: Domains


class _Split(NamedTuple):
    """Cases that share no solution, with the domains that they leave open."""

    cases: Callable[[], Iterable[_Case]]
    domains: Domains
    why: str

    @property
    def is_bounded(self) -> bool:
        return all(domain.high is not None for domain in self.domains.values())


_Step: TypeAlias = Answers | _Split


class _Group:
    """Relations that are linked by their unknowns, and what the methods ask about them."""

    def __init__(self, relations: list[Relation], domains: Domains) -> None:
        """Narrow the `domains`, in place, by what the constant sides tell."""
        self.relations = relations
        self.domains = domains
        self.closed = [r for r in relations if r.has_constant_side]
        self.is_linear = all(r.is_linear for r in relations)
        for relation in self.closed:
            for name in _common_unknowns(relation):
                domains[name] = domains[name]._replace(low=max(domains[name].low, 1))
        self.bounding = bounding_terms(self.closed, domains)
        for name, terms in self.bounding.items():
            if terms:
                domains[name] = domains[name].capped(most_states(terms, domains))

    @property
    def is_linear_in_copies(self) -> bool:
        """Whether they are several, linear, and each with a constant side: best solved at once."""
        return self.is_linear and len(self.closed) == len(self.relations) > 1

    @cached_property
    def program(self) -> type[Covering | ByLengths] | None:
        """The solver that makes an integer program of them, if one can and is needed."""
        if not self.is_linear or self.closed == self.relations:
            return None
        if any(domain.low > 1 for domain in self.domains.values()):
            return None
        if _have_one_size(self.domains) or not has_z3():
            return None
        if all(r.has_constant_left for r in self.relations):
            return Covering
        if has_permutation_terms(self.relations, self.domains):
            return ByLengths
        return None


class Planner:
    """One computation, with its memory of products."""

    def __init__(self, divider: WordDivider, record: Record | None) -> None:
        self.divider = divider
        self._record = record
        self._warned = False
        self.effort = Effort()

    def plan(self, relations: Sequence[Relation], domains: Domains) -> Answers:
        """Return the solutions for the unknowns in `domains`, which include all that stand."""
        return product(list(map(self._solved, self._factors(relations, domains))))

    def _solved(self, part: _Step) -> Answers:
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
            values, relations, domains = self._propagated(case)
            parts = self._factors(relations, domains)
            splits = [p for p in parts if isinstance(p, _Split) and p.is_bounded <= root.is_bounded]
            largest = max(splits, key=lambda split: len(split.domains), default=None)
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
        values, relations, domains = dict(case.values), case.relations, case.domains
        if len(relations) > _FEW_RELATIONS:
            unset = {r: {x for x in r.unknowns if x not in values} for r in relations if r.exact}
            stands_in: dict[str, list[Relation]] = {name: [] for name in domains}
            for equation, names in unset.items():
                for name in names:
                    stands_in[name].append(equation)
            ready = [equation for equation, names in unset.items() if len(names) == 1]
            for equation in ready:  # The list grows.
                if unset[equation] and (rest := equation.given(values, self.divider)).unknowns:
                    (name,), found = rest.unknowns, self._alone([rest], domains)[0]
                    if found.finite and len(some := list(islice(found, 2))) == 1:
                        values |= some[0]
                        for other in stands_in[name]:
                            unset[other].remove(name)
                            if len(unset[other]) == 1:
                                ready.append(other)
        domains = {name: domain for name, domain in domains.items() if name not in values}
        return _Case(values, [r.given(values, self.divider) for r in relations], domains)

    def _factors(self, relations: Sequence[Relation], domains: Domains) -> list[_Step]:
        """Take one step with each group of linked relations. The solutions are their product."""
        self.effort.step()
        why = counts.quick_refutation([r for r in relations if r.unknowns])
        if why := why or next(filter(None, map(unmatched_constant, relations)), None):
            return [Empty(why)]
        relations = [r for r in relations if r.unknowns and not _always_holds(r)]
        parts: list[_Step] = []
        for group in linked(relations):
            names = in_order(name for relation in group for name in relation.unknowns)
            parts.append(self._linked(group, {name: domains[name] for name in names}))
            if isinstance(parts[-1], Empty):
                return parts[-1:]
        standing = {name for relation in relations for name in relation.unknowns}
        free = [name for name in domains if name not in standing]
        if self._record and free:
            self._record.remark(f"Nothing is left to restrict {', '.join(free)}.")
        return [*parts, *[AllSystems(name, domains[name]) for name in free]]

    def _linked(self, relations: list[Relation], domains: Domains) -> _Step:
        """Use the first method that applies. One that does not returns `None`."""
        group = _Group(relations, domains)
        methods = (
            self._by_lack_of_room,
            self._by_one_unknown,
            self._by_divisors,
            self._by_zeros,
            self._by_candidates,
            # From here on, no relation has a constant side.
            self._by_program,
            self._by_generating,
            self._by_counts,
            self._by_prime_powers,
            self._by_extremes,
            self._by_small_unknown,
        )
        for method in methods:
            step = method(group)
            if step is not None:
                return step
        return self._by_search(group)

    def _by_lack_of_room(self, group: _Group) -> _Step | None:
        """If no size is left for some unknown, there is no solution."""
        return _without_room(group.domains)

    def _by_one_unknown(self, group: _Group) -> _Step | None:
        """If some equations have a single unknown, solve those, and try each value in the rest.

        The values must be finitely many, and few if an integer program could do the work.
        """
        if group.is_linear_in_copies:
            return None
        relations, domains = group.relations, group.domains
        own: dict[str, list[Relation]] = {name: [] for name in domains}
        for relation in relations:
            if relation.exact and len(relation.unknowns) == 1:
                own[relation.unknowns[0]].append(relation)
        for name in filter(own.get, own):
            found, used = self._alone(own[name], domains)
            if len(used) == len(relations):
                return found
            if found.finite and not (group.program and _are_many(found)):
                others = [r for r in relations if r not in used]
                return self._for_each(found, [name], others, domains)
        return None

    def _by_divisors(self, group: _Group) -> _Step | None:
        """If an unknown stands in every term of an equation, try the constant side's divisors."""
        if group.is_linear_in_copies:
            return None
        relations, domains = group.relations, group.domains
        equation = next((r for r in relations if len(r.unknowns) > 1 and _common_unknowns(r)), None)
        if equation is None:
            return None
        (monomial, coefficient), *others = [term for term in equation.terms.items() if term[0]]
        if len(equation.target) <= _FEW_KINDS and any(len(m) == 1 for m in equation.terms):
            return None
        name, target = _common_unknowns(equation)[0], from_parts(equation.target)
        if not others and coefficient != {(BARE, 1): 1}:  # A quotient is easier to factor.
            try:
                quotients = over_systems(from_parts(coefficient) * X, target, self.divider)
            except NoSolution:
                return Empty(
                    f"in {equation.quoted()}, the coefficient does not divide the right side"
                )
            rest = [r for r in relations if r is not equation]

            def cases() -> Iterable[_Case]:
                for quotient in quotients:
                    terms = {monomial: {(BARE, 1): 1}, (): add_to({}, parts_of(quotient), -1)}
                    yield _Case({}, [Relation(terms, True), *rest], domains)

            return _Split(cases, domains, f"no quotient in {equation.quoted()} splits in that way")
        if self._record:
            self._record.remark(f"{name} is a divisor of {describe(equation.target)}.")

        near = [r for r in relations if name in r.unknowns and len(r.unknowns) <= _FEW_UNKNOWNS]
        near = near[:_FEW_UNKNOWNS]

        @cache
        def has_sizes(size: int) -> bool:
            box = {x: domains[x] for r in near for x in r.unknowns} | {name: Domain(size, size)}
            return domains[name].holds(size) and Sizes(near).may_hold(box)

        def fitting() -> Iterable[Answers]:
            return (
                singleton({name: parts_of(a)})
                for a in divisors_of(target, has_sizes)
                if domains[name].admits(parts_of(a))
            )

        why = f"no divisor of the right side of {equation.quoted()} is a value that {name} may take"
        return self._for_each(LazyUnion(fitting, why), [name], relations, domains)

    def _by_zeros(self, group: _Group) -> _Step | None:
        """If a constant side bounds an unknown only while another is not 0, split on that one."""
        for name, terms in group.bounding.items():
            if not terms:
                partner = _partner(name, group.closed, group.domains)
                return self._zero_or_not(partner, group.relations, group.domains)
        return None

    def _by_candidates(self, group: _Group) -> _Step | None:
        """If some relations have a constant side, solve those, and try each solution in the rest.

        Where that would be many cases, an integer program is better, if there is one.
        """
        if not group.closed:
            return None
        bounding, domains = group.bounding, group.domains
        found = by_candidates(group.closed, bounding, domains, self.divider, self._record)
        if group.program and _are_many(found):
            return self._by_program(group)
        others = [r for r in group.relations if not r.has_constant_side]
        return self._for_each(found, list(bounding), others, domains)

    def _by_program(self, group: _Group) -> _Step | None:
        """If linear relations come down to an integer program, solve that."""
        if group.program is None:
            return None
        found = group.program(group.relations, group.domains, self.divider)
        if self._record:
            found.explain(self._record)
        if found.first is None:  # A count makes a plainer reason.
            return Empty(counts.thorough_refutation(group.relations) or found.why)
        return found

    def _by_generating(self, group: _Group) -> _Step | None:
        """If all sizes are known, try each value of the smallest unknown, or of a smaller slack."""
        relations, domains = group.relations, group.domains
        if not _have_one_size(domains):
            return None
        name = min(domains, key=lambda name: domains[name].low)
        sizes = {x: domain.low for x, domain in domains.items()}
        slacks = {
            at: -sum([n * counts.power_at(m, sizes) for m, n in counts.numbers(r).items()])
            for at, r in enumerate(relations)
            if not r.exact
        }
        at = min(slacks, key=slacks.__getitem__, default=None)
        if at is None or slacks[at] >= domains[name].low:
            return self._for_each(AllSystems(name, domains[name]), [name], relations, domains)
        terms, others = relations[at].terms, relations[:at] + relations[at + 1 :]

        def cases() -> Iterable[_Case]:
            if slacks[at] < 0:
                return
            for slack in all_systems(slacks[at], Domain()):
                filled = Relation(terms | {(): add_to(dict(slack), terms.get((), {}))}, True)
                yield _Case({}, [filled, *others], domains)

        return _Split(cases, domains, f"no systems of these sizes satisfy {relations[at].quoted()}")

    def _by_counts(self, group: _Group) -> _Step | None:
        """If some count of states cannot agree on the two sides, there is no solution."""
        why = counts.thorough_refutation(group.relations)
        return Empty(why) if why else None

    def _by_prime_powers(self, group: _Group) -> _Step | None:
        """If the powers of a prime in some count show that an unknown is 0, try each as that."""
        relations, domains = group.relations, group.domains
        proof = some_zero(relations)
        if proof is None:
            return None
        optional = [name for name in proof.names if not domains[name].low]
        if not optional:
            return Empty(proof.why)
        if self._record:
            self._record.remark(f"{proof.why[0].upper()}{proof.why[1:]}.")

        def cases() -> Iterable[_Case]:
            narrowed = dict(domains)
            for name in optional:  # It is the first that is 0.
                yield self._trying({name: {}}, relations, dict(narrowed))
                narrowed[name] = narrowed[name]._replace(low=1)

        zeros = " or ".join([f"{name} = 0" for name in optional])
        return _Split(cases, domains, f"{proof.why}; and {zeros} gives no solution")

    def _by_extremes(self, group: _Group) -> _Step | None:
        """If a term has words out of the other side's reach, it is 0, or has a permutation."""
        relations, domains = group.relations, group.domains
        for relation, term, bare, extreme in verdicts(relations, domains):
            lead = (
                f"in {relation.quoted()}, the {f'term in {text_of(term)}' if term else 'constant'}"
            )
            claim = f"has a word that is {extreme} than any on the other side"
            if name := next((x for x, _ in term if x != bare and not domains[x].low), None):
                unless = f"it is 0 or {bare} is a permutation" if bare else "it is 0"
                why = f"{lead} {claim} unless {unless}, and that gives no solution either"
                return self._zero_or_not(name, relations, domains)._replace(why=why)
            if bare is None:
                return Empty(f"{lead} {claim}")
            if self._record:
                self._record.remark(f"Unless {bare} is a permutation, {lead} {claim}.")
            return self._linked(
                relations, domains | {bare: domains[bare]._replace(permutation=True)}
            )
        return None

    def _by_small_unknown(self, group: _Group) -> _Step | None:
        """If the size of one of several unknowns divides a small number, try each of its values."""
        relations, domains = group.relations, group.domains
        if len(domains) == 1:
            return None
        for name, most in counts.dividing_sizes(relations):
            if most <= _SMALL_DIVISOR and domains[name].high is None:
                few = AllSystems(name, domains[name].capped(most))
                return self._for_each(few, [name], relations, domains)
        return None

    def _by_search(self, group: _Group) -> _Step:
        """If all else fails, take out what the unknowns must hold, and search for the rest."""
        relations, domains = group.relations, group.domains
        source = quoted(relations)
        relations, forced = without_forced_parts(relations, self.divider)
        for name, parts in forced.items():
            if (rest := domains[name].without(parts)) is None:
                return Empty(f"in {source}, {name} must hold {describe(parts)}")
            domains[name] = rest
            if self._record:
                self._record.remark(
                    f"{name} must hold {describe(parts)}. From here on it is the rest."
                )
        domains = Sizes(relations).capped(domains)
        if (none := _without_room(domains)) is not None:
            return none
        (name, only), *others = domains.items()
        if not others and only.permutation and only.high is not None and only.high <= _FEW_STATES:
            return product([singleton(forced), Partitions(relations, name, only, self.divider)])
        if self._record:
            self._record.remark(
                "No exact method applies. By rising total size, all the unknowns but one are "
                "generated, and the last is solved for."
            )
        search = Search(relations, domains, self, source, total_size(forced))
        return product([singleton(forced), search]) if forced else search

    # What the methods share.

    def _alone(self, equations: list[Relation], domains: Domains) -> tuple[Answers, set[Relation]]:
        """Solve some of the equations in one unknown, and tell which."""
        domain = domains[equations[0].unknowns[0]]
        if simple := [r for r in equations if r.has_constant_side]:
            return self._peeled(simple[0], domain), {simple[0]}
        found = two_sided(equations, domain, self.divider, self._record)
        why = f"no solution of {equations[0].quoted()} has a size that fits"
        return of_sizes(found, domain, why), set(equations)

    def _peeled(self, equation: Relation, domain: Domain) -> Answers:
        (name,), (left, _) = equation.unknowns, equation.sides()
        try:
            every = over_systems(left, from_parts(equation.target), self.divider, self._record)
            found = restricted(every, name, domain)
        except NoSolution as proof:
            return Empty(f"in {equation.quoted()}, {proof}")
        return OfOneSize(lambda: ({name: parts_of(x)} for x in found), found.count)

    def _for_each(
        self, source: Answers, names: Sequence[str], relations: Sequence[Relation], domains: Domains
    ) -> _Step:
        """Make a case of each of a finite set of values for `names`."""
        if not relations or isinstance(source, Empty):
            return source
        if source.first is None:
            return Empty(source.why)
        rest = {name: domain for name, domain in domains.items() if name not in source.first}
        why = f"no possible value of {', '.join(names)} leads to a solution of {quoted(relations)}"
        return _Split(lambda: (self._trying(x, relations, rest) for x in source), rest, why)

    def _trying(self, values: Assignment, relations: Sequence[Relation], domains: Domains) -> _Case:
        if self._record:
            given = "; ".join([f"{name} = {describe(values[name])}" for name in in_order(values)])
            self._record.remark(f"Try {given}.")
        return _Case(values, relations, domains)

    def _zero_or_not(self, name: str, relations: list[Relation], domains: Domains) -> _Split:
        """Take apart the cases in which an unknown is 0, and is not."""

        def cases() -> Iterable[_Case]:
            yield self._trying({name: {}}, relations, domains)
            if self._record:
                self._record.remark(f"Now take {name} not to be 0.")
            yield _Case({}, relations, domains | {name: domains[name]._replace(low=1)})

        why = f"{quoted(relations)} has no solution with {name} = 0, and none without"
        return _Split(cases, domains, why)

    def warn(self) -> None:
        """Say, once, that a search begins."""
        if self._warned:
            return
        self._warned = True
        text = (
            "No method decides equations of this kind, so this search by size may never end; "
            f"{spelled('max_size')} or {spelled('time_limit')} bounds it."
        )
        if not has_z3():
            text += ' Z3 decides many more: pip install ".[z3]"'
        announce(text)


def _partner(loose: str, relations: Sequence[Relation], domains: Domains) -> str:
    """An unknown that stands only beside others is bounded once those are known not to be 0."""
    terms = [m for r in relations for m in r.terms if loose in dict(m)]
    return next(x for x, _ in min(terms, key=len) if x != loose and not domains[x].low)


def _are_many(found: Answers) -> bool:
    return next(islice(found, _FEW_CASES, None), None) is not None


def _have_one_size(domains: Domains) -> bool:
    return all(domain.low == domain.high for domain in domains.values())


def _always_holds(relation: Relation) -> bool:
    """Tell whether an inequality has nothing on its lesser side."""
    copies = (n for parts in relation.terms.values() for n in parts.values())
    return not relation.exact and all(n < 0 for n in copies)


def _common_unknowns(relation: Relation) -> list[str]:
    """Return the unknowns in every term of an equation whose constant side is not 0."""
    if not (relation.exact and relation.has_constant_side and () in relation.terms):
        return []
    return list(in_order(set.intersection(*[set(dict(m)) for m in relation.terms if m])))


def _without_room(domains: Domains) -> Empty | None:
    for name, (low, high, *_) in domains.items():
        if high is not None and high < low:
            return Empty(f"the numbers of states leave no size for {name}")
    return None
