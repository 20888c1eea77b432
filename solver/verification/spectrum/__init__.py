"""The singular values of the basis matrix: exact while that is cheap, matrix-free beyond."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from ...numerics.basis import Basis
from ...numerics.sphere import Floats, Points, first_occurrences
from ...support.limits import require_memory
from ...support.progress import Progress, cancellably, silent
from . import extremes, shape

Rank = Literal["full", "deficient", "undecided"]

_MOST_EXACT_WORK = 3000**3
_MOST_EXACT_ENTRIES = 20_000_000


@dataclass(frozen=True, eq=False)
class SingularValues:
    """The singular values of Y_L, the matrix of the harmonics up to degree L at the points.

    Attributes
    ----------
    basis_degree : int
        L.
    values : ndarray, shape (min((L+1)², N),)
        Descending. Unless `exact`, those between the two ends are estimates.
    exact : bool
        Whether every value was computed.
    rank : {"full", "deficient", "undecided"}
        Only "full" says that sigma_min is positive. If "undecided", it is just an upper bound.
    obstacle : str or None
        Why sigma_min is undecided, as a clause.
    """

    basis_degree: int
    values: Floats = field(repr=False)
    exact: bool
    rank: Rank
    obstacle: str | None = None

    @property
    def count(self) -> int:
        """How many singular values there are."""
        return len(self.values)

    @property
    def sigma_min(self) -> float:
        """The least of them. Unless `rank` is "full", it is only an upper bound."""
        return float(self.values[-1])

    @property
    def sigma_max(self) -> float:
        """The greatest of them."""
        return float(self.values[0])

    @property
    def description(self) -> str:
        """How the values were found, in one sentence."""
        if self.exact:
            return f"All {self.count:,} singular values were computed."
        if self.rank == "undecided":
            return (
                f"The curve of {self.count:,} singular values is an estimate, and σ_min is "
                "undecided: the figure given is only an upper bound."
            )
        return (
            f"σ_min and σ_max were computed; the curve of {self.count:,} singular values between "
            "them is an estimate."
        )


Spectrum = SingularValues
"""The former name of `SingularValues`, kept for existing code and pickles."""


def compute_spectrum(
    points: Points, basis_degree: int, progress: Progress = silent
) -> SingularValues:
    """The singular values of the basis matrix up to `basis_degree` at `points`, shape (N, 3)."""
    needed = spectrum_bytes(len(points), basis_degree)
    require_memory(needed, f"the spectrum at degree {basis_degree}")
    basis = Basis(points, basis_degree)
    if _is_small(*basis.shape):
        return exact_spectrum(basis, progress)
    return matrix_free_spectrum(basis, points, progress)


def spectrum_bytes(n_points: int, basis_degree: int) -> int:
    """Return the bytes that `compute_spectrum` needs, without its optional Cholesky factor."""
    rows = (basis_degree + 1) ** 2
    # The dense method holds the basis matrix twice, or once with two copies of its Gram matrix.
    dense = 8 * (2 * rows * n_points + min(rows, n_points) ** 2) if _is_small(rows, n_points) else 0
    return dense + 150 * n_points + 350 * rows


def _is_small(rows: int, columns: int) -> bool:
    entries = rows * columns
    return entries <= _MOST_EXACT_ENTRIES and entries * min(rows, columns) <= _MOST_EXACT_WORK


def exact_spectrum(basis: Basis, progress: Progress) -> SingularValues:
    matrix = basis.matrix(lambda done: progress("Forming the basis matrix", done))
    wide = matrix if matrix.shape[0] <= matrix.shape[1] else matrix.T
    # NumPy's routines, unlike SciPy's, release the GIL. The Gram matrix is several times faster,
    # but squaring loses the digits of a small sigma_min.
    squares = cancellably(
        lambda: np.linalg.eigvalsh(wide @ wide.T), "Computing every singular value", progress
    )
    values = np.sqrt(np.abs(squares))[::-1]
    if values[-1] < 1e-5 * values[0]:
        stage = "Computing the small singular values"
        values = cancellably(lambda: np.linalg.svd(wide.T, compute_uv=False), stage, progress)
    rounding = max(500, *matrix.shape) * np.finfo(float).eps * values[0]
    return SingularValues(
        basis.degree, values, True, "full" if values[-1] > rounding else "deficient"
    )


def matrix_free_spectrum(basis: Basis, points: Points, progress: Progress) -> SingularValues:
    ends = extremes.by_lanczos(basis, progress)
    rank: Rank = "full"
    missing, obstacle = 0, None
    if not ends.converged:
        distinct = np.count_nonzero(first_occurrences(points) == np.arange(len(points)))
        missing = max(0, min(basis.shape) - int(distinct))
    if missing:  # There are too few distinct points (matrix columns) for full rank.
        ends, rank = replace(ends, sigma_min=0.0), "deficient"
    elif not ends.converged and extremes.can_factor(basis):
        found, converged = extremes.by_factoring(basis, ends.sigma_max, progress)
        ends = replace(ends, sigma_min=min(ends.sigma_min, found))
        if not converged:
            rank, obstacle = "undecided", "it is too small to be told from rounding in Y Yᵀ"
    elif not ends.converged:
        rank = "undecided"
        obstacle = (
            f"it is too far below σ_max = {ends.sigma_max:.3g} for {ends.process.steps:,} Lanczos "
            "steps to find it, and the matrix is too large to factor"
        )
    values = shape.estimate_values(basis, ends, progress)
    values[len(values) - missing :] = 0
    return SingularValues(basis.degree, values, False, rank, obstacle)
