"""Telling a file's format from its name and its first lines."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from dynalg._formats.catalogue import by_extension
from dynalg._formats.networks.headings import as_plain_sheet
from dynalg._formats.source import Source
from dynalg._formats.tables.headers import OWN_HEADER, named_columns
from dynalg._formats.wiring import AS_THRESHOLDS
from dynalg._networks.model.grammar import NAME
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import spelled

_PACKED = {
    b"PK\x03\x04": "a zip archive (.xlsx and .npz files are); save the table as .csv or .npy",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the table as .csv",
    b"\x1f\x8b": "compressed with gzip; unpack it, or pipe it from zcat",
    b"\xfd7zXZ": "compressed with xz; unpack it, or pipe it from xzcat",
}
# What the start of the text shows, once blank lines and # comments are gone. The first match wins.
_OPENINGS = {
    "sbml": r"(?=<)(?s:.*?)<(\w+:)?sbml[\s>]",
    "graphml": r"(?=<)(?s:.*?)<(\w+:)?graphml[\s>]",
    "ginsim": r"(?=<)(?s:.*?)<gxl[\s>](?s:.*?)regulatory",
    "bma": r"(<\?.*?\?>\s*+|<!--(?s:.*?)-->\s*+)*+<(AnalysisInput\b|Model\b(?s:.*?)<Variables\b)",
    "maboss": r"(?i)(//.*+\s*+|/\*(?s:.*?)\*/\s*+)*+node\s+[\w.]+\s*+\{",
    "dot": r"(?i)(//.*+\s*+|/\*(?s:.*?)\*/\s*+)*+(strict\s+)?(di)?graph\b\s*+"
    r'("[^"]*"|\w+)?\s*+\{(?![^{}\n]*\}\s*,)',
    "digraph6": r">>(digraph6|graph6|sparse6)<<|[&+][?-~]+$(?!\n.*[ ,;\t])",
    "gap": r"(gap>\s*)?(\w+\s*:=\s*|return\s+)?[\[\s]*+(Transformation\s*\(|IdentityTransformation)"
    r"|\w+\s*:=\s*\[\s*\(|(gap>\s*)?(\w+\s*:=\s*|return\s+)?(Semigroup|Monoid|Group)\s*\(",
    "cnet": r"\.v\s+\d+\s*(#.*)?[,;\t]*$",
    "pajek": r"(?i)(%.*\n)*+\*(network\b.*\n(%.*\n)*+\*)?vertices\s+\d",
    "funkdigen": r"\[\s*\[\s*\[",
    "json": r'\{\s*("(\\.|[^"\\])*+"\s*:|\}\s*\Z)|'
    r"(\[(?:[-,\s]|\d++(?:\.\d++)?+(?!\s++\d))*+(\][ \t]*+(\n\s*+|\Z)|\Z))++\Z",
    "cycles": r"(\w+\s*:=\s*)?(\([\d\s,\\]*+(\)[ ;\n]*+|\Z))++\Z",
}
_BOOLSIM = "in boolSim's format, which is not read; bioLQM converts it to .bnet"
_FOREIGN = {
    r"(?s)modelname:.*\nequation:": "gitsbe's; to read it, keep only what follows each 'equation:'",
    r"## ?\w.*\n\s*# ?\S+ \(": "a table of Neet, which is not read; write each gene's rule",
    r"(?s)(?!.*\$)(?=.*\w ?-\|).*[&^]\w+ ?-[>|]": _BOOLSIM,
    r"(?i)<\?xml|<!DOCTYPE|<html|<gxl|<gexf": "XML or HTML, in a format that is not recognised",
    r"(Creator .*\n|Version .*\n)*+graph\s*+\[": "GML, a format that is not recognised",
    r"<.*: .* cycles?, .* states>": "dynalg's summary of a system; to pipe one, add --to notation",
}
# What any one line shows.
_LINES = {
    "bnet": r'(?i)^"?targets"?\s*[,;\t]\s*"?(factors|functions)\b',
    "aeon": r"^\$\s*\w+\s*:|^\w+\s*-(\||\?|>\?)\??\s*\w+$",
    "booleannet": r"^(\d+\s*:\s*)?[^\s,;*=]+\s*\*\s*=",
}
_FORMULA = re.compile(r"(\\[a-z]+|[-\d\s+*·×^(){}\[\]<>⟨⟩;,=_Ctu$])++")
_LISTED = re.compile(r"\[[^\[\]]*+\]?")
_SPACED_LIST = re.compile(r"\[\s*\d+\]?\s+\d|[\[{]\s*\(\d+,")
_ANGLES = re.compile(r"([<⟨]|\\langle)|([>⟩]|\\rangle)|[^<>⟨⟩\\]+|\\")
_RULE = re.compile(rf"{NAME}\s*,(?:{NAME}+|[\s!&|(),+\-/:\[\]~*])++(#.*)?")
_LOGIC = re.compile(r",.*(!\s*[\w(]|[\w)]\s*[&|]|\w \* |\(1 - |\b(all|any|maj|sum(gt|lt|is))\()")
_WORDY_RULE = re.compile(r"[^=,;\t>]+ = [^=,;\t>]*\b(AND|OR|NOT)\b[^=,;\t>]*")
_POLYNOMIAL_RULE = re.compile(r"\w++\s*+=[\w\s()]*+([-+*^][\w\s()]*+)++;?")
_BOOLSIM_TERM = re.compile(r"(\^?\w++(?:\s*+&\s*+\^?\w++)*+)\s*+-[>|]\s*+(\w++)")
_SAMPLE = 40  # Lines that are tried as rules.
_PAIR_SAMPLE = 20  # Lines that are tried as a pair of states in brackets.


def detect(path: str | os.PathLike[str], source: Source) -> str:
    """Name the format. A telling extension is believed, and otherwise the content decides."""
    if source.start.startswith(b"\x93NUMPY"):
        return "npy"
    extension = os.path.splitext(path)[1].lower()
    if extension == ".boolsim":
        raise InputError(f"the file is {_BOOLSIM}")
    named = by_extension(path)
    if named == "ginsim" or (source.start.startswith(b"PK\x03") and b"ginml" in source.start):
        return "ginsim"
    for mark, what in _PACKED.items():
        if source.start.startswith(mark):
            raise InputError(f"the file is {what}")
    if named in ("bnet", "aeon") and _is_wiring(source, could_be_rules=True):
        return "wiring"
    if named not in (None, "text", "csv", "tsv"):
        return named
    if OWN_HEADER.match(source.head):
        return named or "text"
    lines = [line.strip() for line in as_plain_sheet(source.head.split("\n"))]
    lines = [line for line in lines if line and not line.startswith("#")]
    text = "\n".join(lines)
    _refuse_boolsim(lines if source.is_short else lines[:-1], extension)
    if named in ("csv", "tsv"):
        if _is_wiring(source):
            return "wiring"
        if re.search(_LINES["bnet"], text, re.MULTILINE):
            return "bnet"
        if all("=" in line for line in lines[:_SAMPLE][-2:]) and _are_assignments(lines):
            return "rules"
        return "bnet" if _is_sheet(lines, source) else named
    if not lines and source.is_short:
        raise InputError("the file is empty")
    for name, pattern in _OPENINGS.items():
        if re.match(pattern, text, re.MULTILINE):
            if name == "cycles" and _is_two_rows(lines):
                return "text"
            if name == "cycles" and _could_be_pairs(lines):
                rows = [re.findall(r"\d+", line) for line in lines[:_PAIR_SAMPLE]]
                if any(len(set(points)) < len(points) for points in rows):
                    return "text"  # No permutation has a point twice.
                raise _ambiguous(
                    "cycle notation, or a table of states in brackets", "cycles", "text"
                )
            return name
    for pattern, what in _FOREIGN.items():
        if re.match(pattern, text) or re.match(pattern, source.head):
            raise InputError(f"the file is {what}")
    if _is_wiring(source):
        return "wiring"
    for name, pattern in _LINES.items():
        if re.search(pattern, text, re.MULTILINE):
            return name
    if _holds_targets(lines, extension == ".tt"):
        raise InputError(
            "this is like a truth table of bioLQM, whose second column holds targets and not "
            "successors; convert it to SBML-qual or, if they are successors, give "
            + spelled("format", "text")
        )
    found = _by_shape(lines, source.is_short)
    if found != "text":
        return found
    if path == "-" and _could_be_factors(lines) and source.option("base") is None:
        raise _ambiguous("a system on each line, or one column of successors", "notation", "text")
    return "bnet" if _is_sheet(lines, source) else "text"


def _is_wiring(source: Source, could_be_rules: bool = False) -> bool:
    """Without the option for ties, wiring is left to the reader that it resembles, to refuse."""
    if not source.is_given("tie"):
        return False
    from dynalg._formats.networks.wiring_rows import holds_wiring

    return holds_wiring(source.head, could_be_rules)


@contextmanager
def offering_tie(format: str, source: Source) -> Iterator[None]:
    """Add to a reader's refusal what it takes to read the file as wiring, if it may be that."""
    try:
        yield
    except InputError as error:
        if format not in ("text", "csv", "tsv", "bnet", "aeon") or AS_THRESHOLDS in str(error):
            raise
        if source.is_given("tie"):
            error.args = (
                f"{error}. As wiring, it needs rows of just a source, a target, and a sign or a "
                "weight, or a header such as Source, Target, Sign",
            )
        else:
            from dynalg._formats.networks.wiring_rows import holds_wiring

            with suppress(InputError):
                if holds_wiring(source.head, could_be_rules=format in ("bnet", "aeon")):
                    error.args = (f"{error}. If this is wiring, {AS_THRESHOLDS}",)
        raise


