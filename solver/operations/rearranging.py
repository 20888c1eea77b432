"""Rotating a point set, keeping one point of each orbit, and marking points as imaginary."""

from dataclasses import replace

import numpy as np

from ..numerics.sphere import Floats, Indices, Points, as_points
from ..point_set import PointSet, PointSource, as_point_set, meeting_record, taken, weights_or_equal
from ..support.checks import check_between, check_whole
from ..support.errors import InputError, Remedy
from ..symmetry.groups import group_named, images
from ..symmetry.matching import Matcher, match_distance

_IN_LINE = 1e-9
_PREFERRED = np.array([0.4, 0.17, 0.9])
"""Each orbit is represented by its point nearest this direction, which is on no mirror or axis."""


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
        The rotated `points`, in their order and with any `weights` and `extras`.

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
    # An infinite weight aligns the first point exactly, and the second as nearly as that allows.
    weights = [np.inf, 1][: len(chosen)]
    rotation = Rotation.align_vectors(list(chosen), list(chosen.values()), weights)[0].as_matrix()

    def rotated(vectors: Points) -> Points:
        return _without_noise(images(rotation[None], vectors))

    aside = given.extras.aside and replace(
        given.extras.aside, points=rotated(given.extras.aside.points)
    )
    moved = replace(given, points=rotated(given.points), extras=replace(given.extras, aside=aside))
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
        The upper point of each pair. If there are weights, it gets the sum of the pair's two.

    Examples
    --------
    >>> without_opposites(np.vstack([np.eye(3), -np.eye(3)])).points.shape
    (3, 3)
    """
    given = as_point_set(points)
    leaders = _leaders(given, -np.eye(3)[None], given.points[:, 2])
    if leaders is None:
        raise InputError(
            "The points are not antipodal: not every one has its opposite among them. Build or "
            "search for an antipodal design."
        )
    return _one_of_each(given, leaders, given.weights)


def without_images(points: PointSource, symmetry: str) -> PointSet:
    """Keep one point of each orbit of a symmetric set, with the whole weight of its orbit.

    The result integrates every function that has this symmetry just as the whole set does.

    Parameters
    ----------
    points : array_like of shape (N, 3), PointSet or Result
        They must have the symmetry, in its standard orientation.
    symmetry : str
        A point group. "D2h" leaves the octant x, y, z >= 0.

    Returns
    -------
    PointSet
        Its `weights` have the same sum as the whole set's, which is 4 pi for a design. Its
        `completed_by` names the group, so that `verify` and `prove` judge the whole set.

    Examples
    --------
    >>> without_images(np.vstack([np.eye(3), -np.eye(3)]), "Oh").weights / np.pi
    array([4.])
    """
    given, group = as_point_set(points), group_named(symmetry)
    leaders = _leaders(given, group.matrices, given.points @ _PREFERRED)
    weights = weights_or_equal(given)
    if leaders is None or not np.allclose(weights[leaders], weights, rtol=1e-3, atol=0):
        raise InputError(
            f"The points, with any weights, do not have the symmetry {group.name} in its standard "
            f"orientation. 'tdesign get T --symmetry {group.name}' gives points that do."
        )
    part = _one_of_each(given, leaders, weights)
    return replace(part, points=_without_noise(part.points), completed_by=group.name)


def mark_imaginary(points: PointSource, below: float) -> PointSet:
    """Mark added points below an elevation as imaginary loudspeakers, which are not installed.

    Parameters
    ----------
    points : array_like of shape (N, 3), PointSet or Result
        Every point counts as added, except the user's kept points, marked in `extras["kept"]`.
    below : float
        The elevation in degrees.

    Returns
    -------
    PointSet
        The same points with `extras["imaginary"]`. The added points' channel numbers are
        reassigned so that real loudspeakers come before imaginary ones.

    Examples
    --------
    >>> mark_imaginary([[0, 0, -1], [1, 0, 0]], -30).extras["imaginary"]
    array([ True, False])
    """
    given = as_point_set(points)
    height = np.sin(np.radians(check_between("The elevation in degrees", below, -90, 90)))
    extras, nowhere = given.extras, np.zeros(len(given), dtype=bool)
    added = np.flatnonzero(~extras.get("kept", nowhere))
    imaginary = extras.get("imaginary", nowhere).copy()
    imaginary[added] |= given.points[added, 2] < height - _IN_LINE
    channels = np.array(extras.get("channel", np.arange(1, len(given) + 1)))
    channels[added[np.argsort(imaginary[added], kind="stable")]] = channels[added]
    marked = replace(given, extras=extras.with_columns(channel=channels, imaginary=imaginary))
    return meeting_record(marked, given._meets_record)


def _leaders(given: PointSet, matrices: Floats, scores: Floats) -> Indices | None:
    """Return the index of the top-scoring point in each point's orbit; None if not symmetric."""
    matcher, within = Matcher(given.points), match_distance(given.matching_error, None)
    by_score = np.argsort(-scores, kind="stable")
    best = ranks = np.argsort(by_score)
    for matrix in matrices:
        if (image := matcher.permutation(matrix, within)) is None:
            return None
        best = np.minimum(best, ranks[image])
    return by_score[best]


def _one_of_each(given: PointSet, leaders: Indices, weights: Floats | None) -> PointSet:
    """Keep each orbit's representative, given by `leaders`, with the orbit's total weight."""
    rows = leaders[np.sort(np.unique(leaders, return_index=True)[1])]
    sums = None if weights is None else np.bincount(leaders, weights)[rows].astype(np.float64)
    return replace(taken(given, rows, np.bincount(leaders)[rows].astype(np.float64)), weights=sums)


def _without_noise(points: Points) -> Points:
    return as_points(np.where(np.abs(points) < 1e-15, 0, points))
