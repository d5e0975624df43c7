"""Expressions with any operators, evaluated with a stack so that nesting costs no recursion."""

from collections.abc import Callable, Container, Iterable, Mapping
from itertools import chain, pairwise
from typing import NamedTuple, TypeVar

from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown
from dynalg._runtime.watch import checkpoint

T = TypeVar("T")

_OPEN, _CHOICE, PREFIX = -1, 0, 100  # Bindings. Those of binary operators are positive.


class _Waiting(NamedTuple):
    """An operator, or an open bracket, whose operands are the values from `first` on."""

    symbol: str
    binding: int
    first: int


def evaluated(
    tokens: Iterable[str],
    prefixes: Container[str],
    bindings: Mapping[str, int],
    apply: Callable[[str, list[T]], T],
    from_right: Container[str] = (),
) -> T:
    """Apply each atom to no operands, each operator to its own, and ``f(`` to its arguments.

    A greater binding is tighter, and one over `PREFIX` is tighter than a prefix. Operators group to
    the left, unless they are in `from_right`. ``c ? a : b`` is the loosest.

    >>> evaluated("1 - - f ( 2 , 3 )".split(), "-", {"-": 1}, lambda s, xs: [s, *xs] if xs else s)
    ['-', '1', ['-', ['f(', '2', '3']]]
    """
    values: list[T] = []
    waiting = [_Waiting("", _OPEN, 0)]
    after_operand, previous = False, ""

    def reduce(binding: int) -> None:
        while waiting[-1].binding >= binding:
            symbol, _, first = waiting.pop()
            values[first:] = [apply(symbol, values[first:])]

    for token, following in pairwise(chain(tokens, ["", ""])):
        checkpoint()
        is_call = waiting[-1].symbol[1:].endswith("(")
        if not after_operand and (token, previous, is_call) != (")", "(", True):
            if token in prefixes and token:
                waiting.append(_Waiting(token, PREFIX, len(values)))
            elif token == "(":
                if waiting[-1].symbol != f"{previous}(" or not previous:
                    waiting.append(_Waiting(token, _OPEN, len(values)))
            elif token in bindings or token in ("", ")", ",", "?", ":"):
                raise _unexpected(token, "a value")
            elif following == "(":
                waiting.append(_Waiting(f"{token}(", _OPEN, len(values)))
            else:
                values.append(apply(token, []))
                after_operand = True
        elif token in bindings or token == "?":
            binding = bindings.get(token, _CHOICE + 1)
            reduce(binding + 1 if token in from_right else binding)
            waiting.append(_Waiting(token, bindings.get(token, _OPEN), len(values) - 1))
            after_operand = False
        else:
            reduce(_CHOICE)
            symbol, _, first = waiting[-1]
            after_operand = token == ")"
            if token == ")" and symbol.endswith("("):
                waiting.pop()
                if symbol != "(":
                    values[first:] = [apply(symbol, values[first:])]
            elif (token, symbol) == (":", "?"):
                waiting[-1] = _Waiting(symbol, _CHOICE, first)
            elif not (token == symbol == "" or (token == "," and symbol[1:].endswith("("))):
                closing = "a colon" if symbol == "?" else "a closing bracket"
                raise _unexpected(token, "an operator" if token else closing)
        previous = token
    return values[0]


def _unexpected(token: str, expected: str) -> InputError:
    found = f"'{shown(token)}'" if token else "the end"
    return InputError(f"expected {expected} but found {found}")
