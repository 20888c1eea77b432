"""The damped Gauss-Newton matrix JᵀWJ + λI of the Weyl sums, where W holds the degree factors.

The Jacobian J is never formed. With K = sum_n W_n (2n+1) P_n, the addition theorem gives the entry
for the unknowns of two points x and y, where c = x·y:

    a move u at x and a move v at y        K'(c) u·v + K''(c) (u·y)(x·v)
    a move u at x and the weight of y      K'(c) u·y
    the two weights                        K(c)

With a symmetry, the entry is the mean of that over the images of y and v.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ..cost.objective import CostFunction, Evaluation
from ..numerics.dense import Matrix, cholesky_in_place, solve_factored, threads_for
from ..numerics.kernel import KernelDerivatives
from ..numerics.sphere import Floats

_PAIRS_PER_TILE = 8_000
"""The matrix is filled in tiles of this many point pairs, so that temporaries fit in the cache."""
_ROWS_PER_TILE = 24


class NormalMatrix:
    """The matrix and its Cholesky factor, scaled so that the largest eigenvalue is about 1."""

    def __init__(self, function: CostFunction, precision: type[np.floating] = np.float64) -> None:
        group, plan = function.group, function.plan
        self._function = function
        self._elements = group.matrices
        if group.has_inversion:  # Only even degrees count, so g and -g give the same term.
            self._elements = group.matrices[np.linalg.det(group.matrices) > 0]
        series = function.degree_factors * (2 * np.arange(function.degree + 1) + 1)
        series *= 2 * function.natural_step / plan.orbit_count**2
        self._kernel = _kernel(tuple(series / len(self._elements)), 0 if plan.with_weights else 1)
        self._lower: Matrix = np.zeros((plan.matrix_size, plan.matrix_size), dtype=precision)
        self._axes = np.empty(0)

    def factor(self, at: Evaluation, damping: float, report: Callable[[], None]) -> bool:
        """Form and factor the damped matrix. Return False if it is not positive definite."""
        self._function.factorisations += 1
        with threads_for(len(self._lower)):
            self.assemble(at, report)
            self._lower[np.diag_indices_from(self._lower)] += damping
            return cholesky_in_place(self._lower, lambda done: report())

    def assemble(self, at: Evaluation, report: Callable[[], None]) -> Matrix:
        """Form the undamped lower triangle. A point's unknowns are south, east and any weight."""
        n, n_elements, frame = len(at.points), len(self._elements), at.frame
        ones, zeros = np.ones(n), np.zeros(n)
        triads = np.stack([at.points, frame.vectors(ones, zeros), frame.vectors(zeros, ones)])
        self._axes = at.unknowns.axes(triads[1:].transpose(1, 0, 2))
        per_point = len(self._lower) // n
        blocks = self._lower.reshape(n, per_point, n, per_point).transpose(1, 3, 0, 2)
        width = max(1, _PAIRS_PER_TILE // (_ROWS_PER_TILE * n_elements))
        for left in range(0, n, width):
            report()
            columns = slice(left, left + width)
            images = np.einsum("gkl,ajl->akgj", self._elements, triads[:, columns])
            images = images.reshape(3, 3, -1)
            for top in range(left, n, _ROWS_PER_TILE):
                rows = slice(top, top + _ROWS_PER_TILE)
                self._fill(blocks[:, :, rows, columns], triads[:, None, rows] @ images)
        if (counts := at.unknowns.multiplicities(at.position)) is not None:
            rates = np.abs(self._axes).max(axis=2) > 0  # A point on an axis cannot move.
            scales = (rates * counts[:, None] * [1, 1, at.unknowns.weight_rate][:per_point]).ravel()
            self._lower *= scales
            self._lower *= scales[:, None]
        if at.penalty:
            along_axes = np.einsum("iak,tik->tia", self._axes, at.penalty.derivatives)
            curvature = np.einsum("tia,tib->abi", along_axes, along_axes)
            blocks[:, :, range(n), range(n)] += self._function.natural_step * curvature
        return self._lower

    def _fill(self, tile: Matrix, products: Floats) -> None:
        """Fill one tile of the matrix.

        `products[a, b]` holds the dot products of the rows' vector a with the columns' vector b,
        where 0 is the point itself, 1 its south direction and 2 its east direction.
        """

        def summed_over_group(terms: Floats) -> Floats:
            by_element = terms.reshape(*terms.shape[:-1], len(self._elements), -1)
            total: Floats = np.einsum("...gj->...j", by_element)
            return total

        *value, slope, bend = self._kernel.at(products[0, 0])
        moves = products[1:, 1:]
        moves *= slope
        moves += (products[1:, 0] * bend)[:, None] * products[0, 1:]
        tile[:2, :2] = summed_over_group(moves)
        if value:
            tile[:2, 2] = summed_over_group(products[1:, 0] * slope)
            tile[2, :2] = summed_over_group(products[0, 1:] * slope)
            tile[2, 2] = summed_over_group(value[0])

    def solve(self, gradient: Floats) -> Floats:
        """Return the inverse matrix times the gradient. The Newton step is minus this vector."""
        vector = np.einsum("iak,ik->ia", self._axes, gradient).ravel()
        size = np.abs(vector).max() or 1.0  # Scaling keeps single precision from underflowing.
        solved = solve_factored(self._lower, vector / size)
        step = np.einsum("iak,ia->ik", self._axes, solved.reshape(len(gradient), -1))
        return np.asfortranarray(step * (size * self._function.natural_step))


@lru_cache(maxsize=2)
def _kernel(series: tuple[float, ...], lowest: int) -> KernelDerivatives:
    """The tables are cached because a search makes many matrices with the same kernel."""
    return KernelDerivatives(np.array(series), lowest)
