"""Read a polynomial in one variable with integer coefficients. Nothing reaches `eval`."""

import operator
import re
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from dynalg._families.modular import Modular
from dynalg._kernels.runner import Ints
from dynalg._runtime.digits import from_digits
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown
from dynalg._runtime.watch import checkpoint
from dynalg._trees.multiset import power

_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_PRECEDENCE = {"(": 0, ")": 1, "+": 1, "-": 1, "*": 2, "^": 3}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹−·×{}", "0123456789-**()")


def polynomial_in(text: str) -> Modular:
    """Read ``x^2 + 1``, ``3x(x - 1)`` and the like."""
    plain = re.sub(r"[⁰¹²³⁴-⁹]+", r"^\g<0>", text).translate(_RAISED).replace("**", "^").strip()
    letters = set(re.findall(r"[A-Za-z]+", plain))
    if re.fullmatch(r"[-+*^() 0-9A-Za-z]+", plain) and len("".join(letters)) < 2:
        plain = re.sub(r"(?<=[\w)]) *(?=[A-Za-z(])", "*", plain)
        steps = _postfix(re.findall(r"[0-9]+|\S", plain))
        if steps and all(isinstance(last, int) for last, step in pairwise(steps) if step == "^"):
            return partial(_values, steps)
    raise InputError(
        f"{shown(text)} is not a polynomial in one letter with whole coefficients and exponents, "
        'such as "x^3 - 2x + 1"'
    )


def _postfix(tokens: list[str]) -> list[int | str] | None:
    """Put each operator after its operands, by the shunting-yard method, if the syntax is right."""
    steps: list[int | str] = []
    waiting, after_operand = ["("], False
    for token in [*tokens, ")"]:
        if not waiting or after_operand == (token.isalnum() or token == "("):
            if not waiting or token not in "+-":
                return None
            steps.append(int(token + "1"))  # A sign is a factor.
            waiting.append("*")
        elif token.isalnum():
            steps.append(from_digits(token) if token.isdigit() else "x")
        else:
            while token not in "(^" and _PRECEDENCE[waiting[-1]] >= _PRECEDENCE[token]:
                steps.append(waiting.pop())
            waiting[-1:] = [] if token == ")" else [waiting[-1], token]
        after_operand = token.isalnum() or token == ")"
    return None if waiting else steps


def _values(steps: list[int | str], points: Ints, q: int) -> Ints:
    stack: list[Any] = []
    for step in steps:
        checkpoint()
        if isinstance(step, int) or step == "x":
            stack.append(points if step == "x" else step)
        elif step == "^":
            base, exponent = stack[-2:]
            stack[-2:] = [power(base % q, exponent, lambda a, b: a * b % q) if exponent else 1]
        else:
            left, right = (x % q if isinstance(x, int) else x for x in stack[-2:])
            stack[-2:] = [_OPERATIONS[step](left, right) % q]
    return np.full_like(points, stack[0] % q)
