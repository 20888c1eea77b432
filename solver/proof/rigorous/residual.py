"""An upper bound r on the norm of F, the degree-weighted Weyl sums.

Every harmonic is a trigonometric polynomial in the two angles. So the points enter only through
their trigonometric moments, which are matrix products, and the rest is done in whole numbers.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq, fmpz, fmpz_poly
from numpy.typing import NDArray

from ...numerics.sphere import Floats
from ...support.progress import Progress, silent
from .arithmetic import above, ball_precision
from .exact_points import POLE_WITHIN, ExactPoints, angles
from .split import GRID_BITS, MOST_TERMS, Split, circle_powers, product, scaled

Integers = NDArray[np.object_]

MOMENT_BITS = 72
"""Moments are whole multiples of 2⁻⁷²."""


def bound_residual(points: ExactPoints, degree: int, progress: Progress) -> float:
    """Return an upper bound r on ‖F(0)‖, the norm of the points' degree-weighted Weyl sums."""
    group = points.group
    degrees = group.degrees(degree)
    if not degrees:
        return 0.0
    # The rotations about z and the inversion either cancel a harmonic's term or repeat it. So sum
    # one image for each coset of their subgroup, and multiply by `repeats`.
    repeats = group.order // len(group.cosets)
    count = len(points.moving) * len(group.cosets)
    moments, done = _zero_moments(degree, group.axis_order), 0
    free_weights = fixed_weights = None
    if points.weights is not None:
        free, fixed = np.split(points.weights, [len(points.moving)])
        free_weights = np.repeat(free, len(group.cosets))
        fixed_weights = np.repeat(fixed, points.fixed_sizes)

    def moments_of(chunk: list[arb_mat], weights: Floats | None, first: int) -> Integers:
        some = None if weights is None else weights[first : first + len(chunk)]
        return trigonometric_moments(angles(chunk), degree, group.axis_order, some)

    for chunk in _chunks(points.images(points.moving, group.cosets, silent)):
        progress("Bounding the residual", 0.5 * done / count)
        moments += repeats * moments_of(chunk, free_weights, done)
        done += len(chunk)
    for number, chunk in enumerate(_chunks(iter([points.fixed]))):
        moments += moments_of(chunk, fixed_weights, number * MOST_TERMS)

    squares = []
    for place, order in enumerate(range(0, degree + 1, group.axis_order)):
        progress("Bounding the residual", 1 - 0.5 * (1 - order / degree) ** 3)
        squares.append(_squares_of_order(moments[order % 2, :, :, place].T, order, degrees))
    n_points = repeats * count + len(points.fixed)
    with ball_precision():
        return above(sum(squares, arb(0)).sqrt() + _rounding(n_points, degree, degrees))


def trigonometric_moments(
    points: Split, degree: int, axis_order: int, weights: Floats | None = None
) -> Integers:
    """Return the sums over the points of (cos or sin)(kθ) (cos or sin)(jφ), times 2^MOMENT_BITS.

    The axes are (cos or sin, k, cos or sin, j / axis_order). Before scaling, each sum is within
    `moment_error` of its true value, for up to 256 points with weights in [-1, 1].
    """
    count = len(points.high)
    colatitude, longitude = (
        circle_powers(Split(points.high[:, pair].T, points.low[:, pair].T), degree)
        for pair in (slice(2), slice(2, 4))
    )
    rows = Split(*(part.reshape(-1, count) for part in colatitude))
    columns = Split(*(part[:, ::axis_order].reshape(-1, count).T for part in longitude))
    if weights is not None:
        columns = scaled(columns, Split.of(map(arb, weights.tolist()), (count, 1)))
    exact, rest = product(rows, columns)
    leading = np.ldexp(exact, 2 * GRID_BITS).astype(np.int64).astype(object)
    trailing = np.rint(np.ldexp(rest, MOMENT_BITS)).astype(np.int64).astype(object)
    whole: Integers = (leading << (MOMENT_BITS - 2 * GRID_BITS)) + trailing
    return whole.reshape(2, degree + 1, 2, -1)


def moment_error(n_points: int, degree: int) -> fmpq:
    return fmpq(n_points * (degree + 20), 2**67)


def _rounding(n_points: int, degree: int, degrees: range) -> arb:
    """Bound the error in ‖F‖ from rounding the moments and from snapping points to the poles."""
    size = arb(sum((fmpq(2 * n + 1, n * (n + 1)) for n in degrees), fmpq(0))).sqrt()
    from_moments = 2 * arb(degree + 1).sqrt() * moment_error(n_points, degree)
    return size * (from_moments + arb(2 * n_points * degree) * POLE_WITHIN)


def _squares_of_order(moments: Integers, order: int, degrees: range) -> arb:
    """Return the part of ‖F‖² from the order j. `moments` has rows cos jφ and sin jφ, columns k."""
    degree = moments.shape[1] - 1
    reach = degree - order
    # The moments of sin^j θ cos qθ, times ±2^j: with w = exp(iθ), multiply by (w - 1/w)^j.
    differences = fmpz_poly([1, 0, -1]) ** order
    reduced = np.empty((2, reach + 1), dtype=object)
    for row, sequence in zip(reduced, moments, strict=True):
        both_ways = fmpz_poly([*(sequence[:0:-1] * (-1) ** order), *sequence]) * differences
        row[:] = [both_ways[degree + order + q] for q in range(reach + 1)]
    # 4^d C_d^(j+1/2)(cos θ) is the sum of g_a g_b cos (a - b)θ over a + b = d, with whole g.
    g = np.empty(reach + 1, dtype=object)
    g[0] = fmpz(1)
    for k in range(reach):
        g[k + 1] = g[k] * (4 * order + 4 * k + 2) // (k + 1)
    with ball_precision():
        total, odd_factorial = arb(0), fmpz(math.prod(range(1, 2 * order, 2)))
        for n in (n for n in degrees if n >= order):
            d = n - order
            a = np.arange(d // 2 + 1)
            coefficients = g[a] * g[d - a] * np.where(2 * a == d, 1, 2).astype(object)
            cosine, sine = (reduced[:, d - 2 * a] * coefficients).sum(axis=1)
            scale = arb(odd_factorial) / arb(2) ** (order + 2 * d + MOMENT_BITS)
            norm = (2 if order else 1) * (2 * n + 1) * arb.fac_ui(d) / arb.fac_ui(n + order)
            total += arb(cosine**2 + sine**2) * scale**2 * norm / (n * (n + 1))
        return total


def _zero_moments(degree: int, axis_order: int) -> Integers:
    return np.zeros((2, degree + 1, 2, degree // axis_order + 1), dtype=object)


def _chunks(lists: Iterator[list[Any]]) -> Iterator[list[Any]]:
    """Regroup the items into lists of at most `MOST_TERMS`, the limit of `split.product`."""
    waiting: list[Any] = []
    for items in lists:
        waiting += items
        while len(waiting) >= MOST_TERMS:
            yield waiting[:MOST_TERMS]
            del waiting[:MOST_TERMS]
    if waiting:
        yield waiting
