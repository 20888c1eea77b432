"""The data classes of a scene, and the user's display options."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Literal

import pyvista as pv

from solver.numerics.sphere import Points
from solver.support.checks import check_choice
from solver.verification.point_measures import MEASURES
from tdesign import InputError

from .palette import Palette, Scale

FEW_POINTS = 32
"""Up to this many points, each can be followed by eye, even on the far side of the sphere."""
SMALL_SET = 200
"""Up to this many points, the globe is transparent, `AIDS` are drawn and points can be dragged."""

AIDS = {
    "numbers": "Numbers",
    "hull": "Hull",
    "ghost": "The start",
    "trails": "Trails",
    "arrows": "Arrows",
}
COLOURS = {"plain": "Nothing", **MEASURES, "orbit": "Orbit of the symmetry"}
POINT_SIZES = (0.25, 3.0)
FIELDS = {
    "off": "Not shown",
    "fixed": "On the start's scale",
    "magnified": "Magnified as it shrinks",
}


@dataclass(frozen=True, kw_only=True)
class Display:
    """How points are shown. Changing it never changes a run."""

    numbers: bool = True
    hull: bool = True
    ghost: bool = False
    trails: bool = False
    arrows: bool = False
    cells: bool = False
    """The outlines of the Voronoi cells."""
    filled: bool = False
    """Whether each point's colour fills its Voronoi cell."""
    axes: bool = False
    """The rotation axes and mirror planes of the symmetry group, if there is one."""
    field: str = "off"
    """One of `FIELDS`."""
    colour: str = "plain"
    """One of `COLOURS`."""
    colour_range: tuple[float | None, float | None] = (None, None)
    """The measure's values at the two ends of the colour bar; None for its least or greatest."""
    point_size: float = 1
    """The markers' size, as a multiple of the default for this number of points."""
    moves_points: bool = False
    """Whether a drag may move a point of a loaded, looked-up or finished set."""

    imaginary_below: float | None = None
    """The elevation in degrees below which added (not fixed) points are imaginary loudspeakers."""

    def __post_init__(self) -> None:
        check_choice("The colour", self.colour, COLOURS)
        check_choice("The field", self.field, FIELDS)
        least, most = POINT_SIZES
        if not (isinstance(self.point_size, Real) and least <= float(self.point_size) <= most):
            raise InputError(
                f"The point size must be from {least:g} to {most:g}; got {self.point_size!r}."
            )
        if not _is_range(self.colour_range):
            raise InputError("The colour range must run from a lower number to a higher one.")

    @property
    def shown_colour(self) -> str:
        """The colouring in effect: `colour`, or "area" if cells are filled and none is chosen."""
        return "area" if self.filled and self.colour == "plain" else self.colour


def _is_range(ends: object) -> bool:
    if not isinstance(ends, tuple) or len(ends) != 2:
        return False
    given = [end for end in ends if end is not None]
    are_numbers = all(isinstance(end, Real) and abs(float(end)) < 1e100 for end in given)
    return are_numbers and (len(given) < 2 or given[0] < given[1])


@dataclass(frozen=True, eq=False)
class Layer:
    """A mesh in one colour, unless it has the array "rgb". Later layers lie on top."""

    name: str
    kind: Literal["globe", "cells", "solid", "edges", "decal", "lines", "dots"]
    mesh: pv.PolyData
    colour: str
    opacity: float = 1
    size: float = 1
    """For dots their radius on the unit sphere; for lines their width in pixels."""
    spacing: float = 0
    """The typical angle between the dots or lines, for fading them when dense; 0 if not needed."""
    rim_fade: float = 0
    """Dots fade towards the rim where `point @ eye` is below this value. With 0, none fade."""

    @property
    def is_painted(self) -> bool:
        # Ask VTK directly: PyVista's `array_names` would take a tenth of a small scene's time.
        holders = self.mesh.GetPointData(), self.mesh.GetCellData()
        return any(each.HasArray("rgb") for each in holders)


@dataclass(frozen=True, eq=False)
class Ring:
    """Circles drawn on the sphere to highlight points."""

    centres: Points
    radius: float | None = None
    """The angular radius in radians; by default a little wider than a dot."""
    sphere: int = 0


@dataclass(frozen=True)
class KeyEntry:
    """One line of the legend: a coloured symbol, and the text that explains it."""

    symbol: str
    colour: str
    text: str


@dataclass(frozen=True, eq=False)
class Scene:
    spheres: list[list[Layer]]
    """The layers of each sphere. Two spheres are shown side by side through the same camera."""
    palette: Palette
    n_points: int
    numbered: bool
    scales: list[Scale]
    notes: list[str]
    """Messages for the user about anything that could not be drawn as requested."""
    key: Sequence[KeyEntry] = ()
    is_filled: bool = False
    """Whether filled cells cover the globe, and so hide its far side."""
    close_up: "Callable[[Camera, int], Scene] | None" = None
    """If there are too many cells to draw, `close_up(camera, most)` adds only those in view."""

    @property
    def is_transparent(self) -> bool:
        return self.n_points <= SMALL_SET and not self.is_filled

    @property
    def far_side_opacity(self) -> float:
        """The opacity of whatever is on the far side of the globe; 0 if the globe is opaque."""
        if not self.is_transparent:
            return 0
        return 0.32 if self.n_points <= FEW_POINTS else 0.13


@dataclass(frozen=True)
class Camera:
    """A parallel projection that looks at the sphere's centre from the direction `eye`."""

    eye: tuple[float, float, float] = (0.9226, 0.2998, 0.2428)
    up: tuple[float, float, float] = (0, 0, 1)
    zoom: float = 1
    aspect: float = 1
    """The view's longer side over its shorter one."""


HALF_VIEW = 1.15
"""Half the shorter side of the view at zoom 1, in radii."""
