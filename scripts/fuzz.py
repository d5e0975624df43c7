"""Feed seeded mutations of valid input to every parser.

Any outcome other than a value or a `DynalgError` is a fault. So is a slow answer, a message that
is not one printable line, and a value that does not read back equal once written.

Usage: python scripts/fuzz.py [--cases N] [--seed N] [PARSER ...]
"""

import argparse
import io
import random
import re
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from pathlib import Path
from time import process_time

import dynalg
from dynalg._formats import files
from dynalg._formats.catalogue import READ_FORMATS, WRITE_FORMATS, by_extension
from dynalg._formats.options import Options
from dynalg._formats.tables import numbered
from dynalg._runtime.watch import within

TESTS = Path(__file__).resolve().parents[1] / "tests"
sys.path.insert(0, str(TESTS))
import naive_models  # noqa: E402
import naive_networks  # noqa: E402
from samples import HOSTILE  # noqa: E402

SLOW = 3  # Seconds of processor time, for a case whose time limit is 1.
PARSERS = ["parse", "detect", "matrix", "cfg", *READ_FORMATS]
FORMULAS = [
    r"C_2 X^2 + (C_{4} + \cycle{6}) \cdot X",
    "16C2 + 4C[4] × C(10^40) - C2",
    "[1,0,0]^3 * [0,0] ** 2^2 + 7",
    r"$2C3 \times C_{12}^{2}$",
    "X + Y_1 <= C2<u1+3, 2u1; u1=<5+<1>>>; C6/C2 = C2<t1, t0; t1=t0> Z",
]
PIECES = [
    *"()[]{}<>,;:=!&|^*+-.#$%_~?@'\"\\/ \t\n\r\0",
    *["->", "--", "..", "=>", "<=>", "\r\n", "\\\n", "/*", "//", "&#0;", "\\ud800", "not ", "X"],
    *["0", "1", "-1", "01", "1e999", "1.0", "255", "65536", "9" * 19, "9" * 5000, "^9", "null"],
    *["@logic", "$u", "var(", "avg(", " ? ", "node ", "/0", "(1 - ", " * ", " + ", ":2", "#1"],
    *["é", "²", "٣", "\ufeff", "\u2028", "\x85", "\x1c", "→", "true", "NaN", "[]", "{}", '""'],
]
OPTIONS = [
    *[{}] * 8,
    *[{"base": 0}, {"base": 1}, {"header": True}, {"header": False}, {"size": 0}, {"size": 9}],
    *[{"encoding": "cp1251"}, {"encoding": "utf-16"}, {"tie": "keep"}, {"tie": "on"}],
    *[{"index": 2}, {"jump": True}, {"drop_constants": True}, {"fix": {"g0": 1, "a": 0}}],
]


