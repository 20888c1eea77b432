"""Real spherical harmonics at given points: their matrix, and expanding values in them.

The harmonics are orthonormal on the sphere. Degree n and order m have the index n² + n + m.
Orders m > 0 go with cos(m φ) and m < 0 with sin(|m| φ), and there is no Condon-Shortley sign.
"""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..numerics.basis import Basis, rows_by_degree
from ..numerics.dense import blas_threads, cholesky_in_place, threads_for
from ..numerics.legendre import harmonics_by_degree
from ..numerics.sphere import Floats
from ..point_set import PointSet, PointSource, as_given
from ..results import Result
from ..sizes import MAX_DEGREE, default_tolerance
from ..support.checks import check_between, check_whole
from ..support.errors import InputError, Remedy
from ..support.lazy import lazy
from ..support.limits import fits_in_memory, require_memory

Numbers = NDArray[Any]
"""Real or complex numbers in double precision."""

_EXACT_WITHIN = 1e-10
"""Quadrature sums replace least squares if they recover a random polynomial to this error."""
_DETERMINED_WITHIN = 1e-6
"""A least-squares fit is accepted if it recovers a random polynomial's coefficients this well."""
_MOST_FACTORED_ROWS = 5000
"""Up to this many harmonics, LSQR is retried with a Cholesky preconditioner if it stalls."""


def basis_matrix(points: PointSource, degree: int) -> Floats:
    """Return the real orthonormal harmonics up to a degree at the points.

    Column n² + n + m holds the harmonic of degree n and order m. Orders m > 0 go with cos(m φ) and
    m < 0 with sin(|m| φ), without the Condon-Shortley sign, so columns 1 to 3 are multiples of y, z
    and x. This is the ACN channel order of ambisonics.

    Parameters
    ----------
    points : array_like of shape (N, 3), PointSet or Result
        Directions, of any length.
    degree : int
        The highest degree L.

    Returns
    -------
    ndarray, shape (N, (L+1)²)
        One row per point.

    Examples
    --------
    >>> (basis_matrix([[0, 0, 1]], 1) * np.sqrt(4 * np.pi / 3)).round(3) + 0
    array([[0.577, 0.   , 1.   , 0.   ]])
    """
    unit, degree = as_given(points).points, _checked(degree)
    require_memory(16 * len(unit) * (degree + 1) ** 2, "the basis matrix")
    return harmonics_by_degree(unit, degree)


def synthesise(coefficients: ArrayLike, points: PointSource) -> Numbers:
    """Evaluate an expansion in the harmonics of `basis_matrix`, without forming that matrix.

    Parameters
    ----------
    coefficients : array_like of shape ((L+1)², ...)
        Real or complex. Further axes hold further expansions.
    points : array_like of shape (N, 3), PointSet or Result
        Directions, of any length.

    Returns
    -------
    ndarray, shape (N, ...)

    Examples
    --------
    >>> synthesise([np.sqrt(4 * np.pi), 0, 0, 0], [[1, 0, 0], [0, 0, 1]]).round(12)
    array([1., 1.])
    """
    array = _as_numbers(coefficients, "coefficients")
    degree = math.isqrt(len(array)) - 1
    if (degree + 1) ** 2 != len(array) or degree < 0:
        raise InputError(
            f"An expansion up to degree L has (L+1)² coefficients along its first axis, such as "
            f"{max(1, degree + 1) ** 2:,} or {(degree + 2) ** 2:,}; got {len(array):,}."
        )
    basis = Basis(_uncopied(points).points, _checked(degree))
    rows, signs = rows_by_degree(degree)

    def evaluate(column: Floats) -> Floats:
        packed = np.empty(len(column))
        packed[rows] = column * signs
        return basis.transposed_times(packed)

    return _for_each_column(evaluate, array, basis.shape[1])


