"""How the work on a network's structure grows with its genes, on cascades."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from measure import alone, check, peak_bytes, timed
from tables import row

from dynalg import LimitError, Network

SIZES = 3_000, 30_000
# The first gene's rule, and the question. Each other gene copies the one before it.
CASES: dict[str, tuple[str, Callable[[Network], Any]]] = {
    "`cycles()`, from a constant": ("1", Network.cycles),
    "`cycles()`, from an input": ("g0", Network.cycles),
    "`cycles()`, from an oscillator": ("!g0", Network.cycles),
    "`modules()`": ("g0", Network.modules),
}


def cascade(genes: int, first: str) -> Network:
    return Network({"g0": first} | {f"g{i}": f"g{i - 1}" for i in range(1, genes)})


def _run(case: str, genes: int) -> tuple[float, int]:
    first, question = CASES[case]
    question(cascade(40, first))
    network = cascade(genes, first)
    seconds, answer = timed(lambda: question(network))
    check(answer == {"1": {1: 1}, "g0": {1: 2}, "!g0": {2: 1}}[first] or len(answer) == genes, case)
    return seconds, peak_bytes()


def _stopped(network: Network) -> None:
    with suppress(LimitError):
        network.cycles(time_limit=1)


def rows() -> Iterator[str]:
    for case in CASES:
        (small, _), (large, peak) = (alone(_run, case, genes) for genes in SIZES)
        work = f"A cascade of {SIZES[1]:,} genes over one of {SIZES[0]:,}: {case}"
        yield row(work, f"{large / small:.1f} times as long; {large:.1f} s, {peak / 1e9:.2f} GB")
    network = cascade(SIZES[1], "1")
    seconds = timed(lambda: _stopped(network))[0]
    yield row("The larger, with a time limit of 1 s", f"stops after {seconds:.1f} s")


if __name__ == "__main__":
    print(*rows(), sep="\n")
