"""`fit_weights`: quadrature weights for fixed points, and the degree to which they are exact."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..numerics.sphere import Floats, Points, first_occurrences
from ..point_set import PointSet, PointSource, Rounding, as_point_set, joined_with_opposites
from ..sizes import MAX_DEGREE
from ..support.checks import check_whole
from ..support.errors import InputError
from ..support.limits import require_memory
from ..support.progress import Progress, silent
from ..support.wording import counted
from ..verification import measure_geometry
from ..verification.judgement import Accuracy, Judgement, Outcome, judge
from ..verification.rounding import is_meant_exactly
from ..verification.strength import (
    USUAL_TOLERANCE,
    exact_residual,
    residual_from_rounding,
    sum_residuals,
    summing_bytes,
)
from .best_weights import BEST_WITHIN, Fit, best_weights

_LEAST_SECONDS, _SECONDS_PER_POINT = 4.0, 1e-3
"""The budget of estimated time for the fit at one degree: a minimum, and an amount per point."""
_LARGEST_ROUNDED_RESIDUAL = 0.1
_RULE_JUMP = 10
"""Rounded points count as a rule only if the residual grows by this factor at the next degree."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class FittedWeights(PointSet):
    """A `PointSet` with the quadrature weights that `fit_weights` computed for it.

    Attributes
    ----------
    weights : ndarray, shape (N,)
        They are non-negative, and sum to 4 pi.
    degree : int
        The degree that was asked for, or else the highest to which the weights are exact.
    residual : float
        sqrt(A) at `degree`, with the weights.
    is_rule : bool
        Whether `degree` is at least 1 and the weights are exact to it, allowing for the rounding
        of a file's numbers.
    accuracy : {"exact", "rounded", "approximate", None}
        The grade that `verify` gives the points with these weights at `degree`.
    statement : str
        The result in a sentence. `notes` says what limits the degree.
    voronoi : bool
        Whether the weights are the areas of the Voronoi cells.
    """

    weights: Floats
    degree: int
    residual: float
    is_rule: bool
    statement: str
    accuracy: Accuracy | None = None
    voronoi: bool = False
    with_weights: bool = True

    def _headline(self) -> str:
        return self.statement

    def _rows(self) -> list[tuple[str, str]]:
        return [*self.figures(), *(("Note", note) for note in self.notes)]

    def figures(self) -> list[tuple[str, str]]:
        """Return pairs of a label and a formatted value, for a report."""
        shares = self.weights / self.weights.mean()
        zeros = np.count_nonzero(shares == 0)
        spread = f"{shares.min():.3g} to {shares.max():.3g} times the mean, with the sum 4 pi"
        residual = ("Residual", f"{self.residual:.2e} at degree {self.degree}")
        return [
            ("Points", f"{len(self):,}" + (f", of which {zeros:,} have weight 0" if zeros else "")),
            *([residual] if self.degree else []),
            ("Weights", spread),
        ]


