"""The grammar of rules, parsed with a stack so that nesting costs no recursion."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial, reduce
from typing import NamedTuple

from dynalg._networks.model import sums
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.delays import Delays
from dynalg._networks.model.false_names import is_level, level_refused, why_no_name
from dynalg._networks.model.genes import Gene, Model
from dynalg._runtime.errors import InputError, LimitError, located
from dynalg._runtime.limits import limits
from dynalg._runtime.messages import at_line, shown
from dynalg._runtime.watch import checkpoint

_CONSTANTS = {"0": FALSE, "1": TRUE, "false": FALSE, "true": TRUE}
_DEEPER = 100  # Programs write rules, so those may nest this many times as deep as other text.
_COUNTING = ("sumgt", "sumlt", "sumis")
_TIMED = ("timeis", "timegt", "timelt")
_TEMPORAL = "makes the network temporal; of such forms, only a rule's delay, as in b[-2], is read"
_COMPARISON = re.compile(rf"(?<![-=])(?:{'|'.join(sums.COMPARISONS)})")  # An arrow is none.
_DECIMAL = re.compile(r"[0-9.]+")


class Operator(NamedTuple):
    """A binary operator. A greater `binding` is tighter."""

    binding: int
    build: Callable[[Circuit, int, int], int]
    groups_right: bool = False


class _Sign(NamedTuple):
    """An operator on numbers. All bind more tightly than logic does."""

    binding: int
    text: str


_SIGNS = {text: _Sign(3, text) for text in sums.COMPARISONS}
_SIGNS |= {"+": _Sign(4, "+"), "-": _Sign(4, "-"), "−": _Sign(4, "-"), "*": _Sign(5, "*")}
_UNARY = 6


class Dialect(NamedTuple):
    """How rules are spelled. Words are in lower case, and stand for themselves in any case."""

    name: str
    """The pattern of a gene's name."""
    negations: tuple[str, ...]
    operators: Mapping[str, Operator]
    functions: tuple[str, ...] = ()
    random: str | None = None
    brackets: Mapping[str, str] = {"(": ")"}
    has_sums: bool = False
    has_delays: bool = False


NAME = r"[\w.](?:[\w.+\-/:\u2010-\u2013\u2212]|;(?=\w))*"  # With dashes, and the minus sign.
# Modellers mix these spellings freely. Only AEON's rules, with more operators, are read otherwise.
COMMON = Dialect(
    name=NAME,
    negations=("!", "~", "¬", "not"),
    operators=dict.fromkeys(("&", "&&", "∧", "and"), Operator(2, Circuit.and_))
    | dict.fromkeys(("|", "||", "\N{LOGICAL OR}", "or"), Operator(1, Circuit.or_)),
    functions=("all", "any", "maj", "sumgt", "sumlt", "sumis"),
    has_sums=True,
    has_delays=True,
)
# Any other name may stand in double quotes, where no spreadsheet has put them round a cell.
QUOTING = COMMON._replace(name=rf'"(?:[^"]|"")+"|{NAME}')

# For rules only. In a condition, {a} would be mistaken for the state in which only a is on.
BRACKETS = {"(": ")", "{": "}", "[": "]"}


class _Value(NamedTuple):
    """An operand. BoolNet takes two arguments of one `shape` for one: a & b is all(a, b)."""

    gate: int
    shape: int
    chain: object = None  # The operator of a chain that no bracket has ended.
    terms: sums.Sum | None = None  # A number has these in place of a gate.

    def truth(self) -> int:
        if self.terms is not None:
            raise InputError("a sum must be compared with a number, as in a + 2*b > 1")
        return self.gate

    def as_sum(self) -> sums.Sum:
        return {self.gate: Fraction(1)} if self.terms is None else self.terms


@dataclass
class _Group:
    """An open bracket, or the whole rule."""

    function: str | None = None
    start: int = 0  # The first token of the argument that is being read.
    closer: str = ""  # The token that ends it.
    negated: bool = False  # Whether the operand that comes next is negated.
    values: list[_Value] = field(default_factory=list)
    operators: list[Operator | _Sign] = field(default_factory=list)
    arguments: list[_Value] = field(default_factory=list)
    shapes: set[int] = field(default_factory=set)  # Of the arguments so far.


