"""Algorithm 1 of Xiao and An (2019), as printed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ..cost.objective import Evaluation
from ..numerics.sphere import Floats, Points, from_angles, inner, to_angles
from ..support.checks import check_between
from ..support.errors import InputError, Remedy
from ..support.status import Status
from ..symmetry.counting import Plan
from .protocol import Method, Step, StepOutcome, Steps

_SHORTEST_STEP, _LONGEST_STEP = 1e-10, 1e10
_FALLBACKS_THAT_END_A_RUN = 5
"""A run that stops after this many fallback steps in a row gets the status `STEPS_VANISHED`."""


@dataclass(frozen=True, kw_only=True)
class Algorithm1(Method):
    """The method `algorithm1`: Barzilai-Borwein on the cost A in 2N - 3 spherical angles.

    The paper's K_max is `max_iterations`. With a symmetry axis or fixed points, no angle is pinned.

    Parameters
    ----------
    rho : float
        Sets the Armijo-Goldstein bounds; between 0 and 1/2. The paper gives no value.
    tau : float
        The fallback step length over the previous one; between 0 and 1. The paper gives no value.
    gradient_tolerance : float
        The paper's ε₁: stop when the gradient changes by less.
    change_tolerance : float
        The paper's ε₂: stop when both A and the angles, in radians, change by less.
    """

    name: ClassVar[str] = "algorithm1"
    label: ClassVar[str] = "Algorithm 1"
    weights_degrees: ClassVar[bool] = False
    rho: float = 1e-4
    tau: float = 0.5
    gradient_tolerance: float = 1e-16
    change_tolerance: float = 1e-16

    def __post_init__(self) -> None:
        check_between("rho", self.rho, 0, 0.5)
        check_between("tau", self.tau, 0, 1)
        check_between("gradient_tolerance", self.gradient_tolerance, 0, np.inf)
        check_between("change_tolerance", self.change_tolerance, 0, np.inf)

    def steps(self, current: Evaluation, report: Callable[[], None] = lambda: None) -> Steps:
        """Step with the first point rotated to the pole, but yield in the start's orientation."""
        function, pins = current.function, _can_pin(current.function.plan)
        rotation = pinning_rotation(current.points) if pins else np.eye(3)

        def evaluate(angles: Floats) -> Evaluation:
            return function(_rotated(from_angles(*angles.T), rotation.T))

        x = to_angles(_rotated(current.points, rotation))
        pinned = np.zeros(x.shape, dtype=bool)
        pinned[0] = pinned[1:2, 1] = pins
        x[pinned] = 0
        g = _angle_gradient(_rotated(current.cost_gradient, rotation), x, pinned)
        proposed = last_length = 1.0
        fallbacks = 0
        while True:
            f, squared = current.objective, inner(g, g)
            in_range = _SHORTEST_STEP < proposed < _LONGEST_STEP
            length = proposed if in_range else 1.0
            outcome = StepOutcome.KEPT if in_range else StepOutcome.RESET
            low, high = f - (1 - self.rho) * length * squared, f - self.rho * length * squared
            reached = evaluate(x - length * g)
            trial_value = reached.objective
            if not low <= trial_value <= high:
                # Xiao and An's paper takes this step without a second test, so the cost may rise.
                length, outcome = self.tau * last_length, StepOutcome.REPLACED
                reached = evaluate(x - length * g)
            yield reached, Step(length, outcome, proposed, trial_value, (low, high))
            fallbacks = fallbacks + 1 if outcome is StepOutcome.REPLACED else 0
            s = -length * g
            x = x + s
            next_g = _angle_gradient(_rotated(reached.cost_gradient, rotation), x, pinned)
            y = next_g - g
            if np.sqrt(inner(y, y)) < self.gradient_tolerance or (
                max(abs(reached.objective - f), np.sqrt(inner(s, s))) < self.change_tolerance
            ):
                vanished = fallbacks >= _FALLBACKS_THAT_END_A_RUN
                return Status.STEPS_VANISHED if vanished else Status.METHOD_STOPPED
            curvature = inner(s, y)
            proposed = inner(s, s) / curvature if curvature else 0.0
            current, g, last_length = reached, next_g, length

    def check(self, plan: Plan) -> None:
        if plan.with_weights or plan.mirror_rows:
            lack = "has no weights to move" if plan.with_weights else "keeps no point on a mirror"
            raise InputError(
                f"Algorithm 1 is kept as the paper prints it, and {lack}.",
                Remedy("method", ("auto", "bb", "qn", "newton")),
            )

    def oriented(self, start: Points, plan: Plan) -> Points:
        """Rotate the first point to the north pole and the second onto the prime meridian."""
        return start @ pinning_rotation(start) if _can_pin(plan) else start


def _can_pin(plan: Plan) -> bool:
    """Whether any rotation is allowed: it must not break the symmetry or move the kept points."""
    return plan.group.idle_rotations == 3 and plan.kept is None


def pinning_rotation(points: Points) -> Floats:
    """R such that `points @ R` begins with the north pole and a point on the prime meridian."""
    # QR gives an orthonormal frame even when the two points are equal or opposite.
    frame, triangle = np.linalg.qr(np.column_stack([*points[:2], *np.eye(3)]))
    north, meridian = (frame[:, :2] * np.where(np.diag(triangle)[:2] < 0, -1, 1)).T
    return np.column_stack([meridian, np.cross(north, meridian), north])


def _rotated(vectors: Floats, rotation: Floats) -> Floats:
    # The operator `@` would start BLAS threads, which compete with the threads of ducc0.
    turned: Floats = np.einsum("jk,ij->ki", rotation, vectors).T
    return turned


def _angle_gradient(surface_gradient: Floats, angles: Floats, pinned: NDArray[np.bool_]) -> Floats:
    """∂A/∂θ and ∂A/∂φ, with zeros for the pinned angles. Angles may have left their range."""
    gx, gy, gz = surface_gradient.T
    (sin_theta, sin_phi), (cos_theta, cos_phi) = np.sin(angles).T, np.cos(angles).T
    gradient = np.column_stack(
        [
            cos_theta * (gx * cos_phi + gy * sin_phi) - sin_theta * gz,
            sin_theta * (gy * cos_phi - gx * sin_phi),
        ]
    )
    gradient[pinned] = 0
    return gradient
