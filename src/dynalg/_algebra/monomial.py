"""Products of unknowns."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

from dynalg._runtime.digits import to_digits

# Each unknown's name with its exponent, in the order of `in_order`. The monomial 1 is empty.
Monomial: TypeAlias = tuple[tuple[str, int], ...]


@lru_cache(1024)
def _place(name: str) -> tuple[str, int, str]:
    stem = name.rstrip("0123456789")
    return stem, len(name), name


def in_order(names: Iterable[str]) -> tuple[str, ...]:
    """Sort distinct names, with X_2 before X_10."""
    return tuple(sorted(set(names), key=_place))


def unknowns_in(monomials: Iterable[Monomial]) -> tuple[str, ...]:
    """Return the names that stand in any of these, in order."""
    return in_order(name for monomial in monomials for name, _ in monomial)


def degree_of(monomial: Monomial) -> int:
    """Add up the exponents."""
    return sum([exponent for _, exponent in monomial])


def power_of(name: str, exponent: int) -> Monomial:
    """Return a power of one unknown."""
    return ((name, exponent),) if exponent else ()


def times(left: Monomial, right: Monomial) -> Monomial:
    """Multiply two monomials."""
    if not left or not right:
        return left or right
    exponents = dict(left)
    for name, exponent in right:
        exponents[name] = exponents.get(name, 0) + exponent
    return tuple((name, exponents[name]) for name in in_order(exponents))


def falling(monomials: Iterable[Monomial]) -> list[Monomial]:
    """Sort as a polynomial is written: by falling degree, and then X before Y."""
    return sorted(monomials, key=lambda m: (-degree_of(m), [(_place(name), -k) for name, k in m]))


def name_latex(name: str) -> str:
    """Write an unknown's name in LaTeX."""
    if found := re.fullmatch(r"([^\W\d_])(?:_([^\W_]+)|([0-9]+))?", name):
        subscript = found[2] or found[3]
        return f"{found[1]}_{{{subscript}}}" if subscript else name
    return r"\mathit{" + name.replace("_", r"\_") + "}"


def text_of(monomial: Monomial, latex: bool = False) -> str:
    """Write a monomial in the notation."""
    if latex:
        return " ".join(name_latex(n) + f"^{{{to_digits(k)}}}" * (k > 1) for n, k in monomial)
    return "*".join(name + f"^{to_digits(k)}" * (k > 1) for name, k in monomial)
