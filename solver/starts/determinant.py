"""Near-extremal systems: N = (L+1)² points that make det G large, where G = Y_Lᵀ Y_L.

Only these starts lead to designs whose basis matrix is well conditioned.
"""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.polynomial import legendre

from solver.kernel import KernelTable, row_blocks
from solver.methods.quasi_newton import descend
from solver.objective import Objective
from solver.progress import Progress
from solver.sphere import Floats, Points, tangent_part
from solver.starts import lattices

_EVENING_STEPS = 100
_RIDGE = 0.2
"""Added to every squared singular value, so that a nearly singular G still has a factor."""


def memory_needed(n_points: int) -> int:
    return 5 * n_points**2


def maximise_determinant(
    n_points: int, steps: int, progress: Progress, seed: int = 0
) -> tuple[Points, float]:
    """Even out G on the fast path, then take L-BFGS steps on log det G at O(N³) each.

    Returns the points, and log det G with G scaled to a unit diagonal.
    """
    degree = math.isqrt(n_points) - 1
    series = (2 * np.arange(degree + 1) + 1) / n_points  # G then has ones on its diagonal.
    stage = f"Computing an extremal start of {n_points:,} points"
    progress(stage, 0)
    points = lattices.perturbed(lattices.fibonacci(n_points), 0.4, np.random.default_rng(seed))
    points = _even_out(np.asfortranarray(points), series, lambda: progress(stage, 0))
    current = _Determinant(points, KernelTable(series, derivatives=1))
    for done, (reached, _) in enumerate(islice(descend(current, 1 / n_points), steps), 1):
        progress(stage, done / steps)
        current = reached
    return np.ascontiguousarray(current.points), -current.cost


def _even_out(points: Points, series: Floats, after_step: Callable[[], None]) -> Points:
    """Minimise the sum of G_ij², which is a weighted sum of Weyl sums to twice the degree."""
    squared = legendre.legmul(series, series)
    degree = len(squared) - 1
    objective = Objective(degree, weights=squared / (2 * np.arange(degree + 1) + 1))
    steps = descend(objective(points), objective.natural_step(len(points)))
    for reached, _ in islice(steps, _EVENING_STEPS):
        after_step()
        points = reached.points
    return points


class _Determinant:
    """-log det G. With the ridge, single precision is enough."""

    def __init__(self, points: Points, kernel: KernelTable) -> None:
        from scipy.linalg import lapack

        self.points = points
        self._kernel = kernel
        gram = np.zeros((len(points), len(points)), dtype=np.float32)
        for rows in row_blocks(len(points)):
            positions = kernel.positions(points[rows], points[: rows.stop])
            gram[rows, : rows.stop] = kernel.tables[0][positions]
        np.fill_diagonal(gram, 1 + _RIDGE * 4 * np.pi / len(points))
        # The lower triangle in C order is LAPACK's upper one.
        self._factor, failed = lapack.spotrf(gram.T, overwrite_a=True, clean=True)
        diagonal = np.diag(self._factor).astype(np.float64)
        self.cost = math.inf if failed else -2 * float(np.log(diagonal).sum())

    def nearby(self, points: Points) -> "_Determinant":
        return _Determinant(points, self._kernel)

    @cached_property
    def cost_gradient(self) -> Floats:
        """-2 sum_j (G⁻¹)_ij K'(x_i·x_j) x_j. The factor is used up, which frees its memory."""
        from scipy.linalg import lapack

        inverse = lapack.spotri(self._factor, overwrite_c=True)[0].T
        del self._factor
        np.fill_diagonal(inverse, 0)
        points, pull = self.points, np.zeros(self.points.shape)
        for rows in row_blocks(len(points)):
            positions = self._kernel.positions(points[rows], points[: rows.stop])
            block = (inverse[rows, : rows.stop] * self._kernel.tables[1][positions]).astype(float)
            pull[rows] += block @ points[: rows.stop]
            pull[: rows.stop] += block.T @ points[rows]
        return np.asfortranarray(tangent_part(points, -2 * pull))