def _is_sheet(lines: list[str], source: Source) -> bool:
    from dynalg._formats.networks.sheets import holds_rules

    return holds_rules(lines if source.is_short else lines[:-1] or lines, source)


def _could_be_factors(lines: list[str]) -> bool:
    """Tell whether the lines are integers in order, as dynalg itself prints a list of them."""
    return all(map(str.isdigit, lines)) and lines == sorted(lines, key=lambda n: (len(n), n))


def _refuse_boolsim(lines: list[str], extension: str) -> None:
    """With no -| line, boolSim's terms look like arrows between states."""
    if not lines or not all(map(_BOOLSIM_TERM.fullmatch, lines)):
        return
    sides = [re.split(r"\s*-[>|]\s*", line) for line in lines]
    names = {side for pair in sides for side in pair}
    terms = {left for left, _ in sides if re.search("[&^]", left)}
    parts = {name for term in terms for name in re.findall(r"\w+", term)}
    has_genes = not all(name.isdigit() for name in names)
    if not parts.isdisjoint(names) or any("^" in term for term in terms):
        raise InputError(f"the file is {_BOOLSIM}")
    if extension == ".net" and has_genes:
        raise InputError(
            f"the file seems to be {_BOOLSIM}. If these are arrows between states, give "
            + spelled("format", "text")
        )