def fit_weights(
    points: PointSource,
    degree: int | None = None,
    *,
    voronoi: bool = False,
    with_opposites: bool = False,
    progress: Progress | None = silent,
) -> FittedWeights:
    """Compute quadrature weights, none of them negative, for points that stay where they are.

    Parameters
    ----------
    points : array_like of shape (N, 3), PointSet or Result
        Directions, of any length. Any weights of their own are ignored. The rounding of a file's
        numbers is allowed for, as `verify` allows for it.
    degree : int, optional
        Find the weights with the least residual at this degree. By default, find the highest degree
        to which weights can be exact. Where many weights do equally well, the most equal are taken.
    voronoi : bool
        Take the area of each point's Voronoi cell instead. That suits points which leave a part of
        the sphere empty, such as a dome of loudspeakers.
    with_opposites : bool
        Take each point together with its opposite, as for directions up to sign. Each point then
        gets the weight of its pair.
    progress : callable, optional
        Called with the stage and the fraction done, if known. Raise from it to stop.

    Returns
    -------
    FittedWeights
        Its `weights` sum to 4 pi. Check its `degree` and `is_rule`.

    Examples
    --------
    >>> cube = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)])
    >>> fit_weights(np.vstack([cube, np.eye(3), -np.eye(3)])).degree
    5
    """
    own, progress = as_point_set(points), progress or silent
    given = joined_with_opposites(own) if with_opposites else own
    unit, asked = given.points, degree is not None
    if degree is not None:
        degree = check_whole("The degree t", degree, 1, MAX_DEGREE)
    require_memory(3 * summing_bytes(len(unit), degree or math.isqrt(len(unit))), "fitting weights")
    weigher = _Weigher(given, progress)
    if voronoi:
        weights = _voronoi_areas(unit)
        degree = degree or weigher.judged(weights, 0).trusted_degree
    elif degree is None:
        degree, weights = weigher.highest_degree()
    else:
        weights = weigher.best(degree)
    weights = weights * (4 * np.pi / weights.sum())
    found = weigher.judged(weights, degree) if degree else None
    is_rule, notes = found is not None and found.is_exact_to_digits, weigher.notes
    if not (voronoi or (asked and is_rule)):
        notes += _hole_notes(unit, degree if asked else degree + 1, progress)
    weights = weights.reshape(-1, len(own)).sum(axis=0)
    subject = "this point" if len(own) == 1 else f"these {counted(len(own), 'point')}"
    subject += ", taken with their opposites," if with_opposites else ""
    return FittedWeights(
        points=own.points,
        weights=weights,
        name=own.name,
        reading=own.reading,
        columns="x,y,z,weight",
        extras=own.extras,
        rounding=_with_free_weights(own.rounding, weights),
        notes=tuple(notes),
        degree=degree,
        residual=found.residual if found else 0.0,
        is_rule=is_rule,
        accuracy=found.accuracy if found else None,
        statement=_statement(subject, found, voronoi),
        voronoi=voronoi,
    )


def _statement(points: str, found: Judgement | None, voronoi: bool) -> str:
    subject = f"The {'Voronoi areas' if voronoi else 'weights'} of {points}"
    if found is None:
        return f"{subject} {'are' if voronoi else 'can be'} exact for constants only."
    degree, residual = found.degree, f"{found.residual:.1e}"
    if not (found.is_exact_to_digits or found.outcome is Outcome.TOO_COSTLY):
        return f"{subject} are not exact to degree {degree}: the residual is {residual}."
    if found.accuracy == "exact" or found.rounding is None:
        return f"{subject} are exact to degree {degree} (residual {residual})."
    digits = f"the file's {found.rounding.description}"
    if found.accuracy == "rounded":
        return f"{subject} are exact to degree {degree} at {digits} (residual {residual})."
    return (
        f"{subject} are approximately exact to degree {degree} (residual {residual}). Rounding to "
        f"{digits} may explain the residual, which was too costly to check."
    )


def _with_free_weights(rounding: Rounding | None, weights: Floats) -> Rounding | None:
    """Return `rounding` with bounds for the weights, derived from the points' rounding errors."""
    if rounding is None:
        return None
    # Moving a point changes its weight by a fraction of about distance / spacing between points.
    share = math.sqrt(len(weights)) * float(np.median(rounding.bounds))
    return replace(rounding, weight_bounds=min(share, 0.5) * np.maximum(weights, weights.mean()))


