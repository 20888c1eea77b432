"""A map of the sphere in Hammer's equal-area projection, and a histogram of the point spacing."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from solver.numerics.sphere import Floats, Points, from_angles
from solver.verification.point_measures import MeasuredPoints
from tdesign import InputError

from .colouring import SphereContent, colouring_of
from .meshes import arcs
from .model import Display
from .palette import Scale

_MOST_MARKED_POINTS = 3_000
_MOST_OUTLINED_CELLS = 1_000
_WALL_PIECES = 18_000
"""The total number of line segments for the Voronoi edges, which are curves on the map."""
_BINS = 40


@dataclass(frozen=True, eq=False)
class FlatMap:
    image: NDArray[np.float32]
    """Over x from -2 to 2 and y from -1 to 1: the value at the nearest point, NaN off the map."""
    scale: Scale
    marks: Floats
    """The map coordinates of the points; empty if there are too many points to tell apart."""
    bin_edges: Floats
    bin_counts: NDArray[np.intp]
    borders: Floats
    """Shape (n, 2), broken by rows of NaN: the map's outline and, for few points, Voronoi edges.

    Drawn over the image as a line, they hide its jagged pixel edges at any size.
    """
    points: Points
    measure: str
    """The name of the colouring."""
    values: Floats
    """The measure at each point."""


def flat_map(content: SphereContent, display: Display, height: int = 400) -> FlatMap:
    """Colour the map like the 3D view, or else by the points' spacing. `height` is in pixels."""
    measured, colouring = content.points, None
    spacing = measured.measure("spacing")
    with suppress(InputError):  # The 3D view's panel already reports this error.
        colouring = colouring_of([content], display)
    colouring = colouring or colouring_of([content], Display(colour="spacing"))
    assert colouring
    (values,) = colouring.values
    y, x = (np.mgrid[:height, : 2 * height] + 0.5) * 2 / height - [[[1]], [[2]]]
    inside = (x / 2) ** 2 + y**2 < 1
    image = np.full(x.shape, np.nan, np.float32)
    tree = KDTree(measured.points, balanced_tree=False)
    image[inside] = values[tree.query(from_map(x[inside], y[inside]))[1]]
    spread = Scale.of_magnitudes("", float(spacing.min()), float(spacing.max()))
    # With an odd count, equal spacings fall in the middle bin and not on an edge.
    counts, edges = np.histogram(spacing, _BINS + 1, (spread.low, spread.high))
    marked = measured.points if len(values) <= _MOST_MARKED_POINTS else measured.points[:0]
    marks, borders = to_map(marked), _borders(measured)
    return FlatMap(
        image,
        colouring.scale,
        marks,
        edges,
        counts,
        borders,
        measured.points,
        colouring.name,
        values,
    )


def _borders(measured: MeasuredPoints) -> Floats:
    turn = np.linspace(0, 2 * np.pi, 241)
    rim = np.column_stack([2 * np.cos(turn), np.sin(turn)])
    if len(measured.points) > _MOST_OUTLINED_CELLS or not (hull := measured.triangulation):
        return rim
    walls = arcs(hull.normals[hull.sides], min(96, _WALL_PIECES // len(hull.sides)))
    pieces = walls.shape[1]
    along = walls.reshape(-1, 3)
    # Break the line before each Voronoi edge, and where an edge wraps around at longitude ±180°.
    jumps = np.abs(np.diff(np.arctan2(along[:, 1], along[:, 0]), prepend=0)) > np.pi
    breaks = np.flatnonzero(jumps | (np.arange(len(along)) % pieces == 0))
    return np.concatenate([rim, np.insert(to_map(along), breaks, np.nan, axis=0)])


def to_map(points: Points) -> Floats:
    half_longitude = np.arctan2(points[:, 1], points[:, 0]) / 2
    axis_distance = np.hypot(points[:, 0], points[:, 1])
    stretch = np.sqrt(1 + axis_distance * np.cos(half_longitude))
    across = 2 * axis_distance * np.sin(half_longitude)
    return np.column_stack([across / stretch, points[:, 2] / stretch])


def from_map(x: Floats, y: Floats) -> Points:
    z = np.sqrt(1 - x**2 / 8 - y**2 / 2)
    longitude = 2 * np.arctan2(z * x / np.sqrt(2), 2 * z**2 - 1)
    return from_angles(np.arccos(np.clip(np.sqrt(2) * z * y, -1, 1)), longitude)
