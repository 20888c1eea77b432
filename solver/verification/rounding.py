"""Decides whether a file's few digits excuse a residual above the tolerance.

The residual hardly tells a rounded design from a rounded lattice, so it only chooses the degrees
worth trying. A degree is excused when a design is computed within the rounding of every point.
"""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from ..numerics.sphere import Floats, Points
from ..point_set import Rounding
from ..support.progress import Progress
from .nearby_design import Bounds, WorkAllowance, find_design_within
from .strength import (
    LOOSEST_TOLERANCE,
    Residuals,
    exact_residual,
    residual_from_rounding,
)

Excuse = Literal["found", "absent", "too costly", "too few digits"]
"""What came of looking for a design within the rounding.

"too few digits" means that one was found, but one would lie as near to any evenly spread set.
"""

_COARSEST_ROUNDING = 0.1
_NEAREST_DESIGN_WITHIN = 1.5
"""A margin on the bounds: the design nearest to a rounded set is not the one that was rounded."""
_SECONDS_FOR_A_VERDICT = 20
_SECONDS_FOR_A_DETAIL = 2


def is_meant_exactly(rounding: Rounding) -> bool:
    """Vectors of whole numbers, such as (1, 1, 0), are not taken as rounded."""
    return bool(np.median(rounding.bounds) > _COARSEST_ROUNDING)


class RoundedSet:
    """A file's points, with its weights or with equal ones, and the designs found near them."""

    def __init__(
        self,
        points: Points,
        weights: Floats | None,
        rounding: Rounding,
        residuals: Residuals,
        progress: Progress,
    ) -> None:
        self._bounds = Bounds(points, rounding.bounds, weights, rounding.weight_bounds)
        self._residuals, self._progress = residuals, progress
        self._excuses: dict[int, Excuse | None] = {}
        degrees = np.arange(1, len(residuals))
        estimate = residual_from_rounding(rounding.error, len(points), degrees)
        self._plausible: list[int] = degrees[residuals.cumulative[:-1] <= estimate].tolist()

    def excuse(self, strength: int, asked: int) -> tuple[int, int, Excuse | None]:
        """Raise the strength as far as designs are found. `asked` is a degree, or 0 for none.

        Returns the new strength, the degree to report, and the excuse at that degree. The degree
        is the one asked, or else one that could not be settled, or else the strength.
        """
        residuals = self._residuals
        candidates = [each for each in self._plausible if strength < each <= self._highest_likely]
        # Where the residual jumps, the points look like a rounded design, and one trial settles it.
        suspected, outcome, allowance = 0, None, WorkAllowance(_SECONDS_FOR_A_VERDICT)
        for suspected in filter(residuals.jumps_after, reversed(candidates)):
            outcome = self._try_if_affordable(suspected, allowance, True)
            if outcome in ("found", "too costly"):
                break
        is_unsettled = outcome == "too costly"
        if asked > max(strength, self._highest_found) and asked not in self._excuses:
            has_jump = residuals.jumps_after(asked) or (is_unsettled and asked < suspected)
            self._try(asked, WorkAllowance(_SECONDS_FOR_A_VERDICT), has_jump)
        if not is_unsettled and outcome != "found":
            self._bisect([each for each in candidates if residuals.at(each) <= LOOSEST_TOLERANCE])
        strength = max(strength, self._highest_found)
        degree = asked or max(strength, suspected if is_unsettled else 0)
        excuse = "found" if 1 <= degree <= self._highest_found else self._excuses.get(degree)
        return strength, degree, excuse

    def explain(self, degree: int, strength: int) -> Excuse | None:
        """Whether rounding accounts for a residual that is within the tolerance anyway."""
        if strength not in self._plausible or self._residuals.at(degree) <= exact_residual(degree):
            return None
        has_jump = self._residuals.jumps_after(strength)
        return self._try_if_affordable(degree, WorkAllowance(_SECONDS_FOR_A_DETAIL), has_jump)

    @property
    def _highest_likely(self) -> float:
        """Known rules meet few more conditions than they have unknowns, even with symmetry."""
        unknowns = len(self._bounds.points) * (2 if self._bounds.weights is None else 3)
        return math.sqrt(unknowns) + 2

    @property
    def _highest_found(self) -> int:
        return max((each for each, excuse in self._excuses.items() if excuse == "found"), default=0)

    def _bisect(self, degrees: list[int]) -> None:
        """Find the highest of these ascending degrees with a design, as far as that is cheap."""
        allowance = WorkAllowance(_SECONDS_FOR_A_DETAIL)
        failed = [each for each, excuse in self._excuses.items() if excuse != "found"]
        left = [d for d in degrees if self._highest_found < d < min(failed, default=np.inf)]
        while left and allowance.covers(self._bounds.plan, left[len(left) // 2]):
            middle = len(left) // 2
            is_found = self._try(left[middle], allowance, False) == "found"
            left = left[middle + 1 :] if is_found else left[:middle]

    def _try_if_affordable(
        self, degree: int, allowance: WorkAllowance, has_jump: bool
    ) -> Excuse | None:
        if allowance.covers(self._bounds.plan, degree):
            return self._try(degree, allowance, has_jump)
        self._excuses[degree] = "too costly"
        return "too costly"

    def _try(self, degree: int, allowance: WorkAllowance, has_jump: bool) -> Excuse | None:
        """Look for a design of this degree. Points whose residual has no jump get a stricter test.

        Such points may be a lattice, and some design often fits within a lattice's rounding, so
        only the nearest design counts. If the residual is large too, even that settles nothing.
        """
        bounds, residual = self._bounds, self._residuals.at(degree)
        excuse: Excuse | None = None
        is_blurred = not has_jump and residual > LOOSEST_TOLERANCE
        if residual <= bounds.largest_residual(degree):
            if is_blurred:
                bounds = replace(bounds, angles=_NEAREST_DESIGN_WITHIN * bounds.angles)
            excuse, _ = find_design_within(
                bounds, degree, allowance, self._progress, nearest_only=not has_jump
            )
        self._excuses[degree] = "too few digits" if is_blurred and excuse == "found" else excuse
        return self._excuses[degree]