def valid_inputs() -> dict[str, list[bytes]]:
    """Gather the tests' files, each writer's output, and random networks."""
    rng = random.Random(0)
    found: dict[str, list[bytes]] = {name: [] for name in PARSERS}
    for path in sorted(TESTS.glob("formats/*/*.*")):
        if (format := by_extension(path)) and path.name != "expected.json":
            found[format].append(path.read_bytes())
    wound = dynalg.System.from_successors([1, 0, 0]) ** 9 * dynalg.C(10**20)
    subjects = [wound, dynalg.C(3) + 2, dynalg.Table([1, 2, 0, 0, 3, 5])]
    subjects += [dynalg.Table([1, 2, 0, 0], rng.sample(HOSTILE, 4)) for _ in range(2)]
    subjects.append(dynalg.Network({"a": "maj(a, !b, c)", "b": "a"}).fix({"b": 1}))
    for format in WRITE_FORMATS:
        for subject in subjects:
            try:
                files.write(subject, stream := io.BytesIO(), format)
            except dynalg.DynalgError:
                continue
            found[format].append(stream.getvalue())
    for format in naive_networks.SPELLINGS:
        for _ in range(4):
            rules = naive_networks.random_network(rng, 3, format, depth=2)
            found[format].append(naive_networks.text_of(rules, format).encode())
    for format, make in naive_models.MAKERS.items():
        found[format] += [make(rng)[0].encode() for _ in range(6)]
    found["bma"] += [path.read_bytes() for path in sorted(TESTS.glob("formats/*/bma-*.json"))]
    found["cana"] += [path.read_bytes() for path in sorted(TESTS.glob("formats/*/c[an]*.txt"))]
    found["text"] += [b"next\n1\n2\n0\n0\n", b"Title\nx -> f(x)\na -> b\nb -> b\n"]
    found["text"] += [
        b"p,q,p',q'\n0,0,1,0\n0,1,1,1\n1,0,0,1\n1,1,0,0\n",
        b"from to weight\n0 1 1\n1 0 1.0\n",
        b"(0, 1) (1, 1) {}\n(1, 1) (1, 1) {}\n",
        b"x 1 2 3\nf(x) 2 1 1\n",
        b"next,note\n1,go\n0,\n",
        b"array([1 2 0])",
        b"{1 -> 2, 'a': 1, (2, 1)}",
    ]
    found["bnet"] += [
        b'Title\nID;Node;Rule;Notes\n1;A;maj(A;B;C);"x; y"\n2;B;not {A};\n',
        b"Gene Rule\nA not B\nB A or [B]\n",
        b"A, 2*B - 0.5*(A & C[-2]) + C >= -1 | B[-3]\nB, A + B - C > 0\n",
    ]
    found["wiring"] += [
        b"Title\nSource;Target;Sign;Weight\nA;B;+;0,5\nB;A;inhibits;2\nC;B;-1;1\n",
        b"A -> B\nB -| A # c\nC B -1.5\nB represses C\n",
    ]
    found["booleannet"] += [b"A = B = Random\nC = not A or (1, 1, 0.5)\nA* = B and C\n"]
    found["rules"] += [
        *found["booleannet"],
        b"A = NF-kB AND NOT (C)\nC: A || ~C;\nD(t+1) = A(t)\nE <- maj(A, C, E[-1])",
    ]
    found["cnet"] += [b".v 2\n.l 1 a\n.n 1 2 1 2\n1- 1\n00 0\n.n 2 0\n1\n"]
    found["pajek"] += [
        b'*Vertices 2\n1 "a"\n2 b\n*Arcs\n1 2 1.0\n*Arcslist\n2 1\n*Matrix\n0 1\n1 0\n'
    ]
    found["gap"] += [b"l := [ Transformation([2,1]), (1,2) ];"]
    found["gap"] += [b"f := Transformation([1,3..5], [2..4]);;\nIdentityTransformation"]
    found["json"] += [b'{"a": "b", "b": "a", "1": 1}']
    found["dot"] += [b'strict digraph G { node [a=b]; subgraph s { a:p <b> } -> "b" // c\n }']
    found["parse"] = [text.encode() for text in [*FORMULAS, str(wound), wound.latex()]]
    found["matrix"] = [b'"","a","b"\n"a",0,1\n"b",1,1\n', b"[[0 1]\n [1 1]]", b"T\n1;2;\n3;4;"]
    found["cfg"] = [b"[A].istate = 1 [0], 0 [1]; // c\n$u = 1/6; $Low = $u > 1 ? TRUE : exp(0);"]
    found["detect"] = [data for inputs in found.values() for data in inputs]
    found["detect"] += [path.read_bytes() for path in sorted(TESTS.glob("formats/networks/*"))]
    found["detect"] += [path.read_bytes() for path in sorted(TESTS.glob("formats/meaning/*"))]
    return found


def mutated(rng: random.Random, inputs: list[bytes]) -> bytes:
    data = rng.choice(inputs)
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        token = rng.choice([*re.finditer(rb"\w+|\W", data[:5000]), re.match(b"", data)])
        start, stop = token.span()
        if rng.random() < 0.3:
            stop += rng.choice([1, 3, 10, 50, len(data)])
        piece = rng.choice(PIECES).encode()
        replacements = [
            b"",
            piece,
            piece + data[start:stop],
            data[start:stop] * 2,
            rng.choice(re.findall(rb"\w+|\W", rng.choice(inputs))),
            rng.randbytes(1),
        ]
        if rng.random() < 0.02:
            replacements = [rng.choice([piece, data[start:stop]])[:4] * 20_000]
        data = data[:start] + rng.choice(replacements) + data[stop:]
    return data


