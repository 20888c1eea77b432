"""The residual of each degree, summed as far as the points could be a design."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..cost.objective import residual_by_degree
from ..numerics.sphere import Floats, Points
from ..sizes import MAX_DEGREE, default_tolerance
from ..support.lazy import lazy
from ..support.limits import require_memory
from ..support.progress import Progress, cancellably, silent

USUAL_TOLERANCE = 1e-4
LOOSEST_TOLERANCE = 1e-2
"""Rounding excuses a residual above this only if the residual jumps at the next degree."""
_JUMP_HIDDEN_FROM = 0.1
"""If rounding leaves this much residual, it hides the jump that would show a design."""
_JUMP = 3
_CLEAR_JUMP = 100
_LEAST_LATTICE_DEGREE = 20
"""Below this degree, an early jump is more likely to come from symmetry alone."""
# Symmetric sets round many points alike, so their errors add up to more than independent ones.
_ROUNDING_MARGIN = 4
_FIRST_DEGREE = 32


@dataclass(frozen=True, eq=False)
class Residuals:
    by_degree: Floats
    """The residual of each single degree, from 1."""
    mean_error: float = 0.0
    """The typical error of a point in radians, over sqrt(N)."""

    def __len__(self) -> int:
        return len(self.by_degree)

    @lazy
    def cumulative(self) -> Floats:
        """sqrt(A) at each degree, from 1."""
        return np.sqrt(np.cumsum(self.by_degree**2))

    def at(self, degree: int) -> float:
        """sqrt(A) at this degree."""
        return float(self.cumulative[degree - 1]) if degree else 0.0

    def strength(self, tolerance: float) -> int:
        """The highest degree within the tolerance, or 0."""
        return int(np.searchsorted(self.cumulative, tolerance, side="right"))

    def jumps_after(self, degree: int) -> bool:
        """Whether the next degree's residual is far above the trend of small errors in the points.

        A design's is. That of a lattice grows smoothly, and more slowly than the trend.
        """
        return self._jump_after(degree) > _JUMP

    def last_clear_jump(self, strength: int) -> int:
        """Return the degree that a design on a fine lattice was made for, or else `strength`.

        Beyond its degree such a design stays within a loose tolerance for a while, as any lattice
        does. Its residual then crosses the tolerance gradually, and the real jump lies earlier.
        """
        if strength < _LEAST_LATTICE_DEGREE or self._jump_after(strength) > 10 * _CLEAR_JUMP:
            return strength
        degree = max(range((strength + 1) // 2, strength + 1), key=self._jump_after)
        return degree if self._jump_after(degree) > _CLEAR_JUMP else strength

    def _jump_after(self, degree: int) -> float:
        if not 1 <= degree < len(self):
            return 0.0
        so_far, with_next = _growth_of_errors([degree, degree + 1])
        # At a low degree the residual so far is a sum of few terms, and may be small by chance.
        level = max(self.at(degree) / so_far, self.mean_error)
        trend = level * math.sqrt(with_next**2 - so_far**2)
        return float(self.by_degree[degree] / max(trend, 1e-30))

    def up_to_past(self, degree: int) -> Floats:
        """Each degree's residual, far enough past this one to show the jump after it."""
        return self.by_degree[: _past(degree)]


def exact_residual(degree: int) -> float:
    """The residual up to which a design counts as exact: its points are right to 12 decimals."""
    return 10 * default_tolerance(degree)


def residual_from_rounding(error: float, n_points: int, degree: ArrayLike) -> Floats:
    """A generous estimate of what errors of this typical size, in radians, leave of a design."""
    return _ROUNDING_MARGIN * error / math.sqrt(n_points) * _growth_of_errors(degree)


def sum_residuals(
    points: Points,
    *,
    tolerance: float = USUAL_TOLERANCE,
    error: float = 0.0,
    weights: Floats | None = None,
    at_least: int = 0,
    progress: Progress = silent,
) -> Residuals:
    """Sum more and more degrees, at least `at_least`, until the points can be no design.

    That is when the residual exceeds both the tolerance and what this typical `error` explains.
    """
    n_points = len(points)

    def allowed(degree: ArrayLike) -> Floats:
        explained = residual_from_rounding(error, n_points, degree)
        return np.maximum(tolerance, np.minimum(explained, _JUMP_HIDDEN_FROM))

    # Few designs go further: here the conditions outnumber the unknowns.
    likely_end = _past(math.isqrt((2 if weights is None else 3) * n_points))
    hopeless = allowed(2 * math.sqrt(n_points))  # No design has a higher degree.
    reach = _past(at_least) if at_least else min(_FIRST_DEGREE, likely_end)
    while True:
        require_memory(summing_bytes(n_points, reach), f"summing harmonics to degree {reach}")
        work = partial(residual_by_degree, points, reach, weights)
        by_degree = cancellably(work, f"Summing harmonics to degree {reach}", progress)
        found = Residuals(by_degree, error / math.sqrt(n_points))
        within = np.flatnonzero(found.cumulative <= allowed(np.arange(1, reach + 1)))
        degree = int(within[-1]) + 1 if len(within) else 0
        if reach > MAX_DEGREE or (found.at(reach) > hopeless and _past(degree) <= reach):
            return found
        if found.at(reach) > hopeless:
            reach = _past(degree)
        else:
            reach = min(4 * reach, likely_end) if reach < likely_end else 3 * reach // 2
            reach = min(reach, _past(MAX_DEGREE))


def summing_bytes(n_points: int, degree: int) -> int:
    """The memory that the sums to this degree take at their peak."""
    return 120 * degree**2 + 64 * n_points


def _growth_of_errors(degree: ArrayLike) -> Floats:
    """The root of sum_n (2n+1) n (n+1). Independent errors leave that times error / sqrt(N)."""
    t = np.asarray(degree, dtype=np.float64)
    growth: Floats = (t + 1) * np.sqrt(t * (t + 2) / 2)
    return growth


def _past(degree: int) -> int:
    return degree + 4 + degree // 20
