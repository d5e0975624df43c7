"""Finding the .cfg files that hold a MaBoSS model's settings."""

from pathlib import Path

from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import printable, spelled

_MODELS = (".bnd", ".pbnd")
_FOREIGN = ("setup.cfg", "pyvenv.cfg")  # Python's, which may lie beside any model.


def settings_beside(model: Path) -> list[Path]:
    """Return the files that have the model's name or, failing those, the only candidate."""
    try:
        beside = sorted(filter(_could_matter, model.parent.iterdir()))
    except OSError as error:
        raise InputError(
            f"cannot look for the model's .cfg files: {error.strerror}; name them with "
            + spelled("config")
        ) from None
    settings = [path for path in beside if path.suffix.lower() == ".cfg"]
    stems = (model.stem, model.name, f"{model.stem}.bnd")
    if named := [path for path in settings if path.stem in stems]:
        return sorted(named, key=lambda path: len(path.name))
    settings = [path for path in settings if path.name not in _FOREIGN and path.name[0] != "."]
    others = [p for p in beside if p.suffix.lower() in _MODELS and p.stem != model.stem]
    others = [path for path in others if path.name[0] != "."]
    # Of the models whose names a file's starts with, it belongs to the one with the longest.
    rivals = [other for other in others if len(other.stem) >= len(model.stem)]
    candidates = [
        path
        for path in settings
        if _is_named_after(path, model) and not any(_is_named_after(path, r) for r in rivals)
    ]
    if not candidates and not others:
        candidates = settings
    if len(candidates) > 1:
        listed = ", ".join(printable(path.name) for path in candidates)
        raise InputError(
            f"this MaBoSS model's settings could be any of {listed}; name those to read with "
            + spelled("config")
        )
    return candidates


def settings_passed_over(model: Path) -> list[str]:
    """Name the files that might hold the settings of a model for which none were taken."""
    beside = sorted(path for path in model.parent.iterdir() if path.name[0] != ".")
    others = [p for p in beside if p.suffix.lower() in _MODELS and p.stem != model.stem]
    return [
        printable(path.name)
        for path in beside
        if ".cfg" in path.name.lower() and path.name not in _FOREIGN and path.is_file()
        if _is_named_after(path, model) or not any(_is_named_after(path, p) for p in others)
    ]


def _could_matter(path: Path) -> bool:
    return path.suffix.lower() in (".cfg", *_MODELS) and not path.is_dir()


def _is_named_after(path: Path, model: Path) -> bool:
    return path.name.casefold().startswith(model.stem.casefold())