class Rules:
    """Collects a Boolean network, rule by rule."""

    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._circuit = Circuit()
        steps = "0*[1-9][0-9]*" if dialect.has_delays else "1"
        self._token = re.compile(
            rf"({dialect.name})|<=>|=>|[<>=]=|&&|\|\||\[\s*-\s*{steps}\s*\]|\S"
        )
        self._delays = Delays()
        self._summed: set[str] = set()  # The genes that rules with sums name.
        self._line = 0
        self._shapes: dict[tuple[object, ...], int] = {}
        self._keys: dict[str, int] = {}  # Genes, in the order of their first mention.
        self._genes: dict[str, Gene] = {}
        self._mentions: set[str] = set()
        self._declared: set[str] = set()  # As they were written, in quotes or not.
        self._at = 0  # The token that is being read.
        self.reads: dict[str, set[str]] = {}  # The genes that each target's rule names.
        self.lines: dict[str, int] = {}  # Where each target's rule is.

    @property
    def names(self) -> set[str]:
        """Every gene that has been mentioned."""
        return set(self._keys)

    def __contains__(self, name: str) -> bool:
        return name in self._keys

    def declare(self, name: str, line: int) -> None:
        """Make a gene known. It is an input unless it gets a rule."""
        if not re.fullmatch(self._dialect.name, name) or name.lower() in _CONSTANTS:
            raise at_line(line, f"{shown(name)} cannot be a gene's name")
        self._key(unquoted(name))
        self._declared.add(name)

    def _key(self, name: str) -> int:
        return self._keys.setdefault(name, len(self._keys))

    def add(self, target: str, rule: str, line: int) -> None:
        """Parse a target's rule."""
        self.declare(target, line)
        target = unquoted(target)
        if target in self.lines:
            raise at_line(
                line,
                f"target {shown(target)} already has a rule, on line {self.lines[target]}; several "
                "rules make a network probabilistic, and only deterministic ones are read",
            )
        self._mentions = self.reads[target] = set()
        self._line = line
        place = f"line {line}: " if line else ""
        with located(f"{place}in the rule of {shown(target)}, "):
            gate = self._parse(rule)
        self.lines[target] = line
        if self._compares(rule):
            self._summed |= self._mentions
        targets = (self._circuit.not_(gate), gate)
        self._genes[target] = Gene(target, targets, constant=None if self._mentions else gate)

    def model(self) -> Model:
        """Return the network: genes with rules in their order, those for delays, and the inputs."""
        if not self._keys:
            raise InputError("the file holds no rule")
        self._refuse_false_names()
        ruled = {self._keys[name]: gene for name, gene in self._genes.items()}
        ruled |= self._delays.genes(self._circuit, self._keys)
        inputs = {key: Gene(name, None) for name, key in self._keys.items() if key not in ruled}
        genes = [*ruled.values(), *inputs.values()]
        places = {key: place for place, key in enumerate([*ruled, *inputs])}
        circuit = Circuit()
        gates = circuit.copy(
            self._circuit,
            [gate for gene in genes for gate in gene.targets or ()],
            lambda key, level: circuit.has_level(places[key], level),
        )
        for place in range(len(ruled)):
            genes[place] = genes[place]._replace(targets=tuple(gates[2 * place : 2 * place + 2]))
        return Model(circuit, tuple(genes))

    def _refuse_false_names(self) -> None:
        sure = set(map(unquoted, self._declared))
        quoted = {unquoted(name) for name in self._declared if name != unquoted(name)}
        for name in self._keys:
            if is_level(name, self._keys, name in sure) and name not in quoted:
                lines = [n for t, n in self.lines.items() if name == t or name in self.reads[t]]
                raise level_refused(min(lines, default=0), name)
            if name not in sure and (reason := why_no_name(name, self._keys, name in self._summed)):
                target = next(target for target, reads in self.reads.items() if name in reads)
                raise at_line(
                    self.lines[target],
                    f"in the rule of {shown(target)}, {shown(name)} has no rule, and {reason}. A "
                    "name with a rule of its own is always a gene, so if this is an input, give "
                    "it itself as its rule",
                )

    def _compares(self, rule: str) -> bool:
        """Tell whether a rule has a comparison. In no other are signs and numbers arithmetic."""
        if not self._dialect.has_sums or not _COMPARISON.search(rule):
            return False
        return any(_COMPARISON.match(rule, token.start()) for token in self._token.finditer(rule))

    def _parse(self, rule: str) -> int:
        signs = _SIGNS if self._compares(rule) else {}
        tokens = [(match[0], match[1] is not None) for match in self._token.finditer(rule)]
        tokens += [("", False)] * 3
        groups = [_Group()]
        at = 0
        while True:
            checkpoint()
            (text, is_name), group = tokens[at], groups[-1]
            self._at, at = at, at + 1
            following = tokens[at][0] if text else ""
            if len(group.values) > len(group.operators):  # An operand has just ended.
                if text == "[" and tokens[at - 2][1]:
                    raise InputError(f"the time index after {shown(tokens[at - 2][0])} {_TEMPORAL}")
                if text == "," and group.function:
                    self._end_argument(group, tokens, at)
                elif operator := self._dialect.operators.get(text.lower()):
                    self._reduce(group, operator.binding + operator.groups_right)
                    group.operators.append(operator)
                elif text in signs:
                    self._reduce(group, signs[text].binding)
                    group.operators.append(signs[text])
                elif text == group.closer and len(groups) > 1:
                    self._end_argument(groups.pop(), tokens, at)
                    self._push(groups[-1], self._call(group, None))
                elif not text and len(groups) == 1:
                    return self._finish(group).truth()
                elif text in ("+", "-", "*") or (text == "^" and following.isdigit()):
                    raise InputError(
                        f"'{text}' makes this a sum or a polynomial; write the rule with !, & "
                        "and |, or compare a sum with a number, as in a + b > 1"
                    )
                elif len(groups) > 1 and text in ("", *self._dialect.brackets.values()):
                    raise _unexpected(
                        text, "a closing bracket" if not text else f"'{group.closer}'"
                    )
                elif signs and tokens[at - 2][0].endswith(("+", "-")):
                    raise _unexpected(tokens[at - 2][0], "spaces round each + and -")
                else:
                    raise _unexpected(text, "an operator")
            elif text.lower() in self._dialect.negations and (
                not is_name or self._is_operand(tokens, at)
            ):
                group.negated = not group.negated
            elif text in self._dialect.brackets or (is_name and following == "("):
                if len(groups) > limits.nesting * _DEEPER:
                    raise LimitError(
                        f"a rule's brackets may nest {limits.nesting * _DEEPER} deep; to raise "
                        "that, set DYNALG_MAX_NESTING or dynalg.limits.nesting"
                    )
                at += is_name
                function = self._function(text) if is_name else None
                groups.append(_Group(function, at, self._dialect.brackets.get(text, ")")))
            elif group.function in _COUNTING and _is_count(text, following, group):
                self._push(groups[-2], self._call(groups.pop(), int(text)))
                at += 1
            elif text in signs and signs[text].text in ("+", "-"):  # -a is 0 - a.
                self._push(group, _Value(FALSE, self._shape("0"), terms={}))
                group.operators.append(signs[text]._replace(binding=_UNARY))
            elif signs and text not in _CONSTANTS and _DECIMAL.fullmatch(text):
                self._push(
                    group, _Value(FALSE, self._shape(text), terms={TRUE: sums.decimal(text)})
                )
            elif is_name and len(following) > 1 and following[0] == "[":
                self._push(group, self._delayed(text, re.sub(r"\D", "", following).lstrip("0")))
                at += 1
            elif is_name:
                self._push(group, _Value(self._operand(text), self._shape(unquoted(text))))
            else:
                raise _unexpected(text, "a gene")

    def _is_operand(self, tokens: list[tuple[str, bool]], at: int) -> bool:
        """Tell whether an operand starts here. If not, the word before is a gene's name."""

        def starts(text: str, is_name: bool) -> bool:
            return is_name or text in self._dialect.brackets or text in self._dialect.negations

        is_operator = tokens[at][0].lower() in self._dialect.operators and starts(*tokens[at + 1])
        return starts(*tokens[at]) and not is_operator

    def _shape(self, *parts: object) -> int:
        """Number a way of writing, from 1. Its negation has the opposite sign."""
        return self._shapes.setdefault(parts, len(self._shapes) + 1)

    def _function(self, name: str) -> str:
        if name.lower() in self._dialect.functions:
            return name.lower()
        if name.lower() in _TIMED:
            raise InputError(f"{name} {_TEMPORAL}")
        raise InputError(
            f"the function {shown(name)} is unknown, so this is a family of systems and not one; "
            "write the rule out"
        )

    def _operand(self, name: str) -> int:
        if name.lower() in _CONSTANTS:
            return _CONSTANTS[name.lower()]
        if name == self._dialect.random:
            raise InputError(f"{name} makes the network probabilistic")
        if self._dialect.functions and name[0] in "0123456789." and not name.strip("0123456789."):
            raise InputError(f"{shown(name)} is neither a gene nor 0 or 1")
        return self._gene_test(name)

    def _delayed(self, name: str, steps: str) -> _Value:
        gate, gene = self._operand(name), unquoted(name)
        if steps == "1" or gate in (FALSE, TRUE):  # A rule reads one step back anyway.
            return _Value(gate, self._shape(gene))
        key = self._delays.key(gene, steps, self._line)
        return _Value(self._circuit.has_level(key, 1), self._shape(gene, steps))

    def _gene_test(self, name: str) -> int:
        if name != unquoted(name):
            self._declared.add(name)
            name = unquoted(name)
        self._mentions.add(name)
        return self._circuit.has_level(self._key(name), 1)

    def _push(self, group: _Group, value: _Value) -> None:
        if group.negated:
            group.values.append(_Value(self._circuit.not_(value.truth()), -value.shape, "!"))
        else:
            group.values.append(value._replace(chain=None))
        group.negated = False

    def _joined(
        self, build: Callable[[Circuit, int, int], int], left: _Value, right: _Value
    ) -> _Value:
        shape = self._shape(build, left.shape, left.chain is build, right.shape)
        return _Value(build(self._circuit, left.truth(), right.truth()), shape, build)

    def _calculated(self, sign: str, left: _Value, right: _Value) -> _Value:
        shape = self._shape(sign, left.shape, right.shape)
        if left.chain == "!":
            raise InputError(
                f"a negation before '{sign}' has two readings; write (!a) + b > 0, or !(a + b > 0)"
            )
        if sign not in sums.COMPARISONS:
            return _Value(FALSE, shape, terms=sums.combined(sign, left.as_sum(), right.as_sum()))
        if left.chain in sums.COMPARISONS or not sums.is_number(right.as_sum()):
            raise InputError(f"'{sign}' needs a sum on its left, and a number on its right")
        number = right.as_sum().get(TRUE, Fraction())
        is_gene = left.terms is None and self._circuit.gates[left.gate].operator == "is"
        if is_gene and (number > 1 or (sign == ">" and number == 1)):
            raise InputError(
                f"'{sign}' tests one gene for a level above 1, and rules with several levels are "
                "not read; save the model as SBML-qual"
            )
        return _Value(sums.compared(self._circuit, left.as_sum(), sign, number), shape, sign)

    def _reduce(self, group: _Group, binding: int) -> None:
        while group.operators and group.operators[-1].binding >= binding:
            right, left = group.values.pop(), group.values.pop()
            operator = group.operators.pop()
            if isinstance(operator, _Sign):
                group.values.append(self._calculated(operator.text, left, right))
            else:
                group.values.append(self._joined(operator.build, left, right))

    def _finish(self, group: _Group) -> _Value:
        self._reduce(group, 0)
        return group.values.pop()._replace(chain=None)

    def _end_argument(self, group: _Group, tokens: list[tuple[str, bool]], at: int) -> None:
        """Take the argument that a comma or a bracket, just before `at`, has ended."""
        value = self._finish(group)
        if group.function in ("maj", *_COUNTING) and value.shape in group.shapes:
            text = " ".join([text for text, _ in tokens[group.start : at - 1]])
            raise InputError(
                f"{group.function} has the argument {shown(text)} twice, which BoolNet counts "
                f"once; remove the repeated argument, or write it as all({shown(text)}) to count "
                "both"
            )
        group.shapes.add(value.shape)
        group.arguments.append(value)
        group.start = at

    def _call(self, group: _Group, count: int | None) -> _Value:
        function, arguments = group.function, group.arguments
        if function is None:
            return arguments[0]
        if function in ("all", "any") and len(arguments) > 1:
            build = Circuit.and_ if function == "all" else Circuit.or_
            return reduce(partial(self._joined, build), arguments)
        shape = self._shape(function, count, *[value.shape for value in arguments])
        return _Value(self._counted(group, count), shape)

    def _counted(self, group: _Group, count: int | None) -> int:
        circuit, gates = self._circuit, [value.truth() for value in group.arguments]
        if group.function in ("all", "any"):
            return gates[0]
        if group.function == "maj":
            return circuit.more_than(gates, len(gates) // 2)
        if count is None:
            raise InputError(f"{group.function} takes genes, and then a whole number")
        above, reached = circuit.more_than(gates, count), circuit.more_than(gates, count - 1)
        if group.function == "sumis":
            return circuit.xor(above, reached)
        return above if group.function == "sumgt" else circuit.not_(reached)


def model_of(rules: Mapping[str, str]) -> Model:
    """Parse the rules that a user gives in Python."""
    if not isinstance(rules, Mapping):
        raise TypeError("a Network is built from a dict {gene: rule}; for a file, use load_network")
    if not rules:
        raise InputError("a network needs at least one rule")
    parsed = Rules(QUOTING._replace(brackets=BRACKETS))
    for gene, rule in rules.items():
        if not isinstance(gene, str) or not isinstance(rule, str | int):
            raise TypeError(f"a gene's name and its rule are text, not {gene!r:.40}: {rule!r:.40}")
        parsed.add('"' + gene.replace('"', '""') + '"', str(rule), 0)
    return parsed.model()


def unquoted(name: str) -> str:
    """Return a name without the double quotes that it may stand in."""
    return name[1:-1].replace('""', '"') if name.startswith('"') else name


def _is_count(text: str, following: str, group: _Group) -> bool:
    starts_argument = bool(group.arguments) and not group.values and not group.negated
    return starts_argument and following == ")" and bool(re.fullmatch("[0-9]{1,18}", text))


def _unexpected(text: str, expected: str) -> InputError:
    found = f"'{shown(text)}'" if text else "the end of the line"
    return InputError(f"expected {expected} but found {found}")
