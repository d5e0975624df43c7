"""The entry point for pictures."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, SupportsIndex, TypeAlias, overload

from dynalg._algebra.equation import Statement
from dynalg._algebra.forest import Forest
from dynalg._algebra.system import SystemLike
from dynalg._analyses.asking import Phenotypes
from dynalg._draw.render import image, tikz
from dynalg._draw.subjects import Captions, Genes, scene_of
from dynalg._equations.solutions import Solutions
from dynalg._formats.atomic import atomic_write
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import printable
from dynalg._runtime.naming import public
from dynalg._tables.trajectory import Trajectory

Drawable: TypeAlias = (
    SystemLike | Forest | Solutions[Any] | Statement | Trajectory | str | Iterable[Any]
)
_Path: TypeAlias = str | os.PathLike[str]

_FORMATS = {"svg": "svg", "png": "png", "pdf": "pdf", "tikz": "tikz", "tex": "tikz"}


@public
@dataclass(frozen=True, repr=False)
class Picture:
    """A picture that was not written to a file. As SVG or PNG, it shows in a notebook.

    Attributes:
        format: ``"svg"``, ``"png"``, ``"pdf"`` or ``"tikz"``.
        data: The bytes that its file would hold.
    """

    format: str
    data: bytes

    def __repr__(self) -> str:
        return f"<Picture: {self.format}, {counted(len(self.data), 'byte')}>"

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self.format == "svg" else None

    def _repr_png_(self) -> bytes | None:
        return self.data if self.format == "png" else None


def picture_format(path: _Path | None, format: str | None = None) -> str:
    """Return "svg", "png", "pdf" or "tikz", having checked that it can be drawn here."""
    if path is not None and not isinstance(path, str | os.PathLike):
        raise InputError(f"a picture is written to a path, not to this {type(path).__name__}")
    if format is not None:
        found = _FORMATS.get(str(format).lower().removeprefix("."))
        if found is None:
            raise InputError(f"{format!r} is not a picture format; use svg, png, pdf or tikz")
    elif path is None:
        found = "svg"
    else:
        found = _FORMATS.get(os.path.splitext(path)[1][1:].lower())
        if found is None:
            raise InputError(
                f"cannot tell a picture format from the name {printable(os.fspath(path))}; "
                "end it in .svg, .png, .pdf or .tikz"
            )
    if found != "tikz":
        image.require(found)
    return found


@overload
def draw(
    subject: Drawable,
    path: None = None,
    *,
    format: str | None = None,
    view: str | None = None,
    captions: Captions = None,
    genes: Genes = None,
    layout: str | None = None,
    phenotypes: Phenotypes | None = None,
    sample: SupportsIndex | None = None,
    seed: SupportsIndex | None = None,
    basins: bool | None = None,
) -> Picture: ...
@overload
def draw(
    subject: Drawable,
    path: _Path,
    *,
    format: str | None = None,
    view: str | None = None,
    captions: Captions = None,
    genes: Genes = None,
    layout: str | None = None,
    phenotypes: Phenotypes | None = None,
    sample: SupportsIndex | None = None,
    seed: SupportsIndex | None = None,
    basins: bool | None = None,
) -> None: ...
@public
def draw(
    subject: Drawable,
    path: _Path | None = None,
    *,
    format: str | None = None,
    view: str | None = None,
    captions: Captions = None,
    genes: Genes = None,
    layout: str | None = None,
    phenotypes: Phenotypes | None = None,
    sample: SupportsIndex | None = None,
    seed: SupportsIndex | None = None,
    basins: bool | None = None,
) -> Picture | None:
    """Draw a system, a `Table`, a `Network`, a `Forest`, an equation, a gallery, or a result.

    Each cycle is on a circle with its trees fanning outward, and equal components are drawn once.
    A table's states carry their names where those fit. A large system gets a summary.
    A network gets a heat map of its attractors, beside their basins. The result of `fates` gets
    stacked bars, that of `screen` a heat map of mutants, that of `perturb` the cell-fate map, that
    of `controls` a grid of pins, and a `Trajectory` a time course. A picture says what it leaves
    out.

    Args:
        subject: What to draw. An equation is a `Solutions`, an `Equation` or a `PartOf`. Text is
            read as notation, and an identity such as ``"2*C2 = C2*C2"`` is drawn as it is written.
            A list of systems is a gallery, and so is a dict from captions to systems.
        path: The file to write, ending in ``.svg``, ``.png``, ``.pdf``, ``.tikz`` or ``.tex``.
        format: ``"svg"``, ``"png"``, ``"pdf"`` or ``"tikz"``, whatever the path ends in. All but
            TikZ need matplotlib, which the extra ``draw`` installs.
        view: ``"trees"`` for a network's states, ``"wiring"`` for who activates and inhibits
            whom, ``"attractors"`` for its default, or ``"factors"`` for any system as a product
            of irreducibles.
        captions: A text for each system of a gallery, or `True` for their notation.
        genes: The only genes to show, in a network's heat map, its wiring or a trajectory.
        layout: ``"graph"`` or ``"matrix"``, for a wiring. By default a sparse one is a graph.
        phenotypes: As for `fates`. A network's attractors are grouped by which of them hold.
        sample: Estimate a network's basins from so many random starts.
        seed: The seed of those random starts; by default, 0.
        basins: `True` insists on a network's basins, and `False` leaves them out. By default they
            get a short effort.

    Returns:
        `None` if there is a path. Otherwise a `Picture`, which shows in a notebook.

    Raises:
        InputError: The subject cannot be drawn in this view or format, an option does not apply
            to it, or the path cannot be written.
        LimitError: A gallery or a wiring is too large, the attractors are too many to label or to
            sample, or a search for controls meets its time limit.

    Example:
        >>> from dynalg import C
        >>> draw(C(2) + C(3), format="tikz").data.count(b"circle")
        5
    """
    format = picture_format(path, format)
    asked = {"phenotypes": phenotypes, "sample": sample, "seed": seed, "basins": basins}
    scene = scene_of(subject, view, captions, genes, layout, **asked)
    data = tikz.render(scene) if format == "tikz" else image.render(scene, format)
    if path is None:
        return Picture(format, data)
    with atomic_write(path) as stream:
        stream.write(data)
    return None
