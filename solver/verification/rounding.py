"""Decides whether the rounding of a file's numbers explains a residual above the tolerance.

A rounded design and a rounded lattice have similar residuals, so those only choose the degrees to
try. A degree passes ("is excused") if a design is computed within the rounding of every point.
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
"""The result of searching for an exact design within the rounding error of every point.

"too few digits" means that one was found, but one would lie as near to any evenly spread set.
"""

_COARSEST_ROUNDING = 0.1
_NEAREST_DESIGN_WITHIN = 1.5
"""Widens the rounding bounds, since the nearest design is not the one that was rounded."""
_SECONDS_FOR_A_VERDICT = 20
_SECONDS_FOR_A_DETAIL = 2


def is_meant_exactly(rounding: Rounding) -> bool:
    """Whether the numbers are so coarse, as in (1, 1, 0), that they count as exact, not rounded."""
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
        """Raise `strength` to the highest degree at which a design is found within the rounding.

        Return the new strength, the degree to report, and the `Excuse` at that degree. That degree
        is `asked` unless it is 0, or else one that was too costly to check, or else the strength.
        """
        residuals = self._residuals
        candidates = [each for each in self._plausible if strength < each <= self._highest_likely]
        # A rounded design's residual jumps after its degree, so try such degrees, highest first.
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
        """Check whether rounding explains a residual within the tolerance. None if not checked."""
        if strength not in self._plausible or self._residuals.at(degree) <= exact_residual(degree):
            return None
        has_jump = self._residuals.jumps_after(strength)
        return self._try_if_affordable(degree, WorkAllowance(_SECONDS_FOR_A_DETAIL), has_jump)

    @property
    def _highest_likely(self) -> float:
        """The highest degree to try: known rules have hardly more conditions than unknowns."""
        unknowns = len(self._bounds.points) * (2 if self._bounds.weights is None else 3)
        return math.sqrt(unknowns) + 2

    @property
    def _highest_found(self) -> int:
        return max((each for each, excuse in self._excuses.items() if excuse == "found"), default=0)

    def _bisect(self, degrees: list[int]) -> None:
        """Bisect these ascending degrees for the highest with a design, within a small budget."""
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
        """Search for a design of this degree within the rounding. Record and return the result.

        Without `has_jump` (a jump in the residual after this degree) the points may be a lattice,
        whose rounding often holds some design. So only the nearest design counts, and if the
        residual is large too, finding it gives "too few digits".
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
