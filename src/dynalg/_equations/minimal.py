"""The least polynomial with integer coefficients that has a given system as a root."""

from dynalg._algebra.equation import Equation
from dynalg._algebra.polynomial import Polynomial
from dynalg._algebra.system import SystemLike, as_system, parts_of
from dynalg._numbers.integers import lcm_closure
from dynalg._runtime.digits import digits_in
from dynalg._runtime.limits import require
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint, within
from dynalg._trees.components import returning


@public
def minimal_polynomial(S: SystemLike, *, time_limit: float | None = None) -> Equation | None:
    """Find the monic equation of least degree with whole coefficients that a system satisfies.

    It is the product of (X − m), over the distinct numbers m of states with f^k(x) = x.

    Args:
        S: The system.
        time_limit: Seconds, or `None` for no limit.

    Returns:
        The equation, with its negative terms on the right. For a system with transients, which
        satisfies none, `None`.

    Raises:
        LimitError: If time runs out, or the coefficients pass `limits`.

    Example:
        >>> from dynalg import C
        >>> minimal_polynomial(C(2) + C(3))
        X^4 + 31X^2 = 10X^3 + 30X
    """
    with within(time_limit):
        system = as_system(S)
        if system.depth:
            return None
        parts, roots = parts_of(system), set()
        for steps in lcm_closure(1, system.cycles()):
            checkpoint()
            roots.add(returning(parts, steps))
        digits = digits_in(sum([m.bit_length() for m in roots]))
        require("digits", digits, "the minimal polynomial")
        require("result", digits * len(roots), "the minimal polynomial")
        weights = [1]
        for m in roots:
            checkpoint()
            weights = [a - m * b for a, b in zip([0, *weights], [*weights, 0], strict=True)]
        left, right = ({i: max(sign * w, 0) for i, w in enumerate(weights)} for sign in (1, -1))
        return Equation(Polynomial(left), Polynomial(right))
