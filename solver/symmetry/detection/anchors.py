"""Chooses two distinctive reference points (anchors), whose images determine a symmetry."""

from typing import NamedTuple

import numpy as np

from ...numerics.sphere import Floats, Indices, lengths
from ..matching import Matcher

_NEIGHBOURS = 10
_FEW_ENOUGH = 120
"""With at most this many similar points, which is one orbit of Ih, all of them are tried."""
_COMPARED = 4000
"""The neighbourhoods of this many points, plus a twentieth of the set, are compared."""


class Anchor(NamedTuple):
    point: int
    images: Indices
    """Every point that a symmetry might take it to, itself included, in order of index."""
    likeliest: Indices
    """The indices into `images` that are worth trying, the likeliest first."""


def first_anchor(matcher: Matcher, within: float) -> Anchor:
    """Choose a reference point whose neighbour distances few other points share."""
    points, spacing = matcher.distinct, matcher.spacing
    extremes = int(spacing.argmin()), int(spacing.argmax())
    anchor = min(extremes, key=lambda each: len(_alike(spacing, each, within)))
    images = _alike(spacing, anchor, within)
    if len(images) <= _FEW_ENOUGH:
        # Try the nearest image first: around an axis of high order, it gives the smallest rotation.
        return Anchor(anchor, images, np.argsort(-(points[images] @ points[anchor]), kind="stable"))
    gaps = np.abs(spacing - spacing[anchor])
    last = min(_COMPARED + len(points) // 20, len(points) - 1)
    # The anchor is chosen within 2 * within, so 4 * within includes all of its possible images.
    compared = np.flatnonzero(gaps <= min(4 * within, np.partition(gaps, last)[last] + within / 50))
    chords = matcher.tree.query(points[compared], k=range(2, 2 + _NEIGHBOURS))[0]
    oddness = ((chords - chords.mean(axis=0)) ** 2).sum(axis=1)
    oddest = np.where(gaps[compared] <= 2 * within, oddness, -1).argmax()
    anchor, chords = int(compared[oddest]), np.abs(chords - chords[oddest])
    same = chords.max(axis=1) <= 2 * within
    possible = np.abs(spacing - spacing[anchor]) <= 2 * within
    possible[compared] = same
    images = np.flatnonzero(possible)
    ranked = compared[same][np.argsort((chords[same] ** 2).sum(axis=1), kind="stable")]
    return Anchor(anchor, images, np.searchsorted(images, ranked))


def second_anchor(matcher: Matcher, anchor: Anchor, within: float) -> tuple[int, Indices]:
    """Return a second reference point, far from the first one's axis, and its possible images."""
    points, spacing = matcher.distinct, matcher.spacing
    first, alike = anchor.point, anchor.images[anchor.likeliest]
    off_axis = lengths(np.cross(points[alike], points[first]))
    if off_axis.max() > 0.5:
        return int(alike[off_axis.argmax()]), anchor.images
    chosen = np.arange(0, len(points), 1 + len(points) // 10_000)
    off_axis = lengths(np.cross(points[chosen], points[first]))
    if off_axis.max() < 0.5:
        chosen, off_axis = np.arange(len(points)), lengths(np.cross(points, points[first]))
    far = chosen[off_axis >= off_axis.max() / 2]
    second = int(far[spacing[far].argmin()])
    return second, _alike(spacing, second, within)


def _alike(spacing: Floats, index: int, within: float) -> Indices:
    return np.flatnonzero(np.abs(spacing - spacing[index]) <= 2 * within)
