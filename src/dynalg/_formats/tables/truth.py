"""Truth tables: a column for each gene's level now, and one for its level next."""

import re
from math import prod

import numpy as np

from dynalg._formats.tables.extra_columns import refuse_other_meanings
from dynalg._formats.tables.headers import TOP, MeaningError, has_letter, role
from dynalg._formats.tables.rows import Cells
from dynalg._kernels.runner import Ints, chunks
from dynalg._runtime.digits import brief
from dynalg._runtime.messages import shown
from dynalg._tables.states import Space, Variable
from dynalg._tables.table import Table, table_on

_LEVELS = {text: level for level in range(10) for text in (f"{level}", f"{level}.0")}
_LEVELS |= {
    case(word): level
    for level, word in enumerate(("False", "True"))
    for case in (str, str.upper, str.lower)
}
_DIVIDERS = {"|", "||", ":", "->", "-->", "=>", "→"}
_NOW = re.compile(
    r"(?i)(?:initialState\.|(?:current|old|prev|from)[_. ])?(.+?)"
    r"(?: ?\(t\)|[_ ]t0?|\[t\]|[_. ](?:now|old|current|in|before))?"
)
_NEXT = re.compile(
    r"(?i)(?:nextState\.|(?:next|new|to|f)[_. ])(.+)|(?:f|next)\((.+)\)"
    r"|(.+?)(?: ?\(t ?\+ ?1\)|[_ ]t[_+]?1|\[t ?\+ ?1\]|"
    r"[_. ]?next|[_. ](?:new|out|after)|['’′*+]|\.1)"
)

_Genes = dict[str, tuple[int, int]]  # Each one's column now, and its column next.


def read_truth_table(rows: list[Cells]) -> Table | None:
    """Read a table with its genes, or return `None` if the rows are no truth table."""
    if len(rows) < 2 or len(rows[-1][1]) < 4:
        return None
    blank = set.intersection(*[{at for at, c in enumerate(row) if not c} for _, row in rows[-2:]])
    rows = [
        (n, [c for at, c in enumerate(row) if c not in _DIVIDERS and at not in blank])
        for n, row in rows
    ]
    rows = [row for row in rows if not all(re.fullmatch(r":?-+:?", cell) for cell in row[1])]
    start = next((at for at, (_, cells) in enumerate(rows[:TOP]) if _is_data(cells)), None)
    if start is None:
        return None
    body, width = rows[start:], len(rows[start][1])
    header = rows[start - 1][1] if start else []
    if len(header) == width - 1:  # A data frame's index has no heading, and may come last.
        left, right = (len({cells[end] for _, cells in body[:4]}) for end in (0, -1))
        header = [*header, ""] if right > left else ["", *header]
    if len(header) != width:
        header = []
    if header and len(body) == 1 and not has_letter(header):
        return None  # It is a row of states above their successors.
    genes = _by_name(header)
    is_sure = bool(genes)
    if is_sure and start > 1 and role(next(filter(None, rows[start - 2][1]), "")) == "head":
        genes = {
            name: (then, now) if header[now] == header[then] else (now, then)
            for name, (now, then) in genes.items()
        }
    if not genes:
        first, half = width % 2 * (header[-1:] != [""]), width // 2
        names = [_name(_NOW, cell) for cell in header[first : first + half]]
        names = names if len(set(names) - {""}) == half else [f"x{k}" for k in range(1, half + 1)]
        genes = {name: (first + k, first + half + k) for k, name in enumerate(names)}
    is_square = len(body) == 2 * len(genes)  # As a matrix of weights is.
    try:
        table = _table(genes, body, width)
    except MeaningError:
        is_long = len(body) >= 2 ** len(genes) and not is_square
        if is_sure or (is_long and _is_all_binary(body[:TOP], genes)):
            raise
        return None
    if not is_sure and header:
        _refuse_unpaired(rows[start - 1][0], header, genes)
    elif not is_sure and not _is_whole_without_headings(table, genes, rows[:start], body):
        return None
    refuse_other_meanings(header, body, {at for pair in genes.values() for at in pair})
    for line, cells in rows[:start]:
        if len(cells) == width and 2 * sum(map(_LEVELS.__contains__, cells)) == width:
            raise MeaningError(
                f"line {line}: {shown(', '.join(cells))} could be a title or a damaged row; to "
                "skip it, start it with #"
            )
    return table


def _refuse_unpaired(line: int, header: list[str], genes: _Genes) -> None:
    """The second half may repeat the first's names, as fp does p, or numbers, as y1 does x1."""
    for name, (now, then) in genes.items():
        numbers = [re.findall(r"[0-9]+", header[at]) for at in (now, then)]
        is_paired = name.lower() in header[then].lower() or numbers[0] == numbers[1] != []
        if not is_paired or role(re.sub(r"[0-9]", "", header[now])) == "head":
            raise MeaningError(
                f"line {line}: the headings of this truth table do not pair up; head each gene's "
                f"two columns as in {shown(name)} for now and {shown(name)}' for next"
            )


