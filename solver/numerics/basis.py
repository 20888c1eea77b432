"""The basis matrix Y_L of real orthonormal harmonics: in full, as a product, and as Y Yᵀ."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from . import harmonics
from .harmonics import FULL_ACCURACY
from .legendre import legendre_table
from .sphere import Floats, Indices, Points, to_angles


@lru_cache(maxsize=2)
def rows_by_degree(degree: int) -> tuple[Indices, Floats]:
    """Return the row in `Basis` and the sign of each harmonic, indexed by n² + n + m.

    The signs remove the Condon-Shortley phase, which ducc0 includes.
    """
    n, m = harmonics.coefficient_degrees(degree), harmonics.coefficient_orders(degree)
    n, m = np.concatenate([n, n[degree + 1 :]]), np.concatenate([m, -m[degree + 1 :]])
    rows = np.empty(len(n), dtype=np.intp)
    rows[n * n + n + m] = np.arange(len(n))
    return rows, np.where(m[rows] % 2, -1.0, 1.0)


class Basis:
    """The matrix Y. Its rows are the cosine harmonics in ducc0's order, and then the sines."""

    def __init__(self, points: Points, degree: int) -> None:
        self.degree = degree
        self.shape = ((degree + 1) ** 2, len(points))
        self._angles = to_angles(points)
        self._threads = harmonics.useful_threads(degree)

    def times(self, values: Floats, accuracy: float = FULL_ACCURACY) -> Floats:
        """Return the basis matrix times `values`: each harmonic's weighted sum over the points."""
        sums = harmonics.harmonic_sums(
            self._angles, self.degree, values, accuracy=accuracy, threads=self._threads
        )
        zonal, paired = sums[: self.degree + 1], sums[self.degree + 1 :]
        rows = np.empty(self.shape[0])
        rows[: len(zonal)] = zonal.real
        np.multiply(paired.real, 2**0.5, out=rows[len(zonal) : len(sums)])
        np.multiply(paired.imag, -(2**0.5), out=rows[len(sums) :])
        return rows

    def transposed_times(self, coefficients: Floats, accuracy: float = FULL_ACCURACY) -> Floats:
        """Return Yᵀ @ coefficients, the values of that polynomial at the points."""
        zonal = coefficients[: self.degree + 1]
        cosines, sines = np.split(coefficients[len(zonal) :], 2)
        packed = np.empty(len(zonal) + len(cosines), dtype=np.complex128)
        packed[: len(zonal)] = zonal
        np.multiply(cosines, 0.5**0.5, out=packed.real[len(zonal) :])
        np.multiply(sines, -(0.5**0.5), out=packed.imag[len(zonal) :])
        return harmonics.synthesise(
            packed, self._angles, self.degree, accuracy=accuracy, threads=self._threads
        )

    def gram_times(self, vector: Floats, accuracy: float = FULL_ACCURACY) -> Floats:
        """Multiply by the smaller Gram matrix of the basis matrix Y: either Y Yᵀ or Yᵀ Y."""
        if self.shape[0] <= self.shape[1]:
            return self.times(self.transposed_times(vector, accuracy), accuracy)
        return self.transposed_times(self.times(vector, accuracy), accuracy)

    def matrix(self, report: Callable[[float], None] = lambda done: None) -> Floats:
        matrix = np.empty(self.shape)
        chunk = max(1, 1_000_000 // self.shape[0])
        waves = self._wave_of_row()
        for first in range(0, self.shape[1], chunk):
            report(first / self.shape[1])
            colatitude, longitude = self._angles[first : first + chunk].T
            matrix[:, first : first + chunk] = (
                self._legendre(colatitude) * self._waves(longitude)[waves]
            )
        return matrix

    def lower_gram(self, report: Callable[[float], None], weights: Floats | None = None) -> Floats:
        """Return the lower triangle of the Gram matrix Y diag(weights) Yᵀ, in O(L⁵) for any N.

        A product of two rows has degree 2L, so its sum over the points is its integral against
        the points' density cut off at that degree. A Gauss grid gives that integral exactly, and
        on a grid each harmonic is a function of colatitude times a sine or cosine of longitude.
        """
        top = 2 * self.degree
        rings, ring_areas = harmonics.gauss_rings(top + 1)
        meridians = np.linspace(0, 2 * np.pi, 2 * top + 1, endpoint=False)
        grid = np.stack(np.meshgrid(rings, meridians, indexing="ij"), -1).reshape(-1, 2)
        density = harmonics.synthesise(
            harmonics.harmonic_sums(self._angles, top, weights), grid, top
        )
        weighted = density.reshape(top + 1, -1) * ring_areas[:, None] / len(meridians)
        legendre, waves, wave_of_row = (
            self._legendre(rings),
            self._waves(meridians),
            self._wave_of_row(),
        )
        gram = np.zeros((self.shape[0], self.shape[0]))
        for wave in range(len(waves)):
            first, stop = np.searchsorted(wave_of_row, [wave, wave + 1])
            report(first / len(gram))
            coupling = (waves * waves[wave]) @ weighted.T
            columns = legendre[:stop] * coupling[wave_of_row[:stop]]
            gram[first:stop, :stop] = legendre[first:stop] @ columns.T
        return gram

    def _wave_of_row(self) -> NDArray[np.intp]:
        orders = harmonics.coefficient_orders(self.degree)
        return np.concatenate([orders, self.degree + orders[self.degree + 1 :]])

    def _waves(self, longitude: Floats) -> Floats:
        phases = np.outer(np.arange(1, self.degree + 1), longitude)
        return np.vstack(
            [np.ones(len(longitude)), 2**0.5 * np.cos(phases), 2**0.5 * np.sin(phases)]
        )

    def _legendre(self, colatitude: Floats) -> Floats:
        """Return the normalised Legendre function P_n^m of each basis row, at these colatitudes."""
        packed = legendre_table(colatitude, self.degree)
        return np.vstack([packed, packed[self.degree + 1 :]])
