"""The globe under the points: bare, or painted with the error field or with any function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from solver.numerics.sphere import Floats, Points, normalised
from solver.verification.point_measures import MeasuredPoints

from . import meshes
from .model import Layer
from .palette import Palette, Scale, number_label

HIGHEST_PAINTED_DEGREE = 64
FAINTEST = 1e-3
"""The least full-scale value for the error field and gradient, so that noise is not magnified."""
_PLAIN_MERIDIANS = 96
_PALEST = 0.4
"""The least colour strength, from 0 to 1, of the magnified error field above the tolerance."""
_TITLE = "Error field p"


@dataclass(frozen=True)
class Painting:
    """A function to paint on the globe, in place of the error field."""

    title: str
    function: Callable[[Points], Floats]
    """From unit vectors, shape (n, 3), to values, shape (n,)."""
    degree: int = 20
    """The function's approximate polynomial degree, which sets the resolution of the mesh."""


@dataclass(frozen=True, eq=False)
class PaintedGlobes:
    layers: list[Layer]
    """One for each sphere."""
    scale: Scale | None = None
    strength: float = 0
    """The peak colour intensity on the globes, from 0 (bare) to 1."""


def bare(count: int, palette: Palette) -> PaintedGlobes:
    globe = Layer("globe", "globe", meshes.globe(_PLAIN_MERIDIANS), palette.globe)
    return PaintedGlobes([globe] * count)


def with_function(painting: Painting, count: int, palette: Palette) -> PaintedGlobes:
    meridians = _meridians(painting.degree)
    values = np.nan_to_num(painting.function(_vertices(meridians)), nan=0, posinf=0, neginf=0)
    scale = Scale.about_zero(painting.title, float(np.abs(values).max()) or 1.0, palette)
    if values.min() >= 0:
        scale = replace(scale, low=0, colours=scale.colours[len(scale.colours) // 2 :])
    return _painted([values] * count, meridians, scale, palette, 1)


def with_error_field(
    sets: Sequence[MeasuredPoints],
    start: MeasuredPoints,
    palette: Palette,
    *,
    magnified: bool,
    tolerance: float,
) -> PaintedGlobes:
    """Paint each set's error field, on the scale of `start` or, if `magnified`, of its own peak.

    A magnified field gets paler as the error falls, and vanishes once the residual is within
    `tolerance`. The colour bar always shows exactly the colours and values that are painted.
    """
    meridians = _meridians(start.degree)
    fields = [_error_field(measured, meridians) for measured in sets]
    peak = max(float(np.abs(field).max()) for field in fields)
    at_start = float(np.abs(_error_field(start, meridians)).max())
    widest = max(peak, at_start, FAINTEST)
    residual = max(measured.evaluation.residual for measured in sets)
    if not magnified:
        scale = Scale.about_zero(_TITLE, widest, palette)
        return _painted(fields, meridians, scale, palette, peak / widest)
    if residual <= tolerance or peak == 0:
        scale = Scale.about_zero(_TITLE, peak or tolerance or FAINTEST, palette, strength=0)
        scale = replace(scale, detail="Within the tolerance, so not painted")
        return _painted(fields, meridians, scale, palette, 0)
    behind, ahead = np.log(widest / peak), np.log(residual / max(tolerance, 1e-16))
    strength = _PALEST + (1 - _PALEST) * float(ahead / (ahead + behind) if ahead > 0 else 0)
    scale = Scale.about_zero(_TITLE, peak, palette, strength)
    # After the user drags a point, `start` is not this run's start, so report no magnification.
    factor = at_start / peak if np.array_equal(start.points, sets[0].start) else 1
    detail = f"Magnified {_rounded(factor)} times" if factor >= 2 else "The scale follows the error"
    return _painted(fields, meridians, replace(scale, detail=detail), palette, strength)


def _rounded(factor: float) -> str:
    return f"{float(f'{factor:.2g}'):,.0f}" if factor < 1e6 else number_label(factor, 2)


def _painted(
    fields: Sequence[Floats], meridians: int, scale: Scale, palette: Palette, strength: float
) -> PaintedGlobes:
    layers = []
    for values in fields:
        mesh = meshes.globe(meridians)
        mesh.point_data["rgb"] = scale.paint(values)
        layers.append(Layer("globe", "globe", mesh, palette.globe))
    return PaintedGlobes(layers, scale, strength)


def _meridians(degree: int) -> int:
    return _PLAIN_MERIDIANS * min(4, 1 + degree // 10)


@cache
def _vertices(meridians: int) -> Points:
    vertices = normalised(np.asarray(meshes.globe(meridians).points, dtype=np.float64))
    vertices.flags.writeable = False
    return vertices


def _error_field(measured: MeasuredPoints, meridians: int) -> Floats:
    if meridians not in measured.fields:
        measured.fields[meridians] = measured.evaluation.error_field(_vertices(meridians))
    return measured.fields[meridians]
