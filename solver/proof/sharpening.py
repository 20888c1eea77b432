"""Newton's method in high precision. No proved bound relies on this code."""

import math
from collections.abc import Callable

import numpy as np
from flint import arb, arb_mat, ctx
from scipy.linalg import qr

from ..numerics.dense import cholesky_in_place, solve_factored
from ..numerics.sphere import Floats, Indices
from ..starts.named import Start
from ..support.progress import Progress
from .failure import NotProved
from .rigorous.ball_sums import BallSums
from .rigorous.exact_points import ExactPoints, Numbers
from .rigorous.gram import Gram

_MOST_SLOW_STEPS = 6
_TIKHONOV_ROUNDS = 3
_DAMPING = 1e-13
"""Damping, relative to the largest diagonal entry. It exceeds a float Gram matrix's error."""


def bits_for(digits: int, degree: int) -> int:
    """Return the working precision in bits for a residual of 10^-digits.

    The residual is summed as its square, which doubles the digits, and evaluating the kernel
    polynomial loses about 1.3 * degree bits to cancellation.
    """
    return 64 * math.ceil((6.7 * digits + 1.3 * degree + 120) / 64)


def sharpen(
    start: Start,
    exact_points: Callable[[Start], ExactPoints],
    degree: int,
    rate: int | None,
    gram: Gram | None,
    digits: int,
    progress: Progress,
) -> ExactPoints:
    """Take least-norm Newton steps until the residual is below 10^-digits.

    If `gram` is given, it is factored once, in floats, and the steps converge linearly. Otherwise
    the Gram matrix is formed in balls at each step, so that the digits double.
    """
    solve = None if gram is None else _solver_in_floats(gram, progress)
    shortest, slow_steps, before = math.inf, 0, 0.0
    while slow_steps < _MOST_SLOW_STEPS:
        points = exact_points(start)
        sums = BallSums(points, degree, rate)
        residual, gradient = sums.residual_and_gradient(progress)
        if residual < 10.0**-digits:
            return points
        if solve is None:
            step = _solve_in_balls(sums.gram(progress), gradient)
        else:
            step = solve(gradient.astype(float).ravel()).reshape(gradient.shape)
        length = max(abs(float(each)) for each in step.ravel())
        if not length < 0.1:
            break
        shortest, slow_steps = min(shortest, length), slow_steps + (length > shortest / 4)
        start = _stepped(points, sums, -step, rate)
        # Stop if the last rate of convergence predicts success. The caller checks the residual.
        if before and residual * (residual / before) < 1e-3 * 10.0**-digits:
            return exact_points(start)
        before = residual
    raise NotProved("Newton's method did not converge in high precision", repairable=True)


def _solver_in_floats(gram: Gram, progress: Progress) -> Callable[[Floats], Floats]:
    """Factor the damped Gram matrix, and return a function that solves with the undamped one."""
    factor, _ = gram.lower_triangle(np.arange(gram.unknowns), progress)
    damping = _DAMPING * len(factor) ** 0.5 * factor.diagonal().max()
    factor[np.diag_indices_from(factor)] += damping
    if not cholesky_in_place(factor, lambda done: progress("Factoring the matrix", done)):
        raise NotProved("the Gram matrix has no factor in double precision")

    def solve(right_side: Floats) -> Floats:
        # Iterated Tikhonov regularisation removes the damping's bias, which would slow the steps.
        solution = np.zeros_like(right_side)
        for _ in range(_TIKHONOV_ROUNDS):
            solution = solve_factored(factor, right_side + damping * solution)
        return solution

    return solve


def _solve_in_balls(gram: arb_mat, gradient: Numbers) -> Numbers:
    """Multiply the gradient by an approximate inverse of the Gram matrix."""
    right_side = arb_mat(gradient.size, 1, gradient.ravel().tolist())
    solution = _damped(gram).solve(right_side, algorithm="approx")
    return np.array(solution.mid().entries(), dtype=object).reshape(gradient.shape)


def independent_unknowns(gram: arb_mat, count: int) -> Indices:
    """Choose `count` unknowns, omitting those most aligned with the Gram matrix's null space."""
    damped = _damped(gram)
    # For the damping d, d (gram + d I)⁻¹ is very nearly the projection on the null space.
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
    """Apply a Newton step given in the scaled moves and weights that docs/proof.md defines."""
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
