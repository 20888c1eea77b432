"""The Lanczos process on a symmetric operator, with estimates from its tridiagonal matrix.

SciPy's `eigsh` hides that matrix, and the spectrum's shape and the test for a missed eigenvalue
both need it. No basis is stored, so memory stays at three vectors; lost orthogonality only
repeats Ritz values that have converged.
"""

from collections.abc import Callable

import numpy as np

from ...numerics.sphere import Floats, inner
from ...support.progress import Progress, cancellably

_LONG_STEPS_FROM_SIZE = 2_000_000
_MOST_NODES = 300
"""The most quadrature nodes. More would take memory and not improve the estimated spectrum."""


class Lanczos:
    def __init__(
        self, operator: Callable[[Floats], Floats], size: int, rng: np.random.Generator
    ) -> None:
        self._operator = operator
        self._size = size
        start = rng.standard_normal(size)
        self._vector: Floats = start / np.sqrt(inner(start, start))
        self._previous: Floats = np.zeros(size)
        self._diagonal: list[float] = []
        self._beside: list[float] = []

    @property
    def steps(self) -> int:
        return len(self._diagonal)

    def advance_reporting(self, stage: str, fraction: float, progress: Progress) -> None:
        """Report progress and take one step. On a huge matrix the step itself can be cancelled."""
        if self._size < _LONG_STEPS_FROM_SIZE:
            progress(stage, fraction)
            self.advance()
        else:
            cancellably(self.advance, stage, lambda stage, _: progress(stage, fraction))

    def advance(self) -> None:
        image = self._operator(self._vector)
        if self._beside:
            image -= self._beside[-1] * self._previous
        self._diagonal.append(inner(image, self._vector))
        image -= self._diagonal[-1] * self._vector
        self._beside.append(max(float(np.sqrt(inner(image, image))), 1e-150))
        image /= self._beside[-1]
        self._previous, self._vector = self._vector, image

    def ritz(self, index: int) -> tuple[float, float]:
        """Return the lowest (0) or highest (-1) Ritz value, and its residual, an error bound."""
        from scipy.linalg import eigh_tridiagonal

        index %= self.steps
        value, vector = eigh_tridiagonal(
            self._diagonal, self._beside[:-1], select="i", select_range=(index, index)
        )
        return float(value[0]), float(abs(self._beside[-1] * vector[-1, 0]))

    def quadrature(self) -> tuple[Floats, Floats]:
        """Return the Ritz values, and the estimated fraction of the eigenvalues near each."""
        from scipy.linalg import eigh_tridiagonal

        steps = min(self.steps, _MOST_NODES)
        values, vectors = eigh_tridiagonal(self._diagonal[:steps], self._beside[: steps - 1])
        return values, vectors[0] ** 2

    def excludes(self, value: float) -> bool:
        """Whether an eigenvalue beyond `value`, which is outside the Ritz values, is very unlikely.

        The start vector's squared component on such eigenvectors is at most 1 / p(value)² for each
        orthonormal Lanczos polynomial p. A random start has a squared component below 1e-12 / size
        on a given eigenvector only about once in a million times.
        """
        previous, current, last_beside = 0.0, 1.0, 0.0
        for diagonal, beside in zip(self._diagonal, self._beside, strict=True):
            following = ((value - diagonal) * current - last_beside * previous) / beside
            previous, current, last_beside = current, following, beside
            if abs(current) > 1e6 * self._size**0.5:
                return True
        return False
