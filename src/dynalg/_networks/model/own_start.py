"""A file's own start, as a condition."""

from collections.abc import Collection, Iterator

from dynalg._networks.model.genes import Gene, Model
from dynalg._networks.model.initial import Levels, marginal
from dynalg._networks.model.spelling import quoted
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown, spelled


def own_start(model: Model, freed: Collection[int] = ()) -> str | None:
    """Return the condition on the genes that are not pinned or `freed`, if there is any."""
    genes = {g.name: g for at, g in enumerate(model.genes) if g.pinned is None and at not in freed}
    terms: list[str] = []
    for odds in marginal(model.start, genes):
        if not odds.is_even:
            raise InputError(
                f"the model's file starts {shown(', '.join(odds.genes))} at uneven odds, which no "
                f"count of states can follow; give {spelled('start')} a condition, or the text "
                '"true" for every state'
            )
        terms += _terms([genes[name] for name in odds.genes], [x for x, _ in odds.weights])
    return " & ".join(terms) or None


def _terms(genes: list[Gene], settings: list[Levels]) -> Iterator[str]:
    """Yield conditions that together allow just these settings of some genes."""
    tied = []
    for at, gene in enumerate(genes):
        if len({setting[at] for setting in settings}) == 1:
            yield _test(gene, settings[0][at])
        elif len({x[:at] + x[at + 1 :] for x in settings}) * gene.levels != len(settings):
            tied.append(at)  # Otherwise it takes every level, whatever the others do.
    if tied:
        cases = [" & ".join([_test(genes[at], x[at]) for at in tied]) for x in settings]
        yield f"({' | '.join(dict.fromkeys(cases))})"


def _test(gene: Gene, level: int) -> str:
    if gene.is_boolean:
        return quoted(gene.name) if level else f"!{quoted(gene.name)}"
    return f"{quoted(gene.name)}={gene.numbers[level]}"
