"""The residual of each degree, computed up to where the points can no longer be a design."""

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
"""A residual above this is put down to rounding only if it jumps at the next degree."""
_JUMP_HIDDEN_FROM = 0.1
"""The largest residual put down to rounding. More would hide the jump after a design's degree."""
_JUMP = 3
_CLEAR_JUMP = 100
_LEAST_LATTICE_DEGREE = 20
"""Below this degree `last_clear_jump` ignores earlier jumps, which symmetry alone may cause."""
# A safety factor: symmetric sets round many points alike, so their errors are not independent.
_ROUNDING_MARGIN = 4
_FIRST_DEGREE = 32


@dataclass(frozen=True, eq=False)
class Residuals:
    by_degree: Floats
    """The residual of each single degree, starting at degree 1."""
    mean_error: float = 0.0
    """The typical error of a point in radians, over sqrt(N)."""

    def __len__(self) -> int:
        return len(self.by_degree)

    @lazy
    def cumulative(self) -> Floats:
        """The total residual sqrt(A) up to each degree, starting at degree 1."""
        return np.sqrt(np.cumsum(self.by_degree**2))

    def at(self, degree: int) -> float:
        """sqrt(A) at this degree."""
        return float(self.cumulative[degree - 1]) if degree else 0.0

    def strength(self, tolerance: float) -> int:
        """The highest degree within the tolerance, or 0."""
        return int(np.searchsorted(self.cumulative, tolerance, side="right"))

    def jumps_after(self, degree: int) -> bool:
        """Whether the next degree's residual is far above what small errors in the points explain.

        That is true at a design's degree, but not for a lattice, whose residual grows smoothly.
        """
        return self._jump_after(degree) > _JUMP

    def last_clear_jump(self, strength: int) -> int:
        """Return the degree that a design was made for, given the highest it passes, `strength`.

        A lattice-like design passes a loose tolerance beyond its own degree. So look for a sharp
        rise in the residual between `strength / 2` and `strength`. With none, return `strength`.
        """
        if strength < _LEAST_LATTICE_DEGREE or self._jump_after(strength) > 10 * _CLEAR_JUMP:
            return strength
        degree = max(range((strength + 1) // 2, strength + 1), key=self._jump_after)
        return degree if self._jump_after(degree) > _CLEAR_JUMP else strength

    def _jump_after(self, degree: int) -> float:
        if not 1 <= degree < len(self):
            return 0.0
        so_far, with_next = _growth_of_errors([degree, degree + 1])
        # Estimate the error level from the residual so far, but use at least `mean_error`: at a low
        # degree the residual has few terms, and may be small by chance.
        level = max(self.at(degree) / so_far, self.mean_error)
        trend = level * math.sqrt(with_next**2 - so_far**2)
        return float(self.by_degree[degree] / max(trend, 1e-30))

    def up_to_past(self, degree: int) -> Floats:
        """Return the residuals of the single degrees, up to a few beyond `degree`."""
        return self.by_degree[: _past(degree)]


def exact_residual(degree: int) -> float:
    """Return the largest residual that counts as exact: that of points right to 12 decimals."""
    return 10 * default_tolerance(degree)


def residual_from_rounding(error: float, n_points: int, degree: ArrayLike) -> Floats:
    """Estimate generously the residual of a design whose points are off by `error` radians."""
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
    """Compute the residuals of ever more degrees, until the points cannot be a design.

    That is when the residual exceeds both the tolerance and what a typical `error` (in radians) of
    the points explains. The degrees up to `at_least` are always computed.
    """
    n_points = len(points)

    def allowed(degree: ArrayLike) -> Floats:
        explained = residual_from_rounding(error, n_points, degree)
        return np.maximum(tolerance, np.minimum(explained, _JUMP_HIDDEN_FROM))

    # Few designs have a higher degree than this, where the conditions outnumber the unknowns.
    likely_end = _past(math.isqrt((2 if weights is None else 3) * n_points))
    hopeless = allowed(2 * math.sqrt(n_points))  # No design has a degree above 2 sqrt(N).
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
    """Return g = sqrt(sum_n (2n+1) n (n+1)). Random errors leave a residual g error / sqrt(N)."""
    t = np.asarray(degree, dtype=np.float64)
    growth: Floats = (t + 1) * np.sqrt(t * (t + 2) / 2)
    return growth


def _past(degree: int) -> int:
    return degree + 4 + degree // 20