class _Weigher:
    """Fits weights to one point set at any degree. `notes` collects caveats for the user."""

    def __init__(self, given: PointSet, progress: Progress) -> None:
        self._points, self._rounding, self._progress = given.points, given.rounding, progress
        self._seconds = max(_LEAST_SECONDS, _SECONDS_PER_POINT * len(given))
        self._fit = partial(best_weights, given.points, seconds=self._seconds, progress=progress)
        self.notes: list[str] = []

    def judged(self, weights: Floats, degree: int) -> Judgement:
        rounding = _with_free_weights(self._rounding, weights)
        return judge(self._points, weights, rounding, degree, None, self._progress)

    def best(self, degree: int) -> Floats:
        fit = self._fit(degree, seconds=2 * self._seconds)
        if fit.residual > max(exact_residual(degree), (1 + 10 * BEST_WITHIN) * fit.lower_bound):
            self.notes.append(
                "The work allowed did not settle whether other weights have a smaller residual."
            )
        return fit.weights

    def highest_degree(self) -> tuple[int, Floats]:
        """Return the highest degree with exact weights, allowing for rounding, and the weights."""
        residuals = sum_residuals(self._points, progress=self._progress)
        rough = residuals.strength(USUAL_TOLERANCE)
        low = residuals.strength(exact_residual(rough))
        equal = Fit(np.ones(len(self._points)), residuals.at(low), 0.0)
        high = min(2 * math.isqrt(len(self._points)), MAX_DEGREE + 1)  # No rule has this degree.
        if self._rounding and not is_meant_exactly(self._rounding):
            degree, _, beyond = self._bisect(low, equal, high, self._rounding.error)
            high = degree + 1
            # Any grid can pass within its rounding, so also require a jump in the next residual.
            if degree > low and beyond.lower_bound > 0:
                fit = self._fit(degree)
                if beyond.residual > _RULE_JUMP * fit.residual:
                    found = self.judged(fit.weights, degree)
                    if found.is_exact_to_digits or found.outcome is Outcome.TOO_COSTLY:
                        return degree, fit.weights
        degree, fit, beyond = self._bisect(low, equal, high, 0.0)
        if beyond.lower_bound <= exact_residual(degree + 1):
            self.notes.append(
                f"The work allowed did not settle whether degree {degree + 1} is possible too."
            )
        if rough > degree and residuals.jumps_after(rough):
            self.notes.append(
                f"The points are nearly a design of degree {rough}, but too rough for exact "
                "weights. Ask for that degree, or polish the points."
            )
        return degree, fit.weights

    def _bisect(self, low: int, passed: Fit, high: int, error: float) -> tuple[int, Fit, Fit]:
        """Bisect for the highest degree whose best residual is explained by rounding of `error`.

        `passed` is the fit at `low`. Returns the degree, its fit, and the fit of the next degree.
        """
        failed = Fit(passed.weights, math.inf, math.inf)
        while high - low > 1:
            middle = (low + high) // 2
            estimate = float(residual_from_rounding(error, len(self._points), middle))
            explained = min(estimate, _LARGEST_ROUNDED_RESIDUAL)
            allowed = max(exact_residual(middle), explained)
            fit = self._fit(middle, hopeless=allowed, enough=explained)
            if fit.residual <= allowed:
                low, passed = middle, fit
            else:
                high, failed = middle, fit
        return low, passed, failed


def _hole_notes(points: Points, degree: int, progress: Progress) -> list[str]:
    """Return a note if the largest empty cap makes a rule of this degree impossible.

    A rule of degree t without negative weights has a point in every cap whose radius is the
    colatitude of the first node of the Gauss rule with t // 2 + 1 nodes (Reimer; Yudin).
    """
    from scipy.special import roots_legendre

    hole = measure_geometry(points, progress=progress).mesh_norm
    allowed = math.acos(roots_legendre(degree // 2 + 1)[0][-1])
    if hole <= allowed + 1e-9:
        return []
    return [
        f"The points leave an empty cap with a radius of {math.degrees(hole):.3g} degrees. Weights "
        f"that are exact to degree {degree} need a point in every cap of "
        f"{math.degrees(allowed):.3g} degrees, since a polynomial can be positive there and "
        "negative at every point outside."
    ]


def _voronoi_areas(points: Points) -> Floats:
    """Return the area of each point's Voronoi cell. Duplicate points split their cell equally."""
    from scipy.spatial import QhullError, SphericalVoronoi

    firsts, distinct_of, copies = np.unique(
        first_occurrences(points), return_inverse=True, return_counts=True
    )
    try:
        areas: Floats = SphericalVoronoi(points[firsts], threshold=1e-12).calculate_areas()
    except (ValueError, QhullError):
        raise InputError(
            "The points lie in one plane, or nearly coincide, so their Voronoi cells have no "
            "corners. Add a point off that plane, or use equal weights."
        ) from None
    return (areas / copies)[distinct_of]
