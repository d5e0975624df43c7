"""BoolNet's delays. ``B[-3]`` reads B_lag2, which copies B_lag1, which copies B."""

from collections.abc import Mapping, Sequence

from dynalg._networks.model.circuit import Circuit
from dynalg._networks.model.genes import Gene
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.messages import at_line, shown
from dynalg._runtime.watch import checkpoint

LONGEST = 1000  # Each step is a gene, so a slip of the keyboard could ask for millions.


class Delays:
    """The genes that some rules' delays add. Their keys are negative, apart from any other's."""

    def __init__(self) -> None:
        self._lags: dict[str, list[tuple[int, int]]] = {}  # Each one's key, and the line it is for.
        self._last_key = 0

    def key(self, name: str, digits: str, line: int) -> int:
        """Return the key of the gene that a rule reads for a delay of 2 or more steps."""
        if len(digits) > len(str(LONGEST)) or int(digits) > LONGEST:
            raise LimitError(
                f"{shown(name)} has a delay of {shown(digits)} steps, and the limit is {LONGEST}, "
                "since each step adds a gene"
            )
        lags = self._lags.setdefault(name, [])
        while len(lags) < int(digits) - 1:
            self._last_key -= 1
            lags.append((self._last_key, line))
        return lags[int(digits) - 2][0]

    def genes(self, circuit: Circuit, keys: Mapping[str, int]) -> dict[int, Gene]:
        """Return the added genes by their keys, given the keys of all the others."""
        found = {}
        for name, lags in self._lags.items():
            checkpoint()
            before = keys[name]
            for lag, (key, line) in enumerate(lags, 1):
                own = f"{name}_lag{lag}"
                if own in keys:
                    raise at_line(
                        line,
                        f"a delay of {shown(name)} adds the gene {shown(own)}, and that name is "
                        "taken; rename the other one",
                    )
                gate = circuit.has_level(before, 1)
                found[key] = Gene(own, (circuit.not_(gate), gate))
                before = key
        return found


def require_lags_placed(
    genes: Sequence[str], blocks: Sequence[Sequence[int]], is_sequential: bool
) -> None:
    """Refuse a schedule that would shorten a delay, unless it names the lag gene itself."""
    turns = {genes[place]: turn for turn, block in enumerate(blocks) for place in block}
    known = set(genes)
    for name in sorted(turns):
        stem, mark, steps = name.rpartition("_lag")
        is_lag = mark and stem in known and steps.isdecimal() and len(steps) <= len(str(LONGEST))
        lag = f"{stem}_lag{int(steps) + 1}" if is_lag else f"{name}_lag1"
        if lag not in known:
            continue
        if lag not in turns or (is_sequential and turns[lag] > turns[name]):
            raise InputError(
                f"this schedule would update {shown(lag)} after {shown(name)}, which shortens the "
                f"delay by a step; to keep it, name the lag genes in the block of {shown(name)}"
            )
