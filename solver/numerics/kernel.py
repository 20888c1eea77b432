"""Zonal kernels on all pairs of points, by table look-up.

By the addition theorem, products of harmonics summed over a degree are a Legendre polynomial in
x·y. So Gram matrices need no basis matrix, and cost O(N²) at any degree.
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from .sphere import Floats, Points

_TAYLOR_NODES_PER_DEGREE = 160
_ENTRIES_PER_BLOCK = 60_000
"""A block is this small so that its temporary arrays stay in the cache."""


def row_blocks(n_points: int) -> Iterator[slice]:
    rows = max(4, _ENTRIES_PER_BLOCK // n_points)
    for first in range(0, n_points, rows):
        yield slice(first, min(first + rows, n_points))


class KernelTable:
    """K(c) = sum_n series[n] P_n(c) and its derivatives, in single precision.

    The nodes are evenly spaced in the chord sqrt(2 - 2c), which resolves the peak at c = 1.
    """

    def __init__(self, series: Floats, derivatives: int, nodes_per_degree: int) -> None:
        self._size = nodes_per_degree * len(series)
        cosines = 1 - 2 * np.linspace(0, 1, self._size + 1) ** 2
        self.tables = [
            legendre.legval(cosines, legendre.legder(series, order)).astype(np.float32)
            for order in range(derivatives + 1)
        ]

    def positions(self, rows: Points, columns: Points) -> NDArray[np.intp]:
        """Return the index into `tables` for each pair of points from `rows` and `columns`."""
        scaled = rows @ columns.T
        scaled -= 1
        scaled *= -0.5 * self._size**2
        np.sqrt(np.abs(scaled, out=scaled), out=scaled)
        scaled += 0.5
        return scaled.astype(np.intp)


class KernelDerivatives:
    """The derivatives of K(c) = sum_n series[n] P_n(c) of orders `lowest` to 2, to about 10 digits.

    They come from Taylor's series about nodes that are evenly spaced in the angle.
    """

    def __init__(self, series: Floats, lowest: int) -> None:
        size = _TAYLOR_NODES_PER_DEGREE * len(series)
        self._nodes_per_radian = size / np.pi
        self._cosines = np.cos(np.linspace(0, np.pi, size + 1))
        self._tables: list[Floats] = [
            np.asarray(legendre.legval(self._cosines, legendre.legder(series, order)), np.float64)
            for order in range(lowest, 6)
        ]

    def at(self, cosines: Floats) -> list[Floats]:
        angles = np.clip(cosines, -1, 1)
        np.arccos(angles, out=angles)
        angles *= self._nodes_per_radian
        angles += 0.5
        nodes = angles.astype(np.intp)
        offset = cosines - self._cosines.take(nodes, mode="wrap")
        at_nodes = [table.take(nodes, mode="wrap") for table in self._tables]
        results = [*(each.copy() for each in at_nodes[3:-1]), at_nodes[-1]]
        for term in (3, 2, 1):  # Horner's rule, in place.
            factor = offset / term
            for result, coefficient in zip(results, at_nodes[term - 1 :], strict=False):
                result *= factor
                result += coefficient
        return results
