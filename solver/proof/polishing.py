"""Moving a copy of the points as near a design as rounding allows. No bound rests on this."""

from collections.abc import Callable

import numpy as np

from ..numerics.dense import cholesky_in_place
from ..numerics.sphere import Floats, Points, moved
from ..objective import DIRECT_SUM_TERMS, CostFunction, Evaluation
from ..problem import pose
from ..run import Run
from ..sizes import default_tolerance
from ..support.progress import Progress
from ..symmetry.counting import Plan
from ..symmetry.orbits import Orbits
from ..unknowns import Unknowns
from .pivots import solve_factored
from .rigorous.gram import Gram

_STAGE = "Polishing the points"
_MOST_FACTORS = 12
_STEPS_A_FACTOR = 8
_LEAST_DAMPING = 1e-11
_MOST_DAMPING = 1e-2
"""Both limits on the damping are shares of the largest diagonal entry."""


def polish_by_newton(
    plan: Plan, moving: Points, degree: int, gram_at: Callable[[Points], Gram], progress: Progress
) -> Points:
    """Least-norm Gauss-Newton steps, which keep the points as near to the given ones as can be.

    The solver's own Newton method begins with heavy damping, and stops well above rounding.
    """
    direct = plan.n_points * degree**2 <= DIRECT_SUM_TERMS / 10
    unknowns = Unknowns(Plan.without_symmetry(plan.n_points))
    function = CostFunction.balanced(degree, unknowns, direct=direct)
    best, damping = function(Orbits(plan).whole(moving)), _LEAST_DAMPING
    good_enough = default_tolerance(degree) / 100
    for _ in range(_MOST_FACTORS):
        if best.residual <= good_enough or damping > _MOST_DAMPING:
            break
        good_enough = default_tolerance(degree) / 5  # A second factor would only chase noise.
        gram = gram_at(best.points[: plan.n_free])
        factor, _ = gram.lower_triangle(np.arange(gram.unknowns), progress)
        factor[np.diag_indices_from(factor)] += damping * factor.diagonal().max()
        before = best
        if cholesky_in_place(factor, lambda done: progress(_STAGE, done)):
            best = _steps(best, gram, factor, plan)
        damping = damping * 100 if best is before else max(damping / 100, _LEAST_DAMPING)
        del factor
    return best.points[: plan.n_free]


def polish_by_solver(plan: Plan, moving: Points, degree: int, progress: Progress) -> Points:
    """Polish by an ordinary run, which is accurate enough when there are unknowns to spare."""
    orbits = Orbits(plan)
    problem = pose(
        degree,
        start=orbits.whole(moving),
        symmetry=plan.group.name,
        tolerance=default_tolerance(degree) / 10,
        max_iterations=1000,
    )
    run = Run(problem)
    for _ in run:
        progress(_STAGE, None)
    return orbits.moving(run.result().points)


def _steps(best: Evaluation, gram: Gram, factor: Floats, plan: Plan) -> Evaluation:
    """Take steps with one factor, for as long as each divides the cost by four."""
    matrices, n_free = plan.group.matrices, plan.n_free
    for _ in range(_STEPS_A_FACTOR):
        # Summing over whole orbits removes the transform's asymmetric noise, which the nearly
        # singular matrix would magnify into a drift.
        at_images = best.cost_gradient[: len(matrices) * n_free].reshape(-1, n_free, 3)
        gradient = np.einsum("iak,ik->ia", gram.tangents, (at_images @ matrices).sum(axis=0))
        step = solve_factored(factor, gradient.ravel()).reshape(-1, 2)
        direction = np.einsum("iak,ia->ik", gram.tangents, step)
        # The cost is ‖F‖² / N², so its gradient is 2 DFᵀF / N².
        moving = moved(best.points[:n_free], direction, -(plan.n_points**2) / (2 * gram.scale))
        trial = best.function(Orbits(plan).whole(moving))
        if not trial.cost < best.cost:
            break
        best, gain = trial, best.cost / max(trial.cost, 1e-300)
        if gain < 4:
            break
    return best
