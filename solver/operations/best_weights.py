"""Finding the non-negative quadrature weights that minimise the residual at a given degree.

With the points fixed, the Weyl sums are linear in the weights, so the problem is convex. Of all the
weights w ≥ 0 with the least residual, the nearest to equal ones has the form max(0, 1 + p(x)) for a
polynomial p of the same degree. A damped Newton's method finds p.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..numerics.basis import Basis
from ..numerics.dense import blas_threads, cholesky_in_place, solve_factored
from ..numerics.sphere import Floats, Points, inner
from ..sizes import default_tolerance
from ..support.limits import fits_in_memory
from ..support.progress import Progress

BEST_WITHIN = 1e-3
"""The fit stops once its residual is within this relative distance of the lower bound."""
_MOST_NEWTON_STEPS = 200
_LEAST_DAMPING = 1e-12
"""The spherical harmonic transforms leave errors of nearly this size in the Newton matrix."""
_MOST_PRODUCTS_PER_STEP = 800


class Fit(NamedTuple):
    weights: Floats
    residual: float
    lower_bound: float
    """A lower bound on the residual of any non-negative weights for these points."""


def best_weights(
    points: Points,
    degree: int,
    seconds: float,
    progress: Progress,
    hopeless: float = math.inf,
    enough: float = 0.0,
) -> Fit:
    """Find the non-negative quadrature weights with the least integration error up to `degree`.

    Stop early once that error is at most `enough`, or if it is unlikely to get below `hopeless`.
    `seconds` limits the estimated time, not the wall time, so that the result is reproducible.
    """
    system = _NewtonSystem(points, degree, seconds, progress)
    basis, scale = system.basis, system.scale
    target = np.zeros(basis.shape[0])
    target[0] = math.sqrt(len(points))
    unclipped, best = np.ones(len(points)), Fit(np.ones(len(points)), math.inf, 0.0)
    damping, earlier = 1e-2, math.inf
    for _ in range(_MOST_NEWTON_STEPS):
        progress(f"Fitting weights of degree {degree}", None)
        weights, is_used = np.maximum(unclipped, 0), unclipped > 0
        sums = scale * basis.times(weights)
        if is_used.any():
            error = sums / weights.mean() - target
            residual = math.sqrt(inner(error, error) / len(points))
            lower_bound = max(best.lower_bound, _lower_bound(basis, -error))
            best = Fit(*min((weights, residual), best[:2], key=lambda each: each[1]), lower_bound)
        good_enough = max(default_tolerance(degree), enough, (1 + BEST_WITHIN) * best.lower_bound)
        if best.lower_bound > hopeless or best.residual <= good_enough or system.seconds <= 0:
            break
        # If CG hit its iteration limit, extrapolate its progress, and give up if that is too slow.
        if (
            system.is_slow
            and best.residual * (best.residual / earlier) ** system.steps_left > hopeless
        ):
            break
        earlier = best.residual
        # If no exact weights exist, the dual polynomial grows as residual / damping. Keep the
        # damping large enough that its rounding errors do not swamp the weights.
        damping = max(_LEAST_DAMPING, 1e-5 * best.lower_bound, damping)
        step = system.solve(is_used, target - sums, damping)
        best = best._replace(lower_bound=max(best.lower_bound, _lower_bound(basis, step)))
        change = scale * basis.transposed_times(step)
        length = _step_length(unclipped, change, inner(step, target), damping * inner(step, step))
        unclipped = unclipped + length * change
        # While the same weights stay positive, the problem is linear and needs hardly any damping.
        is_linear = np.array_equal(unclipped > 0, is_used) and not system.is_slow
        damping *= 0.01 if is_linear else 0.2 if length > 0.5 else 1 if length > 0.1 else 4
    return best


def _lower_bound(basis: Basis, coefficients: Floats) -> float:
    """Return a lower bound on the residual of any non-negative weights, from one polynomial.

    With its constant term removed, the polynomial integrates to zero. If it is negative at every
    point, every weighted mean of its values misses that integral by at least |max(values)|.
    """
    centred = np.concatenate([[0], coefficients[1:]])
    size = math.sqrt(inner(centred, centred) / (4 * np.pi))
    return max(0.0, -float(basis.transposed_times(centred).max()) / size) if size else 0.0


class _NewtonSystem:
    """Solves (Y Yᵀ + damping I) step = b. Y holds the harmonics at the points of positive weight.

    Conjugate gradients are used until one step costs as much as a factorisation, and from then on
    the matrix is factored. The run time therefore grows smoothly with the size of the problem.
    """

    def __init__(self, points: Points, degree: int, seconds: float, progress: Progress) -> None:
        self.basis, self.seconds = Basis(points, degree), seconds
        self.scale = math.sqrt(4 * np.pi / len(points))
        """This factor makes the basis matrix's rows about orthonormal, and equal weights all 1."""
        self._points, self._progress, size = points, progress, self.basis.shape[0]
        self._product_seconds = 1.5e-4 + 1.2e-7 * (len(points) + size)
        self._factor_seconds = 5e-4 + 1e-8 * size**2 + 8e-12 * size**3
        self._can_factor = 8 * self._factor_seconds < seconds and fits_in_memory(24 * size**2)
        self._gram: Floats | None = None
        self._factor, self._damping = np.empty((0, 0)), 0.0
        self._is_used = np.zeros(len(points), dtype=bool)
        self.is_slow = False
        """Whether the last CG solve hit its iteration limit, on a matrix too large to factor."""

    @property
    def steps_left(self) -> float:
        return self.seconds / (_MOST_PRODUCTS_PER_STEP * self._product_seconds)

    def solve(self, is_used: NDArray[np.bool_], right_side: Floats, damping: float) -> Floats:
        self.seconds -= 2 * self._product_seconds
        if self._gram is None:
            step, has_converged = self._iterate(is_used, right_side, damping)
            if has_converged or not self._can_factor:
                self.is_slow = not has_converged
                return step
        # Use one BLAS thread, since on a busy machine more threads slow a factorisation tenfold.
        with blas_threads(1):
            if damping != self._damping or (is_used != self._is_used).any():
                self._refactor(is_used, damping)
            return solve_factored(self._factor, right_side)

    def _iterate(
        self, is_used: NDArray[np.bool_], right_side: Floats, damping: float
    ) -> tuple[Floats, bool]:
        from scipy.sparse.linalg import LinearOperator, cg

        basis, mask = self.basis, is_used * self.scale**2

        def multiply(vector: Floats) -> Floats:
            self.seconds -= self._product_seconds
            self._report(0)
            return basis.times(mask * basis.transposed_times(vector)) + damping * vector

        most = _MOST_PRODUCTS_PER_STEP
        if self._can_factor:
            most = math.ceil(self._factor_seconds / self._product_seconds)
        with blas_threads(1):
            matrix = LinearOperator((len(right_side),) * 2, multiply, dtype=np.float64)
            step, failure = cg(matrix, right_side, rtol=0.03, maxiter=most)
        return step, not failure

    def _refactor(self, is_used: NDArray[np.bool_], damping: float) -> None:
        changed = np.flatnonzero(is_used != self._is_used)
        if self._gram is None or len(changed) > self.basis.shape[0] / 4:
            self._gram = self.basis.lower_gram(self._report, np.where(is_used, self.scale**2, 0))
            self.seconds -= self._factor_seconds
        elif len(changed):  # A low-rank update is quicker than rebuilding the Gram matrix.
            columns = self.scale * Basis(self._points[changed], self.basis.degree).matrix()
            self._gram += (columns * np.where(is_used[changed], 1, -1)) @ columns.T
        self._is_used, self._damping = is_used, damping
        while True:
            self.seconds -= self._factor_seconds
            self._factor = self._gram.copy()
            self._factor[np.diag_indices_from(self._factor)] += damping
            if cholesky_in_place(self._factor, self._report):
                return
            damping *= 10  # Rounding has made the matrix indefinite.

    def _report(self, done: float) -> None:
        self._progress(f"Fitting weights of degree {self.basis.degree}", None)


def _step_length(unclipped: Floats, change: Floats, gain: float, damping: float) -> float:
    """Minimise the damped dual function along the step. Its derivative is piecewise linear."""
    from scipy.optimize import brentq

    def derivative(length: float) -> float:
        return inner(np.maximum(unclipped + length * change, 0), change) - gain + length * damping

    # Near the solution, rounding can hide the derivative's sign change. Then take the full step.
    if derivative(0) < 0 < derivative(1):
        return float(brentq(derivative, 0, 1, xtol=1e-15, rtol=1e-6, disp=False))
    return 1.0
