"""The exact point set that a proof starts from, and its distance from the user's."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, chain

import numpy as np
from flint import arb, arb_mat

from ...numerics.sphere import Floats, Points
from ...support.progress import Progress
from ..failure import NotProved
from .arithmetic import EPSILON, above, ball_precision, inflated
from .exact_group import ExactGroup, column, fixed_orbit, floats_of, unit
from .split import Split

POSITION_ERROR = 32 * EPSILON
"""Covers, as a chord, the rounding in `in_orientation` and in normalising the user's points."""
POLE_WITHIN = 2.0**-80
"""A point this near the z axis is given the angles of the pole."""
_ORBITS_PER_STEP = 64
_LEAST_WEIGHT = 2.0**-60


@dataclass(frozen=True, eq=False)
class ExactPoints:
    """The images of the exact directions of some floats, and some fixed orbits, under a group."""

    group: ExactGroup
    moving: list[arb_mat]
    """One exact unit vector of each free orbit, as a column."""
    fixed: list[arb_mat]
    """Every point of the fixed orbits."""
    fixed_sizes: list[int]
    weights: Floats | None = None
    """For a rule, the exact weight of each orbit's points, free orbits first. No size exceeds 1."""

    @classmethod
    def of(
        cls, group: ExactGroup, moving: Points, near_axes: Points, weights: Floats | None = None
    ) -> "ExactPoints":
        orbits = [fixed_orbit(group, near) for near in near_axes]
        if weights is not None:
            weights = weights / np.abs(weights).max()
            if (
                len(weights) != len(moving) + len(orbits)
                or not (np.abs(weights) > _LEAST_WEIGHT).all()
            ):
                raise NotProved("a weight is zero, or nearly so", "Remove its point.")
        with ball_precision():
            exact = [unit(column(point)) for point in moving]
        return cls(group, exact, list(chain(*orbits)), list(map(len, orbits)), weights)

    @property
    def representatives(self) -> list[arb_mat]:
        """One point of every orbit, the free orbits first."""
        return self.moving + [self.fixed[end - 1] for end in accumulate(self.fixed_sizes)]

    @property
    def orbit_sizes(self) -> list[int]:
        return [self.group.order] * len(self.moving) + self.fixed_sizes

    def point_weights(self, weights: Floats) -> Floats:
        """Repeat the orbits' weights for all points, in the order of `in_orientation`."""
        free, fixed = np.split(weights, [len(self.moving)])
        return np.concatenate([np.tile(free, self.group.order), np.repeat(fixed, self.fixed_sizes)])

    def images(
        self, points: list[arb_mat], elements: list[int], progress: Progress
    ) -> Iterator[list[arb_mat]]:
        """Yield each of these points under each of these elements, a few points at a time."""
        for first in range(0, len(points), _ORBITS_PER_STEP):
            progress("Enclosing the points", first / len(points))
            with ball_precision():
                some = points[first : first + _ORBITS_PER_STEP]
                images = [self.group.elements[k] * point for point in some for k in elements]
            yield images

    def in_orientation(self, rotation: Floats) -> Points:
        """All the points times an exact orthogonal matrix near `rotation`, as floats."""
        with ball_precision():
            exact = _orthogonal_near(rotation).transpose()
            turned = np.array([floats_of(exact * each) for each in self.group.elements])
            moving = np.array([floats_of(each) for each in self.moving]).reshape(-1, 3)
            fixed = np.array([floats_of(exact * each) for each in self.fixed]).reshape(-1, 3)
        return np.vstack([(moving @ turned.transpose(0, 2, 1)).reshape(-1, 3), fixed])


def coordinates(points: list[arb_mat]) -> Split:
    """Shape (n, 3)."""
    with ball_precision():
        return Split.of((entry for point in points for entry in point.entries()), (-1, 3))


def angles(points: list[arb_mat]) -> Split:
    """Shape (n, 4): cos and sin of the colatitude, then of the longitude."""
    with ball_precision():
        return Split.of((each for point in points for each in _angles(point)), (-1, 4))


def tangents(points: list[arb_mat]) -> Floats:
    """Two exactly orthonormal tangents at each point, rounded: shape (n, 2, 3)."""
    frames = []
    with ball_precision():
        for point in points:
            x, y, z = point.entries()
            # Normal to the point and to a coordinate axis that is far from it.
            one = unit(arb_mat(3, 1, [-y, x, 0] if abs(float(z)) < 0.9 else [0, -z, y]))
            a, b, c = one.entries()
            frames.append(
                floats_of(arb_mat(2, 3, [a, b, c, y * c - z * b, z * a - x * c, x * b - y * a]))
            )
    return np.array(frames).reshape(-1, 2, 3)


def largest_angle(given: Points, computed: Points) -> float:
    """Bounds the angle between each given point and the exact one behind its computed partner."""
    if given.shape != computed.shape:
        raise NotProved("the orbits do not add up to the points")
    chord = inflated(np.sqrt(((given - computed) ** 2).sum(axis=1))).max()
    with ball_precision():
        return above(2 * ((arb(float(chord)) + POSITION_ERROR) / 2).asin())


def _angles(point: arb_mat) -> tuple[arb, arb, arb, arb]:
    x, y, z = point.entries()
    squared = x * x + y * y
    if squared < POLE_WITHIN**2:
        return arb(1 if z > 0 else -1), arb(0), arb(1), arb(0)
    sine = squared.sqrt()
    return z, sine, x / sine, y / sine


def _orthogonal_near(matrix: Floats) -> arb_mat:
    """By Gram-Schmidt on the rows."""
    rows: list[arb_mat] = []
    for row in map(column, matrix):
        for earlier in rows:
            row = row - earlier * (earlier.transpose() * row)[0, 0]
        rows.append(unit(row))
    return arb_mat([row.entries() for row in rows])
