"""Levenberg-Marquardt on the weighted Weyl sums, for designs with few points.

Factoring the normal matrix costs as much as many evaluations. So the method begins with L-BFGS,
for as long as that converges faster per second. After that, each Cholesky factor is reused for
several steps, as the initial inverse Hessian of L-BFGS.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import ClassVar

import numpy as np

from ..cost.objective import Evaluation
from ..support.limits import total_memory
from ..symmetry.counting import Plan
from . import costs
from .normal_matrix import NormalMatrix
from .protocol import Method, Steps
from .quasi_newton import descend

_LEAST_DAMPING: dict[type[np.floating], float] = {np.float64: 2e-9, np.float32: 2e-6}
"""Just above the rounding error of the matrix, so that the damped matrix is positive definite."""
_MOST_UNKNOWNS = 40_000
_DAMPING_PER_RESIDUAL = 0.1


@dataclass(frozen=True)
class Schedule:
    """When Newton's method factors its matrix. Only the size decides, so runs are reproducible."""

    trial_steps: int
    """An initial L-BFGS phase lasts while this many steps divide the residual by `trial_gain`."""
    trial_gain: int
    steps_per_factor: int
    seconds_per_step: float
    """The estimated time of one step, including its share of a factorisation."""

    @classmethod
    def for_size(cls, degree: int, plan: Plan) -> "Schedule":
        factor, evaluation = costs.factor_seconds(plan), costs.evaluation_seconds(degree, plan)
        step = evaluation + costs.solve_seconds(plan)
        steps_per_factor = int(np.clip(factor / step / 2, 5, 100))
        has_matrix = matrix_precision(plan) is not None
        return cls(
            trial_steps=int(min(factor / evaluation / 2, 1000)) if plan.matrix_size > 400 else 0,
            # Large factorisations run faster than estimated, so L-BFGS must gain more to go on.
            trial_gain=3 if plan.matrix_size > 2000 else 2,
            steps_per_factor=steps_per_factor,
            seconds_per_step=step + factor / steps_per_factor if has_matrix else evaluation,
        )


def matrix_precision(plan: Plan) -> type[np.floating] | None:
    """Return the widest float type in which the normal matrix fits a third of memory, or None."""
    unknowns = plan.matrix_size
    for precision in _LEAST_DAMPING:
        fits = np.dtype(precision).itemsize * unknowns**2 <= total_memory() / 3
        if fits and unknowns <= _MOST_UNKNOWNS:
            return precision
    return None


@dataclass(frozen=True)
class Newton(Method):
    name: ClassVar[str] = "newton"
    label: ClassVar[str] = "Newton"
    weights_degrees: ClassVar[bool] = True

    def memory_needed(self, plan: Plan) -> int:
        precision = matrix_precision(plan)
        return np.dtype(precision).itemsize * plan.matrix_size**2 if precision else 0

    def steps(self, current: Evaluation, report: Callable[[], None] = lambda: None) -> Steps:
        function = current.function
        schedule = Schedule.for_size(function.degree, function.plan)
        precision = matrix_precision(function.plan)
        cheap = descend(current, function.natural_step)
        if precision is None:
            yield from cheap
            return None
        before = np.inf
        while current.residual < before / schedule.trial_gain:
            before = current.residual
            for found in islice(cheap, schedule.trial_steps):
                yield found
                current = found[0]
        matrix = NormalMatrix(function, precision)
        least_damping = _LEAST_DAMPING[precision]
        while least_damping < 1e3:
            # Damping in proportion to the residual keeps convergence fast although J is singular.
            damping = max(least_damping, _DAMPING_PER_RESIDUAL * current.residual)
            if not matrix.factor(current, damping, report):
                least_damping = 4 * damping
                continue
            factored_at = current
            for found in islice(descend(current, matrix.solve), schedule.steps_per_factor):
                yield found
                current = found[0]
            if current is factored_at:
                break
        return None