def analyse(
    points: PointSource,
    values: ArrayLike,
    degree: int,
    *,
    weights: ArrayLike | None = None,
    smoothing: float = 0.0,
) -> Numbers:
    """Expand values at the points in the harmonics of `basis_matrix`, without forming that matrix.

    If the points with their weights are exact to degree 2L, the coefficients are quadrature sums.
    Otherwise they are fitted by least squares, weighted by |weights|, so that a point of weight 0
    does not count. As with any sampling, components of the values above degree L can alias
    into the coefficients.

    Parameters
    ----------
    points : array_like of shape (N, 3), PointSet or Result
        Directions, of any length. A result or a file brings its own weights.
    values : array_like of shape (N, ...)
        Real or complex. Further axes hold further functions.
    degree : int
        The highest degree L.
    weights : array_like of shape (N,), optional
        Quadrature weights for the points, with any sum.
    smoothing : float
        If it is a positive s, the fit minimises the mean square of its misfit at the points, plus
        s times the mean square of its gradient over the sphere. It then stays bounded where the
        points leave a gap, at any degree. Try 1e-4; more suits noisier values.

    Returns
    -------
    ndarray, shape ((L+1)², ...)

    Raises
    ------
    InputError
        If the points cannot determine this degree. The message names the degree that they can.
        Also if the fit is too ill-conditioned to be solved within the limit on work.

    Examples
    --------
    >>> design = lookup(4)
    >>> (analyse(design, design.points[:, 2], 1) / np.sqrt(4 * np.pi / 3)).round(12) + 0
    array([0., 0., 1., 0.])
    """
    given, degree = _uncopied(points, weights), _checked(degree)
    array = _as_numbers(values, "values")
    if len(array) != len(given):
        raise InputError(
            f"The values need one row for each of the {len(given):,} points; got shape "
            f"{array.shape}."
        )
    is_known_exact = (
        isinstance(points, Result)
        and weights is None
        and points.degree >= 2 * degree
        and points.residual <= default_tolerance(points.degree)
    )
    if not isinstance(smoothing, Real) or smoothing != 0:
        smoothing = check_between("The smoothing, unless it is 0,", smoothing, 0, 1e100)
    fit = _Fit(given, degree, smoothing)
    method = fit.own_sums if is_known_exact and not smoothing else fit.trustworthy_method()
    if method is None:
        raise _refusal(given, degree, fit)
    rows, signs = rows_by_degree(degree)
    return _for_each_column(lambda column: method(column)[rows] * signs, array, len(rows))


class _Fit:
    """Computes harmonic coefficients, in the row order of `Basis`, by quadrature or by LSQR."""

    def __init__(self, given: PointSet, degree: int, smoothing: float = 0.0) -> None:
        self._basis, self._weights = Basis(given.points, degree), given.weights
        self.smoothing = smoothing
        self.is_unsettled = False
        """Whether a test fit ran out of iterations, leaving open whether a fit is unique."""
        self._factor: Floats | None = None

    def own_sums(self, values: Floats) -> Floats:
        if self._weights is None:
            return self._basis.times(values) * (4 * np.pi / len(values))
        return self._basis.times(values * self._weights) * (4 * np.pi / float(self._weights.sum()))

    def trustworthy_method(self) -> Callable[[Floats], Floats] | None:
        """Return the cheapest method that recovers a random polynomial from its values, or None."""
        size, n_points = self._basis.shape
        if not self.smoothing and size > np.count_nonzero(self._roots):
            return None
        secret = np.random.default_rng(0).standard_normal(size)
        values = self._basis.transposed_times(secret)
        if not self.smoothing and np.abs(self.own_sums(values) - secret).max() <= _EXACT_WITHIN:
            return self.own_sums

        def recovers(most_iterations: int) -> bool:
            # Centre the penalty on the true coefficients, so that smoothing does not bias the test.
            found = self._least_squares(values, most_iterations, self._penalties * secret)
            return bool(np.abs(found - secret).max() <= _DETERMINED_WITHIN)

        can_factor = size <= _MOST_FACTORED_ROWS and fits_in_memory(16 * size**2)
        most = (
            50 + size // 10 if can_factor else int(np.clip(2e8 / (n_points + 20 * size), 200, 4000))
        )
        if recovers(most) or (can_factor and self._precondition() and recovers(50)):
            return lambda values: self._least_squares(values, 2 * most, np.zeros(size))
        self.is_unsettled = not can_factor
        return None

    @lazy
    def _roots(self) -> Floats:
        """The row scales sqrt|w|, normalised so that the harmonics are about orthonormal."""
        sizes = np.ones(self._basis.shape[1]) if self._weights is None else np.abs(self._weights)
        return np.asarray(np.sqrt(4 * np.pi * sizes / sizes.sum()))

    @lazy
    def _penalties(self) -> Floats:
        """The root of each harmonic's smoothing penalty. At degree n, ∫|gradient|² = n (n + 1)."""
        n = np.sqrt(np.argsort(rows_by_degree(self._basis.degree)[0])).astype(int)
        return np.asarray(np.sqrt(self.smoothing * n * (n + 1)))

    def _precondition(self) -> bool:
        """Factor the normal matrix. A small shift keeps rounding from making it indefinite."""
        with threads_for(self._basis.shape[0]):
            gram = self._basis.lower_gram(lambda done: None, self._roots**2)
            gram[np.diag_indices_from(gram)] += self._penalties**2 + 1e-12 * gram.diagonal().max()
            self._factor = gram if cholesky_in_place(gram) else None
        return self._factor is not None

    def _least_squares(self, values: Floats, most_iterations: int, aim: Floats) -> Floats:
        """Minimise |roots * (fitted - values)|² + |penalties * coefficients - aim|² with LSQR."""
        from scipy.linalg import solve_triangular
        from scipy.sparse.linalg import LinearOperator, lsqr

        basis, roots, penalties = self._basis, self._roots, self._penalties

        def preconditioned(vector: Floats, trans: Literal["N", "T"]) -> Floats:
            if self._factor is None:
                return np.asarray(vector / np.hypot(1, penalties))
            return np.asarray(solve_triangular(self._factor.T, vector, trans, check_finite=False))

        def times(vector: Floats) -> Floats:
            coefficients = preconditioned(vector, "N")
            return np.concatenate(
                [roots * basis.transposed_times(coefficients), penalties * coefficients]
            )

        def transposed_times(rows: Floats) -> Floats:
            at_points, at_penalties = np.split(rows, [len(roots)])
            return preconditioned(basis.times(roots * at_points) + penalties * at_penalties, "T")

        shape = (sum(basis.shape), basis.shape[0])
        matrix = LinearOperator(shape, times, transposed_times, dtype=np.float64)
        wanted = np.r_[roots * values, aim]
        unit = np.abs(wanted).max() or 1.0  # LSQR's stopping tests depend on the scale.
        with blas_threads(1):
            found = lsqr(matrix, wanted / unit, atol=1e-12, btol=1e-12, iter_lim=most_iterations)
            return np.asarray(unit * preconditioned(found[0], "N"))


