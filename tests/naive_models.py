"""Random models of GINsim, BMA and MaBoSS: a file's text, and its targets one state at a time.

Each maker returns the text, each gene's levels, and a function from a gene and a state to a target.
"""

import json
import math
from fractions import Fraction
from itertools import pairwise, product
from xml.sax.saxutils import escape, quoteattr


def ginsim(rng):
    levels = [rng.choice([2, 2, 3, 4]) for _ in range(rng.randint(1, 4))]
    nodes, edges, rules = [], [], []
    for gene, count in enumerate(levels):
        cuts = {
            other: sorted(rng.sample(range(1, n), rng.randint(1, n - 1)))
            for other, n in enumerate(levels)
            if rng.random() < 0.6
        }
        ids = {}
        for other, some in cuts.items():
            ends = f'from="g{other}" to="g{gene}"'
            if rng.random() < 0.5:
                effects = " ".join(f"{t}:positive" for t in some)
                edges.append(f'<edge id="g{other}:g{gene}" {ends} effects="{effects}"/>')
                ids |= {(other, t): f"g{other}:g{gene}:{t}" for t in some}
            else:
                ids |= {(other, t): f"g{other}_g{gene}_{k}" for k, t in enumerate(some)}
                edges += [f'<edge id="{ids[other, t]}" {ends} minvalue="{t}"/>' for t in some]

        def formula(depth, cuts=cuts):
            """Return a text, and a test of the active interactions."""
            if not depth:
                other = rng.choice(list(cuts))
                k, t = rng.choice(list(enumerate(cuts[other], 1)))
                if rng.random() < 0.5:
                    return f"g{other}", lambda active: other in dict(active)
                return f"g{other}" + rng.choice([f":{t}", f"#{k}"]), lambda on: (other, t) in on
            (s, f), (t, g), (u, h) = (formula(rng.randrange(depth)) for _ in range(3))
            return rng.choice(
                [
                    (f"({s} | !{t} & {u})", lambda on: f(on) or (not g(on) and h(on))),
                    (f"(!{s}&{t})", lambda on: not f(on) and g(on)),
                ]
            )

        base, is_input = rng.choice([0, 0, count - 1]), rng.random() < 0.15
        parameters = [
            ({(o, rng.choice(c)) for o, c in cuts.items() if rng.random() < 0.5}, level)
            for level in rng.choices(range(count), k=rng.randrange(4))
        ]
        formulas = [(rng.randrange(1, count), *formula(2)) for _ in range(rng.randrange(3)) if cuts]
        nodes.append(
            f'<node id="g{gene}" maxvalue="{count - 1}" basevalue="{base}" input="{is_input}">'
            + "".join(
                f'<parameter val="{v}" idActiveInteractions=" {" ".join(map(ids.get, context))}"/>'
                for context, v in parameters
            )
            + "".join(f'<value val="{v}"><exp str={quoteattr(s)}/></value>' for v, s, _ in formulas)
            + "</node>"
        )
        rules.append((is_input, cuts, [(set(), base)] * bool(base) + parameters, formulas))

    def target(gene, state):
        is_input, cuts, parameters, formulas = rules[gene]
        active = {
            (other, low)
            for other, some in cuts.items()
            for low, high in pairwise([*some, 99])
            if low <= state[other] < high
        }
        holding = {v for v, _, test in formulas if test(active)}
        found = [v for context, v in parameters if context == active] + [*holding] * (
            len(holding) == 1
        )
        return state[gene] if is_input else [*found, 0][0]

    order = " ".join(f"g{gene}" for gene in range(len(levels)))
    text = "\n".join([*rng.sample(nodes, len(nodes)), *edges])
    head = '<?xml version="1.0"?>\n<!DOCTYPE gxl SYSTEM "http://example.invalid/GINML_2_2.dtd">\n'
    graph = f'<gxl><graph class="regulatory" nodeorder="{order}">\n{text}\n</graph></gxl>\n'
    return head + graph, list(map(range, levels)), target