def _holds_targets(lines: list[str], is_named: bool) -> bool:
    """Tell genes' names above pairs of states, in one of which a gene moves several levels."""
    names, *rows = [line.split() for line in lines or [""]]
    pair = re.compile(rf"[0-9]{{{len(names)}}} [0-9]{{{len(names)}}}")
    rows = [row for row in rows if pair.fullmatch(" ".join(row))]
    if not is_named and (len(names) < 2 or names[0].isdigit() or named_columns(names)):
        return False
    is_whole = len(rows) >= len(lines) - 2 and any(not state.strip("0") for state, _ in rows)
    return is_whole and any(abs(ord(a) - ord(b)) > 1 for r in rows for a, b in zip(*r, strict=True))


def _is_two_rows(lines: list[str]) -> bool:
    """Tell a map in two-row notation from two permutations, which need a semicolon between them."""
    rows = [line[1:-1].split() for line in lines[:3] if re.fullmatch(r"\([\d ]+\)", line)]
    return (
        len(lines) == len(rows) == 2
        and len(rows[0]) == len(rows[1]) > 2
        and set(rows[1]) <= set(rows[0])
    )


def _could_be_pairs(lines: list[str]) -> bool:
    rows = [re.fullmatch(r"(\([^()]*\))[ ;]+(\([^()]*\))", line) for line in lines[:_PAIR_SAMPLE]]
    return all(rows) and (len(rows) > 1 or any(row and row[1] == row[2] for row in rows))


