"""What saved pickles name, and has since moved. Programs have no use for any of it."""

import sys
from importlib import import_module
from types import ModuleType

# Old modules of which a pickle can name only what is public, and so is found in ``dynalg``.
_PUBLIC = (
    "_algebra.integers",
    "_analyses.fates",
    "_formats.notation",
    "_formats.tables.attractors",
    "_networks.groups",
    "_search",  # Importing a module imports its package first.
    "_search.factor",
    "_search.generate",
    "_search.maps",
    "_search.sweep",
    "_search.wiring",
    "_solving.api",
    "_trees.integers",
    "_watch",
)
# For each old module: where its names are now.
_MOVED = {f"dynalg.{old}": "dynalg" for old in _PUBLIC} | {
    "dynalg._algebra.states": "dynalg._tables.states",
    "dynalg._algebra.table": "dynalg._tables.table",
    "dynalg._analyses.outcomes": "dynalg._analyses.fates_table",
    "dynalg._limits": "dynalg._runtime.limits",
}
_RENAMED = {"Row": "FatesRow", "ScreenStopped": "LimitError"}


class _Moved(ModuleType):
    """Stands for an old module, and imports the new one only when a pickle asks for a name."""

    def __getattr__(self, name: str) -> object:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(import_module(_MOVED[self.__name__]), _RENAMED.get(name, name))


def keep_old_names() -> None:
    """Let `pickle` import the old modules."""
    sys.modules.update({old: _Moved(old) for old in _MOVED})
