"""The Gram matrix B of the derivative: DF(0)ᵀ DF(0) = `scale` B.

Unknown 2i + a moves the i-th moving point along its a-th tangent. By the addition theorem the entry
for u at x and v at y is the sum over g of K'(x·gy) u·gv + K''(x·gy) (u·gy) (x·gv).

For a rule every orbit has three unknowns, and the last changes its weight at the rate β. The entry
for u at x and the weight of y sums β K'(x·gy) u·gy, and that for two weights sums β² K(x·gy). The
moves of a fixed orbit do nothing, nor does a move across a mirror, so their rows are zero.
"""

from dataclasses import dataclass

import numpy as np

from ...numerics.sphere import Floats, Indices
from ...support.progress import Progress
from .arithmetic import inflated
from .exact_group import floats_of
from .exact_points import ExactPoints, coordinates
from .kernel import KernelExpansion
from .split import Split, product

_PAIRS_PER_TILE = 12_000
"""Few enough that a tile's temporary arrays stay in the cache."""
_COLUMNS_PER_TILE = 192


@dataclass(frozen=True, eq=False)
class WeightKernel:
    """The data needed for those entries of the Gram matrix that involve a rule's weights."""

    values: KernelExpansion
    """The result of `expand_kernel(integrated=True)`, whose `derivatives` gives K and K'."""
    rate: int
    """The scale β of the weight unknowns. It is a power of two, so multiplying by it is exact."""


class Gram:
    """Computes entries of the Gram matrix B on demand. There must be at least one unknown."""

    def __init__(
        self,
        points: ExactPoints,
        kernel: KernelExpansion,
        progress: Progress,
        weights: WeightKernel | None = None,
    ) -> None:
        owners = points.representatives if weights else points.moving
        group, count = points.group, len(owners)
        # With the inversion K is even, so an element and its negative give the same term.
        self.scale = group.order * (group.order // len(group.paired))
        self.per_point = 3 if weights else 2
        self.unknowns = self.per_point * count
        self.tangents = np.array([floats_of(each) for each in points.tangents(bool(weights))])
        self._kernel, self.weights = kernel, weights
        self._points = coordinates(owners)
        parts = [coordinates(some) for some in points.images(owners, group.paired, progress)]
        high, low = (np.vstack(each).reshape(count, -1, 3) for each in zip(*parts, strict=True))
        self._images = Split(high.transpose(1, 2, 0), low.transpose(1, 2, 0))
        self._turned = np.einsum("gkl,ial->gaki", group.matrices[group.paired], self.tangents)

    def lower_triangle(self, chosen: Indices, progress: Progress) -> tuple[Floats, float]:
        """Return the lower triangle of the submatrix for the `chosen` unknowns (sorted indices).

        Also return a bound on the 2-norm of the error of the whole symmetric submatrix.
        """
        per = self.per_point
        owners = np.unique(chosen // per)
        ends = np.searchsorted(chosen, per * np.append(owners, owners[-1] + 1))
        places = per * np.searchsorted(owners, chosen // per) + chosen % per
        lower, errors = np.zeros((len(chosen), len(chosen))), np.zeros(len(owners))
        for columns in _slices(0, len(owners), _COLUMNS_PER_TILE):
            left = slice(ends[columns.start], ends[columns.stop])
            for rows in _slices(columns.start, len(owners), _PAIRS_PER_TILE // _COLUMNS_PER_TILE):
                progress("Forming the matrix", 1 - (1 - columns.start / len(owners)) ** 2)
                tile, wrong_by = self._tile(owners[rows], owners[columns])
                down = slice(ends[rows.start], ends[rows.stop])
                tile = tile[places[down] - per * rows.start][:, places[left] - per * columns.start]
                if rows.start < columns.stop:
                    tile = np.tril(tile, down.start - left.start)
                    wrong_by = np.tril(wrong_by, rows.start - columns.start)
                lower[down, left] = tile
                errors[rows] += wrong_by.sum(axis=1)
                errors[columns] += wrong_by.sum(axis=0)
        # The largest row sum bounds the norm, and each point has `per` unknowns at most.
        return lower, float(inflated(per * errors).max())

    def block(self, rows: Indices, columns: Indices) -> Floats:
        """The entries for these unknowns, with no bound on their error."""
        per = self.per_point
        (down, row_places), (across, column_places) = (
            np.unique(each // per, return_inverse=True) for each in (rows, columns)
        )
        tiles = [
            self._tile(down[some], across)[0][:, per * column_places + columns % per]
            for some in _slices(0, len(down), max(1, _PAIRS_PER_TILE // len(across)))
        ]
        entries: Floats = np.vstack(tiles)[per * row_places + rows % per]
        return entries

    def _tile(self, rows: Indices, columns: Indices) -> tuple[Floats, Floats]:
        """Return the entries of these points' unknowns, and one error bound for each pair."""
        points, axes = self._points.at(rows), self.tangents[rows].transpose(1, 0, 2)
        rounded = points.rounded()
        entries = np.zeros((self.per_point, self.per_point, len(rows), len(columns)))
        errors = np.zeros((len(rows), len(columns)))
        highs, lows = self._images.at(..., columns)
        for high, low, turned in zip(highs, lows, self._turned[..., columns], strict=True):
            cosines = product(points, Split(high, low))
            first, second, cells = self._kernel.derivatives(*cosines)
            wrong_by = self._kernel.errors.take(cells)
            towards, along = rounded @ turned, axes @ (high + low)
            for a in (0, 1):
                term = axes[a] @ turned
                term *= first
                term += (second * along[a]) * towards
                entries[a, :2] += term
            if self.weights:
                values, _, cells = self.weights.values.derivatives(*cosines)
                rate = self.weights.rate
                entries[:2, 2] += rate * (first * along)
                entries[2, :2] += rate * (first * towards)
                entries[2, 2] += rate**2 * values
                wrong_by = rate * wrong_by + rate**2 * self.weights.values.errors.take(cells)
            errors += wrong_by
        return entries.transpose(2, 0, 3, 1).reshape(self.per_point * len(rows), -1), errors


def _slices(start: int, stop: int, step: int) -> list[slice]:
    return [slice(first, min(first + step, stop)) for first in range(start, stop, step)]
