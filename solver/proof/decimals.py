"""Exact points written as decimals, with bounds on their distance from the true design."""

from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal

import numpy as np
from flint import arb, arb_mat
from scipy.spatial import KDTree

from ..numerics.sphere import Floats, Indices, Points
from .rigorous.arithmetic import above
from .rigorous.exact_group import ExactGroup
from .rigorous.exact_points import ExactPoints, Numbers, orthogonal_near

GUARD_DIGITS = 2
"""Extra decimals to write, since rounding to those asked for could use up the allowed error."""


@dataclass(frozen=True, eq=False)
class Digits:
    """The number of decimals wanted, and the user's points and weights as `Decimal`s, if known."""

    count: int
    points: Numbers | None = None
    weights: Numbers | None = None


@dataclass(frozen=True, eq=False)
class Decimals:
    points: Numbers
    weights: Numbers
    radius: float
    weight_radius: float


def as_balls(decimals: Numbers) -> Numbers:
    return np.array([arb(str(each)) for each in decimals.ravel()]).reshape(decimals.shape)


def precise_rotation(
    rotation: Floats, group: ExactGroup, points: Points, balls: Numbers
) -> Numbers:
    """Improve the rotation R into the standard orientation to the precision of `balls`.

    Each symmetry h of the points is fitted to three of them. The sum of g R hᵀ over the group
    conjugates each h to its standard matrix g. Newton's iteration then makes that sum orthogonal.
    """
    first = points[0]
    second = int(np.linalg.norm(np.cross(points, first), axis=1).argmax())
    volumes = np.abs(points @ np.cross(first, points[second]))
    if np.array_equal(rotation, np.eye(3)) or volumes.max() < 1e-3:
        return rotation
    three = [0, second, int(volumes.argmax())]
    images = KDTree(points).query(points[three] @ rotation.T @ group.matrices.mT @ rotation)[1]
    inverse, rough, total = (
        arb_mat(balls[three].tolist()).inv(),
        arb_mat(rotation.tolist()),
        arb_mat(3, 3),
    )
    for element, places in zip(group.elements, images, strict=True):
        total += element * rough * inverse * arb_mat(balls[places].tolist()) / group.order
    for _ in range(6):
        total = (total + total.inv().transpose()).mid() / 2
    return np.array(total.entries(), dtype=object).reshape(3, 3)


def write_out(
    exact: ExactPoints,
    rotation: Numbers,
    order: Indices,
    move: float,
    change: float,
    digits: Digits,
) -> Decimals:
    """Round `exact` to decimals, and bound their distance from the true design.

    `move` (radians) and `change` (relative) bound how far the points and weights of `exact` are
    from that design. The user's decimals are kept if near enough, so refining again changes
    nothing.
    """
    to_given = orthogonal_near(rotation).transpose()
    images = [[(to_given * g * x).entries() for x in exact.moving] for g in exact.group.elements]
    fixed = [(to_given * x).entries() for x in exact.fixed]
    points = exact.distinct(
        np.array(images, dtype=object).reshape(exact.group.order, -1, 3),
        np.array(fixed, dtype=object).reshape(-1, 3),
    )[order]
    weights = np.ones(len(order)) if exact.weights is None else exact.point_weights()[order]
    # Widen each weight's ball by the relative error `change`, so that it holds the true weight.
    weights = np.array([arb(each) * arb(1, change) for each in weights])
    weights *= 4 * arb.pi() / weights.sum()

    def bounded(decimal_points: Numbers, decimal_weights: Numbers) -> Decimals:
        # Square by multiplying, since `**` gives NaN for a ball around zero. Apply `above` before
        # `max`, since `above` raises on NaN and `max` could skip it.
        gaps = as_balls(decimal_points) - points
        chord = arb(max(above(each.abs_upper().sqrt()) for each in (gaps * gaps).sum(axis=1)))
        ratios = weights / as_balls(decimal_weights) - 1
        # A vector within `chord` of a unit vector makes an angle of at most asin(chord) with it.
        radius = above(chord.asin() + move) if chord < 0.5 else np.inf
        return Decimals(decimal_points, decimal_weights, radius, max(above(abs(r)) for r in ratios))

    places = digits.count + GUARD_DIGITS
    context, last_place = Context(places + 1, ROUND_HALF_EVEN), Decimal(f"1e-{places}")
    to_decimal = np.frompyfunc(
        lambda ball: Decimal(ball.mid().str(places + 10, radius=False)), 1, 1
    )
    to_places = np.frompyfunc(lambda each: context.plus(context.quantize(each, last_place)), 1, 1)
    new_weights = np.frompyfunc(context.plus, 1, 1)(to_decimal(weights))
    if digits.points is not None and np.array_equal(
        given := to_places(digits.points), digits.points
    ):
        kept = bounded(given, new_weights if digits.weights is None else digits.weights)
        if max(kept.radius, kept.weight_radius) < 10.0**-digits.count:
            return kept
    return bounded(to_places(to_decimal(points)), new_weights)
