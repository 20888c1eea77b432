"""Rotating a point set, and adding or removing the opposite of each point."""

from dataclasses import replace

import numpy as np

from ..numerics.sphere import as_points
from ..point_set import PointSet, PointSource, as_point_set, meeting_record
from ..support.checks import check_whole
from ..support.errors import InputError, Remedy
from ..symmetry.groups import images
from ..symmetry.matching import Matcher, match_distance

_IN_LINE = 1e-9


def orient(points: PointSource, *, top: int | None = None, front: int | None = None) -> PointSet:
    """Rotate a set so that one of its points is at the top, or at the front.

    Parameters
    ----------
    points : array_like of shape (N, 3), PointSet or Result
        A rotation keeps the degree of a design or a rule.
    top : int, optional
        The index, from 0, of the point to put at +z.
    front : int, optional
        The index of the point to put at +x. Together with `top`, it gets the azimuth 0.

    Returns
    -------
    PointSet
        The rotated `points`, in their order and with any `weights`.

    Examples
    --------
    >>> orient(lookup(5), top=3).points[3].round(12) + 0
    array([0., 0., 1.])
    """
    from scipy.spatial.transform import Rotation

    given = as_point_set(points)
    chosen = {
        axis: given.points[check_whole(f"The index `{name}`", index, -len(given), len(given) - 1)]
        for axis, name, index in (((0, 0, 1), "top", top), ((1, 0, 0), "front", front))
        if index is not None
    }
    if not chosen:
        raise InputError("No point was named to put at the top or the front.", Remedy("top"))
    if len(chosen) == 2 and np.linalg.norm(np.cross(*chosen.values())) < _IN_LINE:
        raise InputError(
            "The point for the front is in line with that for the top. Choose another."
        )
    # An infinite weight aligns the first pair exactly, and the second as nearly as that allows.
    weights = [np.inf, 1][: len(chosen)]
    rotation = Rotation.align_vectors(list(chosen), list(chosen.values()), weights)[0].as_matrix()
    rotated = images(rotation[None], given.points)
    moved = replace(given, points=as_points(np.where(np.abs(rotated) < 1e-15, 0, rotated)))
    return meeting_record(moved, given._meets_record)  # A rotation keeps the degree.


def without_opposites(points: PointSource) -> PointSet:
    """Keep one point of each opposite pair of an antipodal set, as for directions up to sign.

    Parameters
    ----------
    points : array_like of shape (N, 3), PointSet or Result
        The opposite of every point must be among them.

    Returns
    -------
    PointSet
        The point of each pair that lies in the upper hemisphere, with the sum of any two weights.

    Examples
    --------
    >>> without_opposites(np.vstack([np.eye(3), -np.eye(3)])).points.shape
    (3, 3)
    """
    given = as_point_set(points)
    within = match_distance(given.rounding.error if given.rounding else 0, None)
    opposite = Matcher(given.points).permutation(-np.eye(3), within)
    if opposite is None:
        raise InputError(
            "The points are not antipodal: not every one has its opposite among them. Build or "
            "search for an antipodal design."
        )
    first = np.flatnonzero(np.arange(len(given)) < opposite)
    upper = np.where(
        given.points[first, 2] >= given.points[opposite[first], 2], first, opposite[first]
    )
    weights = (
        None if given.weights is None else given.weights[upper] + given.weights[opposite[upper]]
    )
    return replace(given, points=given.points[upper], weights=weights, record=None, rounding=None)
