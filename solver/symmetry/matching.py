"""Tests whether a matrix maps a point set to itself. The test for "antipodal" uses this too."""

import math

import numpy as np
from numpy.typing import NDArray

from ..numerics.sphere import Floats, Indices, Points, first_occurrences, lengths

TIGHTEST_MATCH = 1e-8
LOOSEST_MATCH = 3e-2
"""The largest matching distance. It suffices for points given to two decimals or whole degrees."""
_SAMPLES = (100, 3000)


def match_distance(error: float, separation: float | None) -> float:
    """Return the distance within which two points match, given their error in radians."""
    return max(TIGHTEST_MATCH, min(8 * error, LOOSEST_MATCH, (separation or math.inf) / 4))


class Matcher:
    """A point set prepared for finding nearest points. A repeated point counts each time."""

    def __init__(self, points: Points, first: Indices | None = None) -> None:
        from scipy.spatial import KDTree

        self.points = points
        self.first = first_occurrences(points) if first is None else first
        """For each point, the index of its first occurrence."""
        counts = np.bincount(self.first, minlength=len(points))
        self.copies = counts[counts > 0]
        """How often each of `distinct` occurs."""
        # A k-d tree slows to a crawl on many copies of one point, so it gets each only once.
        self.distinct = points[counts > 0]
        self.tree = KDTree(self.distinct, balanced_tree=False)

    def merged(self, chords: Floats, within: float) -> "Matcher | None":
        """Return a matcher that treats points at most `within` apart as copies of one point.

        `chords` holds the distance from each distinct point to the nearest other. Returns None if
        no points are that near, or if they do not form clusters that lie well apart.
        """
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components
        from scipy.spatial import KDTree

        crowded = np.flatnonzero(chords <= within)
        if not len(crowded) or np.count_nonzero(chords <= 4 * within) > len(crowded):
            return None
        # Taking one point of each grid cell keeps the number of close pairs small.
        cells = np.round(self.distinct[crowded] / (within / 2))
        _, in_cell, cell_of = np.unique(cells, axis=0, return_index=True, return_inverse=True)
        one, other = (
            KDTree(self.distinct[crowded[in_cell]]).query_pairs(4 * within, output_type="ndarray").T
        )
        links = coo_array((np.ones(len(one)), (one, other)), shape=(len(in_cell),) * 2)
        clusters = connected_components(links, directed=False)[1][cell_of]
        leader = np.arange(len(self.distinct))
        leader[crowded] = crowded[np.unique(clusters, return_index=True)[1]][clusters]
        if lengths(self.distinct - self.distinct[leader]).max() > within:
            return None
        firsts, distinct_of = np.unique(self.first, return_inverse=True)
        return Matcher(self.points, firsts[leader[distinct_of]])

    def permutation(self, matrix: Floats, within: float) -> NDArray[np.intp] | None:
        """Return the index of each point's image, or None if the matrix is no symmetry."""
        target = np.empty(len(self.distinct), dtype=np.intp)
        # Small samples reject most matrices early. Querying in the tree's order is cache-friendly.
        order = self.tree.indices
        samples = [order[:: len(order) // size] for size in _SAMPLES if 10 * size <= len(order)]
        for chosen in (*samples, order):
            turned = np.einsum("jk,ik->ij", matrix, self.distinct[chosen])
            chords, nearest = self.tree.query(turned, distance_upper_bound=within)
            if np.isinf(chords).any() or (self.copies[nearest] != self.copies[chosen]).any():
                return None
            target[chosen] = nearest
        if np.bincount(target).max() > 1:
            return None
        if len(target) == len(self.points):
            return target
        # The k-th copy of a point goes to the k-th copy of its image.
        by_point = np.argsort(self.first, kind="stable")
        offsets = np.cumsum(self.copies) - self.copies
        shifts = np.repeat(offsets[target] - offsets, self.copies)
        permutation = np.empty_like(by_point)
        permutation[by_point] = by_point[np.arange(len(by_point)) + shifts]
        return permutation

    def is_antipodal(self, within: float) -> bool:
        """Whether the opposite of every point is there as often as the point is."""
        return self.permutation(-np.eye(3), within) is not None
