"""The extreme singular values of Y, by matrix-free Lanczos or else by factoring Y Yᵀ."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...numerics.basis import Basis
from ...numerics.dense import cholesky_in_place, solve_factored
from ...support.limits import fits_in_memory
from ...support.progress import Progress
from .lanczos import Lanczos

_RITZ_ACCURACY = 1e-4
"""A Ritz value has converged at this relative residual. Its relative error is about the square."""
_PRODUCT_ACCURACY = 1e-10
"""The accuracy of the harmonic transforms. Lanczos runs out of steps before this error matters."""
_STEPS_BETWEEN_CHECKS = 10
_MOST_FACTORED_ROWS = 17_000
_GRAM_SHIFT = 1e-12
"""This share of sigma_max² is added to the Gram matrix's diagonal, so that it always factors."""


@dataclass(frozen=True, eq=False)
class Extremes:
    sigma_min: float
    """Only an upper bound, unless `converged`."""
    sigma_max: float
    converged: bool
    process: Lanczos
    """The Lanczos run that found these values. `shape.estimate_values` reuses it as a sample."""


def by_lanczos(basis: Basis, progress: Progress) -> Extremes:
    """Find sigma_min and sigma_max by Lanczos iteration, without forming the Gram matrix."""
    budget = 1200 if can_factor(basis) else int(np.clip(3e8 / sum(basis.shape), 1000, 4000))
    product = partial(basis.gram_times, accuracy=_PRODUCT_ACCURACY)
    process = Lanczos(product, min(basis.shape), np.random.default_rng(0))
    converged = False
    while True:
        for _ in range(_STEPS_BETWEEN_CHECKS):
            done = min(1, process.steps / budget)
            process.advance_reporting("Finding the extreme singular values", done, progress)
        (ritz, low_error), (high, high_error) = process.ritz(0), process.ritz(-1)
        # Eigenvalues below `floor` cannot be told from zero, given the error of the products.
        floor = 10 * _PRODUCT_ACCURACY * high
        if not converged:
            low = ritz
            is_near = low > floor and low_error <= _RITZ_ACCURACY * low
            converged = is_near and process.excludes(low / 2)
        # Convergence takes at least about ten times sigma_max / sigma_min steps.
        hopeless = process.steps >= 200 and 100 * high > max(low, floor) * budget**2
        is_done = converged and (high_error <= 10 * _RITZ_ACCURACY * high or process.steps >= 300)
        if is_done or hopeless or process.steps >= budget:
            sigma_min = math.sqrt(max(low, 0) + (not converged) * floor)
            return Extremes(sigma_min, math.sqrt(high), converged, process)


def can_factor(basis: Basis) -> bool:
    """Whether the Gram matrix is small enough to form, with the arrays that forming it takes."""
    rows, columns = basis.shape
    needed = 8 * rows**2 + 10_000 * rows
    return rows <= min(columns, _MOST_FACTORED_ROWS) and fits_in_memory(needed)


def by_factoring(basis: Basis, sigma_max: float, progress: Progress) -> tuple[float, bool]:
    """Return (sigma_min, True) by Lanczos on the inverse Gram matrix, or (upper bound, False)."""
    shift = _GRAM_SHIFT * sigma_max**2
    gram = basis.lower_gram(lambda done: progress("Forming the Gram matrix", done))
    gram[np.diag_indices_from(gram)] += shift
    if not cholesky_in_place(gram, lambda done: progress("Factoring the Gram matrix", done)):
        return sigma_max, False

    process = Lanczos(partial(solve_factored, gram), len(gram), np.random.default_rng(0))
    converged = False
    for _ in range(100):
        progress("Finding the smallest singular value", None)
        process.advance()
        high, error = process.ritz(-1)
        if 1 / high < 100 * shift:  # This is within the Gram matrix's rounding error of zero.
            return float(np.sqrt(1 / high)), False
        if converged := error <= _RITZ_ACCURACY * high and process.excludes(2 * high):
            break
    return float(np.sqrt(1 / high - shift)), converged
