"""MaBoSS's .bnd files, in their logical reading: a node flips if its rate of flipping is not 0."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from dynalg._formats.networks.doubles import Cases
from dynalg._formats.networks.maboss_files import settings_beside, settings_passed_over
from dynalg._formats.networks.maboss_grammar import Declarations, Expression
from dynalg._formats.networks.maboss_settings import Settings
from dynalg._formats.networks.maboss_values import DEFAULT_RATES, Scope, unset_symbols
from dynalg._formats.source import Source
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.genes import Gene, Model
from dynalg._networks.network import Network, from_model
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, printable, shown, spelled

_Nodes = Mapping[str, dict[str, Expression]]


class _Rules(NamedTuple):
    genes: list[Gene]
    faults: dict[int, str]
    unset: list[str]  # The rates that were taken as positive.


def read(source: Source) -> Network:
    """Read a network, with the symbols and the start that its settings give."""
    nodes = Declarations(source.unix_text()).nodes
    if not nodes:
        raise InputError("the file holds no node")
    for name, attributes in nodes.items():
        _check_case(name, attributes)
    named = list(map(Path, source.option("config") or ()))
    found = [] if named or source.path == "-" else settings_beside(Path(source.path))
    files = " and ".join(printable(path.name) for path in named or found)
    circuit, settings = Circuit(), Settings(source, named or found, nodes)
    rules = _rules(circuit, nodes, settings.symbols, files)
    if len(found) > 1:
        # MaBoSS lets the later file win, and nothing here tells which is the later.
        earlier = settings.symbols | settings.by_file[0]
        disputed = [key for key, value in settings.symbols.items() if earlier[key] != value]
        if disputed and _rules(circuit, nodes, earlier, files).genes != rules.genes:
            raise InputError(
                f"{files} give different values to {shown(', '.join(disputed))}, which changes "
                f"the rules; name them with {spelled('config')}, the one that counts last"
            )
    if found:
        source.remark(f"its settings are taken from {files}")
    elif not named and source.path != "-" and (unused := settings_passed_over(Path(source.path))):
        source.remark(
            f"no settings are taken from {shown(', '.join(unused))}; to read this model's, name "
            f"them with {spelled('config')}"
        )
    if stray := [name for name, attributes in nodes.items() if "istate" in attributes]:
        source.remark(
            f"the istate within the node {shown(stray[0])} has no effect, as in MaBoSS, which "
            "reads it only from a .cfg file"
        )
    _remark_on_rates(source, rules.unset)
    return from_model(Model(circuit, tuple(rules.genes), faults=rules.faults, start=settings.start))


def _check_case(node: str, attributes: dict[str, Expression]) -> None:
    """Refuse what looks like the node's rule, and is only an unused attribute to MaBoSS."""
    used = {token for expression in attributes.values() for token in expression.tokens}
    missing = DEFAULT_RATES.keys() - attributes.keys()
    if missing and "logic" not in attributes:
        missing.add("logic")
    for key, expression in attributes.items():
        if key.lower() in missing and f"@{key}" not in used:
            raise at_line(
                expression.line,
                f"MaBoSS ignores {key} of {shown(node)}, since case matters; write {key.lower()}, "
                "or delete it to get the model that MaBoSS runs",
            )


def _remark_on_rates(source: Source, unset: list[str]) -> None:
    claim = "the fixed points are MaBoSS's"
    if unset:
        source.remark(
            f"no .cfg file of this model was found, so rates such as {shown(unset[0])} are taken "
            f"as positive; {spelled('config')} names the settings"
        )
        claim += " if no rate is set to 0"
    source.remark(
        f"this is the model's logic, not its rates: all nodes are updated at once, so {claim}, "
        "but the cycles and basins are not"
    )


def _rules(circuit: Circuit, nodes: _Nodes, symbols: Mapping[str, float], files: str) -> _Rules:
    places = {name: place for place, name in enumerate(nodes)}
    found = _Rules([], {}, [])
    for place, (name, attributes) in enumerate(nodes.items()):
        scope, now = Scope(circuit, places, symbols, files), circuit.has_level(place, 1)
        rates = scope.rates(name, attributes)
        for key, cases, applies in zip(DEFAULT_RATES, rates, (circuit.not_(now), now), strict=True):
            found.unset.extend(unset_symbols(cases))
            if (fault := circuit.and_(applies, _is_no_rate(circuit, cases))) != FALSE:
                found.faults[fault] = f"{key} of {shown(name)} is negative, or not a number,"
        up, down = map(scope.nonzero, rates)
        if (stay := circuit.not_(down)) != up:
            up, stay = _at(circuit, up, place, 0), _at(circuit, stay, place, 1)
            up = circuit.or_(circuit.and_(circuit.not_(now), up), circuit.and_(now, stay))
        is_input = up == now and stay == TRUE
        targets = None if is_input else (circuit.not_(up), up)
        found.genes.append(Gene(name, targets, constant=up if up in (FALSE, TRUE) else None))
    return found


def _is_no_rate(circuit: Circuit, cases: Cases) -> int:
    unset = unset_symbols(cases)
    return circuit.any_of(
        [gate for key, gate in cases.items() if key not in unset and not float.fromhex(key) >= 0]
    )


def _at(circuit: Circuit, gate: int, place: int, level: int) -> int:
    """Put a level in for one node."""

    def test(node: int, tested: int) -> int:
        return circuit.has_level(node, tested) if node != place else (FALSE, TRUE)[level == tested]

    return circuit.copy(circuit, [gate], test)[0]
