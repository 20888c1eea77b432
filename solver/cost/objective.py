"""A_{N,t} and its gradient, and the cost that a method minimises in its place.

With the Weyl sums r_nk = sum_i Y_n^k(x_i), A = (4 pi / N²) sum_{n=1..t} sum_k r_nk². If the points
have weights, each term of a Weyl sum is multiplied by its weight over the mean weight.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..numerics import harmonics
from ..numerics.harmonics import FULL_ACCURACY, Coefficients
from ..numerics.sphere import Floats, Points, TangentFrame, inner, to_angles
from ..support.lazy import lazy
from ..symmetry.counting import Plan, conditions_by_degree
from ..symmetry.groups import images
from .unknowns import Position, Unknowns, WeightedUnknowns

DIRECT_SUM_TERMS = 3e8
"""While N t² is below this, summing term by term takes a fraction of a second."""
_FEWEST_TO_TRANSFORM = 100
_DIRECT_GRADIENT_POINTS = 200
"""Direct sums beat a harmonic transform while n_points <= this * axis_order."""
_LOOSEST_ACCURACY = 1e-4
_LOOSE_ACCURACY_PAYS_FROM_DEGREE = 24
_STATIONARY_SHARE = 1e-5
"""The relative gradient that counts as stationary. Near it, rounding hides any fall in cost."""


class Penalty(NamedTuple):
    """Extra terms of the cost, which add half the sum of the squared `excesses`.

    Each term depends on one row of the position.
    """

    excesses: Floats
    """Shape (terms for each row, rows)."""
    derivatives: Floats
    """The gradient of each excess along its row, shape (terms for each row, rows, columns)."""


class CostFunction:
    """The function of the unknowns that a method minimises. It also counts the work done on it.

    The cost is the design error A with its terms of degree n multiplied by `degree_factors[n]`,
    plus any penalty. Without factors and penalty it is the squared integration error A.
    """

    def __init__(
        self,
        degree: int,
        unknowns: Unknowns,
        *,
        degree_factors: Floats | None = None,
        direct: bool = False,
        threads: int | None = None,
    ) -> None:
        self.degree, self.unknowns = degree, unknowns
        self.penalty: Callable[[Position], Penalty] | None = None
        self.plan, self.group = unknowns.plan, unknowns.plan.group
        self.direct = direct
        self.threads = threads or harmonics.useful_threads(degree)
        self.evaluations = self.factorisations = 0
        self.uncancelled: Floats = np.minimum(conditions_by_degree(self.group, degree), 1.0)
        """1 at each degree that the symmetry does not cancel by itself, and 0 at the others."""
        self.degree_factors = self.uncancelled
        if degree_factors is not None:
            self.degree_factors = self.uncancelled * degree_factors

    @classmethod
    def balanced(cls, degree: int, unknowns: Unknowns, **options: Any) -> "CostFunction":
        """Return the degree-weighted cost, which has the same zeros but is easier to minimise."""
        return cls(degree, unknowns, degree_factors=unknowns.balancing_factors(degree), **options)

    def __call__(self, position: Position, near: "Evaluation | None" = None) -> "Evaluation":
        """Evaluate the cost. Given the previous evaluation `near`, use just the accuracy needed."""
        self.evaluations += 1
        sums_accuracy = gradient_accuracy = FULL_ACCURACY
        if near is not None and self.degree >= _LOOSE_ACCURACY_PAYS_FROM_DEGREE:
            # A step lowers the cost by a fraction of about slope², so keep the error far below
            # that.
            sums_accuracy = min(_LOOSEST_ACCURACY, 1e-3 * near.residual * near.slope**2)
            gradient_accuracy = min(_LOOSEST_ACCURACY, 1e-3 * near.slope)
        frame = TangentFrame.at(self.unknowns.points(position))
        sums = self._sums_per_element(frame, self.unknowns.multiplicities(position), sums_accuracy)
        scale = 4 * np.pi / self.plan.orbit_count**2
        power = harmonics.power_by_degree(sums, self.degree) * scale
        return Evaluation(
            self,
            position,
            frame,
            sums,
            objective=float((power * self.uncancelled).sum()),
            cost_without_penalty=float((power * self.degree_factors).sum()),
            penalty=self.penalty(position) if self.penalty else None,
            sums_accuracy=max(sums_accuracy, FULL_ACCURACY),
            gradient_accuracy=gradient_accuracy,
        )

    @lazy
    def natural_step(self) -> float:
        """The reciprocal of the cost's largest curvature at evenly spread points."""
        steepest = self.unknowns.largest_curvature(self.degree_factors)
        return self.plan.orbit_count / (2 * (steepest or 1.0))

    def _sums_per_element(
        self, frame: TangentFrame, multiplicities: Floats | None, accuracy: float
    ) -> Coefficients:
        """Return the whole set's Weyl sums divided by the group's order.

        Only one image of each point is summed for each coset of the axial subgroup (rotations or
        rotoreflections about z), since that subgroup either repeats a harmonic's sum or cancels it.
        """
        cosets = self.group.cosets
        angles = frame.angles if len(cosets) == 1 else to_angles(images(cosets, frame.points))
        values = None if multiplicities is None else np.tile(multiplicities, len(cosets))
        if self.direct or not len(angles):
            sums = harmonics.direct_harmonic_sums(angles, self.degree, values)
        else:
            sums = harmonics.repeatable_harmonic_sums(
                angles, self.degree, values, accuracy=accuracy, threads=self.threads
            )
        if self.group.order > 1:
            sums *= self._axial_invariants / len(cosets)
        if (self.plan.fixed or self.plan.n_kept) and not self.plan.with_weights:
            sums += self._constant_sums
        return sums

    @lazy
    def _axial_invariants(self) -> Floats:
        return self.group.axial_invariants(
            harmonics.coefficient_degrees(self.degree), harmonics.coefficient_orders(self.degree)
        )

    @lazy
    def _constant_sums(self) -> Coefficients:
        """The Weyl sums of the points that do not move, divided by the group's order."""
        sums = _accurate_sums(self.plan.fixed_points, self.degree, None)
        return sums * (self._axial_invariants / self.group.order)


