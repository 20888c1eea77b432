"""The largest cap with no point in it, whose radius is the mesh norm.

Its centre is the normal of a face of the convex hull or, when the points leave a hemisphere
empty, opposite the hull's nearest point to the origin.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from ..numerics.sphere import Floats, Points, angle_between, lengths, normalised
from ..starts.lattices import fibonacci
from ..support.limits import available_threads, require_memory
from ..support.progress import Progress, cancellably

_FLAT = 1e-7
"""Points this near one plane count as coplanar, since Qhull perturbs them by about as much."""
_MOST_TILT = 1e-7
"""If a face's recomputed normal differs from Qhull's by more, it is a sliver: use Qhull's."""
_CANDIDATES = 8
_MOST_SUPPORT_POINTS = 200
_PATCH_POINTS = 4_000
"""Points in each patch of `_by_patches`: few enough that its products start no BLAS threads."""
_HULL_BYTES_PER_POINT = 900
_FIBONACCI_COVERS = 2.8
"""An upper bound on sqrt(N) times the Fibonacci lattice's mesh norm (about 2.73 for N ≥ 20)."""


def largest_hole(points: Points, tree: Any, progress: Progress) -> tuple[Floats, float]:
    """The centre and angular radius of the largest empty cap. `tree` is the points' k-d tree."""
    centres = _by_patches(points, tree, progress) if len(points) > 15 * _PATCH_POINTS else None
    if centres is None:
        centres = cancellably(lambda: _by_whole_hull(points), "Finding the largest hole", progress)
    # Measure each centre's distance to the points, so an inaccurate face cannot overstate a hole.
    radii = angle_between(centres, points[tree.query(centres)[1]])
    return centres[radii.argmax()], float(radii.max())


def _by_whole_hull(points: Points) -> Points:
    require_memory(_HULL_BYTES_PER_POINT * len(points), f"the hull of {len(points):,} points")
    normals, offsets = _faces(points)
    centres = normals[np.argsort(offsets)[:_CANDIDATES]]
    may_leave_hemisphere_empty = offsets.min() < 1e-6 or len(offsets) == 2
    if may_leave_hemisphere_empty and (nearest := _nearest_to_origin(points)).any():
        return np.vstack([centres, normalised(-nearest[None])])
    return centres


def _nearest_to_origin(points: Points) -> Floats:
    """Return the hull's nearest point to the origin, by Wolfe's active-set method."""
    from scipy.optimize import nnls

    chosen = points[:1]
    for _ in range(_MOST_SUPPORT_POINTS):
        # The m ≥ 0 that minimises |sum m_i x_i|² + (sum m_i - 1)², scaled to the sum 1, gives the
        # point of the chosen points' hull that is nearest the origin.
        mix = nnls(np.vstack([chosen.T, np.ones(len(chosen))]), np.array([0.0, 0, 0, 1]))[0]
        nearest: Floats = mix @ chosen / mix.sum()
        heights = np.einsum("ij,j->i", points, nearest)
        if heights.min() >= nearest @ nearest - 1e-15:
            break
        chosen = np.vstack([chosen[mix > 0], points[heights.argmin()]])
    return nearest


def _faces(points: Points) -> tuple[Points, Floats]:
    """Return the outward normal of each face of the hull, and its distance from the origin.

    The hull of points in one plane has two faces.
    """
    from scipy.spatial import ConvexHull

    middle = points.mean(axis=0)
    # Pad with two zero rows, so that the SVD returns three axes even for one or two points.
    centred = np.vstack([points - middle, np.zeros((2, 3))])
    thinnest = np.linalg.svd(centred, full_matrices=False)[2][-1]
    if np.abs(centred @ thinnest).max() < _FLAT:
        normals = np.array([thinnest, -thinnest])
        return normals, normals @ middle
    # Merging the faces of many points on one circle takes Qhull quadratic time. "QJ" avoids that by
    # perturbing the points at random, so the normals are recomputed from the unperturbed points.
    hull = ConvexHull(points, qhull_options="QJ")
    rough = hull.equations[:, :3]
    a, b, c = points[hull.simplices.T]
    exact = np.cross(b - a, c - a)
    with np.errstate(invalid="ignore", divide="ignore"):
        exact /= np.einsum("ij,ij->i", exact, rough)[:, None]
    is_sliver = ~(lengths(exact - rough) < _MOST_TILT)
    normals = normalised(np.where(is_sliver[:, None], rough, exact))
    return normals, np.einsum("ij,ij->i", normals, a)


def _by_patches(points: Points, tree: Any, progress: Progress) -> Points | None:
    """Find candidate centres from the hulls of overlapping caps, which saves time and memory.

    A face whose centre is in a cap has its corners within the mesh norm of that cap. Returns None
    if the holes are so large that the caps would mostly overlap.
    """
    probes = fibonacci(len(points) // 16)
    middles = fibonacci(len(points) // _PATCH_POINTS + 20)
    radius = _covering_radius(len(middles))
    # Limit the query distance: inside a large hole, an unlimited k-d tree query is very slow.
    probe_chord = tree.query(probes, distance_upper_bound=radius / 2)[0].max()
    mesh_norm_bound = 2 * math.asin(min(1, probe_chord / 2)) + _covering_radius(len(probes))
    if mesh_norm_bound > radius / 2:
        return None

    def largest_in_cell(middle: Floats) -> Points:
        """Return the centre of the largest hole in the Voronoi cell of this patch's centre."""
        near = points[tree.query_ball_point(middle, radius + mesh_norm_bound, return_sorted=False)]
        walls = normalised(middle - middles[np.argsort(middles @ middle)[-12:-1]])
        normals, offsets = _faces(near[(near @ walls.T).min(axis=1) >= -mesh_norm_bound])
        inside = np.flatnonzero((normals @ walls.T).min(axis=1) >= -1e-9)
        return normals[inside[np.argsort(offsets[inside])[:1]]]

    centres = []
    # Threads run in parallel here, because Qhull releases the GIL.
    with ThreadPoolExecutor(available_threads()) as pool:
        try:
            for centre in pool.map(largest_in_cell, middles):
                centres.append(centre)
                progress("Finding the largest hole", len(centres) / len(middles))
        finally:
            pool.shutdown(cancel_futures=True)
    return np.vstack(centres)


def _covering_radius(n_lattice_points: int) -> float:
    return _FIBONACCI_COVERS / math.sqrt(n_lattice_points)
