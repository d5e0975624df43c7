"""The modules that saved pickles name, and that have since moved."""

import sys
from importlib import import_module
from types import ModuleType

# For each old module: where its names are now.
_MOVED = {
    "_algebra.integers": "_trees.integers",
    "_algebra.states": "_tables.states",
    "_algebra.table": "_tables.table",
    "_formats.notation": "_notation.parser",
    "_formats.tables.attractors": "_formats.frames",
    "_limits": "_runtime.limits",
    "_networks.groups": "_analyses.groups",
    "_search": "_generation",
    "_search.factor": "_factoring.api",
    "_search.generate": "_generation.generate",
    "_search.maps": "_tables.maps",
    "_search.sweep": "_generation.sweep.api",
    "_search.wiring": "_analyses.groups",
    "_solving.api": "_equations.api",
    "_watch": "_runtime.watch",
}


class _Moved(ModuleType):
    """Stands for an old module, and imports the new one only when a pickle asks for a name."""

    def __getattr__(self, name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(name)
        new = _MOVED[self.__name__.removeprefix("dynalg.")]
        return getattr(import_module(f"dynalg.{new}"), name)


def keep_old_names() -> None:
    """Let `pickle` import the old modules."""
    sys.modules.update({f"dynalg.{old}": _Moved(f"dynalg.{old}") for old in _MOVED})
