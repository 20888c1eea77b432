"""Geometry of points on the unit sphere."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..support.errors import InputError

Floats = NDArray[np.float64]
Points = NDArray[np.float64]
"""Unit vectors, shape (N, 3)."""
Indices = NDArray[np.intp]

_SAME = 1e-13
# A generic direction, so that in practice only repeated points have equal projections on it.
_SKEW_AXIS = np.array([0.5403023058681398, 0.7071067811865476, 0.4561506530441473])
_POINTS_IN_CACHE = 16_384
"""The intermediate arrays of this many points stay in the processor's cache."""


def as_points(array: ArrayLike) -> Points:
    """Return a normalised copy of an (N, 3) array, or raise an `InputError`."""
    try:
        given = np.asarray(array)
        points = given.astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        raise InputError("Points must be real numbers, in an array of shape (N, 3).") from None
    if points.ndim != 2 or points.shape[1] != 3 or not len(points):
        raise InputError(
            f"Points must have shape (N, 3) with N ≥ 1, one x y z per row; got {points.shape}."
        )
    with np.errstate(over="ignore", invalid="ignore"):
        length = lengths(points)
    if not (length.min() > 1e-100 and length.max() < 1e100):  # A NaN also takes this branch.
        _rescale_extreme(points)
        length = lengths(points)
    # Leave vectors of length 1 (to rounding) unchanged, so that a saved run continues exactly.
    is_unit = np.abs(length - 1) < 4e-16
    if not is_unit.all():
        points /= np.where(is_unit, 1, length)[:, None]
    return points


def _rescale_extreme(points: Points) -> None:
    """Rescale the vectors whose squares would overflow or vanish, and refuse unusable ones."""
    largest = np.abs(points).max(axis=1)
    for wrong, fault in ((~np.isfinite(largest), "NaN or infinite"), (largest == 0, "zero")):
        if wrong.any():
            raise InputError(
                f"Point {wrong.argmax() + 1} of {len(points)} is {fault}, so it has no "
                "direction. Correct it or remove it."
            )
    extreme = (largest > 1e100) | (largest < 1e-100)
    points[extreme] /= largest[extreme, None]


def lengths(vectors: Floats) -> Floats:
    squares: Floats = np.einsum("ij,ij->i", vectors, vectors)
    return np.sqrt(squares, out=squares)


def normalised(vectors: Floats) -> Points:
    return vectors / lengths(vectors)[:, None]


def inner(a: Floats, b: Floats) -> float:
    """Sum the products of all entries. `vdot` would start BLAS threads, which slow ducc0's."""
    return float(np.einsum("i,i", a.ravel("F"), b.ravel("F")))


def moved(points: Points, direction: Floats, length: float) -> Points:
    """Return the points plus `length` times `direction`, normalised back onto the sphere."""
    result = direction * length
    result += points
    result /= lengths(result)[:, None]
    return result


def tangent_part(points: Points, vectors: Floats) -> Floats:
    along: Floats = np.einsum("ij,ij->i", points, vectors)
    return vectors - points * along[:, None]


def angle_between(a: Floats, b: Floats) -> Floats:
    """Angles between unit vectors along the last axis, accurate near 0 and near pi."""
    angles: Floats = 2 * np.arctan2(np.linalg.norm(a - b, axis=-1), np.linalg.norm(a + b, axis=-1))
    return angles


def from_angles(colatitude: ArrayLike, longitude: ArrayLike) -> Points:
    sine = np.sin(colatitude)
    return np.stack([sine * np.cos(longitude), sine * np.sin(longitude), np.cos(colatitude)], -1)


def to_angles(points: Points) -> Floats:
    """Colatitude in [0, pi] and longitude in [0, 2 pi], shape (N, 2)."""
    angles = np.empty((len(points), 2))
    for first in range(0, len(points), _POINTS_IN_CACHE):
        block = slice(first, first + _POINTS_IN_CACHE)
        angles[block] = TangentFrame.at(points[block]).angles
    return angles


def first_occurrences(points: Points) -> Indices:
    """Return for each point the index of the first point that equals it up to rounding."""
    heights = np.einsum("ij,j->i", points, _SKEW_AXIS)
    order = np.argsort(heights)
    ties = np.flatnonzero(np.diff(heights[order]) <= _SAME)
    repeats = ties[np.abs(points[order[ties]] - points[order[ties + 1]]).max(axis=1) <= _SAME]
    is_new = np.ones(len(points), dtype=bool)
    is_new[repeats + 1] = False
    first = np.empty_like(order)
    first[order] = np.minimum.reduceat(order, np.flatnonzero(is_new))[np.cumsum(is_new) - 1]
    return first


@dataclass(frozen=True)
class TangentFrame:
    """Spherical coordinates of points, with the south and east directions there."""

    points: Points
    angles: Floats
    axis_distance: Floats

    @classmethod
    def at(cls, points: Points) -> "TangentFrame":
        x, y, z = points.T
        axis_distance = lengths(points[:, :2])
        longitude = np.arctan2(y, x)
        longitude += (longitude < 0) * (2 * np.pi)
        # At a pole any longitude will do, as long as `vectors` takes the same one.
        longitude[axis_distance == 0] = 0
        angles = np.empty((len(points), 2))
        angles[:, 0] = np.arctan2(axis_distance, z)
        angles[:, 1] = longitude
        return cls(points, angles, axis_distance)

    def vectors(self, south: ArrayLike, east: ArrayLike) -> Floats:
        """Convert the south and east components of tangent vectors to x, y, z, shape (N, 3)."""
        x, y, z = self.points.T
        with np.errstate(invalid="ignore", divide="ignore"):
            cosine, sine = x / self.axis_distance, y / self.axis_distance
        poles = np.flatnonzero(self.axis_distance == 0)
        cosine[poles], sine[poles] = 1, 0
        outward = z * south
        result = np.empty((3, len(x)))
        np.multiply(outward, cosine, out=result[0])
        np.multiply(outward, sine, out=result[1])
        result[0] -= np.multiply(sine, east, out=sine)
        result[1] += np.multiply(cosine, east, out=cosine)
        result[2] = -np.multiply(self.axis_distance, south, out=outward)
        return result.T
