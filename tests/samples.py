"""Small files for the tests of the formats, and ways to read them."""

from pathlib import Path

import pytest

from dynalg import InputError, load_table

INPUTS = Path(__file__).parent / "formats" / "inputs"
YEAST = Path(__file__).resolve().parents[1] / "examples" / "yeast.bnet"

HOSTILE = [
    'say "hi"', "it's", "'", "'=x", "a,b", "a;b", "a\tb", "a b", " padded ", "a -> b", "a|b",
    "état", "細胞", "<b>", "a&b", "&amp;", "100%", "%1", "x_1", "=1+1", "+1", "-1", "@sum", "#1",
    "001", "01", "1", "1.0", "two\nlines", "cr\rlf\r\n", "back\\slash", "end\\", '\\"', "{}", "{0}",
    "", "state", "next", "node", "a:b", "--", "// c", "NA", "\ufeffmark",
]  # fmt: skip


def written(folder, name, content):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def arrows(table):
    """Return a table as a dict from each state's name to its successor's."""
    names = list(table.names)
    return {name: names[head] for name, head in zip(names, table.successors, strict=True)}


def read(folder, name, content, **options):
    return load_table(written(folder, name, content), **options)


def successors(folder, name, content, **options):
    return read(folder, name, content, **options).successors.tolist()


def refusal(folder, name, content, kind=InputError, **options):
    """Return the message with which a file is refused, without the file's name before it."""
    with pytest.raises(kind) as caught:
        read(folder, name, content, **options)
    before, _, message = str(caught.value).partition(f"{name}: ")
    assert before == f"{folder / name}".removesuffix(name)
    assert message.isprintable()
    return message


def sbml(species, transitions=""):
    """Wrap species, given as (id, further attributes), and transitions into a model."""
    listed = "\n".join(
        f'<qual:qualitativeSpecies qual:id="{key}" qual:compartment="c" {more}'
        + ("/>" if "constant" in more else ' qual:constant="false"/>')
        for key, more in species
    )
    if transitions:
        transitions = f"<qual:listOfTransitions>\n{transitions}</qual:listOfTransitions>"
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1" '
        'xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" qual:required="true">'
        '\n<model><listOfCompartments><compartment id="c" constant="true"/></listOfCompartments>'
        f"<qual:listOfQualitativeSpecies>\n{listed}\n</qual:listOfQualitativeSpecies>"
        f"{transitions}</model></sbml>\n"
    )


def transition(output, default, terms=(), inputs=""):
    """Write a transition on one line. Each term is (level, MathML)."""
    listed = "" if default is None else f'<qual:defaultTerm qual:resultLevel="{default}"/>'
    for level, math in terms:
        listed += (
            f'<qual:functionTerm qual:resultLevel="{level}">'
            f'<math xmlns="http://www.w3.org/1998/Math/MathML">{math}</math></qual:functionTerm>'
        )
    return (
        "<qual:transition>"
        + (inputs and f"<qual:listOfInputs>{inputs}</qual:listOfInputs>")
        + f'<qual:listOfOutputs><qual:output qual:qualitativeSpecies="{output}" '
        'qual:transitionEffect="assignmentLevel"/></qual:listOfOutputs>'
        + (listed and f"<qual:listOfFunctionTerms>{listed}</qual:listOfFunctionTerms>")
        + "</qual:transition>\n"
    )


def apply(operator, *arguments):
    """Write MathML. An integer is a number, and a bare word is a name."""
    parts = [
        f'<cn type="integer">{a}</cn>' if isinstance(a, int) else a if "<" in a else f"<ci>{a}</ci>"
        for a in arguments
    ]
    return f"<apply><{operator}/>{''.join(parts)}</apply>"