Objective = CostFunction
"""The former name of `CostFunction`, needed to load an `Iterate` pickled by release 1.1."""


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The design error A and the cost at one position. Gradients are computed only on demand."""

    function: CostFunction
    position: Position
    frame: TangentFrame
    sums: Coefficients
    objective: float
    """The design error A, the square of the residual."""
    cost_without_penalty: float
    penalty: Penalty | None
    sums_accuracy: float
    gradient_accuracy: float

    @property
    def unknowns(self) -> Unknowns:
        return self.function.unknowns

    @property
    def points(self) -> Points:
        return self.frame.points

    @property
    def residual(self) -> float:
        return float(np.sqrt(self.objective))

    @property
    def cost(self) -> float:
        if self.penalty is None:
            return self.cost_without_penalty
        return self.cost_without_penalty + inner(self.penalty.excesses, self.penalty.excesses) / 2

    def nearby(self, position: Position) -> "Evaluation":
        return self.function(position, near=self)

    def gradient(self) -> Floats:
        """Return the gradient of the squared integration error A, in the shape of the position."""
        return self._gradient(self.function.uncancelled)

    @lazy
    def gradient_norm(self) -> float:
        """The 2-norm of the surface gradient of the squared integration error A."""
        is_plain = self.function.degree_factors is self.function.uncancelled
        gradient = self.gradient_without_penalty if is_plain else self.gradient()
        squared = inner(gradient, gradient)
        for _, rows in self.function.plan.mirror_rows:  # Orbits on mirrors have half the points.
            squared += inner(gradient[rows], gradient[rows])
        return float(np.sqrt(squared))

    @lazy
    def gradient_without_penalty(self) -> Floats:
        return self._gradient(self.function.degree_factors)

    @lazy
    def cost_gradient(self) -> Floats:
        if self.penalty is None:
            return self.gradient_without_penalty
        pull = np.einsum("ti,tik->ik", *self.penalty)
        return self.gradient_without_penalty + self.unknowns.project(self.position, pull)

    @lazy
    def cost_gradient_squared(self) -> float:
        return inner(self.cost_gradient, self.cost_gradient)

    @property
    def slope(self) -> float:
        """The norm of the cost's gradient over the largest possible at this cost, from 0 to 1."""
        if self.cost == 0:
            return 0.0
        step = self.function.natural_step
        return min(1.0, float(np.sqrt(step * self.cost_gradient_squared / (2 * self.cost))))

    @property
    def is_stationary(self) -> bool:
        """Whether the cost A has a far smaller gradient than is typical at this residual.

        The test is relative, so it tells a stationary point from the last steps towards a design,
        in which the gradient and the residual shrink together. At a design itself both are only
        rounding error, and the answer means nothing.
        """
        ordinary = 2 * self.residual * self.function.degree / math.sqrt(len(self.points))
        return self.gradient_norm <= _STATIONARY_SHARE * ordinary

    def error_field(self, at_points: Points) -> Floats:
        """Return p(x) = (4 pi / N) sum r_nk Y_n^k(x). Moving a point down p lowers the cost A."""
        function = self.function
        coefficients = self._scaled(function.uncancelled * (4 * np.pi / function.plan.orbit_count))
        return harmonics.synthesise(
            coefficients, to_angles(at_points), function.degree, threads=function.threads
        )

    def _scaled(self, factor_by_degree: Floats) -> Coefficients:
        return self.sums * factor_by_degree[harmonics.coefficient_degrees(self.function.degree)]

    def _gradient(self, degree_factors: Floats) -> Floats:
        if not len(self.points):  # The set consists of fixed orbits alone.
            return np.empty_like(self.position)
        function = self.function
        coefficients = self._scaled(degree_factors * (8 * np.pi / function.plan.orbit_count**2))
        slopes = self.frame.vectors(*self._synthesise(coefficients, gradient=True))
        return self.unknowns.gradient(
            self.position, slopes, lambda: self._synthesise(coefficients, gradient=False)
        )

    def _synthesise(self, coefficients: Coefficients, gradient: bool) -> NDArray[Any]:
        """Return the polynomial's values or surface gradient at the points, the quickest way."""
        group, degree, angles = self.function.group, self.function.degree, self.frame.angles
        if group.order > 2 and len(angles) <= _DIRECT_GRADIENT_POINTS * group.axis_order:
            return harmonics.direct_synthesis(
                coefficients, angles, degree, group.axis_order, gradient=gradient
            )
        transform = harmonics.synthesise_gradient if gradient else harmonics.synthesise
        accuracy, threads = self.gradient_accuracy, self.function.threads
        return transform(coefficients, angles, degree, accuracy=accuracy, threads=threads)


