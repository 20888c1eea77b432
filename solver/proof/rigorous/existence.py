"""The Lipschitz constant, and the inequalities that give an exact design or rule."""

import math

import numpy as np
from flint import arb, fmpq

from ...numerics.sphere import Floats
from ..failure import NotProved
from .arithmetic import EPSILON, above, ball_precision, below
from .exact_points import ExactPoints


def bound_lipschitz(points: ExactPoints, degree: int) -> float:
    """Return the Lipschitz constant L for a design: ‖DF(u) - DF(v)‖ ≤ L ‖u - v‖ for all u, v."""
    group = points.group
    squared = sum((fmpq(n**3 * (2 * n + 1), n + 1) for n in group.degrees(degree)), fmpq(0))
    with ball_precision():
        return above(group.order * arb(squared).sqrt() / _least_free_weight(points))


def bound_move(points: ExactPoints, correction: float) -> float:
    """Bound the move of any point in radians, given a bound on the norm of the unknowns."""
    with ball_precision():
        return above(arb(correction) / _least_free_weight(points))


def bound_rule_lipschitz(points: ExactPoints, degree: int, rate: int) -> float:
    """Return a rule's Lipschitz constant L, valid while no weight changes by more than half."""
    squared = sum(
        (
            (fmpq(3 * n * n, 2) + rate * n) ** 2 * fmpq(2 * n + 1, n * (n + 1))
            for n in points.group.degrees(degree)
        ),
        fmpq(0),
    )
    with ball_precision():
        return above(points.group.order * arb(squared).sqrt() / _least_free_weight(points))


def bound_rule_changes(points: ExactPoints, correction: float, rate: int) -> tuple[float, float]:
    """Bound the move of any point, in radians, and the relative change of any weight.

    `correction` bounds the norm of the unknowns. Raise `NotProved` if a weight might change by more
    than half. Otherwise the Lipschitz constant is valid, and every weight keeps its sign.
    """
    assert points.weights is not None
    with ball_precision():
        totals = zip(np.abs(points.weights).tolist(), points.orbit_sizes, strict=True)
        least_total = min(below(arb(weight) * size) for weight, size in totals)
        change = above(arb(correction) * rate * points.group.order / least_total)
        if not change <= 0.5:
            raise NotProved("a weight might change by more than half, so its sign is not certain")
        return bound_move(points, correction), change


def bound_weight_distance(given: Floats, computed: Floats, change: float) -> float:
    """Bound the relative difference of the given and the exact weights, both scaled to one sum.

    Each exact weight is within a relative `change` of its computed one.
    """
    with np.errstate(all="ignore"):
        ratios = computed / given
    low, high = float(ratios.min()), float(ratios.max())
    if not (low > 2.0**-900 and high < 2.0**900):
        raise NotProved("polishing changed a weight beyond recognition", repairable=True)
    with ball_precision():
        rounding = arb(1, EPSILON)  # Each quotient, and each sum by `fsum`, is rounded once.
        least, most = arb(low) * (1 - arb(EPSILON)), arb(high) * (1 + arb(EPSILON))
        each = 2 * most / (most + least) * (1 + arb(change)) - 1
        cancellation = math.fsum(np.abs(given)) * rounding / abs(math.fsum(given) * rounding)
        if not each * cancellation < 1:
            raise NotProved("polishing changed the weights beyond recognition", repairable=True)
        return above((1 + each) / (1 - each * cancellation) - 1)


def _least_free_weight(points: ExactPoints) -> arb:
    free = () if points.weights is None else points.weights[: len(points.moving)]
    return min((abs(arb(weight)) for weight in free), default=arb(1))


def bound_singular_value(eigenvalue: float, entry_error: float, scale: int) -> float:
    """Return the singular value bound s = sqrt(scale (eigenvalue - entry_error)), or else 0."""
    with ball_precision():
        squared = scale * (arb(eigenvalue) - arb(entry_error))
        return below(squared.sqrt()) if squared > 0 else 0.0


def bound_correction(residual: float, singular_value: float, lipschitz: float) -> float | None:
    """Bound the norm of the step to an exact solution, or return None unless 2 L r < s²."""
    with ball_precision():
        r, s = arb(residual), arb(singular_value)
        room = s * s - 2 * arb(lipschitz) * r
        return above(2 * r / (s + room.sqrt())) if s > 0 and room > 0 else None


def add_angles(one: float, other: float) -> float:
    """The sum, rounded upward."""
    with ball_precision():
        return above(arb(one) + arb(other))
