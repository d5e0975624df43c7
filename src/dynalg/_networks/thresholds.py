"""Threshold networks: from weighted wiring to rules."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import TypeAlias

from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.genes import Gene, Model
from dynalg._networks.model.sums import above, decimal
from dynalg._networks.network import Network, from_model
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import nearest, shown, spelled
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint

Weight: TypeAlias = int | str | Decimal | Fraction | float


@public
def threshold_network(
    weights: Mapping[tuple[str, str], Weight],
    *,
    thresholds: Mapping[str, Weight] | None = None,
    tie: str = "keep",
) -> Network:
    """Build a network in which each gene adds up the weights of its regulators that are on.

    A gene turns on if that sum is above its threshold, and off if it is below. A gene with no
    regulator is an input. Numbers are exact: a float stands for the decimal that Python prints, so
    weights of 0.1 and 0.2 tie with a threshold of 0.3.

    Args:
        weights: ``{(source, target): weight}``. A weight is an integer, a `Fraction`, a `Decimal`,
            a float or a decimal as text. A weight of 0 is no regulation.
        thresholds: ``{gene: threshold}``, for those whose threshold is not 0.
        tie: What a gene does when its sum equals its threshold: ``"keep"`` its value, or turn
            ``"off"`` or ``"on"``.

    Returns:
        The network. Its genes are in the order of their first mention, with the inputs last.

    Raises:
        InputError: A number or `tie` cannot be read, or a threshold is for no regulated gene.
        LimitError: A gene's weights have too many partial sums.

    Example:
        >>> net = threshold_network({("a", "b"): 1, ("b", "a"): -2}, thresholds={"b": 0})
        >>> net.rules, net.cycles()
        ({'a': 'a & !b', 'b': 'a | b'}, {1: 2})
    """
    check_tie(tie)
    regulators = _regulators(weights)
    bounds = _thresholds({} if thresholds is None else thresholds, regulators)
    names = sorted(regulators, key=lambda name: not regulators[name])
    circuit = Circuit()
    is_on = {name: circuit.has_level(place, 1) for place, name in enumerate(names)}
    genes = []
    for name in names:
        checkpoint()
        if not regulators[name]:
            genes.append(Gene(name, None))
            continue
        terms = {is_on[source]: weight for source, weight in regulators[name].items()}
        on_tie = {"keep": is_on[name], "off": FALSE, "on": TRUE}[tie]
        with located(f"in the rule of {shown(name)}, "):
            gate = above(circuit, terms, bounds.get(name, Fraction()), on_tie)
        genes.append(Gene(name, (circuit.not_(gate), gate)))
    return from_model(Model(circuit, tuple(genes)))


def check_tie(tie: object) -> None:
    """Refuse anything but the three things that a tie may do."""
    if tie not in ("keep", "off", "on"):
        raise InputError(f"{spelled('tie')} is keep, off or on, not {tie!r:.40}")


def _regulators(weights: Mapping[tuple[str, str], Weight]) -> dict[str, dict[str, Fraction]]:
    """Return, for every gene, the weight of each of its regulators."""
    if not isinstance(weights, Mapping):
        raise TypeError(
            "the weights are a dict {(source, target): weight}; for a file, use load_network"
        )
    if not weights:
        raise InputError("a threshold network needs at least one arrow")
    found: dict[str, dict[str, Fraction]] = {}
    for arrow, value in weights.items():
        checkpoint()
        is_pair = isinstance(arrow, tuple) and len(arrow) == 2
        if not is_pair or not all(isinstance(name, str) for name in arrow):
            raise TypeError(f"an arrow is a pair of names, (source, target), not {arrow!r:.60}")
        if not all(arrow):
            raise InputError(f"in the arrow {arrow!r:.60}, a gene has no name")
        source, target = map(str, arrow)
        found.setdefault(source, {})
        found.setdefault(target, {})
        weight = _exact(value, f"the weight from {shown(source)} to {shown(target)}")
        if weight:
            found[target][source] = weight
    return found


def _thresholds(
    thresholds: Mapping[str, Weight], regulators: Mapping[str, Mapping[str, Fraction]]
) -> dict[str, Fraction]:
    if not isinstance(thresholds, Mapping) or not all(isinstance(g, str) for g in thresholds):
        raise TypeError("thresholds must be a dict from gene names to numbers")
    found = {}
    for name, value in thresholds.items():
        if name not in regulators:
            raise InputError(
                f"thresholds names {shown(name)}, which is in no arrow{nearest(name, regulators)}"
            )
        found[name] = _exact(value, f"the threshold of {shown(name)}")
        if found[name] and not regulators[name]:
            raise InputError(
                f"{shown(name)} has no regulator, so it is an input and can have no threshold"
            )
    return found


def _exact(value: object, what: str) -> Fraction:
    if isinstance(value, bool) or not isinstance(value, Real | Decimal | str):
        raise TypeError(f"{what} must be a number, not {value!r:.40}")
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    with located(f"for {what}, "):
        return decimal(str(value).strip())
