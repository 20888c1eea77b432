"""Judging points at one degree by their residuals and their rounding."""

import math
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Literal

import numpy as np

from ..cost.objective import evaluate
from ..numerics.sphere import Floats, Points
from ..point_set import Rounding
from ..sizes import default_tolerance, fewest_points
from ..support.progress import Progress, cancellably
from .rounding import Excuse, RoundedSet, is_meant_exactly
from .strength import LOOSEST_TOLERANCE, USUAL_TOLERANCE, Residuals, exact_residual, sum_residuals

Accuracy = Literal["exact", "rounded", "approximate"]

_EXCUSED_MARGIN = 1.01
"""If rounding explains a residual above the tolerance, this multiple of it is the new tolerance."""


class Outcome(Enum):
    """Every way in which a judgement can come out. `sentences.py` has the words for each."""

    EXACT = auto()
    ROUNDED = auto()
    COARSELY_ROUNDED = auto()
    ROUNDED_WITHOUT_JUMP = auto()
    APPROXIMATE = auto()
    APPROXIMATE_UNCHECKED = auto()
    APPROXIMATE_WITHOUT_JUMP = auto()
    TOO_COSTLY = auto()
    TOO_FEW_DIGITS = auto()
    FAILED = auto()
    NO_DEGREE = auto()


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Judgement:
    """The figures that decide a verdict. `Verification` extends this class and documents them."""

    n_points: int
    strength: int
    degree: int
    residual: float
    tolerance: float
    accuracy: Accuracy | None
    stationary: bool
    residual_by_degree: Floats = field(repr=False)
    rounding: Rounding | None
    excuse: Excuse | None = None
    has_jump: bool = True
    with_weights: bool = False

    @property
    def outcome(self) -> Outcome:
        """The `Outcome` of the first condition below that holds, or else `FAILED`."""
        is_rounded, is_approximate = self.accuracy == "rounded", self.accuracy == "approximate"
        decisions = (
            (self.degree == 0, Outcome.NO_DEGREE),
            (self.accuracy == "exact", Outcome.EXACT),
            (is_rounded and not self.has_jump, Outcome.ROUNDED_WITHOUT_JUMP),
            (is_rounded and self.residual > USUAL_TOLERANCE, Outcome.COARSELY_ROUNDED),
            (is_rounded, Outcome.ROUNDED),
            (is_approximate and not self.has_jump, Outcome.APPROXIMATE_WITHOUT_JUMP),
            (is_approximate and self.excuse == "too costly", Outcome.APPROXIMATE_UNCHECKED),
            (is_approximate, Outcome.APPROXIMATE),
            (self.excuse == "too costly", Outcome.TOO_COSTLY),
            (self.excuse == "too few digits", Outcome.TOO_FEW_DIGITS),
        )
        return next((outcome for applies, outcome in decisions if applies), Outcome.FAILED)

    def residual_at(self, degree: int) -> float:
        """Return the integration error up to `degree`, at most a few above the highest passed."""
        return float(np.linalg.norm(self.residual_by_degree[:degree]))

    @property
    def is_rule(self) -> bool:
        """Whether the points pass at `degree`, with their weights if those were judged."""
        return self.accuracy is not None

    @property
    def is_exact_to_digits(self) -> bool:
        """Whether the points are exact at `degree`, or as exact as their file's digits allow.

        `weigh` and `compare` accept a degree only if this is true. It is also true of a rounded set
        within the tolerance that was too costly to check, whose `accuracy` is "approximate".
        """
        grades = (Outcome.ROUNDED, Outcome.COARSELY_ROUNDED, Outcome.APPROXIMATE_UNCHECKED)
        return self.outcome in (Outcome.EXACT, *grades)

    @property
    def trusted_degree(self) -> int:
        """The highest degree that passed, if it `is_exact_to_digits`, or else the highest exact."""
        if self.degree == self.strength and self.is_exact_to_digits:
            return self.strength
        return Residuals(self.residual_by_degree).strength(exact_residual(self.strength))

    @property
    def is_design(self) -> bool:
        """Whether the points were found to be a design of `degree`."""
        return self.is_rule and not self.with_weights

    @property
    def undecided(self) -> bool:
        """Whether the file's rounding might explain the residual, and that was not settled."""
        return self.outcome in (Outcome.TOO_COSTLY, Outcome.TOO_FEW_DIGITS)

    @property
    def repairable(self) -> bool:
        """Whether the solver is likely to move the points to a nearby design of this degree."""
        is_near = self.degree >= 1 and self.residual <= max(self.tolerance, LOOSEST_TOLERANCE)
        has_enough = self.n_points >= fewest_points(self.degree)
        is_stuck = self.accuracy == "exact" or self.stationary
        return (is_near or self.undecided) and has_enough and not is_stuck


def judge(
    points: Points,
    weights: Floats | None,
    rounding: Rounding | None,
    asked: int,
    tolerance: float | None,
    progress: Progress,
) -> Judgement:
    """Judge the points at the degree `asked` or, if that is 0, find the highest that they pass.

    Only if `tolerance` is None may a larger residual pass because the file's rounding explains it.
    """
    digits = None if rounding is None or is_meant_exactly(rounding) else rounding
    if digits and weights is not None and digits.weight_bounds is not None:
        # Count the weights' rounding as an error in position. At a rule's degree of about sqrt(3N),
        # a relative error e in the weights acts like a move of about e / sqrt(N) radians.
        relative = np.sqrt(np.mean(digits.weight_bounds**2) / 3) / abs(weights.mean())
        digits = replace(digits, error=math.hypot(digits.error, relative / math.sqrt(len(points))))
    allowed = tolerance or USUAL_TOLERANCE
    residuals = sum_residuals(
        points,
        tolerance=allowed,
        error=digits.error if digits and tolerance is None else 0.0,
        weights=weights,
        at_least=asked,
        progress=progress,
    )
    strength = residuals.strength(allowed)
    degree, excuse = asked or strength, None
    rounded = digits and RoundedSet(points, weights, digits, residuals, progress)
    if rounded and tolerance is None:
        strength, degree, excuse = rounded.excuse(strength, asked)
    if tolerance is None and asked <= (made_for := residuals.last_clear_jump(strength)) < strength:
        strength, degree, excuse = made_for, asked or made_for, None
    if rounded and excuse is None and 1 <= degree <= residuals.strength(allowed):
        excuse = rounded.explain(degree, min(strength, residuals.strength(allowed)))
    residual = residuals.at(degree)
    accuracy: Accuracy | None = None
    if 1 <= degree <= strength:
        inexact: Accuracy = "rounded" if excuse == "found" else "approximate"
        accuracy = "exact" if residual <= exact_residual(degree) else inexact
        if residual > allowed:
            allowed = _EXCUSED_MARGIN * residuals.at(strength)
    stationary = residual > max(allowed, default_tolerance(degree)) and cancellably(
        lambda: evaluate(points, degree, weights).is_stationary, "Computing the gradient", progress
    )
    return Judgement(
        n_points=len(points),
        strength=strength,
        degree=degree,
        residual=residual,
        tolerance=allowed,
        accuracy=accuracy,
        stationary=stationary,
        residual_by_degree=residuals.up_to_past(max(degree, strength)),
        rounding=rounding,
        excuse=excuse,
        has_jump=residuals.jumps_after(strength),
        with_weights=weights is not None,
    )
