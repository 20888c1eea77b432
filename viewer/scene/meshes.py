"""The shapes on and in the sphere, as PyVista meshes."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import pyvista as pv

from solver.numerics.sphere import Floats, Indices, Points, from_angles, lengths, normalised
from solver.verification.point_measures import Triangulation

from .palette import Colours

TRAIL_STEPS = 48
_LONGEST_FLAT_EDGE = 0.09
"""A flat triangle with edges up to this length stays within about 0.001 of the unit sphere."""
_MOST_CUT_TRIANGLES = 8_000


def globe(meridians: int) -> pv.PolyData:
    """Return a shallow copy of the cached sphere mesh, so that the caller can add colours to it."""
    return _globe(meridians).copy(deep=False)


@cache
def _globe(meridians: int) -> pv.PolyData:
    sphere: pv.PolyData = pv.Sphere(
        radius=1, theta_resolution=meridians, phi_resolution=meridians // 2
    )
    sphere.clear_data()
    return sphere


@cache
def graticule() -> pv.PolyData:
    turn = np.linspace(0, 2 * np.pi, 65)
    meridians = [from_angles(turn, np.full_like(turn, k * np.pi / 4)) for k in range(4)]
    parallels = [from_angles(np.full_like(turn, k * np.pi / 4), turn) for k in (1, 2, 3)]
    return polylines(np.array(meridians + parallels))


def dots(points: Points) -> pv.PolyData:
    return pv.PolyData(np.array(points, dtype=np.float32, order="C"))


def hull_faces(points: Points, hull: Triangulation) -> pv.PolyData:
    """Return the faces, anticlockwise from outside, sorted so that their order is stable."""
    triangles = np.sort(hull.triangles, axis=1)
    a, b, c = points[triangles.T]
    inward = np.einsum("ij,ij->i", np.cross(b - a, c - a), hull.normals) < 0
    triangles[inward] = triangles[inward, ::-1]
    return pv.PolyData(np.array(points), faces=_cells(np.unique(triangles, axis=0)))


def hull_edges(points: Points, hull: Triangulation) -> pv.PolyData:
    edges = np.unique(np.sort(hull.edges, axis=1), axis=0)
    return pv.PolyData(np.array(points), lines=_cells(edges))


def voronoi_walls(hull: Triangulation) -> pv.PolyData:
    if len(hull.sides) > 10_000:  # Edges this short can be drawn as straight chords.
        return pv.PolyData(np.array(hull.normals), lines=_cells(hull.sides))
    pieces = 16 if len(hull.sides) < 300 else 3
    return polylines(arcs(hull.normals[hull.sides], pieces))


def voronoi_faces(points: Points, hull: Triangulation, colours: Colours) -> pv.PolyData:
    """Return the filled Voronoi cells, each as a fan of triangles in its point's colour."""
    vertices = np.concatenate([points, hull.normals])
    owners = hull.edges.ravel()
    triangles = np.column_stack([owners, len(points) + np.repeat(hull.sides, 2, axis=0)])
    # Split every triangle in four until all are small enough to follow the sphere. Splitting only
    # the large ones would leave cracks between neighbours.
    while len(triangles) <= _MOST_CUT_TRIANGLES:
        corners = vertices[triangles]
        following = np.roll(corners, -1, axis=1)
        if np.linalg.norm(corners - following, axis=2).max() <= _LONGEST_FLAT_EDGE:
            break
        middles = (corners + following).reshape(-1, 3)
        a, b, c = triangles.T
        ab, bc, ca = (len(vertices) + np.arange(len(middles))).reshape(-1, 3).T
        quarters = np.array([(a, ab, ca), (b, bc, ab), (c, ca, bc), (ab, bc, ca)])
        triangles, owners = np.concatenate(quarters.transpose(0, 2, 1)), np.tile(owners, 4)
        middles /= np.maximum(lengths(middles), 1e-12)[:, None]
        vertices = np.concatenate([vertices, middles])
    mesh = pv.PolyData(vertices, faces=_cells(triangles))
    mesh.cell_data["rgb"] = colours[owners]
    return mesh


