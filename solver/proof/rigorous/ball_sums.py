"""The residual and the Gram matrix in balls of any precision, by the addition theorem.

This takes a term for every pair of an orbit and a point, so it is far slower than `residual.py` and
`gram.py`. It is used where their fixed precision is too low: for many digits, and for equations
that are nearly singular. The unknowns and the matrix B are those of `gram.py`.
"""

import numpy as np
from flint import arb, arb_mat, arb_poly, fmpq, fmpq_poly

from ...numerics.sphere import Indices
from ...support.progress import Progress
from .arithmetic import above, below
from .exact_points import ExactPoints, Numbers


class BallSums:
    """Sums of the kernel K over pairs of points, to be used within `ball_precision`.

    `rate` is the scale β of a rule's weight unknowns (see docs/proof.md), or None for a design.
    """

    def __init__(self, points: ExactPoints, degree: int, rate: int | None) -> None:
        group = points.group
        self._points, self._rate = points, rate
        self._owners = points.representatives
        self._elements = [group.elements[k] for k in group.paired]
        self.scale = group.order * (group.order // len(group.paired))
        self.tangents = points.tangents(with_fixed=rate is not None)
        terms = (
            fmpq_poly.legendre_p(n) * fmpq(2 * n + 1, n * (n + 1)) for n in group.degrees(degree)
        )
        kernel = sum(terms, fmpq_poly())
        slope = kernel.derivative()
        self._kernels = [arb_poly(each.coeffs()) for each in (kernel, slope, slope.derivative())]

    def residual_and_gradient(
        self, progress: Progress, *, with_gradient: bool = True
    ) -> tuple[float, Numbers]:
        """Return r ≥ ‖F(0)‖, and DF(0)ᵀ F(0) / `scale` with one row for each orbit that moves."""
        points, (kernel, slope, _) = self._points, self._kernels
        weights = [1] * len(self._owners) if points.weights is None else points.weights
        sizes = zip(weights, points.orbit_sizes, strict=True)
        counts = [arb(weight) * size / points.group.order for weight, size in sizes]
        images = _rows([g * y for g in self._elements for y in self._owners])
        each_count = counts * len(self._elements)
        count_column = arb_mat(len(each_count), 1, each_count)
        counted_images = arb_mat((_array(images) * _array(count_column)).tolist())
        squared, gradient = arb(0), []
        for index, x in enumerate(self._owners):
            progress("Summing in high precision", index / len(self._owners))
            cosines = (images * x).entries()
            value = (arb_mat([kernel.evaluate(cosines, "iter")]) * count_column)[0, 0]
            squared += counts[index] * value
            if with_gradient and index < len(self.tangents):
                pull = arb_mat([slope.evaluate(cosines, "iter")]) * counted_images
                row = (self.tangents[index] * pull.transpose()).entries()
                gradient.append([*row, self._rate * value] if self._rate else row)
        # ‖F‖² ≥ 0, so the ball's upper end is not negative and has a square root.
        return above((self.scale * squared).upper().sqrt()), np.array(gradient)

    def gram(self, progress: Progress) -> arb_mat:
        count, per_point = len(self.tangents), 3 if self._rate else 2
        # `triads` has three rows for each orbit: its representative point and two tangents.
        frames = zip(self._owners, self.tangents, strict=False)
        triads = arb_mat([row for x, pair in frames for row in (x.entries(), *pair.tolist())])
        entries = np.zeros((per_point, per_point, count, count), dtype=object)
        for done, element in enumerate(self._elements):
            progress("Forming the matrix in high precision", done / len(self._elements))
            products = _array(triads * element * triads.transpose())
            dots = products.reshape(count, 3, count, 3).transpose(1, 3, 0, 2)
            cosines = dots[0, 0].ravel().tolist()
            value, slope, bend = (
                np.array(each.evaluate(cosines, "iter")).reshape(count, count)
                for each in self._kernels
            )
            entries[:2, :2] += slope * dots[1:, 1:] + (bend * dots[1:, 0])[:, None] * dots[0, 1:]
            if self._rate:
                entries[:2, 2] += self._rate * slope * dots[1:, 0]
                entries[2, :2] += self._rate * slope * dots[0, 1:]
                entries[2, 2] += self._rate**2 * value
        return arb_mat(entries.transpose(2, 0, 3, 1).reshape(per_point * count, -1).tolist())

    def bound_singular_value(self, gram: arb_mat, chosen: Indices) -> float:
        """Return s, a lower bound on the singular values of the `chosen` columns of DF(0), or 0.

        A Gram matrix has no negative eigenvalue, so its least eigenvalue is at least one over the
        Frobenius norm of its inverse.
        """
        try:
            inverse = arb_mat(_array(gram)[np.ix_(chosen, chosen)].tolist()).inv()
        except ZeroDivisionError:
            return 0.0
        norm = sum((each * each for each in inverse.entries()), arb(0)).upper().sqrt()
        return below((self.scale / norm).sqrt()) if norm.is_finite() else 0.0


def _rows(columns: list[arb_mat]) -> arb_mat:
    return arb_mat([each.entries() for each in columns])


def _array(matrix: arb_mat) -> Numbers:
    return np.array(matrix.entries(), dtype=object).reshape(matrix.nrows(), -1)