def bma(rng, starts=(0, 0, 0, 1, 2), edits=None):
    """Each range begins at one of `starts`. `edits` moves some that have one level, by place."""
    lows = [rng.choice(starts) for _ in range(rng.randint(1, 4))]
    levels = [rng.choice([1, 2, 2, 3, 4, 5]) for _ in lows]
    lows = [(edits or {}).get(gene, low) for gene, low in enumerate(lows)]
    variables, relationships, rules = [], [], []

    def var(own, other):
        def value(state):
            if levels[other] == 1:
                return lows[other]
            scale = (levels[own] - 1) / (levels[other] - 1)
            return (state[other] - lows[other]) * scale + lows[own]

        return rng.choice([f"var({other + 5})", f"var(v {other})"]), value

    def average(terms, state):
        total = 0.0
        for term in terms:
            total += term(state)
        return total / max(len(terms), 1)

    def formula(own, depth):
        if not depth:
            n = rng.randint(-1, 4)
            return rng.choice([(str(n), lambda _: n), *[var(own, rng.randrange(len(lows)))] * 3])
        (s, f), (t, g), (u, h) = (formula(own, rng.randrange(depth)) for _ in range(3))
        return rng.choice(
            [
                (f"({s} - {t} - {u})", lambda x: f(x) - g(x) - h(x)),
                (f"({s}+{t}/3*{u})", lambda x: f(x) + g(x) / 3 * h(x)),
                (f"min({s}, max({t},{u}))", lambda x: min(f(x), max(g(x), h(x)))),
                (f"avg({s},{t},{u})", lambda x: average([f, g, h], x)),
                (f"(ceil({s})*floor({t}))", lambda x: math.ceil(f(x)) * math.floor(g(x))),
                (f"(abs({s}) + avg() + const(1))", lambda x: abs(f(x)) + 1),
            ]
        )

    for gene, low in enumerate(lows):
        up, down = (rng.choices(range(len(lows)), k=rng.randrange(3)) for _ in range(2))
        for kind, some in (("Activator", up), ("Inhibitor", down)):
            relationships += [
                {"FromVariable": other + 5, "ToVariable": gene + 5, "Type": kind} for other in some
            ]
        up, down = ([var(gene, other)[1] for other in some] for some in (up, down))

        def blank(x, up=up, down=down, low=low):
            if up and down:
                return max(low, average(up, x) - average(down, x))
            return average(up, x) if up else low

        text, rule = rng.choice([("", blank), formula(gene, 2), formula(gene, 2)])
        ends = {"RangeFrom": low, "RangeTo": str(low + levels[gene] - 1)}
        variables.append({"Id": gene + 5, "Name": f"v {gene}", "Formula": text} | ends)
        rules.append(rule)

    def target(gene, state):
        level = math.trunc(rules[gene](state) + 0.5)
        return min(max(level, ranges[gene][0]), ranges[gene][-1])

    ranges = [range(low, low + n) for low, n in zip(lows, levels, strict=True)]
    model = {"Model": {"Variables": variables, "Relationships": relationships}}
    return json.dumps(model, indent=1), ranges, target


def bma_xml(text, root):
    """Write what `bma` makes as the analyzer's <AnalysisInput>, or as the editor's <Model>."""
    model, lines = json.loads(text)["Model"], [f"<{root}>", "<Variables>"]
    for v in model["Variables"]:
        ends = f"<RangeFrom>{v['RangeFrom']}</RangeFrom><RangeTo>{v['RangeTo']}</RangeTo>"
        formula = escape(v["Formula"])
        if root == "Model":
            fields = f' Name="{v["Name"]}"><Type>Default</Type>{ends}<Formula>{formula}</Formula>'
        else:
            fields = f"><Name>{v['Name']}</Name>{ends}<Function>{formula}</Function>"
        lines.append(f'<Variable Id="{v["Id"]}"{fields}</Variable>')
    lines += ["</Variables>", "<Relationships>"]
    for at, r in enumerate(model["Relationships"]):
        lines.append(
            f'<Relationship Id="{at}"><FromVariableId>{r["FromVariable"]}</FromVariableId>'
            f"<ToVariableId>{r['ToVariable']}</ToVariableId><Type>{r['Type']}</Type></Relationship>"
        )
    return "\n".join([*lines, "</Relationships>", f"</{root}>"])


