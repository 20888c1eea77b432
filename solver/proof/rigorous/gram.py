"""The Gram matrix B of the derivative: DF(0)ᵀ DF(0) = `scale` B.

Unknown 2i + a moves the i-th moving point along its a-th tangent. By the addition theorem the entry
for u at x and v at y is the sum over g of K'(x·gy) u·gv + K''(x·gy) (u·gy) (x·gv).
"""

import numpy as np

from ...numerics.sphere import Floats, Indices
from ...support.progress import Progress
from .arithmetic import inflated
from .exact_points import ExactPoints, coordinates, tangents
from .kernel import KernelExpansion
from .split import Split, product

_PAIRS_A_TILE = 12_000
"""Few enough that a tile's temporary arrays stay in the cache."""
_COLUMNS_A_TILE = 192


class Gram:
    """Entries of B on demand. There is at least one moving point."""

    def __init__(self, points: ExactPoints, kernel: KernelExpansion, progress: Progress) -> None:
        group, count = points.group, len(points.moving)
        # An element and its negative give the same term, since K is then even.
        self.scale = group.order * (group.order // len(group.paired))
        self.unknowns = 2 * count
        self.tangents = tangents(points.moving)
        self._kernel = kernel
        self._points = coordinates(points.moving)
        parts = [coordinates(some) for some in points.images(group.paired, progress)]
        high, low = (np.vstack(each).reshape(count, -1, 3) for each in zip(*parts, strict=True))
        self._images = Split(high.transpose(1, 2, 0), low.transpose(1, 2, 0))
        self._turned = np.einsum("gkl,ial->gaki", group.matrices[group.paired], self.tangents)

    def lower_triangle(self, chosen: Indices, progress: Progress) -> tuple[Floats, float]:
        """The submatrix of these unknowns, in increasing order, with zeros above the diagonal.

        Also a bound on the 2-norm of the error of the symmetric matrix that it stands for.
        """
        owners = np.unique(chosen // 2)
        ends = np.searchsorted(chosen, 2 * np.append(owners, owners[-1] + 1))
        places = 2 * np.searchsorted(owners, chosen // 2) + chosen % 2
        lower, errors = np.zeros((len(chosen), len(chosen))), np.zeros(len(owners))
        for columns in _slices(0, len(owners), _COLUMNS_A_TILE):
            left = slice(ends[columns.start], ends[columns.stop])
            for rows in _slices(columns.start, len(owners), _PAIRS_A_TILE // _COLUMNS_A_TILE):
                progress("Forming the matrix", 1 - (1 - columns.start / len(owners)) ** 2)
                tile, wrong_by = self._tile(owners[rows], owners[columns])
                down = slice(ends[rows.start], ends[rows.stop])
                tile = tile[places[down] - 2 * rows.start][:, places[left] - 2 * columns.start]
                if rows.start < columns.stop:
                    tile = np.tril(tile, down.start - left.start)
                    wrong_by = np.tril(wrong_by, rows.start - columns.start)
                lower[down, left] = tile
                errors[rows] += wrong_by.sum(axis=1)
                errors[columns] += wrong_by.sum(axis=0)
        # The largest row sum bounds the norm, and each point has two unknowns at most.
        return lower, float(inflated(2 * errors).max())

    def block(self, rows: Indices, columns: Indices) -> Floats:
        """The entries for these unknowns, with no bound on their error."""
        (down, row_places), (across, column_places) = (
            np.unique(each // 2, return_inverse=True) for each in (rows, columns)
        )
        tiles = [
            self._tile(down[some], across)[0][:, 2 * column_places + columns % 2]
            for some in _slices(0, len(down), max(1, _PAIRS_A_TILE // len(across)))
        ]
        entries: Floats = np.vstack(tiles)[2 * row_places + rows % 2]
        return entries

    def _tile(self, rows: Indices, columns: Indices) -> tuple[Floats, Floats]:
        """The entries of all unknowns of these points, and one bound on the four of each pair."""
        points, axes = self._points.at(rows), self.tangents[rows].transpose(1, 0, 2)
        rounded = points.rounded()
        entries = np.zeros((2, 2, len(rows), len(columns)))
        errors = np.zeros((len(rows), len(columns)))
        highs, lows = self._images.at(..., columns)
        for high, low, turned in zip(highs, lows, self._turned[..., columns], strict=True):
            first, second, cells = self._kernel.derivatives(*product(points, Split(high, low)))
            errors += self._kernel.errors.take(cells)
            towards = rounded @ turned
            for a in (0, 1):
                term = axes[a] @ turned
                term *= first
                term += (second * (axes[a] @ (high + low))) * towards
                entries[a] += term
        return entries.transpose(2, 0, 3, 1).reshape(2 * len(rows), -1), errors


def _slices(start: int, stop: int, step: int) -> list[slice]:
    return [slice(first, min(first + step, stop)) for first in range(start, stop, step)]
