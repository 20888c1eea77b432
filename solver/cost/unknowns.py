"""What a method may move: the points, or the points and their weights.

A *position* holds the values of all unknowns, one row for each orbit. Methods add, scale and
multiply positions and gradients as plain arrays, and leave their meaning to the classes here.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..numerics.sphere import Floats, Points, as_points, inner, moved, tangent_part
from ..symmetry.counting import Plan

Position = Floats


@dataclass(frozen=True, eq=False)
class Unknowns:
    """Points with equal weights. A position is one point of each free orbit, shape (n, 3)."""

    plan: Plan

    @property
    def weight_rate(self) -> float:
        """How fast the logarithm of a weight changes with its unknown; 0 if weights cannot move."""
        return 0.0

    def position(self, moving: Points) -> Position:
        """Return the position that a run begins at, given one point of each free orbit."""
        if self.plan.mirror_rows:
            moving = as_points(self.plan.onto_mirrors(moving.copy()))
        # Column-major order keeps each coordinate contiguous, so loops over the points vectorise.
        return np.asfortranarray(moving)

    def points(self, position: Position) -> Points:
        """Return the representative point of each orbit that has a row in the position."""
        return position

    def moving(self, position: Position) -> Points:
        """Return one point of each free orbit."""
        return self.points(position)[: self.plan.n_free]

    def weights(self, position: Position) -> Floats | None:
        """Return the weight of each orbit's points, with a mean of 1, or None if all are equal."""
        return None

    def multiplicities(self, position: Position) -> Floats | None:
        """Return the factor of each row's term in the Weyl sums, or None if all factors are 1."""
        return self.plan.orbit_shares[: self.plan.n_free] if self.plan.mirror_rows else None

    def step(self, position: Position, direction: Floats, length: float) -> Position:
        """Move along a tangent direction, and bring the points back onto the sphere."""
        return self.plan.onto_mirrors(moved(position, direction, length))

    def project(self, position: Position, vectors: Floats) -> Floats:
        """Project the vectors onto the directions in which the position can move."""
        return self.plan.onto_mirrors(tangent_part(position, vectors))

    def gradient(self, position: Position, slopes: Floats, values: Callable[[], Floats]) -> Floats:
        """Return the gradient of a polynomial's sum over the points, by the chain rule.

        `slopes` is the polynomial's surface gradient at each row's point. `values` computes its
        values there, which costs a transform.
        """
        counts = self.multiplicities(position)
        return slopes if counts is None else self.plan.onto_mirrors(slopes * counts[:, None])

    def axes(self, tangents: Floats) -> Floats:
        """Return the directions in which each row can move, from two tangents at its point.

        The shapes are (rows, 2, 3) in, and (rows, directions, columns of a position) out.
        """
        return tangents

    def largest_curvature(self, degree_factors: Floats) -> float:
        """Return the maximum over the degrees of factor × (rate of change of the harmonics)²."""
        n = np.arange(len(degree_factors))
        return float((degree_factors * n * (n + 1) + degree_factors * self.weight_rate**2).max())

    def balancing_factors(self, degree: int) -> Floats:
        """Return a factor for each degree that makes all degrees converge equally fast.

        With these factors the Hessian near a design is nearly a multiple of a projection, so the
        number of iterations stops growing with the degree.
        """
        n = np.arange(degree + 1)
        factors: Floats = 1 / np.maximum(1, n * (n + 1) + self.weight_rate**2)
        return factors


@dataclass(frozen=True, eq=False)
class WeightedUnknowns(Unknowns):
    """Points and their weights. A position has a row (x, y, z, u) for every orbit.

    The free orbits come first, and the points of the others stay where they are. The weights are
    first_weights * exp(rate * u), so each keeps its sign. They are then scaled to a mean of 1,
    which integrates constants exactly.
    """

    first_weights: Floats
    """The weight of each orbit's points where u = 0, in any scale."""
    rate: float

    @classmethod
    def balanced(cls, plan: Plan, weights: Floats, degree: int) -> "WeightedUnknowns":
        """Choose `rate` so that unit steps in weight and position change the Weyl sums alike."""
        return cls(plan, weights, max(1.0, 0.4 * degree))

    @property
    def weight_rate(self) -> float:
        return self.rate

    def position(self, moving: Points) -> Position:
        first_of_each = np.cumsum([0, *self.plan.fixed_sizes])[:-1]
        points = np.vstack([super().position(moving), self.plan.fixed_points[first_of_each]])
        return np.asfortranarray(np.column_stack([points, np.zeros(len(points))]))

    def points(self, position: Position) -> Points:
        return position[:, :3]

    def weights(self, position: Position) -> Floats:
        exponents = self.rate * position[:, 3]
        weights: Floats = self.first_weights * np.exp(exponents - exponents.max())
        return weights * (self.plan.orbit_count / inner(weights, self.plan.orbit_shares))

    def multiplicities(self, position: Position) -> Floats:
        return self.weights(position) * self.plan.orbit_shares

    def step(self, position: Position, direction: Floats, length: float) -> Position:
        reached, free = position.copy(order="F"), slice(self.plan.n_free)
        reached[free, :3] = super().step(position[free, :3], direction[free, :3], length)
        reached[:, 3] += length * direction[:, 3]
        return reached

    def project(self, position: Position, vectors: Floats) -> Floats:
        projected = vectors.copy(order="F")
        projected[:, :3] = super().project(position[:, :3], vectors[:, :3])
        projected[self.plan.n_free :, :3] = 0
        return projected

    def gradient(self, position: Position, slopes: Floats, values: Callable[[], Floats]) -> Floats:
        counts, heights = self.multiplicities(position), values()
        # Raising one weight lowers all the others, since their mean stays 1.
        mean = inner(counts, heights) / self.plan.orbit_count
        gradient = np.zeros_like(position)
        gradient[: self.plan.n_free, :3] = slopes[: self.plan.n_free]
        self.plan.onto_mirrors(gradient[:, :3])
        gradient[:, 3] = self.rate * (heights - mean)
        gradient *= counts[:, None]
        return gradient

    def axes(self, tangents: Floats) -> Floats:
        axes = np.zeros((len(tangents), 3, 4))
        axes[: self.plan.n_free, :2, :3] = tangents[: self.plan.n_free]
        axes[:, 2, 3] = 1
        return axes