def _by_shape(lines: list[str], is_whole: bool) -> str:
    """Tell apart the formats that have no mark of their own."""
    if lines == ["0"]:
        raise _ambiguous("the empty system, or a table of one state", "notation", "text")
    if all(map(_is_formula, lines)) and (len(lines) == 1 or not all(map(str.isdigit, lines))):
        return "notation"
    if not is_whole:
        lines = lines[:-1] or lines
    if all(re.fullmatch(r"[?-~]+", line) and _fits_digraph6(line) for line in lines):
        return "digraph6"
    if all(map(_RULE.fullmatch, lines)) and any(_LOGIC.search(line[:1000]) for line in lines):
        return "bnet"
    return "rules" if _are_assignments(lines) else "text"


def _are_assignments(lines: list[str]) -> bool:
    """Tell whether most lines are rules such as ``A = B AND C``."""
    if not any(re.search(r"=|<-|←|:\s", line) for line in lines[:_SAMPLE]):
        return False
    from dynalg._formats.networks.assignments import assignment_in, is_rule, without_comment

    lines = list(filter(None, map(without_comment, lines[:_SAMPLE])))
    found = [a for line in lines if (a := assignment_in(line)) and is_rule(a)]
    found = [
        a
        for a in found
        if a.sign != ":"
        or any(f"{a.target}: " in line or f"{a.target} :" in line for line in lines)
    ]
    if 2 * len(found) < len(lines) or not found:  # Damaged rules should get a rule's error.
        alike = [x for x in lines if _WORDY_RULE.fullmatch(x) or _POLYNOMIAL_RULE.fullmatch(x)]
        return 2 * len(alike) >= max(len(lines), 1)
    if all(a.sign == ":" and re.fullmatch(r"[\w.]+", a.rule) for a in found):
        if len(found) < len(lines):
            return False
        raise _ambiguous("rules that copy genes, or states and their successors", "rules", "text")
    return True


def _is_formula(line: str) -> bool:
    if not _FORMULA.fullmatch(line) or "->" in line or _SPACED_LIST.match(line):
        return False
    # A row of a table has two cells with nothing but a separator between them.
    outside, depth = [], 0
    for piece in _ANGLES.finditer(_LISTED.sub("0", line)):
        if not depth:
            outside.append("0" if piece[1] else piece[0])
        depth = max(0, depth + bool(piece[1]) - bool(piece[2]))
    return not re.search(r"[,;u=]|[\d)]\s+[\d(C]|^-|t(?!imes)(?<!\\cdot)", "".join(outside))


def _fits_digraph6(line: str) -> bool:
    return line[0] == "~" or len(line) == 1 + ((ord(line[0]) - 63) ** 2 + 5) // 6


def _ambiguous(readings: str, *formats: str) -> InputError:
    return InputError(
        f"this could be {readings}; set {spelled('format')} to {' or '.join(formats)}"
    )
