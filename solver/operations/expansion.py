"""Real spherical harmonics at given points: their matrix, and expanding values in them.

The harmonics are orthonormal on the sphere. That of degree n and order m has the index n² + n + m.
Orders m > 0 go with cos(m φ) and m < 0 with sin(|m| φ), and there is no Condon-Shortley sign.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..numerics.basis import Basis, rows_by_degree
from ..numerics.dense import blas_threads
from ..numerics.sphere import Floats
from ..point_set import PointSet, PointSource, as_given
from ..results import Result
from ..sizes import MAX_DEGREE, default_tolerance
from ..support.checks import check_whole
from ..support.errors import InputError
from ..support.limits import require_memory

Numbers = NDArray[Any]
"""Real or complex numbers in double precision."""

_EXACT_WITHIN = 1e-10
"""The rule's own sum is used if it recovers a random polynomial to this relative error."""
_DETERMINED_WITHIN = 1e-6
"""The points determine a degree if least squares recovers a random polynomial this well."""


def basis_matrix(points: PointSource, degree: int) -> Floats:
    """Return the real orthonormal harmonics up to a degree at the points.

    Column n² + n + m holds the harmonic of degree n and order m. Orders m > 0 go with cos(m φ) and
    m < 0 with sin(|m| φ), without the Condon-Shortley sign, so columns 1 to 3 are multiples of y, z
    and x. That is ambisonics' order ACN.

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
    rows, signs = rows_by_degree(degree)
    matrix = Basis(unit, degree).matrix()[rows]
    matrix *= signs[:, None]
    return matrix.T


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
    basis, (rows, signs) = (
        Basis(_uncopied(points).points, _checked(degree)),
        rows_by_degree(degree),
    )

    def evaluate(column: Floats) -> Floats:
        packed = np.empty(len(column))
        packed[rows] = column * signs
        return basis.transposed_times(packed)

    return _for_each_column(evaluate, array, basis.shape[1])


def analyse(
    points: PointSource, values: ArrayLike, degree: int, *, weights: ArrayLike | None = None
) -> Numbers:
    """Expand values at the points in the harmonics of `basis_matrix`, without forming that matrix.

    If the points with their weights are exact to degree 2L, the coefficients are the rule's own
    sums. Otherwise they are fitted by least squares, weighted if all the weights are positive. As
    with any sampling, whatever the values hold above degree L can leak into the coefficients.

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

    Returns
    -------
    ndarray, shape ((L+1)², ...)

    Raises
    ------
    InputError
        If the points cannot determine this degree. The message names the degree that they can.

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
    fit = _Fit(given, degree)
    method = fit.own_sums if is_known_exact else fit.trustworthy_method()
    if method is None:
        raise InputError(
            f"These {len(given):,} points cannot determine an expansion up to degree {degree}: "
            "some of its harmonics look alike at them, or nearly so. The highest degree that they "
            f"determine is {_highest_determined(given, degree)}. Use that, or other points."
        )
    rows, signs = rows_by_degree(degree)
    return _for_each_column(lambda column: method(column)[rows] * signs, array, len(rows))


class _Fit:
    """The two ways from values at the points to coefficients, in the row order of `Basis`."""

    def __init__(self, given: PointSet, degree: int) -> None:
        self._basis, self._weights = Basis(given.points, degree), given.weights
        self._most_iterations = int(np.clip(2e7 / (len(given) + 20 * degree**2), 200, 4000))

    def own_sums(self, values: Floats) -> Floats:
        if self._weights is None:
            return self._basis.times(values) * (4 * np.pi / len(values))
        return self._basis.times(values * self._weights) * (4 * np.pi / float(self._weights.sum()))

    def least_squares(self, values: Floats) -> Floats:
        from scipy.sparse.linalg import LinearOperator, lsqr

        basis, weights = self._basis, self._weights
        roots = (
            np.sqrt(weights / weights.mean()) if weights is not None and weights.min() > 0 else 1.0
        )
        matrix = LinearOperator(
            basis.shape[::-1],
            lambda coefficients: roots * basis.transposed_times(coefficients),
            lambda residuals: basis.times(roots * residuals),
            dtype=np.float64,
        )
        with blas_threads(1):
            found = lsqr(
                matrix, roots * values, atol=1e-12, btol=1e-12, iter_lim=self._most_iterations
            )
        coefficients: Floats = found[0]
        return coefficients

    def trustworthy_method(self) -> Callable[[Floats], Floats] | None:
        """Return the cheaper way that recovers a random polynomial, if either does."""
        if self._basis.shape[0] > self._basis.shape[1]:
            return None
        secret = np.random.default_rng(0).standard_normal(self._basis.shape[0])
        values = self._basis.transposed_times(secret)
        for method, within in (
            (self.own_sums, _EXACT_WITHIN),
            (self.least_squares, _DETERMINED_WITHIN),
        ):
            if np.abs(method(values) - secret).max() <= within:
                return method
        return None


def _highest_determined(given: PointSet, too_high: int) -> int:
    low, high = 0, min(too_high, math.isqrt(len(given)))
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if _Fit(given, middle).trustworthy_method() else (low, middle)
    return low


def _uncopied(points: PointSource, weights: ArrayLike | None = None) -> PointSet:
    """Take a result's points as they are. Checking a copy would cost a fifth of a transform."""
    if not isinstance(points, Result) or weights is not None:
        return as_given(points, weights)
    own = points.weights if points.with_weights else None
    return PointSet(points=points.points, weights=own, name="", reading="", columns="x,y,z")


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
