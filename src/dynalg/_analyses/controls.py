"""The minimal sets of pins that force a phenotype."""

from collections.abc import Iterator
from itertools import count
from typing import Any, SupportsIndex, final

from dynalg._algebra.system import notebook_picture
from dynalg._analyses.asking import Among, named_pins, pins_among, require_network
from dynalg._networks.engines.controls.attractors import AttractorTest
from dynalg._networks.engines.controls.fixed_points import FixedPointTest
from dynalg._networks.engines.controls.search import Test, minimal_controls
from dynalg._networks.model.conditions import parse_condition, start_condition
from dynalg._networks.network import Network, model_in
from dynalg._networks.structure.question import Pins, question_of
from dynalg._numbers.integers import whole
from dynalg._runtime.digits import counted
from dynalg._runtime.messages import printable, spelled
from dynalg._runtime.naming import public
from dynalg._runtime.watch import Limited, check_seconds


@public
@final
class Controls(Iterator[dict[str, int]]):
    """What `controls` gives: a search that goes only as far as it is read, and remembers.

    Only ``next`` uses a control up, so the controls can be listed, and then listed again.
    `to_pandas`, `save` and `draw` take them all.
    """

    def __init__(
        self,
        network: Network,
        condition: str,
        pins: Pins,
        most: int,
        fixed_points: bool,
        seconds: float | None,
    ) -> None:
        self._arguments = network, condition, pins, most, fixed_points, seconds
        self._search = Limited(_search(network, condition, pins, most, fixed_points), seconds)
        self._found: list[Pins] = []
        self._taken, self._is_over = 0, False

    def _from(self, first: int) -> Iterator[dict[str, int]]:
        network = self._arguments[0]
        for at in count(first):
            while at >= len(self._found):
                if self._is_over or (some := next(self._search, None)) is None:
                    self._is_over = True
                    return
                self._found += some
            yield dict(named_pins(network, self._found[at]))

    def __iter__(self) -> Iterator[dict[str, int]]:
        return self._from(self._taken)

    def __next__(self) -> dict[str, int]:
        control = next(iter(self))
        self._taken += 1
        return control

    def __bool__(self) -> bool:
        return next(self._from(0), None) is not None

    def __repr__(self) -> str:
        _, condition, _, most, _, _ = self._arguments
        known = f": {len(self._found)}" * self._is_over
        return f"<Controls of {printable(condition)}, of up to {counted(most, 'pin')}{known}>"

    def _repr_svg_(self) -> str | None:
        return notebook_picture(self)

    def __reduce__(self) -> tuple[Any, ...]:
        found = self._found if self._is_over else []
        return Controls, self._arguments, (found, self._is_over, self._taken)

    def __setstate__(self, state: tuple[list[Pins], bool, int]) -> None:
        self._found, self._is_over, self._taken = state


@public
def controls(
    network: Network,
    condition: str,
    *,
    max_size: SupportsIndex = 3,
    among: Among | None = None,
    knockouts: bool = False,
    fixed_points: bool = False,
    time_limit: float | None = None,
) -> Controls:
    """Find every minimal set of pins that forces a condition. It needs the extra ``networks``.

    A *control* makes the condition hold in every state of every attractor, of any length. It is
    *minimal* if no proper subset does. If none is yielded, that proves that none is so small.

    Args:
        network: The wild type.
        condition: The phenotype to force, such as ``"Apoptosis & !Metastasis"``.
        max_size: The most pins in a control.
        among: The pins to try, as for `screen`. By default, those of all genes that are not pinned
            already, and not named in the condition.
        knockouts: Whether to pin genes only at their lowest level.
        fixed_points: Ask only that there is a fixed point, and that each meets the condition. That
            holds under every update scheme, but says nothing of cycles.
        time_limit: The most seconds to work.

    Returns:
        An iterator of dicts from genes to levels, by rising size. If the wild type needs no pin, it
        has ``{}`` alone. It can be listed again, and `to_pandas`, `save` and `draw` take it.

    Raises:
        InputError: The condition cannot be read, or a gene does not exist.
        LimitError: Time or memory ran out.

    Example:
        >>> net = Network({"a": "!b", "b": "!a", "death": "a & !growth"})
        >>> list(controls(net, "death"))
        [{'a': 1, 'growth': 0}, {'b': 0, 'growth': 0}]
    """
    require_network(network)
    check_seconds(time_limit)
    pins = pins_among(
        network, among, parse_condition(condition, model_in(network).genes).genes, knockouts
    )
    most = whole(max_size, spelled("max_size"))
    return Controls(network, condition, pins, most, bool(fixed_points), time_limit)


def all_of(found: Controls) -> list[dict[str, int]]:
    """Finish the search, and return every control, even those that were taken."""
    return list(found._from(0))


def asked_of(found: Controls) -> tuple[Network, str, int, bool]:
    """Return the network, the condition, the most pins, and whether fixed points alone count."""
    network, condition, _, most, fixed_points, _ = found._arguments
    return network, condition, most, fixed_points


def not_tried(found: Controls) -> list[str]:
    """Return those of the condition's own genes that were not tried as pins."""
    network, text, pins, _, _, _ = found._arguments
    genes = model_in(network).genes
    spared = sorted(parse_condition(text, genes).genes.difference(dict(pins)))
    return [genes[gene].name for gene in spared if genes[gene].pinned is None]


def spared_by(found: Controls) -> str:
    """Say which genes are `not_tried`, if any."""
    names = ", ".join(map(printable, not_tried(found)))
    return f"Not tried as pins, being in the condition: {names}." if names else ""


def _search(
    network: Network, text: str, pins: Pins, most: int, fixed_points: bool
) -> Iterator[list[Pins]]:
    model = model_in(network)
    condition = parse_condition(text, model.genes)
    test: Test
    if fixed_points:
        test = FixedPointTest(model, condition, pins)
    else:
        question = question_of(model, [condition], start_condition(None, model.genes))
        pins = tuple([pin for pin in pins if pin[0] in question.places])  # No other has any effect.
        test = AttractorTest(question, tuple([(question.places[g], level) for g, level in pins]))
    for some in minimal_controls(pins, most, test):
        yield [tuple([pins[at] for at in chosen]) for chosen in some]