def maboss_start(rng, count):
    """Return a .cfg file's istates for the nodes g0, g1, ..., and each possible state's chance."""
    lines, groups = ["$third = 1 / 3; $on = TRUE;"], []
    nodes = rng.sample(range(count), count)
    weights = {"0.5": 3, "(1 - 0.5)": 3, "$third": 2, "(1 - 2 * $third)": 2, "1": 6, "0": 0}
    plain = {"1": [1], "TRUE": [1], "$on": [1], "0": [0], "false": [0], "!$on": [0], "-1": [0, 1]}
    while nodes:
        kind = rng.choice(["free", "plain", "listed", "listed"])
        group = [nodes.pop() for _ in range(rng.randint(1, len(nodes)) if kind == "listed" else 1)]
        if kind == "free":
            cases = [([0], 1), ([1], 1)]
        elif kind == "plain":
            word = rng.choice(list(plain))
            lines.append(f"g{group[0]}.istate = {word};")
            cases = [([level], 1) for level in plain[word]]
        else:
            words = [
                rng.choice(list(weights)[:-1]),
                *rng.choices(list(weights), k=rng.randrange(3)),
            ]
            cases = [(rng.choices([0, 1], k=len(group)), weights[word]) for word in words]
            listed = ", ".join(f"{w} {levels}" for w, (levels, _) in zip(words, cases, strict=True))
            lines.append(f"[{', '.join(f'g{node}' for node in group)}].istate = {listed};")
        total = sum(weight for _, weight in cases)
        groups.append(
            [(dict(zip(group, x, strict=True)), Fraction(n, total)) for x, n in cases if n]
        )
    return "\n".join(lines), joint_chances(groups, range(count))


def joint_chances(groups, genes):
    """Multiply out independent groups, each a list of some genes' levels with their chance."""
    found = {}
    for choice in product(*groups):
        levels = {gene: level for some, _ in choice for gene, level in some.items()}
        state = tuple(levels[gene] for gene in genes)
        found[state] = found.get(state, 0) + math.prod(chance for _, chance in choice)
    return found


def chances_of(start, genes):
    """Return each possible state's chance under the odds that a Boolean model has from its file."""
    groups = []
    for names, weights in start:
        total = sum(weight for _, weight in weights)
        groups.append([(dict(zip(names, x, strict=True)), Fraction(n, total)) for x, n in weights])
    for gene in set(genes).difference(*[names for names, _ in start]):
        groups.append([({gene: level}, Fraction(1, 2)) for level in (0, 1)])
    return joint_chances(groups, genes)


def maboss(rng):
    count, nodes, rules = rng.randint(1, 4), [], []

    def expression(depth):
        if not depth:
            gene, n = rng.randrange(count), rng.choice(["0", "2", "0.5", "1e+100"])
            return rng.choice([(n, lambda _: float(n)), *[(f"g{gene}", lambda x: x[gene])] * 4])
        (s, f), (t, g), (u, h) = (expression(rng.randrange(depth)) for _ in range(3))
        return rng.choice(
            [
                (f"({s} XOR {t} || {u})", lambda x: bool(f(x)) != bool(g(x) or h(x))),
                (f"({s} | not {t} && {u})", lambda x: bool(f(x) or (not g(x) and h(x)))),
                (f"({s} ? {t} : {u} ? 0 : 3)", lambda x: g(x) if f(x) else 0 if h(x) else 3),
                (f"({s} - {t} * 2 >= -{u} == 1)", lambda x: f(x) - g(x) * 2 >= -h(x)),
                (f"log(1 + 7 * !{s}, 2)", lambda x: 0 if f(x) else 3),
                (f"(exp(1 + !{s}, 3) > 8.5)", lambda x: not f(x)),
            ]
        )

    for gene in range(count):
        given = {x: expression(2) for x in ("logic", "rate_up", "rate_down") if rng.random() < 0.6}
        body = "".join(f"  {name} = {text}; // a comment\n" for name, (text, _) in given.items())
        if given and rng.random() < 0.2:
            body = f"  {rng.choice(list(given))} = 1;\n{body}"  # The last one counts.
        if list(given) == ["logic"] and rng.random() < 0.5:
            nodes.append(f"g{gene} : {given['logic'][0]}\n")
        else:
            nodes.append(f'Node g{gene} {{ /* ; */ about = "a; b";\n{body}}}\n')
        rules.append({name: value for name, (_, value) in given.items()})

    def target(gene, state):
        rule, now = rules[gene], state[gene]
        if (rate := ["rate_up", "rate_down"][now]) in rule:
            return now ^ (rule[rate](state) != 0)
        return int(bool(rule["logic"](state))) if "logic" in rule else now

    return "".join(nodes), [range(2)] * count, target


MAKERS = {"ginsim": ginsim, "bma": bma, "maboss": maboss}
