"""Decide an equation: the cheap necessary conditions, then peeling."""

from collections.abc import Mapping, Sequence
from typing import cast

from dynalg._algebra.forest import Forest, as_forest, from_roots, roots_of
from dynalg._algebra.monomial import power_of
from dynalg._algebra.polynomial import Polynomial, from_terms
from dynalg._algebra.printing import describe, describe_forest
from dynalg._algebra.system import (
    System,
    as_system,
    cycles_of,
    from_parts,
    is_deferred,
    lazy_trees_of,
    parts_of,
)
from dynalg._numbers.integers import whole_solution
from dynalg._numbers.multiset import take_from
from dynalg._runtime.digits import brief, counted
from dynalg._runtime.errors import NoSolution
from dynalg._solving.explain import Record
from dynalg._solving.forests import ForestPeeler, RootFinder
from dynalg._solving.outcomes import Regroupings, Unique
from dynalg._solving.peeling import SystemPeeler, unrolled
from dynalg._solving.seeds import choices_from
from dynalg._solving.terms import Cause, StuckError
from dynalg._solving.words import WordDivider
from dynalg._trees.components import Components, cyclic_states, size_of
from dynalg._trees.tree import ENDLESS
from dynalg._trees.word import BARE


def _required_number(weights: Mapping[int, int], total: int, noun: str, name: str) -> int:
    """Solve the equation on the numbers of some kind of thing, which sums and products keep."""
    weights = dict(weights)
    constant = weights.pop(0, 0)
    number = whole_solution(weights, total - constant) if total >= constant else None
    if number is None:
        terms = [
            ("" if weight == 1 else brief(weight)) + ("n" if i == 1 else f"n^{brief(i)}")
            for i, weight in weights.items()
        ]
        left = " + ".join([*terms, brief(constant)] if constant else terms)
        raise NoSolution(
            f"the right side has {counted(total, noun)}, but if {name} has n {noun}s the left side "
            f"has {left}, which is never {'that number' if total >> 64 else total}"
        )
    return number


def _prepared(terms: dict[int, Components], rest: Components, name: str) -> int:
    """Move the constant term across, in place, and return the number of states in X."""
    size = _required_number({i: size_of(a) for i, a in terms.items()}, size_of(rest), "state", name)
    cyclic = {i: cyclic_states(a) for i, a in terms.items()}
    _required_number(cyclic, cyclic_states(rest), "cyclic state", name)
    constant = terms.pop(0, {})
    if not take_from(rest, constant):
        raise NoSolution(f"the constant term, {describe(constant)}, is not part of the right side")
    return size


def _require_seeds(rest: Components, seeds: Sequence[int], name: str) -> None:
    for length in sorted({length for _, length in rest}):
        if all(length % seed for seed in seeds):
            raise NoSolution(
                f"the right side has a cycle of length {brief(length)}, but every cycle that "
                f"{name} adds to the left has a length divisible by "
                + " or ".join(map(brief, seeds))
            )


def _ask_cheaply(p: Polynomial, b: System) -> None:
    """Before the trees of a network are found, try its size, and then its cycles."""
    (name,), terms = p.unknowns, cast(dict[int, System], p.coefficients)
    _required_number({i: a.size for i, a in terms.items()}, b.size, "state", name)
    cycles, target = {i: cycles_of(a) for i, a in terms.items()}, cycles_of(b)
    _required_number({i: a.size for i, a in cycles.items()}, target.size, "cyclic state", name)
    if not cycles.get(0):
        _require_seeds(parts_of(target), p.seeds, name)
    try:  # Cutting the trees off respects sums and products.
        over_systems(
            from_terms({power_of(name, i): a for i, a in cycles.items()}), target, WordDivider()
        )
    except NoSolution as failure:
        raise NoSolution(f"on the cycles alone, {failure}") from None


def _run(peeler: SystemPeeler | ForestPeeler, record: Record | None, name: str) -> None:
    if record:
        record.table(name)
    for term, copies in peeler.steps():
        if record:
            record.step(peeler.rest, peeler.found, {term: copies})
    if record:
        record.step(peeler.rest, peeler.found)


