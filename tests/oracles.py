"""The definitions, written out with SciPy alone, for the fast code to be compared with."""

import numpy as np
from scipy import special


def basis_matrix(points, degree):
    """Real orthonormal harmonics, ordered by degree: shape ((degree + 1)², N)."""
    x, y, z = np.asarray(points).T
    table = special.sph_harm_y_all(degree, degree, np.arctan2(np.hypot(x, y), z), np.arctan2(y, x))
    rows = []
    for n in range(degree + 1):
        paired = np.sqrt(2) * table[n, 1 : n + 1]
        rows += [table[n, :1].real, paired.real, paired.imag]
    return np.vstack(rows)


def residual(points, degree, weights=None):
    """sqrt(A) by direct harmonic sums."""
    points = np.asarray(points)
    weights = np.ones(len(points)) if weights is None else np.asarray(weights)
    chunks = np.array_split(np.arange(len(points)), 1 + len(points) // 200)
    sums = sum((basis_matrix(points[each], degree) * weights[each]).sum(axis=1) for each in chunks)
    return np.sqrt(4 * np.pi) * np.linalg.norm(sums[1:]) / weights.sum()


def legendre_objective(points, degree):
    """A and its surface gradient by the double sum over pairs."""
    kernel = np.polynomial.Legendre([0, *(2 * np.arange(1, degree + 1) + 1)])
    cosines = points @ points.T
    pull = 2 * kernel.deriv()(cosines) @ points / len(points) ** 2
    return kernel(cosines).mean(), pull - points * np.sum(pull * points, axis=1, keepdims=True)


def singular_values(points, degree):
    return np.linalg.svd(basis_matrix(points, degree), compute_uv=False)
