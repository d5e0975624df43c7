"""Exact answers on networks, checked against simulation, which shares only the rules with them."""

import random
from collections import Counter
from collections.abc import Hashable, Mapping

from measure import check

from dynalg import Attractor, Network, System, Trajectory, fates

STARTS = 1000


def trajectories(network: Network) -> list[Trajectory]:
    rng = random.Random(0)
    return [network.trajectory(rng.randrange(network.size)) for _ in range(STARTS)]


def check_shares(exact: Mapping[Hashable, int], seen: Mapping[Hashable, int], what: str) -> None:
    """Allow each count five deviations, and three more for the rarest. Nothing else may be seen."""
    samples, total = sum(seen.values()), sum(exact.values())
    for key in {*exact, *seen}:
        share = exact.get(key, 0) / total
        room = 5 * (samples * share * (1 - share)) ** 0.5 + 3 * (0 < share < 1)
        check(abs(seen.get(key, 0) - samples * share) <= room, f"{what}, simulated: {key}")


def check_cycles(network: Network, lengths: dict[int, int]) -> None:
    met = {min(course.cycle): len(course.cycle) for course in trajectories(network)}
    check(Counter(met.values()) <= Counter(lengths), "the cycle lengths, simulated")


def check_basins(network: Network, attractors: list[Attractor]) -> None:
    """Go by length too, since each of very many basins is too small to be seen."""
    cycles, by_length = [course.cycle for course in trajectories(network)], Counter()
    for attractor in attractors:
        by_length[attractor.length] += attractor.basin
    exact = {frozenset(cycle): basin for cycle, basin in attractors}
    check_shares(exact, Counter(map(frozenset, cycles)), "the basin")
    check_shares(by_length, Counter(map(len, cycles)), "the basins of a length")


def check_system(network: Network, system: System) -> None:
    courses, by_length = trajectories(network), Counter()
    for component, copies in system.components().items():
        by_length[min(component.cycles())] += copies * component.size
    depths = Counter(len(course.transient) for course in courses)
    check_shares(dict(enumerate(system.profile())), depths, "the states at a depth")
    check_shares(by_length, Counter(len(course.cycle) for course in courses), "the components")


def check_fates(network: Network, gene: str, states: dict[str, int]) -> None:
    seen = {row.outcome[gene]: row.states for row in fates(network, gene, sample=4096)}
    check_shares(states, seen, "the fate")
