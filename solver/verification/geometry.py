"""How evenly points are spread. All angles are in radians."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..numerics.sphere import Floats, Points, angle_between
from ..support.limits import require_memory
from ..support.progress import Progress, cancellably, silent
from ..symmetry.detection import PointGroup, find_point_group
from ..symmetry.matching import TIGHTEST_MATCH, Matcher, match_distance
from .holes import largest_hole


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


def measure_geometry(points: Points, progress: Progress = silent) -> Geometry:
    """Measure the points, taking them as exact."""
    return _measure(points, 0.0, progress)[0]


def measure_geometry_and_symmetry(
    points: Points, error: float, progress: Progress
) -> tuple[Geometry, PointGroup]:
    """Return the geometry and the point group, which share one costly search for neighbours.

    `error` is the points' typical rounding error, in radians.
    """
    geometry, matcher, within = _measure(points, error, progress)
    group = find_point_group(matcher, within, progress)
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


def _measure(points: Points, error: float, progress: Progress) -> tuple[Geometry, Matcher, float]:
    """Return the geometry, and the matcher and matching distance for finding symmetries."""
    require_memory(geometry_bytes(len(points)), f"measuring {len(points):,} points")
    given = cancellably(partial(Matcher, points), "Sorting the points", progress)
    cancellably(lambda: given.spacing, "Finding the closest pair", progress)
    pair = _closest_pair(given)
    separation = spacing = float(angle_between(points[pair[0]], points[pair[1]])) if pair else None
    # For finding the symmetry, merge points that differ only by rounding.
    matcher = given.merged(match_distance(error, None)) or given.merged(TIGHTEST_MATCH) or given
    if len(matcher.distinct) < len(points):
        spacing = cancellably(lambda: matcher.spacing.min(), "Merging close points", progress)
    within = match_distance(error, spacing)
    is_antipodal = partial(matcher.is_antipodal, within)
    antipodal = cancellably(is_antipodal, "Pairing opposite points", progress)
    centre, radius = largest_hole(given.distinct, given.tree, progress)
    return Geometry(separation, radius, antipodal, pair, centre), matcher, within


def _closest_pair(matcher: Matcher) -> tuple[int, int] | None:
    points, order = matcher.points, matcher.tree.indices
    if len(points) == 1:
        return None
    if len(matcher.distinct) < len(points):
        repeat = int((matcher.first != np.arange(len(points))).argmax())
        return int(matcher.first[repeat]), repeat
    one = int(order[matcher.spacing[order].argmin()])
    other = int(matcher.tree.query(points[one], k=[2])[1][0])
    return min(one, other), max(one, other)
