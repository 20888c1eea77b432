"""Voronoi cells as layers: all of them, or those in view if there are too many."""

from dataclasses import dataclass

import numpy as np

from solver.numerics.sphere import Floats, Indices, Points
from solver.verification.point_measures import MeasuredPoints, Triangulation

from . import meshes
from .model import HALF_VIEW, Camera, Layer
from .palette import ON_FILLED_CELLS, Colours, Palette

MOST_CELLS = 40_000
"""The most cells sent to a browser at once. With more, each would be only a few pixels wide."""
ZOOM_FOR_CELLS = "Zoom in to see the Voronoi cells."
_RIM_FADE = 0.35
"""The `Layer.rim_fade` of the centre dots, which would hide the foreshortened cells at the rim."""
_VIEW_MARGIN = 1.25
"""Cells are built for this multiple of the visible angle, so a small rotation shows no gap."""


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells of one point set, and how they are to look."""

    measured: MeasuredPoints
    palette: Palette
    outlined: bool
    fill: Colours | None
    """A colour for each point's cell, or None to leave them empty."""
    dot_radius: float

    def everywhere(self) -> list[Layer] | None:
        """Return the layers of all the cells, or None if the points are coplanar."""
        hull = self.measured.triangulation
        return self._layers(np.arange(len(self.measured.points)), hull) if hull else None

    def in_view(self, camera: Camera, most: int) -> list[Layer] | None:
        """Return the layers of the cells in view, or None if more than `most` cells are in view."""
        points, eye = self.measured.points, np.array(camera.eye) / np.linalg.norm(camera.eye)
        if len(points) <= most:
            return self.everywhere()
        corner = np.arcsin(min(1, HALF_VIEW * np.hypot(1, camera.aspect) / camera.zoom))
        reach = _VIEW_MARGIN * corner + 4 * self.measured.mean_spacing
        near = np.flatnonzero(np.einsum("ij,j->i", points, eye) > np.cos(reach))
        if len(near) > most:
            return None
        hull = Triangulation.of(points[near]) if len(near) > 3 else None
        return self._layers(near, _within_cap(points[near], hull, eye, reach)) if hull else []

    def _layers(self, chosen: Indices, hull: Triangulation) -> list[Layer]:
        if not len(hull.edges):
            return []
        points, spacing = self.measured.points[chosen], self.measured.mean_spacing
        layers = []
        if self.fill is not None:
            faces = meshes.voronoi_faces(points, hull, self.fill[chosen])
            layers.append(Layer("filled cells", "cells", faces, self.palette.globe))
        if self.outlined:
            ink = (self.palette.muted, 0.8) if self.fill is None else (ON_FILLED_CELLS, 0.45)
            layers.append(Layer("cells", "lines", meshes.voronoi_walls(hull), *ink, 1, spacing))
        if self.fill is not None:
            centres = meshes.dots(points)
            style = ON_FILLED_CELLS, 0.8, self.dot_radius, spacing
            layers.append(Layer("centres", "dots", centres, *style, rim_fade=_RIM_FADE))
        return layers


def _within_cap(points: Points, hull: Triangulation, centre: Floats, reach: float) -> Triangulation:
    """Keep only the Voronoi edges that points outside the spherical cap cannot affect.

    `hull` triangulates only the points in the cap. One of its triangles is certain to be a Delaunay
    triangle of the whole set only if its circumcircle lies within the cap.
    """
    radius = np.arccos(
        np.einsum("ij,ij->i", hull.normals, points[hull.triangles[:, 0]]).clip(-1, 1)
    )
    offset = np.arccos(np.einsum("ij,j->i", hull.normals, centre).clip(-1, 1))
    kept = (offset + radius <= reach)[hull.sides].all(axis=1)
    return Triangulation(hull.triangles, hull.normals, hull.edges[kept], hull.sides[kept])