def attempt(rng: random.Random, parser: str, data: bytes, options: dict, path: Path) -> None:
    if parser == "parse":
        value = dynalg.parse(data.decode(errors="replace"))
        if isinstance(value, dynalg.System) and dynalg.parse(str(value)) != value:
            raise AssertionError("the printed system parses to another")
        return
    if parser == "cfg":
        (path := path.with_name("beside.cfg")).write_bytes(data)
        parser, path = "maboss", path.with_suffix("")
        data = b"node A { rate_up = $Low ? 0 : $u; rate_down = 1; }"
    path.write_bytes(data)
    if parser == "matrix":
        files.read_matrix(path)
        return
    numbered.FROM_BYTES = rng.choice([0, 1 << 30])  # Either reader of numbered tables.
    chosen = Options(format=None if parser == "detect" else parser, **options)
    for value in list(files.read_all(path, chosen, set())):
        if value.size > 1000:
            continue
        if isinstance(value, dynalg.Network):
            dynalg.save(
                value, path, format=(format := rng.choice(["sbml", "json", "bnet", "aeon"]))
            )
            if (back := files.read(path, Options(format=format), set())).size != value.size or any(
                back.step(state) != value.step(state) for state in range(value.size)
            ):
                raise AssertionError(f"our own {format} reads back different")
            value = value.to_table()
        format = "json" if isinstance(value, dynalg.System) else rng.choice(["csv", "dot", "json"])
        with path.open("wb") as stream:
            files.write(value, stream, format)
        try:
            back = files.read(path, Options(format=format), set())
        except dynalg.InputError as error:
            raise AssertionError(f"our own {format} is refused") from error
        if content(back) != content(value):
            raise AssertionError(f"our own {format} reads back different")


def content(value: dynalg.System | dynalg.Table) -> object:
    if isinstance(value, dynalg.System):
        return value
    return {value.names[tail]: value.names[head] for tail, head in enumerate(value.successors)}


def outcome(rng: random.Random, parser: str, data: bytes, options: dict, path: Path) -> str:
    """Return "value", "refused", or what went wrong and where."""
    began = process_time()
    try:
        with within(1):
            attempt(rng, parser, data, options, path)
        result = "value"
    except dynalg.DynalgError as error:
        result = "refused" if str(error).isprintable() else "an unprintable message"
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        kind = error if isinstance(error, AssertionError) else type(error).__name__
        result = f"{kind} at {Path(frame.filename).name}:{frame.lineno}"
    return "slow" if process_time() - began > SLOW else result


def main() -> int:
    arguments = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    arguments.add_argument("parsers", nargs="*", metavar="PARSER", help=", ".join(PARSERS))
    arguments.add_argument("--cases", type=int, default=2000, help="for each parser")
    arguments.add_argument("--seed", type=int, default=0)
    asked = arguments.parse_args()
    if unknown := set(asked.parsers) - set(PARSERS):
        arguments.error(f"there is no parser {min(unknown)}")
    dynalg.limits.states, dynalg.limits.result = 1 << 16, 10**6
    warnings.simplefilter("ignore")  # Remarks are no faults.
    inputs, faults = valid_inputs(), 0
    with tempfile.TemporaryDirectory() as folder:
        for parser in asked.parsers or PARSERS:
            tally: Counter[str] = Counter()
            for case in range(asked.cases):
                rng = random.Random(f"{parser} {asked.seed} {case}")
                data, options = mutated(rng, inputs[parser]), rng.choice(OPTIONS)
                if parser == "wiring":
                    options = {"tie": "off"} | options
                result = outcome(rng, parser, data, options, Path(folder, "input"))
                if result not in ("value", "refused", *tally):
                    brief = re.sub(rb"(?s)(.{1,4}?)\1{99,}", rb"\1...\1", data)[:1000]
                    print(f"FAULT in {parser}, case {case}: {result}\n  {brief!r} {options}")
                tally[result] += 1
            failed = tally.total() - tally["value"] - tally["refused"]
            faults += failed
            print(
                f"{parser}: {tally['value']} values, {tally['refused']} refusals, {failed} faults",
                flush=True,
            )
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
