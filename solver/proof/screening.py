"""Cheap checks that run before any attempt at a proof."""

import math
from dataclasses import dataclass

import numpy as np

from ..cost.objective import residual_by_degree
from ..numerics.sphere import Floats, Points
from ..sizes import fewest_points
from ..support.limits import require_memory
from ..support.progress import Progress
from ..symmetry.counting import Plan
from ..symmetry.detection import PointGroup, find_point_group
from ..symmetry.matching import LOOSEST_MATCH, Matcher
from .failure import NotProved

_SHARE_OF_SEPARATION = 0.01
"""The largest radius that a proof may report, as a fraction of the least angle between points."""


@dataclass(frozen=True, eq=False)
class Screened:
    point_group: PointGroup
    residual: float
    """The residual sqrt(A) at the degree to be proved, in floating point."""
    roughness: float
    """The integration error up to degree t - 1. It is tiny if the points fail only at degree t."""
    largest_radius: float


def screen(points: Points, weights: Floats | None, degree: int, progress: Progress) -> Screened:
    """Find the points' residual and symmetry. Raise `NotProved` if a proof is clearly hopeless."""
    if degree == 0:
        raise NotProved("the points have strength 0, so there is no degree to try")
    if len(points) < fewest_points(degree):
        raise NotProved(
            f"a design of degree {degree} needs at least {fewest_points(degree):,} points",
            "Try a lower degree.",
        )
    require_memory(120 * degree**2 + 300 * len(points), "the proof")
    progress("Finding the closest pair", None)
    matcher = Matcher(points)
    if len(matcher.distinct) < len(points):
        raise NotProved(
            "a point is repeated, and the radius must stay below a hundredth of the least distance "
            "between points",
            "Remove the copies, or move them apart.",
        )
    largest_radius = _SHARE_OF_SEPARATION * 2 * math.asin(min(1, matcher.spacing.min() / 2))
    progress(f"Summing harmonics to degree {degree}", None)
    by_degree = residual_by_degree(points, degree, weights)
    residual, roughness = float(np.linalg.norm(by_degree)), float(np.linalg.norm(by_degree[:-1]))
    # Moving an evenly spread design's points by an angle d gives a residual of at most about t d.
    if residual > 4 * (degree + 1) * largest_radius:
        # Building a design from these points helps only with at least as many unknowns as
        # conditions.
        plan = Plan.without_symmetry(len(points), with_weights=weights is not None)
        repairable = plan.spare_unknowns(degree) >= 0
        raise NotProved(
            f"the residual at degree {degree} is {residual:.1e}, too large for the proof to reach "
            "an exact design by moving the points a little",
            "Try a lower degree." if repairable else "Try a lower degree, or more points.",
            repairable=repairable,
        )
    # Accept an approximate symmetry if moves of up to `largest_radius` can make it exact.
    within = min(2 * largest_radius, LOOSEST_MATCH)
    point_group = find_point_group(matcher, within, progress)
    return Screened(point_group, residual, roughness, largest_radius)
