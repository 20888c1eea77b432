"""Near-extremal systems: N = (L+1)² points that make det G large, where G = Y_Lᵀ Y_L.

Xiao and An start from such systems. Each step costs O(N³).
"""

import math
from collections.abc import Callable
from itertools import islice

import numpy as np

from ..cost.unknowns import Unknowns
from ..methods.quasi_newton import descend
from ..numerics.dense import cholesky_in_place, invert_in_place, threads_for
from ..numerics.kernel import KernelTable, row_blocks
from ..numerics.sphere import Floats, Points, tangent_part
from ..support.lazy import lazy
from ..support.progress import Progress
from ..symmetry.counting import Plan
from .square import evened_lattice

_NODES_PER_DEGREE = 8192
"""The size of the kernel's lookup table, per degree. The nearest node then gives five digits."""
_RIDGE = 0.2
"""Added to every squared singular value, so that a nearly singular G has a Cholesky factor."""


def maximise_determinant(
    n_points: int, steps: int, progress: Progress, seed: int = 0
) -> tuple[Points, float]:
    """Start from `evened_lattice`, then maximise log det G by L-BFGS steps of O(N³) each.

    Returns the points, and log det G with G scaled to a unit diagonal.
    """
    degree = math.isqrt(n_points) - 1
    series = (2 * np.arange(degree + 1) + 1) / n_points  # G then has ones on its diagonal.
    done = 0

    def report() -> None:
        progress(f"Computing an extremal start of {n_points:,} points", done / steps)

    points = evened_lattice(Plan.without_symmetry(n_points), np.random.default_rng(seed), report)
    with threads_for(n_points):
        current = _Determinant(points, KernelTable(series, 1, _NODES_PER_DEGREE), report)
        for reached, _ in islice(descend(current, 1 / n_points), steps):
            current, done = reached, done + 1
    return np.ascontiguousarray(current.position), -current.cost


class _Determinant:
    """The cost -log det G at some points. `_RIDGE` makes single precision accurate enough."""

    def __init__(self, points: Points, kernel: KernelTable, report: Callable[[], None]) -> None:
        self.position, self.unknowns = points, Unknowns(Plan.without_symmetry(len(points)))
        self._kernel, self._report = kernel, report
        self._factor = gram = np.zeros((len(points), len(points)), dtype=np.float32)
        for rows in row_blocks(len(points)):
            positions = kernel.positions(points[rows], points[: rows.stop])
            gram[rows, : rows.stop] = kernel.tables[0][positions]
        np.fill_diagonal(gram, 1 + _RIDGE * 4 * np.pi / len(points))
        self.cost = math.inf
        if cholesky_in_place(gram, lambda done: report()):
            self.cost = -2 * float(np.log(np.diag(gram).astype(np.float64)).sum())

    def nearby(self, position: Points) -> "_Determinant":
        return _Determinant(position, self._kernel, self._report)

    @lazy
    def cost_gradient(self) -> Floats:
        """Return -2 sum_j (G⁻¹)_ij K'(x_i·x_j) x_j. This destroys the Cholesky factor."""
        inverse = self._factor
        del self._factor
        invert_in_place(inverse, lambda done: self._report())
        points, pull = self.position, np.zeros(self.position.shape)
        for rows in row_blocks(len(points)):
            positions = self._kernel.positions(points[rows], points[: rows.stop])
            block = (inverse[rows, : rows.stop] * self._kernel.tables[1][positions]).astype(float)
            block[:, rows] = np.tril(
                block[:, rows], -1
            )  # The strict lower triangle counts each pair once.
            pull[rows] += block @ points[: rows.stop]
            pull[: rows.stop] += block.T @ points[rows]
        return np.asfortranarray(tangent_part(points, -2 * pull))
