"""Refines a copy of the points towards a design, in floats. No proved bound relies on this code."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..cost.objective import DIRECT_SUM_TERMS, CostFunction, Evaluation
from ..cost.unknowns import Unknowns, WeightedUnknowns
from ..numerics.dense import cholesky_in_place, solve_factored
from ..numerics.sphere import Floats, moved
from ..point_set import as_point_set
from ..problem import pose
from ..request import Request
from ..run import Run
from ..sizes import default_tolerance
from ..starts.named import Start
from ..support.progress import Progress
from ..symmetry.counting import Plan
from ..symmetry.orbits import Orbits
from .rigorous.gram import Gram

_STAGE = "Polishing the points"
_MOST_FACTORS = 12
_STEPS_PER_FACTOR = 8
_LEAST_DAMPING = 1e-11
_MOST_DAMPING = 1e-2
"""Both limits on the damping are shares of the largest diagonal entry."""


def polish_by_newton(
    plan: Plan, start: Start, degree: int, gram_at: Callable[[Start], Gram], progress: Progress
) -> Start:
    """Take least-norm Gauss-Newton steps, which keep the points as near the given ones as can be.

    The solver's `Newton` is not used: it damps heavily at first, and stops above rounding error.
    """
    best, damping = _evaluate(plan, start, degree), _LEAST_DAMPING
    good_enough = default_tolerance(degree) / 100
    for _ in range(_MOST_FACTORS):
        if best.residual <= good_enough or damping > _MOST_DAMPING:
            break
        good_enough = default_tolerance(degree) / 5  # Below this, do not factor again.
        gram = gram_at(start)
        factor, _ = gram.lower_triangle(np.arange(gram.unknowns), progress)
        factor[np.diag_indices_from(factor)] += damping * factor.diagonal().max()
        before = best
        if cholesky_in_place(factor, lambda done: progress(_STAGE, done)):
            for _ in range(_STEPS_PER_FACTOR):
                trial_start = _step(plan, start, best, gram, factor)
                trial = _evaluate(plan, trial_start, degree)
                if not trial.cost < best.cost:
                    break
                start, best, gain = trial_start, trial, best.cost / max(trial.cost, 1e-300)
                if gain < 4:
                    break
        damping = damping * 100 if best is before else max(damping / 100, _LEAST_DAMPING)
        del factor
    return start


def polish_by_solver(plan: Plan, start: Start, degree: int, progress: Progress) -> Start:
    """Refine the points by an ordinary solver run, which suffices if there are spare unknowns."""
    orbits = Orbits(plan)
    request = Request(
        degree=degree,
        start=as_point_set(orbits.whole(start.moving)),
        symmetry=plan.group.name,
        tolerance=default_tolerance(degree) / 10,
        max_iterations=1000,
        with_weights=plan.with_weights,
    )
    problem = replace(pose(request), request=None)
    if start.weights is not None:
        problem = replace(problem, given_weights=start.weights[orbits.orbit_numbers()])
    run = Run(problem)
    for _ in run:
        progress(_STAGE, None)
    result = run.result()
    weights = orbits.orbit_means(result.weights) if plan.with_weights else None
    return Start(orbits.moving(result.points), weights)


def _covering(plan: Plan, start: Start) -> tuple[Orbits, Floats | None]:
    """Return orbits and weights in which each point on a mirror occurs twice, at half weight."""
    weights = start.weights
    if plan.mirror_rows:
        weights = np.ones(plan.n_orbits) if weights is None else weights.copy()
        weights[plan.n_off_mirrors : plan.n_free] /= 2
    return Orbits(replace(plan, on_mirrors=())), weights


def _evaluate(plan: Plan, start: Start, degree: int) -> Evaluation:
    """Evaluate ‖F‖² / N² at all N points, for weights with a mean of 1."""
    orbits, weights = _covering(plan, start)
    whole = Plan.without_symmetry(orbits.plan.n_points, with_weights=weights is not None)
    unknowns = Unknowns(whole)
    factors = unknowns.balancing_factors(degree)
    if weights is not None:
        unknowns = WeightedUnknowns(whole, weights[orbits.orbit_numbers()], rate=1.0)
    direct = whole.n_points * degree**2 <= DIRECT_SUM_TERMS / 10
    function = CostFunction(degree, unknowns, degree_factors=factors, direct=direct)
    return function(unknowns.position(orbits.whole(start.moving)))


def _step(plan: Plan, start: Start, at: Evaluation, gram: Gram, factor: Floats) -> Start:
    """Take one Gauss-Newton step in the scaled moves and weights that docs/proof.md defines."""
    matrices, n_free, orbits = plan.group.matrices, plan.n_free, _covering(plan, start)[0]
    weights = at.unknowns.weights(at.position)
    at_points = at.cost_gradient if weights is None else at.cost_gradient / weights[:, None]
    gradient = np.zeros((len(gram.tangents), gram.per_point))
    # Sum the gradient over each orbit. That removes the asymmetric noise of the spherical harmonic
    # transform, which the nearly singular Gram matrix would magnify.
    at_images = at_points[: len(matrices) * n_free, :3].reshape(len(matrices), n_free, 3)
    tangents = gram.tangents[:n_free]
    gradient[:n_free, :2] = np.einsum("iak,ik->ia", tangents, (at_images @ matrices).sum(axis=0))
    if gram.weights:
        gradient[:, 2] = gram.weights.rate * len(matrices) * orbits.orbit_means(at_points[:, 3])
    # The cost is ‖F‖² / N², so its gradient is 2 DFᵀF / N².
    step = solve_factored(factor, gradient.ravel()).reshape(gradient.shape)
    step *= -(orbits.plan.n_points**2) / (2 * gram.scale)
    direction = np.einsum("iak,ia->ik", tangents, step[:n_free, :2])
    if weights is None:
        return Start(moved(start.moving, direction, 1.0))
    by_orbit, sizes = orbits.orbit_means(weights), np.bincount(orbits.orbit_numbers())
    moving = moved(start.moving, direction / by_orbit[:n_free, None], 1.0)
    if gram.weights is None:
        return Start(moving)
    by_orbit += gram.weights.rate * step[:, 2] * len(matrices) / sizes
    by_orbit[plan.n_off_mirrors : n_free] *= 2
    return Start(moving, by_orbit)
