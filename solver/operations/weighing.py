"""`fit_weights`: weights for points that stay where they are.

With the points fixed, the Weyl sums are linear in the weights, so the problem is convex. Of all the
weights w ≥ 0 with the least residual, the nearest to equal ones has the form max(0, 1 + p(x)) for a
polynomial p of the same degree. Newton's method finds p.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..cost.objective import residual_by_degree
from ..numerics.basis import Basis
from ..numerics.dense import cholesky_in_place, threads_for
from ..numerics.sphere import Floats, Points, first_occurrences, inner
from ..point_set import PointSet, PointSource, as_point_set
from ..sizes import MAX_DEGREE, default_tolerance
from ..support.checks import check_whole
from ..support.errors import InputError
from ..support.limits import require_memory
from ..support.progress import Progress, silent
from ..support.wording import counted
from ..verification import measure_geometry
from ..verification.strength import USUAL_TOLERANCE, exact_residual, sum_residuals, summing_bytes

_MOST_NEWTON_STEPS = 80
_MOST_DENSE_ROWS = 1500
"""Up to this many harmonics, each Newton step factors its matrix. Beyond, it iterates."""
_MOST_PRODUCTS = 4000
"""The iterations for one degree may use this many pairs of transforms."""
_LEAST_DAMPING = 1e-11
_BEST_WITHIN = 1e-3
"""A fit is finished when no weights can have a residual smaller by this share."""


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class FittedWeights(PointSet):
    """Points with weights that were computed for them. It goes wherever a `PointSet` does.

    Attributes
    ----------
    weights : ndarray, shape (N,)
        They are not negative, and sum to 4 pi.
    degree : int
        The degree that was asked for, or else the highest to which the weights are exact.
    residual : float
        sqrt(A) at `degree`, with the weights.
    is_rule : bool
        Whether the weights are exact to `degree`, and that is at least 1.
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
    voronoi: bool = False
    with_weights: bool = True

    def _headline(self) -> str:
        return self.statement

    def _rows(self) -> list[tuple[str, str]]:
        return [*self.figures(), *(("Note", note) for note in self.notes)]

    def figures(self) -> list[tuple[str, str]]:
        """Return labels and figures for a report."""
        shares = self.weights / self.weights.mean()
        zeros = np.count_nonzero(shares == 0)
        return [
            ("Points", f"{len(self):,}" + (f", of which {zeros:,} have weight 0" if zeros else "")),
            *(
                [("Residual", f"{self.residual:.2e} at degree {self.degree}")]
                if self.degree
                else []
            ),
            (
                "Weights",
                f"{shares.min():.3g} to {shares.max():.3g} times the mean, with the sum 4 pi",
            ),
        ]


class _Fit(NamedTuple):
    weights: Floats
    residual: float
    lower_bound: float
    """No weights that are not negative have a smaller residual."""


def fit_weights(
    points: PointSource,
    degree: int | None = None,
    *,
    voronoi: bool = False,
    progress: Progress | None = silent,
) -> FittedWeights:
    """Compute quadrature weights, none of them negative, for points that stay where they are.

    Parameters
    ----------
    points : array_like of shape (N, 3), PointSet or Result
        Directions, of any length. Any weights of their own are ignored.
    degree : int, optional
        Find the weights with the least residual at this degree. By default, find the highest degree
        to which weights can be exact. Where many weights do equally well, the most equal are taken.
    voronoi : bool
        Take the area of each point's Voronoi cell instead. That suits points which leave a part of
        the sphere empty, such as a dome of loudspeakers.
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
    given, progress = as_point_set(points), progress or silent
    unit, asked = given.points, degree is not None
    if degree is not None:
        degree = check_whole("The degree t", degree, 1, MAX_DEGREE)
    require_memory(3 * summing_bytes(len(unit), degree or math.isqrt(len(unit))), "fitting weights")
    notes: list[str] = []
    if voronoi:
        weights = _voronoi_areas(unit)
        degree = degree or _exact_degree(unit, weights, progress)
    elif degree is None:
        degree, weights = _highest_degree(unit, notes, progress)
    else:
        fit = _fit(unit, degree, progress, only_if_exact=False)
        weights = fit.weights
        if fit.residual > max(exact_residual(degree), (1 + 10 * _BEST_WITHIN) * fit.lower_bound):
            notes.append(
                "The work allowed did not settle whether other weights have a smaller residual."
            )
    residual = float(np.linalg.norm(residual_by_degree(unit, degree, weights))) if degree else 0.0
    is_rule = degree >= 1 and residual <= exact_residual(degree)
    if not (voronoi or (asked and is_rule)):
        notes += _hole_notes(unit, degree if asked else degree + 1, progress)
    return FittedWeights(
        points=unit,
        weights=weights * (4 * np.pi / weights.sum()),
        name=given.name,
        reading=given.reading,
        columns="x,y,z,weight",
        extras=given.extras,
        notes=tuple(notes),
        degree=degree,
        residual=residual,
        is_rule=is_rule,
        statement=_statement(len(unit), degree, residual, is_rule, voronoi),
        voronoi=voronoi,
    )


def _statement(n_points: int, degree: int, residual: float, is_rule: bool, voronoi: bool) -> str:
    subject = (
        f"The {'Voronoi areas' if voronoi else 'weights'} of these {counted(n_points, 'point')}"
    )
    if is_rule:
        return f"{subject} are exact to degree {degree} (residual {residual:.1e})."
    if degree:
        return f"{subject} are not exact to degree {degree}: the residual is {residual:.1e}."
    return f"{subject} {'are' if voronoi else 'can be'} exact for constants only."


def _hole_notes(points: Points, degree: int, progress: Progress) -> list[str]:
    """Say so if the largest hole alone rules out this degree.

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


