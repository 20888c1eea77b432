"""The floating-point model that the bounds assume, its checks, and ball-to-float conversion."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from flint import arb, ctx

from ...numerics.sphere import Floats
from ..failure import NotProved

EPSILON = 2.0**-52
"""A bound on one operation's relative error in any rounding mode, as BLAS threads may differ."""
UNDERFLOW = 2.0**-400
"""An upper bound on the total error that underflow, gradual or abrupt, adds to any one bound."""
LARGEST = 2.0**400
"""A sum cannot overflow, in any rounding mode, if its terms' absolute values total under this."""
BALL_BITS = 320
WIDEST_BALL = 2.0**-100

_PRECISION_LOCK = threading.RLock()


@contextmanager
def ball_precision(bits: int = BALL_BITS) -> Iterator[None]:
    """Work with at least this many bits, which affects only the widths of balls.

    Arb has one precision for the whole process, so threads take turns.
    """
    with _PRECISION_LOCK, ctx.workprec(max(bits, ctx.prec)):
        yield


def gamma(roundings: int) -> float:
    """Return an upper bound on n ε / (1 - n ε), the relative error of n successive roundings."""
    if roundings > 2**30:
        raise NotProved("a sum is too long for its error bound")
    return roundings * EPSILON * (1 + 2.0**-20)


def inflated(bound: Floats) -> Floats:
    """Enlarge a bound to cover its own rounding, in up to 2³⁰ operations on non-negative floats."""
    return bound * (1 + 2.0**-20) + UNDERFLOW


def above(ball: arb) -> float:
    """A float that is no less than any number in the ball."""
    return _past(ball, float(ball.upper()), math.inf)


def below(ball: arb) -> float:
    """A float that is no more than any number in the ball."""
    return _past(ball, float(ball.lower()), -math.inf)


def _past(ball: arb, value: float, direction: float) -> float:
    for candidate in (value, math.nextafter(value, direction)):
        # A comparison of balls is true only if it holds for all their members.
        if math.isfinite(candidate) and (ball <= candidate if direction > 0 else ball >= candidate):
            return candidate
    raise NotProved("a bound is not a finite number")


def nearest(ball: arb) -> float:
    """A float f within ε |f| + 2 WIDEST_BALL of every number in the ball."""
    if not ball.rad() <= WIDEST_BALL:
        raise NotProved("the ball arithmetic lost too many digits")
    return float(ball)


def check_arithmetic() -> None:
    """Raise `NotProved` if floats or matrix products do not behave as the error bounds assume."""
    for name, holds in (
        ("round to nearest in double precision", _rounds_to_nearest()),
        ("underflow gradually", _underflows_gradually()),
        ("multiply matrices by the definition", _multiplies(3) and _multiplies(256)),
    ):
        if not holds:
            raise NotProved(f"this process does not {name}, as the error bounds assume")


def _rounds_to_nearest() -> bool:
    ones, quarter = np.array([1.0, -1.0] * 16), EPSILON / 4
    stays = ones + ones * quarter == ones
    moves = ones + ones * (3 * quarter) == ones * (1 + EPSILON)
    return bool((stays & moves).all())


def _underflows_gradually() -> bool:
    least_normal = np.full(32, 2.0**-1022)
    with np.errstate(under="ignore"):
        return bool((least_normal / 4 * 4 == least_normal).all())


def _multiplies(inner: int) -> bool:
    """Whether BLAS multiplies exactly in a test that needs 52 bits, with widely varying scales.

    Lower precision would lose the low bits, and Strassen's method would mix large and small
    entries.
    """
    rng, size = np.random.default_rng(0), 256
    left = rng.integers(2**21, 2**22, (size, inner))
    right = rng.integers(2**21, 2**22, (inner, size))
    scales, cancelling = (np.ldexp(1.0, rng.integers(-200, 200, n)) for n in (size, inner))
    scaled, rows = left * scales[:, None], slice(None, None, 15)
    # NumPy sends these products to three BLAS routines: general, symmetric and matrix-vector.
    products = (
        (np.matmul(scaled * cancelling, right * scales / cancelling[:, None]), right, scales),
        (np.matmul(scaled, scaled.T), left.T, scales),
        (np.matmul(scaled * cancelling, right[:, :1] / cancelling[:, None]), right[:, :1], 1),
    )
    return all(
        np.array_equal(product[rows], (left[rows] @ whole) * scales[rows, None] * column_scales)
        for product, whole, column_scales in products
    )
