"""Exact algebra on finite dynamical systems.

The names in `__all__` and the module `dynalg.paper` are public. Everything that starts with an
underscore is private, and may change in any release.
"""

from importlib import import_module as _import_module

from dynalg._legacy import keep_old_names as _keep_old_names

_keep_old_names()


def _homes():
    """Map each public name to its module, from the stub's lines ``from M import N as N``."""
    stub = __spec__.loader.get_data(__file__.removesuffix(".py") + ".pyi").decode()
    imports = [line.split() for line in stub.splitlines() if line.startswith("from ")]
    return {name: module for _, module, _, name, _, _ in imports}


_HOMES = _homes()
__all__ = sorted(_HOMES)


def __getattr__(name):
    """Import on first use, so that a command starts quickly, and can answer Ctrl-C as it starts."""
    if name == "paper":
        return _import_module("dynalg.paper")
    if name not in _HOMES:
        raise AttributeError(f"module 'dynalg' has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(_HOMES[name]), name)
    return value


def __dir__():
    return [*__all__, "paper"]
