"""Choosing among interpretations of a table: a design that is misread is seldom still a design.

Only the residuals of low degrees are computed, which is cheap and enough to choose. This does not
replace `verify`.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...cost.objective import residual_by_degree
from ...numerics.sphere import Floats, Points, as_points
from ...point_set import can_weigh
from ...verification.strength import LOOSEST_TOLERANCE, USUAL_TOLERANCE, residual_from_rounding
from ..layout import Layout
from .arrangements import Interpretation
from .rounding import find_rounding

_DEGREES = np.arange(1, 17)
_MOST_ROWS_TO_WEIGH = 100_000
_GAIN_FROM_WEIGHTS = 30


@dataclass(frozen=True, eq=False)
class Evenness:
    degree: int
    """The highest degree at which the points are a design, allowing for the file's rounding."""
    tolerance: float
    by_degree: Floats

    def matches(self, other: "Evenness") -> bool:
        """Whether the two are the same set up to rotation and reflection, judged by residuals."""
        return self.degree == other.degree and bool(
            np.allclose(self.by_degree, other.by_degree, rtol=1e-2, atol=2 * self.tolerance)
        )


def usable_points(values: Floats, layout: Layout) -> tuple[Points, NDArray[np.bool_]]:
    """Return the finite, non-zero rows as unit vectors, and the mask that selects those rows."""
    vectors = layout.vectors(values)
    kept = np.asarray(np.isfinite(vectors).all(axis=1) & vectors.any(axis=1))
    return as_points(vectors[kept]) if kept.any() else vectors[kept], kept


def evenness(candidate: Interpretation) -> Evenness:
    """Measure the candidate's design degree, with equal weights or its own, whichever is higher."""
    values, layout, weights = candidate.table.values, candidate.layout, candidate.weights
    points, kept = usable_points(values, layout)
    if not len(points):
        return Evenness(0, USUAL_TOLERANCE, np.ones(len(_DEGREES)))
    rounding = find_rounding(layout.direction_columns(values)[kept], layout)
    explained = residual_from_rounding(rounding.error if rounding else 0, len(points), _DEGREES)
    allowed = explained.clip(USUAL_TOLERANCE, LOOSEST_TOLERANCE)
    found = []
    has_weights = weights is not None and can_weigh(weights[kept])
    for choice in (None, weights[kept]) if weights is not None and has_weights else (None,):
        by_degree = residual_by_degree(points, len(_DEGREES), choice)
        degree = int(_DEGREES[np.hypot.accumulate(by_degree) <= allowed].max(initial=0))
        found.append(Evenness(degree, float(allowed[max(degree - 1, 0)]), by_degree))
    return max(found, key=lambda each: each.degree)


def the_design_among(candidates: list[Interpretation], least: int = 1) -> Interpretation | None:
    """Return the candidate that is a design of degree >= `least`; None unless it is unique."""
    judged = [(candidate, evenness(candidate)) for candidate in candidates]
    # A misread symmetric set is often a 1-design, so degree 1 counts only if no candidate has more.
    least = 2 if any(found.degree >= 2 for _, found in judged) else least
    designs = [(candidate, found) for candidate, found in judged if found.degree >= least]
    if not designs or not all(designs[0][1].matches(other) for _, other in designs):
        return None
    reason = "no other reading spreads the points as evenly"
    if len(designs) > 1:
        reason += ", up to rotation and reflection"
    return replace(designs[0][0], reason=reason, is_guess=True)


def makes_a_quadrature_rule(values: Floats, layout: Layout, column: int) -> bool:
    """Whether this column, used as weights, integrates harmonics far better than equal weights."""
    if len(values) > _MOST_ROWS_TO_WEIGH:
        return False
    points, kept = usable_points(values, layout)
    weights = values[kept, column]
    if not can_weigh(weights) or not np.ptp(weights):
        return False
    equal, weighted = (
        np.hypot.accumulate(residual_by_degree(points, len(_DEGREES), choice))[1:]
        for choice in (None, weights)
    )
    is_far_better = equal > np.maximum(_GAIN_FROM_WEIGHTS * weighted, 1e-9)
    return bool((is_far_better & (weighted < LOOSEST_TOLERANCE)).any())
