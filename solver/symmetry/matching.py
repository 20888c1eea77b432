"""Tests whether a matrix maps a point set to itself. The test for "antipodal" uses this too."""

import math

import numpy as np

from ..numerics.sphere import Floats, Indices, Points, first_occurrences, lengths
from ..support.lazy import lazy

TIGHTEST_MATCH = 1e-8
LOOSEST_MATCH = 3e-2
"""The largest matching distance. It suffices for points given to two decimals or whole degrees."""
_SAMPLES = (100, 3000)
_THREADS_PAY_FROM_POINTS = 50_000


def match_distance(error: float, separation: float | None) -> float:
    """Return the distance within which two points match, given their error in radians."""
    return max(TIGHTEST_MATCH, min(8 * error, LOOSEST_MATCH, (separation or math.inf) / 4))


def linked_groups(one: Indices, other: Indices, count: int) -> Indices:
    """Label `count` items so that `one[k]` and `other[k]` always get the same number."""
    from scipy.sparse import coo_array, csgraph

    links = coo_array((np.ones(len(one), dtype=bool), (one, other)), shape=(count, count))
    labels: Indices = csgraph.connected_components(links, directed=False)[1]
    return labels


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

    @lazy
    def spacing(self) -> Floats:
        """The chord from each of `distinct` to the nearest other. It is infinite if none exists."""
        from ..support.limits import available_threads  # The small package lacks this module.

        workers = available_threads() if len(self.points) > _THREADS_PAY_FROM_POINTS else 1
        # Querying the points in the tree's own order keeps its nodes in the processor's cache.
        order, chords = self.tree.indices, np.empty(len(self.distinct))
        chords[order] = self.tree.query(self.distinct[order], k=[2], workers=workers)[0][:, 0]
        return chords

    def merged(self, within: float) -> "Matcher | None":
        """Return a matcher that treats points at most `within` apart as copies of one point.

        Returns None if no points are that near, or if they do not form clusters that lie well
        apart.
        """
        from scipy.spatial import KDTree

        crowded = np.flatnonzero(self.spacing <= within)
        if not len(crowded) or np.count_nonzero(self.spacing <= 4 * within) > len(crowded):
            return None
        # Taking one point of each grid cell keeps the number of close pairs small.
        cells = np.round(self.distinct[crowded] / (within / 2))
        _, in_cell, cell_of = np.unique(cells, axis=0, return_index=True, return_inverse=True)
        cell_tree = KDTree(self.distinct[crowded[in_cell]])
        one, other = cell_tree.query_pairs(4 * within, output_type="ndarray").T
        clusters = linked_groups(one, other, len(in_cell))[cell_of]
        leader = np.arange(len(self.distinct))
        leader[crowded] = crowded[np.unique(clusters, return_index=True)[1]][clusters]
        if lengths(self.distinct - self.distinct[leader]).max() > within:
            return None
        firsts, distinct_of = np.unique(self.first, return_inverse=True)
        return Matcher(self.points, firsts[leader[distinct_of]])

    def distinct_permutation(self, matrix: Floats, within: float) -> Indices | None:
        """Return the index in `distinct` of each one's image, or None if there is no symmetry."""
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
        return target if np.bincount(target).max() == 1 else None

    def permutation(self, matrix: Floats, within: float) -> Indices | None:
        """Return the index of each point's image, or None if the matrix is no symmetry."""
        target = self.distinct_permutation(matrix, within)
        if target is None or len(target) == len(self.points):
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
        return self.distinct_permutation(-np.eye(3), within) is not None
