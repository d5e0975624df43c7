"""Read a polynomial in one variable with integer coefficients. Nothing reaches `eval`."""

import ast
import re
from functools import partial

import numpy as np

from dynalg._families.modular import Modular
from dynalg._kernels.runner import Ints
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown
from dynalg._runtime.watch import checkpoint
from dynalg._trees.multiset import power

_OPERATIONS = {ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹−·×{}", "0123456789-**()")


def polynomial_in(text: str) -> Modular:
    """Read ``x^2 + 1``, ``3x(x - 1)`` and the like."""
    plain = re.sub(r"[⁰¹²³⁴-⁹]+", r"^\g<0>", text).translate(_RAISED).replace("^", "**").strip()
    letters = set(re.findall(r"[A-Za-z]+", plain))
    if re.fullmatch(r"[-+*() 0-9A-Za-z]+", plain) and len("".join(letters)) < 2:
        plain = re.sub(r"(?<=[\w)]) *(?=[A-Za-z(])", "*", plain)
        try:
            values = partial(_values, ast.parse(plain, mode="eval").body)
            values(np.zeros(1, np.int64), 2)
            return values
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            pass
    raise InputError(
        f"{shown(text)} is not a polynomial in one letter with whole coefficients and exponents, "
        'such as "x^3 - 2x + 1"'
    )


def _values(node: ast.expr, points: Ints, q: int) -> Ints:
    checkpoint()
    match node:
        case ast.Name(id=letter) if len(letter) == 1:
            return points
        case ast.Constant(value=int(number)):
            return np.full_like(points, number % q)
        case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
            return (
                _values(node.operand, points, q) * (-1 if isinstance(node.op, ast.USub) else 1) % q
            )
        case ast.BinOp(op=ast.Pow(), right=ast.Constant(value=int(exponent))):
            base = _values(node.left, points, q)
            return power(base, exponent, lambda a, b: a * b % q) if exponent else base * 0 + 1
        case ast.BinOp() if type(node.op) in _OPERATIONS:
            left, right = _values(node.left, points, q), _values(node.right, points, q)
            result: Ints = _OPERATIONS[type(node.op)](left, right) % q
            return result
    raise ValueError