def trails(path: Sequence[Points]) -> pv.PolyData:
    """Return each point's trail along `path`. The vertex count is fixed, to allow animation."""
    chosen = np.linspace(0, max(len(path), TRAIL_STEPS) - 1, TRAIL_STEPS).round().astype(int)
    corners = np.stack([path[min(index, len(path) - 1)] for index in chosen], axis=1)
    return polylines(arcs(corners, 6 if len(corners) <= 32 else 1))


def arrows(points: Points, vectors: Floats, width: float) -> pv.PolyData:
    """Solid arrows along the tangent `vectors`. Flat ones would be seen edge-on at the rim."""
    length = lengths(vectors)
    forward = vectors / np.maximum(length, 1e-300)[:, None]
    head = np.minimum(4.5 * width, 0.6 * length)
    turn = np.arange(4)[:, None] * np.pi / 2
    around = np.cos(turn) * points[:, None] + np.sin(turn) * np.cross(points, forward)[:, None]
    tail, neck, tip = (
        (points + along[:, None] * forward)[:, None] for along in (0 * head, length - head, length)
    )
    shaft = head[:, None, None] / 8 * around
    outline = np.concatenate([tail + shaft, neck + shaft, neck + 3.5 * shaft, tip], axis=1)
    a, b = np.arange(4), np.roll(np.arange(4), 1)
    one = np.hstack([[a, b, a + 4], [b, b + 4, a + 4], [a + 8, b + 8, np.full(4, 12)]]).T
    triangles = (13 * np.arange(len(points))[:, None, None] + one).reshape(-1, 3)
    return pv.PolyData(outline.reshape(-1, 3), faces=_cells(triangles))


def rings(centres: Points, radius: float) -> pv.PolyData:
    """Circles on the sphere, of this angular radius."""
    return polylines(_around(centres, np.linspace(0, 2 * np.pi, 65), radius))


def axis_marks(ends: Points, order: int, radius: float) -> pv.PolyData:
    """Return a polygon with `order` corners at each axis end: a lozenge for 2, a disc above 6."""
    corners = 4 if order == 2 else order if order <= 6 else 24
    outline = _around(ends, 2 * np.pi * np.arange(corners) / corners, radius, 1 - (order == 2) / 2)
    indices = np.arange(len(ends) * corners).reshape(-1, corners)
    return pv.PolyData(outline.reshape(-1, 3), faces=_cells(indices))


def _around(centres: Points, turns: Floats, radius: float, flattening: float = 1) -> Floats:
    """Return points `radius` from each centre at the bearings `turns`, shape (n, len(turns), 3)."""
    turn = turns[None, :, None]
    east = normalised(np.cross(centres, np.eye(3)[np.abs(centres).argmin(axis=1)]))
    north = np.cross(centres, east)
    around = np.cos(turn) * north[:, None] - flattening * np.sin(turn) * east[:, None]
    places: Floats = np.cos(radius) * centres[:, None] + np.sin(radius) * around
    return places


def arcs(corners: Floats, pieces: int) -> Floats:
    """Split each segment of the paths, shape (n, k, 3), into `pieces` along a great circle."""
    share = (np.arange(pieces) / pieces)[:, None]
    between = corners[:, :-1, None] * (1 - share) + corners[:, 1:, None] * share
    paths = np.concatenate([between.reshape(len(corners), -1, 3), corners[:, -1:]], axis=1)
    bent: Floats = paths / np.maximum(np.linalg.norm(paths, axis=2, keepdims=True), 1e-12)
    return bent


def polylines(paths: Floats) -> pv.PolyData:
    indices = np.arange(paths.shape[0] * paths.shape[1]).reshape(paths.shape[:2])
    return pv.PolyData(paths.reshape(-1, 3), lines=_cells(indices))


def _cells(indices: Indices) -> Indices:
    """Flatten to VTK's cell array: for each cell, its vertex count and then its vertex indices."""
    return np.column_stack([np.full(len(indices), indices.shape[1]), indices]).ravel()
