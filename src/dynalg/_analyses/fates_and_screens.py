"""Which phenotype wins, from which start, and in which mutant."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from operator import add
from typing import Any, NamedTuple, SupportsIndex

from dynalg._analyses.asking import (
    Among,
    Genes,
    NamedPins,
    Phenotypes,
    by_in,
    named_pins,
    phenotypes_in,
    setting,
)
from dynalg._analyses.fates_table import Fates, Mutant, table_of
from dynalg._analyses.mutants import AllMutants, Given, mutants_in
from dynalg._analyses.screening import Screening
from dynalg._networks.engines.mutants import Screen
from dynalg._networks.engines.sampling import Sampler, Sampling, sampling_of
from dynalg._networks.engines.symbolic.starts import require_givens
from dynalg._networks.engines.tallies import tally_fates
from dynalg._networks.model.conditions import Start
from dynalg._networks.model.own_start import own_start
from dynalg._networks.network import Network, model_in, workings_of
from dynalg._networks.structure.question import Question, Tally
from dynalg._numbers.integers import whole
from dynalg._runtime.errors import LimitError
from dynalg._runtime.messages import spelled
from dynalg._runtime.naming import public
from dynalg._runtime.watch import check_seconds, handing_over, within


@public
def fates(
    network: Network,
    phenotypes: Phenotypes,
    *,
    start: Start = None,
    by: Genes = (),
    sample: SupportsIndex | None = None,
    seed: SupportsIndex = 0,
    time_limit: float | None = None,
) -> Fates:
    """Count the starting states by the phenotypes of the attractors in which they end.

    A *phenotype* is a condition on a state, such as ``"Metastasis & !Apoptosis"`` or ``"CI >= 2"``.
    On an attractor it holds always, sometimes or never. The attractors need not be listed, so there
    may be any number of them.

    Args:
        network: The network, with any pins and schedule.
        phenotypes: A dict from labels to conditions, or a list of conditions, each its own label.
        start: The starting states: a condition, a dict from genes to levels, or one state. Genes
            that it leaves out take every level. By default it is the network's own `Network.start`,
            less the `by` genes, or else every state. ``"true"`` is always every state.
        by: Genes whose starting levels split the table. ``"inputs"`` takes each gene that has no
            rule, or whose rule is itself.
        sample: Follow so many random starts for each ``given``, in place of counting.
        seed: The seed of those random starts.
        time_limit: The most seconds to work.

    Returns:
        A `Fates`, with a row for each ``given`` and each ``outcome`` that has any states.

    Raises:
        InputError: A condition cannot be read, a gene or a level does not exist, or no state meets
            the start, or the network's own start has uneven odds.
        LimitError: Time or memory ran out.

    Example:
        >>> net = Network({"a": "!b & signal", "b": "!a"})
        >>> fates(net, {"on": "a"}, by=net.inputs)
        signal  on         share  states
        0       never       100%       4
        1       sometimes    50%       2
        1       always       25%       1
        1       never        25%       1
    """
    sampling = sampling_of(sample, seed)
    with within(time_limit):
        asked = _asked(network, phenotypes, start, by)
        with _with_ways_out(network, sampling):
            tally = (
                Sampler(asked.question, *sampling).tally()
                if sampling
                else tally_fates(asked.question)
            )
    return asked.table({(): tally}, sampling)


@public
def screen(
    network: Network,
    phenotypes: Phenotypes,
    *,
    max_size: SupportsIndex = 1,
    among: Among | None = None,
    knockouts: bool = False,
    mutants: Given | None = None,
    start: Start = None,
    by: Genes = (),
    sample: SupportsIndex | None = None,
    seed: SupportsIndex = 0,
    workers: SupportsIndex | None = None,
    client: Any = None,
    time_limit: float | None = None,
    time_limit_each: float | None = None,
) -> Fates:
    """Find the `fates` of the wild type, and of every mutant of a few pins.

    A mutant starts from the wild type's starting states, with its pinned genes overwritten. So all
    have the same total, and a ``given`` is the level from before any pin.

    Args:
        network: The wild type.
        phenotypes: As for `fates`, and so are `start`, `by`, `sample` and `seed`.
        max_size: The most pins in a mutant. Each gene is pinned at each of its levels.
        among: The genes to pin, or a dict from genes to the only level for each, with `None` for
            every level. By default, all that are not pinned, and not in `by`.
        knockouts: Whether to pin genes only at their lowest level.
        mutants: In place of all mutants, these, in this order: a dict from names to pins, as in
            ``{"APC loss": {"APC": 0}}``, or a list of pins. Pinned inputs are an environment.
        workers: The number of processes, or 0 to work in this one. By default there is one for each
            core, once the work has proved long enough to need them.
        client: A ``dask.distributed.Client`` to run on instead.
        time_limit: The most seconds for the whole screen.
        time_limit_each: The most seconds for one mutant.

    Returns:
        A `Fates`, whose rows have ``pins`` and a ``name``. A mutant that meets a limit has no
        rows, and is listed in ``unreached``.

    Raises:
        InputError: As for `fates`, or the client cannot be used.
        LimitError: The whole screen's time ran out, or its workers were lost. The error's
            ``partial`` is then the table so far, or `None` if the work had not begun. A
            ``KeyboardInterrupt`` has one too.

    Example:
        >>> screen(Network({"a": "b", "b": "b"}), {"on": "a"}, among=["b"])
        mutant     on      share  states
        wild type  always    50%       2
        wild type  never     50%       2
        b=0        never    100%       4
        b=1        always   100%       4
    """
    sampling = sampling_of(sample, seed)
    processes = None if workers is None else whole(workers, "the number of workers")
    check_seconds(time_limit_each)
    with within(time_limit):
        asked = _asked(network, phenotypes, start, by)
        chosen = mutants_in(network, mutants, max_size, among, knockouts, asked.by)
        used = tuple([pin for alone in chosen.pins for pin in asked.question.effective([alone])])
        job = Screen(asked.question, used if chosen.number() > 1 else (), sampling, time_limit_each)
        work = Screening(job, chosen.each(), chosen.number())

        def table() -> Fates:
            tallies = {named_pins(network, pins): tally for pins, tally in work.begun()}
            if isinstance(chosen, AllMutants):
                planned = AllMutants(named_pins(network, chosen.pins), chosen.most)
                return asked.table(tallies, sampling, planned)
            named = [Mutant(named_pins(network, pins), name) for name, pins in chosen.named]
            return asked.table({m.pins: tallies.get(m.pins) for m in named}, sampling, None, named)

        with handing_over(table), _with_ways_out(network, sampling):
            work.run(processes, client)
    return table()


def ways_out(network: Network) -> str:
    """Say what helps where exact fates are out of reach, as the end of a message."""
    advice = f"; {spelled('sample', 10000)} gives an estimate instead"
    if inputs := workings_of(network).inputs_to_pin():
        advice += f", and pinning {inputs} makes the exact work smaller"
    return advice


@contextmanager
def _with_ways_out(network: Network, sampling: Sampling | None) -> Iterator[None]:
    advice = "" if sampling else ways_out(network)
    try:
        yield
    except LimitError as stop:
        raise LimitError(f"{stop}{advice}") from None


class _Asked(NamedTuple):
    """A question about fates, with the user's words for it."""

    network: Network
    question: Question
    labels: list[str]
    by: list[int]
    setting: str

    def table(
        self,
        tallies: Mapping[NamedPins, Tally | None],
        sampling: Sampling | None,
        planned: AllMutants[str] | None = None,
        named: Sequence[Mutant] = (),
    ) -> Fates:
        """Count the whole network's states, and give the starting levels the user's numbers."""
        genes = [model_in(self.network).genes[place] for place in self.by]
        lowest, copies = [gene.lowest for gene in genes], 1 if sampling else self.question.copies

        def whole(tally: Tally) -> Tally:
            if any(lowest):
                tally = {
                    (tuple(map(add, given, lowest)), fate): n for (given, fate), n in tally.items()
                }
            return {key: count * copies for key, count in tally.items()}

        distinct = {
            id(tally): tally for tally in tallies.values() if tally
        }  # Alike mutants share one.
        made = {key: whole(tally) for key, tally in distinct.items()}
        tallies = {pins: made.get(id(tally)) for pins, tally in tallies.items()}
        by, is_screen = [gene.name for gene in genes], planned is not None or bool(named)
        return table_of(
            self.labels, by, not sampling, is_screen, tallies, self.setting, planned, named
        )


def _asked(network: Network, phenotypes: Phenotypes, start: Start, by: Genes) -> _Asked:
    conditions, places = phenotypes_in(network, phenotypes), by_in(network, by)
    if start is None:
        start = own_start(model_in(network), places)
    question = workings_of(network).question(list(conditions.values()), start, places)
    require_givens(question)
    return _Asked(network, question, list(conditions), places, setting(network, start))
