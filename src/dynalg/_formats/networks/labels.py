"""Names for genes that a file knows by number, and whose labels may repeat."""

from collections import Counter
from collections.abc import Mapping

from dynalg._formats.source import Source
from dynalg._runtime.messages import shown


def distinct_names(labels: Mapping[int, str], source: Source) -> list[str]:
    """Add its number to each label that repeats, and name a gene with no label by its number."""
    wanted = {number: label or f"x{number}" for number, label in labels.items()}
    counts, names = Counter(wanted.values()), list[str]()
    taken = set(counts)
    for number, name in wanted.items():
        if counts[name] > 1:
            while name in taken:
                name += f"_{number}"
            taken.add(name)
        names.append(name)
    if renamed := [name for name in names if name not in counts]:
        source.remark(
            f"some labels repeat, so each gets its gene's number, as in {shown(renamed[0])}"
        )
    return names