def _refusal(given: PointSet, degree: int, fit: _Fit) -> InputError:
    """Return the error for a failed fit. Without smoothing, name the highest solvable degree."""
    if fit.smoothing:
        return InputError(
            f"The fit up to degree {degree} is too ill-conditioned to solve with a smoothing of "
            f"{fit.smoothing:g}. Use more smoothing, or a lower degree."
        )
    low, high, is_unsettled = 0, min(degree, math.isqrt(len(given))), fit.is_unsettled
    while high - low > 1:
        trial = _Fit(given, middle := (low + high) // 2)
        low, high = (middle, high) if trial.trustworthy_method() else (low, middle)
        is_unsettled = trial.is_unsettled if high == middle else is_unsettled
    cause = (
        f"The fit up to degree {degree} at these {len(given):,} points did not converge within the "
        "limit on work, so they determine that degree poorly, if at all."
        if fit.is_unsettled
        else f"These {len(given):,} points cannot determine an expansion up to degree {degree}: "
        "some of its harmonics look alike at them, or nearly so."
    )
    reached = "that was solved" if is_unsettled else "that they determine"
    remedy = Remedy("smoothing", ("1e-4",), purpose="For a fit that stays bounded over their gaps")
    return InputError(f"{cause} The highest degree {reached} is {low}.", remedy)


def _uncopied(points: PointSource, weights: ArrayLike | None = None) -> PointSet:
    """Return a `PointSet`. A `Result` is not copied or validated again, which saves time."""
    if not isinstance(points, Result) or weights is not None:
        return as_given(points, weights)
    own = points.weights if points.with_weights else None
    return PointSet(points=points.points, weights=own)


def _checked(degree: int) -> int:
    return check_whole("The degree L", degree, 0, MAX_DEGREE)


def _as_numbers(numbers: ArrayLike, name: str) -> Numbers:
    try:
        array = np.asarray(numbers)
    except ValueError:
        raise InputError(f"The rows of the {name} differ in length. Make them all alike.") from None
    if array.dtype.kind not in "biufc" or not array.ndim:
        raise InputError(f"The {name} must be an array of real or complex numbers.")
    if np.ma.is_masked(numbers) or not np.isfinite(array).all():
        raise InputError(
            f"Some of the {name} are masked, NaN or infinite. Leave them out, or correct them."
        )
    return array.astype(np.complex128 if array.dtype.kind == "c" else np.float64, copy=False)


def _for_each_column(transform: Callable[[Floats], Floats], array: Numbers, length: int) -> Numbers:
    """Apply a real linear map along the first axis."""
    if np.iscomplexobj(array):
        real, imaginary = (
            _for_each_column(transform, part, length) for part in (array.real, array.imag)
        )
        return real + 1j * imaginary
    columns = array.reshape(len(array), -1).T
    results = [transform(np.ascontiguousarray(column, dtype=np.float64)) for column in columns]
    if array.ndim == 1:
        return results[0]
    return np.reshape(np.transpose(results), (length, *array.shape[1:]))
