"""Proofs that some unknown is 0, from the powers of a prime in a count, as for X² = 2Y²."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from dynalg._algebra.monomial import unknowns_in
from dynalg._equations.common.counts import Numbers, all_counts, is_impossible, written
from dynalg._equations.common.relations import Relation, quoted
from dynalg._equations.search.descent import endless_descent
from dynalg._equations.search.exponents import unequal_exponents

_MOST_OPTIONAL = 5  # For so many unknowns, each set of them whose count may be 0 is tried.


class Proof(NamedTuple):
    """In each solution one of these unknowns is 0. With no names, there is no solution."""

    names: tuple[str, ...]
    why: str


class _Clash(NamedTuple):
    """Why some count equations, given by their places, have no solution in positive numbers."""

    places: list[int]
    argument: str


def some_zero(relations: Sequence[Relation]) -> Proof | None:
    """Look for a count that cannot be positive for all the unknowns."""
    equations = [relation for relation in relations if relation.exact]
    if not equations:
        return None
    tried = []
    for noun, counted, is_positive in all_counts(equations):
        if (counted, is_positive) in tried:
            continue
        tried.append((counted, is_positive))
        # Where the count may be 0 for any system, only a constant term can rule out all zeros.
        if not is_positive and not any(() in count_equation for count_equation in counted):
            continue
        clash = _clash(counted)
        if clash is None:
            continue
        used = [counted[at] for at in clash.places]
        names = _names(used)
        why = (
            f"in numbers of {noun}, {quoted([equations[at] for at in clash.places])} comes to "
            f"{' and '.join(map(written, used))}. Unless "
            f"{' or '.join([f'|{name}|' for name in names])} is 0, {clash.argument}"
        )
        if is_positive:
            return Proof(names, why)
        if _fails_at_each_zero(counted, names):
            return Proof(
                (), f"{why}. With any of those at 0, the same count fails in {quoted(equations)}"
            )
    return None


def _names(count_equations: Sequence[Numbers]) -> tuple[str, ...]:
    return tuple(unknowns_in(m for count_equation in count_equations for m in count_equation))


def _clash(counted: Sequence[Numbers]) -> _Clash | None:
    """Prove that no positive numbers satisfy all of some count equations."""
    for places in _subsets(counted):
        chosen = [counted[at] for at in places]
        if len(chosen) == 1 and len({weight > 0 for weight in chosen[0].values()}) == 1:
            return _Clash(places, "just one side is 0")
        pairs = [at for at in places if _has_one_term_a_side(counted[at])]
        found = unequal_exponents([counted[at] for at in pairs])
        if found is not None:
            return _Clash([pairs[at] for at in found.places], found.argument)
        if pairs != places:
            argument = endless_descent(chosen)
            if argument is not None:
                return _Clash(places, argument)
    return None


def _subsets(counted: Sequence[Numbers]) -> Iterator[list[int]]:
    """Yield the place of each equation with an unknown, and then all of those together."""
    places = [at for at, count_equation in enumerate(counted) if count_equation.keys() - {()}]
    for at in places:
        yield [at]
    if len(places) > 1:
        yield places


def _has_one_term_a_side(count_equation: Numbers) -> bool:
    return sorted([weight > 0 for weight in count_equation.values()]) == [False, True]


def _fails_at_each_zero(counted: Sequence[Numbers], names: Sequence[str]) -> bool:
    """Tell whether the equations provably have no whole solution in which one of `names` is 0."""

    @cache
    def fails(zeros: frozenset[str]) -> bool:
        rest = [{m: n for m, n in row.items() if zeros.isdisjoint(dict(m))} for row in counted]
        if any(is_impossible(count_equation, True) for count_equation in rest):
            return True
        clash = _clash(rest)
        if clash is None:
            return False
        return all(fails(zeros | {name}) for name in _names([rest[at] for at in clash.places]))

    if len(_names(counted)) > _MOST_OPTIONAL:
        return False
    return all(fails(frozenset([name])) for name in names)
