"""Attractors, gathered by the fates that some phenotypes have on them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dynalg._analyses.fates_table import WORDS, outcome_name
from dynalg._networks.engines.tallies import outcome_on
from dynalg._networks.model.conditions import Condition
from dynalg._networks.network import Network, workings_of
from dynalg._networks.structure.question import Outcome
from dynalg._runtime.watch import checkpoint
from dynalg._tables.table import Attractor, SampledAttractor


class OutcomeGroup(NamedTuple):
    """The attractors that have one outcome, the largest first."""

    outcome: dict[str, str]
    attractors: list[Attractor]

    @property
    def name(self) -> str:
        """The phenotypes that hold."""
        return outcome_name(self.outcome)

    @property
    def weight(self) -> int:
        """The states, or the samples, that end here. It is 0 if the basins are not known."""
        return sum(map(weight_of, self.attractors))


def weight_of(found: Attractor) -> int:
    """Return an attractor's basin, or its samples, or else 0."""
    return found.samples if isinstance(found, SampledAttractor) else found.basin or 0


def by_outcome(
    network: Network, phenotypes: Mapping[str, Condition], attractors: Sequence[Attractor]
) -> list[OutcomeGroup]:
    """Gather attractors, with the heaviest group first."""
    test = outcome_on(workings_of(network).whole_question(list(phenotypes.values())))
    found: dict[Outcome, list[Attractor]] = {}
    for attractor in attractors:
        checkpoint()
        found.setdefault(test(attractor.cycle), []).append(attractor)
    groups = [
        OutcomeGroup(dict(zip(phenotypes, map(WORDS.__getitem__, outcome), strict=True)), some)
        for outcome, some in sorted(found.items())
    ]
    return sorted(groups, key=lambda group: (-group.weight, -len(group.attractors)))
