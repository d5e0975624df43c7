"""Late import of optional packages."""

import importlib
from typing import Any

from dynalg._runtime.errors import MissingExtraError, shortage_in


def need(module: str, extra: str, purpose: str) -> Any:
    """Import an optional module, or say how to install the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        if shortage := shortage_in(error):
            raise shortage from None
        raise MissingExtraError(
            f"{purpose} needs the optional package {module.partition('.')[0]}; "
            f'in a clone of dynalg, run: pip install ".[{extra}]"'
        ) from error