def over_systems(
    p: Polynomial, b: System, divider: WordDivider, record: Record | None = None
) -> Regroupings:
    """Return all the solutions, or raise `NoSolution`."""
    if any(map(is_deferred, [b, *p.coefficients.values()])):
        _ask_cheaply(p, b)
    terms = {i: parts_of(as_system(a)) for i, a in p.coefficients.items()}
    divider.expect(lazy_trees_of(b))
    rest, seeds, (name,) = dict(parts_of(b)), p.seeds, p.unknowns
    size = _prepared(terms, rest, name)
    _require_seeds(rest, seeds, name)
    solutions = {}
    for seed in seeds:
        scaled, left, preface = terms, rest, ""
        if len(seeds) > 1:
            cycle = {(BARE, seed): 1}
            scaled = {i: divider.systems(cycle, a) for i, a in terms.items()}
            left = divider.systems(cycle, rest)
            preface = f"with both sides multiplied by {describe(cycle)}, "
            if record:
                record.remark(f"With both sides multiplied by {describe(cycle)}, one seed is left:")
        peeler = SystemPeeler(divider, scaled, left, size, seed, name)
        try:
            _run(peeler, record, name)
        except NoSolution as failure:
            raise NoSolution(f"{preface}{failure}") from None
        solutions[seed] = peeler.found
    if record and len(seeds) > 1:
        record.remark("A solution is a regrouping of cycles that agrees with each of these.")
    found = Regroupings(choices_from(solutions, name), seeds)
    if record and len(seeds) > 1:
        record.remark(f"One is {name} = {found.one()!r}.")
    return found


def over_unrolls(
    p: Polynomial, b: System, divider: WordDivider, record: Record | None = None
) -> Unique:
    """Return the solution whose cycles are as short as their periods, or raise `NoSolution`."""
    terms = {i: unrolled(parts_of(as_system(a))) for i, a in p.coefficients.items()}
    divider.expect(lazy_trees_of(b))
    rest, (name,) = unrolled(parts_of(b)), p.unknowns
    size = _prepared(terms, rest, name)
    peeler = SystemPeeler(divider, terms, rest, size, None, name)
    _run(peeler, record, name)
    return Unique(from_parts(peeler.found), lambda x: from_parts(unrolled(parts_of(x))))


def unique_to_depth(p: Polynomial) -> int | None:
    """Return the depth below which an equation over forests says nothing of X, if there is one."""
    forests = [a for i, a in p.coefficients.items() if i and isinstance(a, Forest)]
    if not forests or any(ENDLESS in roots_of(a) for a in forests):
        return None
    return max([a.depth for a in forests])


def over_forests(p: Polynomial, b: Forest, record: Record | None = None) -> Unique:
    """Return the solution that is no deeper than the coefficients, or raise `NoSolution`."""
    terms = {i: roots_of(as_forest(a)) for i, a in p.coefficients.items()}
    (name,) = p.unknowns
    counts = {i: sum(trees.values()) for i, trees in terms.items()}
    _required_number(counts, sum(roots_of(b).values()), "tree", name)
    rest, constant = dict(roots_of(b)), terms.pop(0, {})
    if not take_from(rest, constant):
        raise NoSolution(
            f"the constant term, {describe_forest(constant)}, is not part of the right side"
        )
    finder = RootFinder()
    peeler = ForestPeeler(finder, finder.root, terms, rest)
    try:
        _run(peeler, record, name)
    except StuckError as stuck:
        shown = describe_forest({peeler.least: 1})
        raise NoSolution(
            f"no tree of {name} gives the right side's {shown} without giving a tree that it lacks"
            if stuck.cause is Cause.TREES
            else f"no whole number of trees in {name} gives the right side's copies of {shown}"
        ) from None
    depth = unique_to_depth(p)
    if record and depth is not None:
        record.remark(f"{name} is unique down to depth {depth}, and is cut there.")
    return Unique(from_roots(peeler.found), lambda x: x if depth is None else x.cut(depth))