def evaluate(points: Points, degree: int, weights: Floats | None = None) -> Evaluation:
    """Evaluate the squared integration error A. Small sets use slower, more accurate sums."""
    plan = Plan.without_symmetry(len(points), with_weights=weights is not None)
    unknowns = (
        Unknowns(plan) if weights is None else WeightedUnknowns.balanced(plan, weights, degree)
    )
    direct = len(points) * degree**2 <= DIRECT_SUM_TERMS / 10
    position = points if weights is None else unknowns.position(points)
    return CostFunction(degree, unknowns, direct=direct)(position)


def residual_by_degree(points: Points, degree: int, weights: Floats | None = None) -> Floats:
    """Return the residual of each degree from 1 to `degree`. Their root sum of squares is sqrt(A).

    The weights may have any sum.
    """
    sums = _accurate_sums(points, degree, weights, harmonics.useful_threads(degree))
    total = len(points) if weights is None else abs(float(weights.sum()))
    residuals: Floats = np.sqrt(4 * np.pi * harmonics.power_by_degree(sums, degree)[1:]) / total
    return residuals


def _accurate_sums(
    points: Points, degree: int, weights: Floats | None, threads: int = 1
) -> Coefficients:
    """Sum term by term while that is quick, and otherwise by a transform in full accuracy."""
    if len(points) <= _FEWEST_TO_TRANSFORM or len(points) * degree**2 <= DIRECT_SUM_TERMS:
        return harmonics.direct_harmonic_sums(to_angles(points), degree, weights)
    return harmonics.harmonic_sums(to_angles(points), degree, weights, threads=threads)
