"""The measures of `compare`. To add one, write a function and list it in `SET_MEASURES`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from typing import Literal

import numpy as np

from ..numerics.basis import Basis, rows_by_degree
from ..numerics.dense import blas_threads
from ..numerics.kernel import row_blocks
from ..numerics.sphere import Floats
from ..point_set import PointSet
from ..support.lazy import lazy
from ..support.progress import Progress
from ..verification import Geometry, measure_geometry
from ..verification.judgement import Accuracy, Judgement, judge
from ..verification.spectrum.lanczos import Lanczos

MOST_PAIRED_POINTS = 30_000
"""Measures that sum over all pairs of points take seconds at this N. Larger sets skip them."""
HIGHEST_COMPUTED_ORDER = 30
"""Above this harmonic order, condition numbers are Lanczos estimates and not exact values."""
_ESTIMATED_ORDERS = 12
_LANCZOS_STEPS = 60
RESOLVED_CONDITION = 10
"""Lanczos estimates a condition number well up to this, and may far underestimate a larger one."""
USABLE_CONDITION = 10
"""The largest condition number at which a least-squares fit of harmonics counts as usable."""
_SINGULAR = 1e-12
"""The Gram matrix counts as singular if its smallest eigenvalue / its largest is below this."""


class Subject:
    """One of the point sets being compared. It caches the results that several measures share."""

    def __init__(self, given: PointSet, progress: Progress) -> None:
        self.points, self.rounding, self.progress = given.points, given.rounding, progress
        self.weights = given.weights if given.has_unequal_weights else None
        own = np.ones(len(given)) if self.weights is None else self.weights
        self.shares: Floats = own / own.sum()
        """The weights, scaled to the sum 1."""

    @lazy
    def geometry(self) -> Geometry:
        return measure_geometry(self.points, progress=self.progress)

    @lazy
    def judgement(self) -> Judgement:
        return judge(self.points, self.weights, self.rounding, 0, None, self.progress)

    def pair_mean(self, kernel: Callable[[Floats], Floats]) -> float:
        """Return the weighted mean of kernel(|x - y|) over all pairs, with 0 on the diagonal."""
        from scipy.spatial.distance import cdist

        points, shares, parts = self.points, self.shares, []
        for rows in row_blocks(len(points)):
            self.progress("Summing over pairs", (rows.start / len(points)) ** 2)
            # By symmetry, sum only the lower blocks, and count those off the diagonal twice.
            columns = shares[: rows.stop] * np.where(np.arange(rows.stop) < rows.start, 2, 1)
            with np.errstate(divide="ignore", invalid="ignore"):
                values = kernel(cdist(points[rows], points[: rows.stop]))
                np.fill_diagonal(values[:, rows], 0)
                parts.append(shares[rows] @ (values @ columns))
        return math.fsum(parts) if np.isfinite(parts).all() else math.inf


@dataclass(frozen=True)
class Measure:
    """A quantity that is computed for each point set, and shown as one row of the comparison."""

    label: str
    compute: Callable[[Subject], float | None]
    """Returns None if the measure is undefined for these points."""
    format: str
    better: Literal["higher", "lower", None]
    sums_pairs: bool = False
    """Whether it sums over all pairs, and so is left out above `MOST_PAIRED_POINTS`."""
    needs_like_sets: bool = False
    """Whether a set is ranked only if it has equal weights and as many points as the first set."""

    def is_left_out(self, n_points: int) -> bool:
        return self.sums_pairs and n_points > MOST_PAIRED_POINTS


def _degree(subject: Subject) -> int:
    """Return the set's degree, ignoring degrees whose residual is small only because N is large."""
    found = subject.judgement
    return found.strength if found.has_jump else found.trusted_degree


def accuracy(subject: Subject) -> Accuracy | None:
    """Return the grade that `verify` gives at the set's degree, or None at degree 0."""
    found, degree = subject.judgement, _degree(subject)
    return None if not degree else found.accuracy if degree == found.degree else "exact"


def _worst_case_error(subject: Subject) -> float:
    """Return the worst-case integration error in H^(3/2), with the kernel 8/3 - |x - y|.

    The formula is that of Brauchart et al.
    """
    return math.sqrt(max(0, 4 / 3 - subject.pair_mean(lambda distance: distance)))


def _coulomb_energy(subject: Subject) -> float:
    """Return the sum of q q' / |x - y| over all pairs, for charges with a mean of 1."""
    return subject.pair_mean(np.reciprocal) * len(subject.points) ** 2 / 2


SET_MEASURES = {
    "n_points": Measure("Points", lambda subject: len(subject.points), ",", better=None),
    "degree": Measure("Degree", _degree, "", better="higher"),
    "mesh_ratio": Measure(
        "Mesh ratio", lambda subject: subject.geometry.mesh_ratio, ".3f", better="lower"
    ),
    "worst_case_error": Measure(
        "Error in H^(3/2)", _worst_case_error, ".3e", better="lower", sums_pairs=True
    ),
    "coulomb_energy": Measure(
        "Coulomb energy",
        _coulomb_energy,
        ",.2f",
        better="lower",
        sums_pairs=True,
        needs_like_sets=True,
    ),
}


def orders_to_measure(n_points: int) -> list[int]:
    """Return the harmonic orders L to test, with (L + 1)² <= n_points: all low ones, some high."""
    highest = math.isqrt(n_points) - 1
    spread = np.linspace(HIGHEST_COMPUTED_ORDER, highest, _ESTIMATED_ORDERS + 1).round().astype(int)
    higher = {int(order) for order in spread if highest >= order > HIGHEST_COMPUTED_ORDER}
    return [
        *range(1, min(highest, HIGHEST_COMPUTED_ORDER) + 1),
        *(sorted(higher) if highest <= 300 else ()),
    ]


def condition_numbers(subject: Subject, orders: list[int]) -> dict[int, float]:
    """Return, by order, the condition number of the basis matrix, with points scaled by sqrt|w|."""
    top, sizes = min(max(orders, default=0), HIGHEST_COMPUTED_ORDER), np.abs(subject.shares)
    lower = Basis(subject.points, top).lower_gram(
        lambda done: subject.progress("Condition numbers", None), sizes
    )
    rows = rows_by_degree(top)[0]
    gram = (np.tril(lower) + np.tril(lower, -1).T)[np.ix_(rows, rows)]
    numbers = {}
    for done, order in enumerate(orders):
        subject.progress("Condition numbers", done / len(orders))
        size = (order + 1) ** 2
        if size > len(sizes):
            least, most = 0.0, 1.0
        elif order <= top:
            with blas_threads(1):
                least, most = np.linalg.eigvalsh(gram[:size, :size])[[0, -1]]
        else:
            product = partial(_gram_product, Basis(subject.points, order), sizes)
            process = Lanczos(product, size, np.random.default_rng(0))
            for _ in range(_LANCZOS_STEPS):
                process.advance_reporting("Condition numbers", done / len(orders), subject.progress)
            least, most = process.ritz(0)[0], process.ritz(-1)[0]
        numbers[order] = math.sqrt(most / least) if least > _SINGULAR * most else math.inf
    return numbers


def usable_order(conditions: dict[int, float]) -> int:
    """Return the highest order up to which no condition number exceeds `USABLE_CONDITION`."""
    usable = takewhile(lambda order: conditions[order] <= USABLE_CONDITION, conditions)
    return max(usable, default=0)


def _gram_product(basis: Basis, weights: Floats, vector: Floats) -> Floats:
    return basis.times(weights * basis.transposed_times(vector, 1e-8), 1e-8)