def _exact_degree(points: Points, weights: Floats | None, progress: Progress) -> int:
    residuals = sum_residuals(points, weights=weights, progress=progress)
    return residuals.strength(exact_residual(residuals.strength(USUAL_TOLERANCE)))


def _highest_degree(points: Points, notes: list[str], progress: Progress) -> tuple[int, Floats]:
    """Bisect between the degree of equal weights and one that no rule of this size has."""
    residuals = sum_residuals(points, progress=progress)
    rough = residuals.strength(USUAL_TOLERANCE)
    low, weights = residuals.strength(exact_residual(rough)), np.ones(len(points))
    high, is_ruled_out = min(2 * math.isqrt(len(points)), MAX_DEGREE + 1), True
    while high - low > 1:
        middle = (low + high) // 2
        fit = _fit(points, middle, progress, only_if_exact=True)
        if fit.residual <= exact_residual(middle):
            low, weights = middle, fit.weights
        else:
            high, is_ruled_out = middle, fit.lower_bound > exact_residual(middle)
    if not is_ruled_out:
        notes.append(f"The work allowed did not settle whether degree {high} is possible too.")
    if rough > low and residuals.jumps_after(rough):
        notes.append(
            f"The points are nearly a design of degree {rough}, but too rough for exact weights. "
            "Ask for that degree, or polish the points."
        )
    return low, weights


def _fit(points: Points, degree: int, progress: Progress, *, only_if_exact: bool) -> _Fit:
    """Find the best weights. With `only_if_exact`, stop as soon as none can be exact."""
    basis, scale = Basis(points, degree), math.sqrt(4 * np.pi / len(points))
    # At this scale the rows of Y are about orthonormal, and equal weights are all ones.
    target = np.zeros(basis.shape[0])
    target[0] = math.sqrt(len(points))
    unclipped, best = np.ones(len(points)), _Fit(np.ones(len(points)), math.inf, 0.0)
    products_left, damping = _MOST_PRODUCTS, 1.0
    for _ in range(_MOST_NEWTON_STEPS):
        progress(f"Fitting weights of degree {degree}", None)
        weights = np.maximum(unclipped, 0)
        if weights.any():
            error = scale * basis.times(weights / weights.mean()) - target
            residual = math.sqrt(inner(error, error) / len(points))
            lower_bound = max(best.lower_bound, _lower_bound(basis, -error))
            best = _Fit(*min((weights, residual), best[:2], key=lambda each: each[1]), lower_bound)
        is_hopeless = only_if_exact and best.lower_bound > exact_residual(degree)
        is_best = best.residual <= max(
            default_tolerance(degree), (1 + _BEST_WITHIN) * best.lower_bound
        )
        if is_hopeless or is_best or products_left <= 0:
            break
        error = scale * basis.times(weights) - target
        # Where no exact weights exist, p grows as residual / damping, and would drown them in
        # rounding.
        damping = max(_LEAST_DAMPING, 1e-3 * best.lower_bound, min(damping / 3, best.residual))
        step, products = _newton_step(basis, scale, unclipped > 0, -error, damping, progress)
        products_left -= products
        best = best._replace(lower_bound=max(best.lower_bound, _lower_bound(basis, step)))
        change = scale * basis.transposed_times(step)
        length = _step_length(unclipped, change, inner(step, target), damping * inner(step, step))
        unclipped = unclipped + length * change
    return best


def _lower_bound(basis: Basis, coefficients: Floats) -> float:
    """Bound the residual of all weights from below, using the polynomial with these coefficients.

    If it has mean zero and is negative at every point, no weighted average of it can be right.
    """
    centred = np.concatenate([[0], coefficients[1:]])
    size = math.sqrt(inner(centred, centred) / (4 * np.pi))
    return max(0.0, -float(basis.transposed_times(centred).max()) / size) if size else 0.0


def _newton_step(
    basis: Basis,
    scale: float,
    is_used: NDArray[np.bool_],
    right_side: Floats,
    damping: float,
    progress: Progress,
) -> tuple[Floats, int]:
    """Solve (Y Yᵀ + damping) step = right side over the points in use. Also count the products."""
    from scipy.linalg import cho_solve
    from scipy.sparse.linalg import LinearOperator, cg

    mask = np.where(is_used, scale**2, 0.0)
    size, products = len(right_side), 0
    if size <= _MOST_DENSE_ROWS:
        with threads_for(size):
            gram = basis.lower_gram(lambda done: None, mask)
            gram[np.diag_indices(size)] += damping
            if cholesky_in_place(gram):
                return cho_solve((gram.T, False), right_side, check_finite=False), 0

    def multiply(vector: Floats) -> Floats:
        nonlocal products
        products += 1
        progress(f"Fitting weights of degree {basis.degree}", None)
        return basis.times(mask * basis.transposed_times(vector)) + damping * vector

    with threads_for(0):
        matrix = LinearOperator((size, size), multiply, dtype=np.float64)
        return cg(matrix, right_side, rtol=0.03, maxiter=_MOST_PRODUCTS // 8)[0], products


def _step_length(unclipped: Floats, change: Floats, gain: float, damping: float) -> float:
    """Minimise the damped dual function along the step. Its derivative is piecewise linear."""
    from scipy.optimize import brentq

    def derivative(length: float) -> float:
        return inner(np.maximum(unclipped + length * change, 0), change) - gain + length * damping

    # Near the solution, rounding can hide the derivative's sign, and the whole step is right.
    if derivative(0) < 0 < derivative(1):
        return float(brentq(derivative, 0, 1, xtol=1e-4))
    return 1.0


def _voronoi_areas(points: Points) -> Floats:
    """Return the area of each point's cell. The copies of a repeated point share theirs."""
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
