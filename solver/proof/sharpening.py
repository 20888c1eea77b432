"""Newton's method in high precision, and the choices that it makes. No bound rests on this."""

import math
from collections.abc import Callable

import numpy as np
from flint import arb, arb_mat, ctx
from scipy.linalg import qr

from ..numerics.dense import cholesky_in_place
from ..numerics.sphere import Indices
from ..starts.named import Start
from ..support.progress import Progress
from .failure import NotProved
from .pivots import solve_factored
from .rigorous.ball_sums import BallSums
from .rigorous.exact_points import ExactPoints, Numbers
from .rigorous.gram import Gram

Solve = Callable[[BallSums, Numbers], Numbers]
"""Multiplies a gradient by about the inverse of the Gram matrix."""

_MOST_SLOW_STEPS = 6
_DAMPING = 1e-13
"""This share of the largest diagonal entry is above the error of a Gram matrix in floats."""


def bits_for(digits: int, degree: int) -> int:
    """The squared residual takes twice the digits, and the kernel's powers cancel 1.3 t bits."""
    return 64 * math.ceil((6.7 * digits + 1.3 * degree + 120) / 64)


def sharpen(
    start: Start,
    exact_points: Callable[[Start], ExactPoints],
    sums_at: Callable[[ExactPoints], BallSums],
    solve: Solve,
    rate: int | None,
    digits: int,
    progress: Progress,
) -> ExactPoints:
    """Take least-norm steps until the residual is below 10^-digits."""
    shortest, slow_steps, before = math.inf, 0, 0.0
    while slow_steps < _MOST_SLOW_STEPS:
        points = exact_points(start)
        residual, gradient = (sums := sums_at(points)).residual_and_gradient(progress)
        if residual < 10.0**-digits:
            return points
        step = solve(sums, gradient)
        length = max(abs(float(each)) for each in step.ravel())
        if not length < 0.1:
            break
        shortest, slow_steps = min(shortest, length), slow_steps + (length > shortest / 4)
        start = _stepped(points, sums, -step, rate)
        # The caller evaluates the result anyway, so a step that is sure to suffice is not checked.
        if before and residual * (residual / before) < 1e-3 * 10.0**-digits:
            return exact_points(start)
        before = residual
    raise NotProved("Newton's method did not converge in high precision", repairable=True)


def solver_in_floats(gram: Gram, progress: Progress) -> Solve:
    """One factor serves for every step, each of which gains some digits."""
    factor, _ = gram.lower_triangle(np.arange(gram.unknowns), progress)
    factor[np.diag_indices_from(factor)] += _DAMPING * len(factor) ** 0.5 * factor.diagonal().max()
    if not cholesky_in_place(factor, lambda done: progress("Factoring the matrix", done)):
        raise NotProved("the Gram matrix has no factor in double precision")

    def solve(sums: BallSums, gradient: Numbers) -> Numbers:
        return solve_factored(factor, gradient.astype(float).ravel()).reshape(gradient.shape)

    return solve


def solver_in_balls(progress: Progress) -> Solve:
    """Each step forms the matrix anew, so that the digits double however singular it nearly is."""

    def solve(sums: BallSums, gradient: Numbers) -> Numbers:
        right_side = arb_mat(gradient.size, 1, gradient.ravel().tolist())
        solution = _damped(sums.gram(progress)).solve(right_side, algorithm="approx")
        return np.array(solution.mid().entries(), dtype=object).reshape(gradient.shape)

    return solve


def independent_unknowns(gram: arb_mat, count: int) -> Indices:
    """Choose `count` unknowns by leaving out those on which the null space weighs most."""
    damped = _damped(gram)
    # The inverse of the damped matrix is very nearly a multiple of the projection on the null
    # space.
    inverse = damped.solve(damped - gram.mid(), algorithm="approx")
    projection = np.array(inverse.entries(), dtype=float).reshape(gram.nrows(), -1)
    chosen: Indices = np.sort(qr(projection, mode="r", pivoting=True)[1][gram.nrows() - count :])
    return chosen


def _damped(gram: arb_mat) -> arb_mat:
    damped = gram.mid()
    for index in range(damped.nrows()):
        damped[index, index] += arb(2) ** -(ctx.prec // 3)
    return damped


def _stepped(points: ExactPoints, sums: BallSums, step: Numbers, rate: int | None) -> Start:
    """Apply a step in the proof's own unknowns, which docs/proof.md defines."""
    ones = np.ones(len(points.orbit_sizes))
    weights = np.array(list(map(arb, ones if points.weights is None else points.weights)))
    rows = zip(points.moving, sums.tangents, step, weights, strict=False)
    moving = [
        (x + (arb_mat([list(u[:2])]) * tangents).transpose() / weight).mid().entries()
        for x, tangents, u, weight in rows
    ]
    if rate:
        weights += (
            step[:, 2] * rate * points.group.order / np.array(points.orbit_sizes, dtype=object)
        )
        weights[: len(moving)] *= [1 if normal is None else 2 for normal in points.normals]
    return Start(np.array(moving, dtype=object).reshape(-1, 3), weights if rate else None)
