"""The exact point set that a proof starts from, and its distance from the user's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, starmap
from typing import Any

import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray

from ...numerics.sphere import Floats, Points
from ...support.progress import Progress
from ..failure import NotProved
from .arithmetic import EPSILON, above, ball_precision, inflated
from .exact_group import ExactGroup, column, fixed_orbit, floats_of, reflection_near, unit
from .split import Split

Numbers = NDArray[Any]
"""An array of floats or, for more digits, of Arb balls or `Decimal`s."""

POSITION_ERROR = 32 * EPSILON
"""A bound on the chord error from rounding in `in_orientation` and in normalising user points."""
POLE_WITHIN = 2.0**-80
"""A point this near the z axis is given the angles of the pole."""
_ORBITS_PER_STEP = 64
_LEAST_WEIGHT = 2.0**-60


@dataclass(frozen=True, eq=False)
class ExactPoints:
    """An exactly symmetric point set in ball arithmetic: free orbits, and fixed orbits on axes."""

    group: ExactGroup
    moving: list[arb_mat]
    """One exact unit vector of each free orbit, as a column."""
    fixed: list[arb_mat]
    """Every point of the fixed orbits."""
    fixed_sizes: list[int]
    weights: Numbers | None = None
    """The exact weight of each orbit's points, free orbits first, with |weight| ≤ 1.

    An orbit on a mirror counts as a free orbit that holds each of its points twice, so its entry is
    half their weight. This is None for a design with no orbit on a mirror.
    """
    normals: tuple[arb_mat | None, ...] = ()
    """For each free orbit, the exact normal of the mirror that it lies on, if any."""
    is_distinct: NDArray[np.bool_] | None = None
    """False where an image of a point on a mirror repeats another. Shape (order, free orbits)."""

    @classmethod
    def of(
        cls,
        group: ExactGroup,
        moving: Numbers,
        near_axes: Points,
        weights: Numbers | None = None,
        mirrors: Sequence[tuple[Floats, slice]] = (),
    ) -> "ExactPoints":
        """Make the points exact. `mirrors` pairs each approximate normal with rows of `moving`."""
        orbits = [fixed_orbit(group, near) for near in near_axes]
        count = len(moving) + len(orbits)
        if weights is not None:
            weights = _midpoints(weights / np.abs(weights).max())
            if len(weights) != count or not all(_LEAST_WEIGHT < abs(w) <= 1 for w in weights):
                raise NotProved("a weight is zero, or nearly so", "Remove its point.")
        elif mirrors:
            weights = np.ones(count)
        normals: list[arb_mat | None] = [None] * len(moving)
        is_distinct = np.ones((group.order, len(moving)), dtype=bool)
        with ball_precision():
            exact = list(map(column, moving))
            for rough, rows in mirrors:
                if any(each is not None for each in normals[rows]):
                    raise NotProved("an orbit was put on two mirrors")
                normal, carriers = reflection_near(group, rough)
                exact[rows] = [x - normal * (normal.transpose() * x)[0, 0] for x in exact[rows]]
                normals[rows] = [normal] * len(exact[rows])
                is_distinct[:, rows] = np.isin(range(group.order), carriers)[:, None]
                assert weights is not None
                weights[rows] = _midpoints(weights[rows] / 2)
            exact = list(map(unit, exact))
        fixed, sizes = list(chain(*orbits)), list(map(len, orbits))
        return cls(group, exact, fixed, sizes, weights, tuple(normals), is_distinct)

    @property
    def representatives(self) -> list[arb_mat]:
        """One point of every orbit, the free orbits first."""
        return self.moving + [self.fixed[end - 1] for end in accumulate(self.fixed_sizes)]

    @property
    def orbit_sizes(self) -> list[int]:
        return [self.group.order] * len(self.moving) + self.fixed_sizes

    def point_weights(self) -> Numbers:
        """Return the weight of every point, in the order of `in_orientation`."""
        assert self.weights is not None
        free, fixed = np.split(self.weights, [len(self.moving)])
        free = free * [1 if normal is None else 2 for normal in self.normals]
        return self.distinct(
            np.tile(free, (self.group.order, 1)), np.repeat(fixed, self.fixed_sizes)
        )

    def distinct(self, of_images: Numbers, of_fixed: Numbers) -> Numbers:
        """Return one value per point: `of_images` without the mirror repeats, then `of_fixed`."""
        return np.concatenate([of_images[self.is_distinct], of_fixed])

    def tangents(self, with_fixed: bool) -> list[arb_mat]:
        """Return two exact tangents as rows, for each free orbit and, if asked, each fixed one.

        They are orthonormal, except that a direction in which the orbit cannot move is zero.
        """
        with ball_precision():
            free = list(starmap(_tangents, zip(self.moving, self.normals, strict=True)))
        return free + [arb_mat(2, 3)] * (len(self.fixed_sizes) if with_fixed else 0)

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

    def in_orientation(self, rotation: Numbers) -> Points:
        """All the points times an exact orthogonal matrix near `rotation`, as floats."""
        with ball_precision():
            exact = orthogonal_near(rotation).transpose()
            turned = np.array([floats_of(exact * each) for each in self.group.elements])
            moving = np.array([floats_of(each) for each in self.moving]).reshape(-1, 3)
            fixed = np.array([floats_of(exact * each) for each in self.fixed]).reshape(-1, 3)
        return self.distinct(moving @ turned.transpose(0, 2, 1), fixed)


def coordinates(points: list[arb_mat]) -> Split:
    """Return the coordinates of the points as split numbers, shape (n, 3)."""
    with ball_precision():
        return Split.of((entry for point in points for entry in point.entries()), (-1, 3))


def angles(points: list[arb_mat]) -> Split:
    """Shape (n, 4): cos and sin of the colatitude, then of the longitude."""
    with ball_precision():
        return Split.of((each for point in points for each in _angles(point)), (-1, 4))


def _tangents(point: arb_mat, normal: arb_mat | None) -> arb_mat:
    x, y, z = point.entries()
    # Without a mirror any tangent will do: cross the point with a coordinate axis far from it.
    one = unit(arb_mat(3, 1, [-y, x, 0] if abs(float(z)) < 0.9 else [0, -z, y]))
    a, b, c = (one if normal is None else normal).entries()
    first = [a, b, c] if normal is None else [0, 0, 0]
    return arb_mat(2, 3, [*first, y * c - z * b, z * a - x * c, x * b - y * a])


def _midpoints(numbers: Numbers) -> Numbers:
    return np.array([each.mid() for each in numbers]) if numbers.dtype == object else numbers


def largest_angle(given: Points, computed: Points) -> float:
    """Bound the angle from each `given` point to the exact point that `computed` approximates."""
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


def orthogonal_near(matrix: Numbers) -> arb_mat:
    """Return an exactly orthogonal matrix near `matrix`, by Gram-Schmidt on its rows."""
    rows: list[arb_mat] = []
    for row in map(column, matrix):
        for earlier in rows:
            row = row - earlier * (earlier.transpose() * row)[0, 0]
        rows.append(unit(row))
    return arb_mat([row.entries() for row in rows])
