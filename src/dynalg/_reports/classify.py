"""What kind of polynomial it is, and why."""

from typing import Any, NamedTuple

from dynalg._algebra.polynomial import Polynomial
from dynalg._algebra.system import System, as_system
from dynalg._runtime.errors import InputError


class Classification(NamedTuple):
    """`deciding` has each seed, with the degree and the coefficient that it comes from.

    With several unknowns there are no seeds, and each point of a collision is a dict.
    """

    unknown: str
    kind: str
    deciding: list[tuple[int, int, System]]
    collision: tuple[Any, Any] | None


def classify(p: object) -> Classification:
    """Classify a polynomial as injective or not and, in one unknown, as pseudo-injective."""
    if not isinstance(p, Polynomial) or not p.degree:
        raise InputError("classify needs a polynomial in X that is not constant")
    if len(p.unknowns) > 1:
        pair = p.collision()
        return Classification("", "not injective" if pair else "injective", [], pair)
    kind = "pseudo-injective" if p.is_pseudo_injective else "neither"
    terms = {i: as_system(a) for i, a in p.coefficients.items() if i}
    deciding = [
        next((seed, i, a) for i, a in terms.items() if seed in a.cycles()) for seed in p.seeds
    ]
    return Classification(
        p.unknowns[0], "injective" if p.is_injective else kind, deciding, p.collision()
    )
