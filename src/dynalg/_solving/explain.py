"""The solver's steps as the paper's tables: what is left of B beside the growing X."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from dynalg._algebra import printing
from dynalg._algebra.monomial import name_latex
from dynalg._runtime.digits import counted
from dynalg._runtime.messages import aligned
from dynalg._trees.components import Component, Components
from dynalg._trees.tree import Tree

Cell: TypeAlias = str | list[Components]

_MOST_ROWS = 200
_MOST_PIECES = 60
_MOST_LISTED = 12
_WIDEST_CELL = 100
_TEX = str.maketrans(
    {
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "~": r"\textasciitilde{}",
        "\\": r"\textbackslash{}",
    }
    | {special: "\\" + special for special in "{}_%&#$"}
)


class Record:
    """Collects remarks and tables. Without one, the solver formats nothing."""

    def __init__(self, latex: bool, forests: bool) -> None:
        self._latex = latex
        self._show: Callable[[Any], str] = self._forest if forests else self._system
        self._pieces: list[str | list[list[str]]] = []
        self._rows: list[list[str]] = []
        self._skipped = 0

    def _words(self, text: str) -> str:
        return text.translate(_TEX) if self._latex else text

    def _system(self, parts: Mapping[Component, int]) -> str:
        text = printing.short_text(parts, _WIDEST_CELL, self._latex)
        if text is None:
            return self._words(printing.summary(parts))
        return f"${text}$" if self._latex else text

    def _forest(self, forest: Mapping[Tree, int]) -> str:
        if self._latex and printing.short_forest_text(forest, _WIDEST_CELL):
            return f"${printing.forest_text(forest, latex=True)}$"
        return self._words(printing.describe_forest(forest, _WIDEST_CELL))

    def remark(self, text: str) -> None:
        """Add a sentence."""
        self._add(self._words(text))

    def _add(self, piece: str | list[list[str]]) -> None:
        if len(self._pieces) < _MOST_PIECES:
            self._pieces.append(piece)
        elif len(self._pieces) == _MOST_PIECES:
            self._pieces.append("(Further steps are left out.)")

    def conclude(self, text: str) -> None:
        """Add the last sentence, however many have come before."""
        self._pieces.append(self._words(text))

    def grid(self, head: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        """Add a finished table."""

        def cell(value: Cell) -> str:
            if isinstance(value, str):
                return self._words(value)
            more = [f"and {len(value) - _MOST_LISTED} more"] * (len(value) > _MOST_LISTED)
            return ", ".join([*map(self._system, value[:_MOST_LISTED]), *more]) or "none"

        lines = [list(map(cell, row)) for row in [head, *rows[:_MOST_ROWS]]]
        if more := len(rows[_MOST_ROWS:]):
            lines.append([f"({counted(more, 'more row')})", *[""] * (len(head) - 1)])
        self._add(lines)

    def table(self, name: str) -> None:
        """Start a table of the steps that find one unknown."""
        head = [f"B - P({name})", name, f"add to {name}"]
        if self._latex:
            name = name_latex(name)
            head = [f"$B - P({name})$", f"${name}$", f"add to ${name}$"]
        self._rows, self._skipped = [head], 0
        self._add(self._rows)

    def step(self, rest: Any, found: Any, added: Any = None) -> None:
        """Add a row. The last one has nothing `added`."""
        if added and len(self._rows) > _MOST_ROWS:
            self._skipped += 1
            self._rows[_MOST_ROWS + 1 :] = [[f"({counted(self._skipped, 'more step')})", "", ""]]
        else:
            last = self._show(added) if added else ""
            self._rows.append([self._show(rest), self._show(found), last])

    def __str__(self) -> str:
        lay_out = _tabular if self._latex else _columns
        return "\n\n".join(p if isinstance(p, str) else lay_out(p) for p in self._pieces)


def _columns(rows: list[list[str]]) -> str:
    rule = ["-" * max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(map(str.rstrip, aligned([rows[0], rule, *rows[1:]])))


def _tabular(rows: list[list[str]]) -> str:
    head, *body = [" & ".join(row).rstrip() + r" \\" for row in rows]
    lines = [
        rf"\begin{{tabular}}{{{'c' * len(rows[0])}}}",
        r"\hline",
        head,
        r"\hline",
        *body,
        r"\hline",
    ]
    return "\n".join([*lines, r"\end{tabular}"])
