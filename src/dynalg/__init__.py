"""Exact algebra on finite dynamical systems.

The names in `__all__` and the module `dynalg.paper` are public. Everything that starts with an
underscore is private, and may change in any release.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from dynalg._legacy import keep_old_names as _keep_old_names
from dynalg._version import __version__

if _TYPE_CHECKING:
    from dynalg._algebra.equation import Equation, PartOf
    from dynalg._algebra.forest import Forest
    from dynalg._algebra.polynomial import Polynomial, X, unknowns
    from dynalg._algebra.system import C, System
    from dynalg._analyses.compare import compare
    from dynalg._analyses.controls import controls
    from dynalg._analyses.fates import fates, screen
    from dynalg._analyses.groups import gene_groups
    from dynalg._analyses.outcomes import Fates
    from dynalg._draw.api import draw
    from dynalg._equations.api import divide, root, solve, solve_unrolls
    from dynalg._equations.minimal import minimal_polynomial
    from dynalg._equations.solutions import Solutions
    from dynalg._factoring.api import (
        common_divisors,
        divisors,
        factor,
        factor_pairs,
        factorisations,
        is_irreducible,
    )
    from dynalg._families.automata import cellular_automaton
    from dynalg._families.fields import rational_map
    from dynalg._families.linear import linear_map
    from dynalg._families.modular import polynomial_map
    from dynalg._formats.files import load, load_all, load_network, load_table, save
    from dynalg._formats.frames import to_pandas
    from dynalg._formats.objects import to_networkx, to_table
    from dynalg._generation.generate import count_systems, generate
    from dynalg._generation.sweep.api import SweepError, sweep
    from dynalg._networks.network import Network
    from dynalg._notation.parser import parse
    from dynalg._runtime.errors import DynalgError, InputError, LimitError, NoSolution
    from dynalg._runtime.limits import limits
    from dynalg._runtime.watch import show_progress
    from dynalg._tables.maps import is_isomorphic, isomorphism, state_map
    from dynalg._tables.states import NetworkState
    from dynalg._tables.table import Attractor, Table
    from dynalg._tables.trajectory import Trajectory
    from dynalg._trees.integers import alcm

_keep_old_names()

# Imported on first use, so that a command starts quickly, and can answer Ctrl-C as it starts.
_LATE = {
    "_trees.integers": ("alcm",),
    "_tables.table": ("Attractor", "Table"),
    "_runtime.watch": ("show_progress",),
    "_runtime.limits": ("limits",),
    "_runtime.errors": ("DynalgError", "InputError", "LimitError", "NoSolution"),
    "_algebra.system": ("C", "System"),
    "_algebra.polynomial": ("Polynomial", "X", "unknowns"),
    "_algebra.forest": ("Forest",),
    "_algebra.equation": ("Equation", "PartOf"),
    "_draw.api": ("draw",),
    "_formats.files": ("load", "load_all", "load_network", "load_table", "save"),
    "_notation.parser": ("parse",),
    "_formats.frames": ("to_pandas",),
    "_networks.network": ("Network",),
    "_formats.objects": ("to_networkx", "to_table"),
    "_factoring.api": (
        "common_divisors",
        "divisors",
        "factor",
        "factor_pairs",
        "factorisations",
        "is_irreducible",
    ),
    "_generation.generate": ("count_systems", "generate"),
    "_tables.maps": ("is_isomorphic", "isomorphism", "state_map"),
    "_generation.sweep.api": ("SweepError", "sweep"),
    "_analyses.groups": ("gene_groups",),
    "_analyses.compare": ("compare",),
    "_analyses.controls": ("controls",),
    "_analyses.fates": ("fates", "screen"),
    "_analyses.outcomes": ("Fates",),
    "_tables.states": ("NetworkState",),
    "_tables.trajectory": ("Trajectory",),
    "_equations.api": ("divide", "root", "solve", "solve_unrolls"),
    "_equations.minimal": ("minimal_polynomial",),
    "_families.automata": ("cellular_automaton",),
    "_families.fields": ("rational_map",),
    "_families.linear": ("linear_map",),
    "_families.modular": ("polynomial_map",),
    "_equations.solutions": ("Solutions",),
}

__all__ = [
    "Attractor",
    "C",
    "DynalgError",
    "Equation",
    "Fates",
    "Forest",
    "InputError",
    "LimitError",
    "Network",
    "NetworkState",
    "NoSolution",
    "PartOf",
    "Polynomial",
    "Solutions",
    "SweepError",
    "System",
    "Table",
    "Trajectory",
    "X",
    "__version__",
    "alcm",
    "cellular_automaton",
    "common_divisors",
    "compare",
    "controls",
    "count_systems",
    "divide",
    "divisors",
    "draw",
    "factor",
    "factor_pairs",
    "factorisations",
    "fates",
    "gene_groups",
    "generate",
    "is_irreducible",
    "is_isomorphic",
    "isomorphism",
    "limits",
    "linear_map",
    "load",
    "load_all",
    "load_network",
    "load_table",
    "minimal_polynomial",
    "parse",
    "polynomial_map",
    "rational_map",
    "root",
    "save",
    "screen",
    "show_progress",
    "solve",
    "solve_unrolls",
    "state_map",
    "sweep",
    "to_networkx",
    "to_pandas",
    "to_table",
    "unknowns",
]

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "paper":
            return _import_module("dynalg.paper")
        for module, names in _LATE.items():
            if name in names:
                value = globals()[name] = getattr(_import_module(f"dynalg.{module}"), name)
                return value
        raise AttributeError(f"module 'dynalg' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "paper"]
