"""How evenly points are spread. All angles are in radians."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..numerics.sphere import Floats, Points, angle_between
from ..support.limits import available_threads, require_memory
from ..support.progress import Progress, cancellably, silent
from ..symmetry.detection import PointGroup, find_point_group
from ..symmetry.matching import TIGHTEST_MATCH, Matcher, match_distance
from .holes import largest_hole

_THREADS_PAY_FROM_POINTS = 50_000


@dataclass(frozen=True, eq=False)
class Geometry:
    """How evenly points are spread.

    Attributes
    ----------
    separation : float or None
        The least angle between two points in radians: 0 if one is repeated, None for one point.
    mesh_norm : float
        The radius of the largest cap with no point in it, in radians.
    antipodal : bool
        Whether the opposite of every point is there as often as the point is.
    closest_pair : (int, int) or None
        The indices of the two points that give the separation.
    largest_hole : ndarray, shape (3,)
        The centre of the largest empty cap.
    """

    separation: float | None
    mesh_norm: float
    antipodal: bool
    closest_pair: tuple[int, int] | None
    largest_hole: Floats

    @property
    def mesh_ratio(self) -> float | None:
        """Twice the mesh norm over the separation. Infinite if a point is repeated."""
        if self.separation is None:
            return None
        return 2 * self.mesh_norm / self.separation if self.separation else math.inf

    @property
    def is_one_sided(self) -> bool:
        """Whether the points lie in one hemisphere, up to rounding, and are not antipodal."""
        return self.mesh_norm >= math.pi / 2 - 1e-3 and not self.antipodal


def measure_geometry(points: Points, error: float = 0.0, progress: Progress = silent) -> Geometry:
    """Measure the points. `error` is their typical rounding error, in radians."""
    return _Neighbours(points, error, progress).geometry()


def measure_geometry_and_symmetry(
    points: Points, error: float, progress: Progress
) -> tuple[Geometry, PointGroup]:
    """Return the geometry and the point group, which share one costly search for neighbours."""
    neighbours = _Neighbours(points, error, progress)
    geometry, group = neighbours.geometry(), neighbours.point_group()
    # With close points or few digits, the matching tolerance is so near the rounding error that a
    # true symmetry may be missed.
    is_too_tight = group.within < 6 * error
    complete = group.name in ("Ih", "Oh") or (group.complete and not is_too_tight)
    return geometry, replace(group, complete=complete)


def geometry_bytes(n_points: int) -> int:
    """Return the bytes needed to measure evenly spread points. Uneven sets need more."""
    return 300 * n_points


def mesh_ratio(points: Points) -> float:
    """Return the mesh ratio, for ranking designs. It is infinite for one point or any repeat."""
    return measure_geometry(points).mesh_ratio or math.inf


class _Neighbours:
    """The points' k-d tree and nearest-neighbour distances, shared by geometry and symmetry."""

    def __init__(self, points: Points, error: float, progress: Progress) -> None:
        require_memory(geometry_bytes(len(points)), f"measuring {len(points):,} points")
        self._progress = progress
        self._matcher = cancellably(partial(Matcher, points), "Sorting the points", progress)
        self._chords, pair = cancellably(self._nearest, "Finding the closest pair", progress)
        self._pair = pair
        self._separation = float(angle_between(points[pair[0]], points[pair[1]])) if pair else None
        self._all_points, spacing = self._matcher, self._separation
        # For finding the symmetry, merge points that differ only by rounding.
        for within in (match_distance(error, None), TIGHTEST_MATCH):
            if merged := self._matcher.merged(self._chords, within):
                self._matcher = merged
                self._chords = cancellably(self._nearest, "Merging close points", progress)[0]
                break
        if len(self._matcher.distinct) < len(points):
            spacing = float(self._chords.min())
        self._within = match_distance(error, spacing)

    def geometry(self) -> Geometry:
        is_antipodal = partial(self._matcher.is_antipodal, self._within)
        antipodal = cancellably(is_antipodal, "Pairing opposite points", self._progress)
        centre, radius = largest_hole(
            self._all_points.distinct, self._all_points.tree, self._progress
        )
        return Geometry(self._separation, radius, antipodal, self._pair, centre)

    def point_group(self) -> PointGroup:
        return find_point_group(self._matcher, self._within, self._chords, self._progress)

    def _nearest(self) -> tuple[Floats, tuple[int, int] | None]:
        """Return each distinct point's distance to its nearest neighbour, and the closest pair."""
        points, distinct, tree = self._matcher.points, self._matcher.distinct, self._matcher.tree
        workers = available_threads() if len(points) > _THREADS_PAY_FROM_POINTS else 1
        # Querying the points in the tree's own order keeps its nodes in the processor's cache.
        in_tree_order, nearest = tree.query(distinct[tree.indices], k=[2], workers=workers)
        chords = np.empty(len(distinct))
        chords[tree.indices] = in_tree_order[:, 0]
        if len(distinct) < len(points):
            repeat = int((self._matcher.first != np.arange(len(points))).argmax())
            return chords, (int(self._matcher.first[repeat]), repeat)
        best = in_tree_order.argmin()
        one, other = sorted((int(tree.indices[best]), int(nearest[best, 0])))
        return chords, (one, other) if len(points) > 1 else None