def _is_whole_without_headings(
    table: Table, genes: _Genes, titles: list[Cells], body: list[Cells]
) -> bool:
    """Tell whether the rows themselves show that their first half lists every state."""
    if table.size < 2 ** len(genes) or (titles and role(titles[-1][1][0]) == "head"):
        return False
    if len(body[0][1]) % 2:  # The column that is left over must number the rows.
        return len({cells[0] for _, cells in body}) == len(body)
    if len(body) == 2 * len(genes):  # Only their order tells these states from a matrix's rows.
        states = [[_LEVELS[cells[now]] for now, _ in genes.values()] for _, cells in body]
        orders = [sorted(states), sorted(states, key=lambda levels: levels[::-1])]
        return states in orders or states[::-1] in orders
    return True


def _is_data(cells: list[str]) -> bool:
    return len(cells) >= 4 and 2 * sum(map(_LEVELS.__contains__, cells)) > len(cells)


def _is_all_binary(rows: list[Cells], genes: _Genes) -> bool:
    """Tell whether all but one cell at most are 0 or 1."""
    cells = [row[at:][:1] for _, row in rows for pair in genes.values() for at in pair]
    return sum([cell not in (["0"], ["1"]) for cell in cells]) <= 1


def _name(pattern: re.Pattern[str], heading: str) -> str:
    found = pattern.fullmatch(heading[:200])
    return found[found.lastindex or 0] if found else ""


def _by_name(header: list[str]) -> _Genes:
    """Pair the columns by their headings, if that pairs most of them."""
    genes: _Genes = {}
    names = [_name(_NOW, heading) for heading in header]
    now = names if len({n.lower() for n in names}) < len(set(names)) else [n.lower() for n in names]
    first_now, first = ({h: at for at, h in reversed([*enumerate(hs)])} for hs in (now, header))
    for at, heading in enumerate(header):
        stem = _name(_NEXT, heading)
        for name in (stem, stem.lower(), *[heading, heading.lower()] * (first[heading] < at)):
            if name and name in first_now:
                genes.setdefault(names[first_now[name]], (first_now[name], at))
                break
    columns = {at for pair in genes.values() for at in pair}
    is_whole = len(genes) > 1 and len(columns) == 2 * len(genes) >= len(header) - 3
    return dict(sorted(genes.items(), key=lambda item: item[1])) if is_whole else {}


def _table(genes: _Genes, rows: list[Cells], width: int) -> Table:
    """Number each row's two states, and check that every state has just one successor."""
    used = [at for pair in genes.values() for at in pair]
    levels = np.empty((len(rows), len(used)), np.int8)
    for start, stop in chunks(len(rows), "reading rows", 1 << 12):
        for at, (line, cells) in enumerate(rows[start:stop], start):
            if len(cells) != width:
                raise MeaningError(f"line {line}: this row has {len(cells)} cells, not {width}")
            try:
                levels[at] = [_LEVELS[cells[column]] for column in used]
            except KeyError as error:
                raise MeaningError(
                    f"line {line}: {shown(error.args[0])} is not a gene's level"
                ) from None
    now, then = levels[:, ::2], levels[:, 1::2]
    by_gene = levels.reshape(-1, len(genes), 2).transpose(1, 0, 2)
    taken = [np.unique(column).tolist() for column in by_gene]
    tops = [some[-1] for some in taken]
    variables = [
        Variable(name, tuple(some) if len(some) == 1 else tuple(range(top + 1)))
        for name, some, top in zip(genes, taken, tops, strict=True)
    ]
    if (size := prod([len(variable.levels) for variable in variables])) > len(rows):
        line = rows[int(levels.max(axis=1).argmax())][0] if max(tops) > 1 else rows[-1][0]
        raise MeaningError(
            f"line {line}: with levels up to {max(tops)}, the truth table needs {brief(size)} "
            f"rows, and it has {len(rows)}"
        )
    space = Space(variables)
    strides = np.array([s * (r > 1) for s, r in zip(space.strides, space.radices, strict=True)])
    states, successors = now @ strides, then @ strides
    table: Ints = np.full(size, -1)
    table[states[::-1]] = successors[::-1]
    for at in np.flatnonzero(table[states] != successors)[:1].tolist():
        name = shown(space.name(int(states[at])))
        raise MeaningError(
            f"line {rows[at][0]}: the state {name} has a second, different successor"
        )
    for state in np.flatnonzero(table < 0)[:1].tolist():
        raise MeaningError(f"the truth table has no row for the state {shown(space.name(state))}")
    return table_on(space, table)
