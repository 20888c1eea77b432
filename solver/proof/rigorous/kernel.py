"""K' and K'' at any cosine, by Taylor polynomials whose errors are bounded cell by cell.

K is the sum of (2n+1) P_n / (n (n+1)) over n = 1..t, or its even n if there is an inversion.
"""

import math
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_poly, fmpq, fmpq_poly
from numpy.typing import NDArray

from ...numerics.sphere import Floats
from ...support.progress import Progress
from ..failure import NotProved
from .arithmetic import (
    EPSILON,
    WIDEST_BALL,
    above,
    ball_precision,
    gamma,
    inflated,
    nearest,
)
from .split import GRID_BITS

TAYLOR_DEGREE = 10
_CELLS_PER_DEGREE = 14
_COSINE_ERROR = 2.0**-67
"""A bound on the error of a cosine computed by `Split.of` on both points and then `product`."""
DOT_ERROR = 16 * EPSILON
"""A bound on the error of a float dot product of unit vectors, one rotated by a float matrix."""


@dataclass(frozen=True, eq=False)
class KernelExpansion:
    """Taylor polynomials of K' on cells of equal angle. Each array's last axis is the cell."""

    centres: Floats
    """The cosine at the centre of each cell, a multiple of 2⁻⁴⁴."""
    reaches: Floats
    """The largest allowed distance between a computed cosine and its cell's centre."""
    coefficients: Floats
    """The Taylor coefficients of K' about each centre, shape (TAYLOR_DEGREE + 1, cells)."""
    errors: Floats
    """A bound on the error that one term adds to a Gram entry, including rounding in the sum."""

    def derivatives(self, exact: Floats, rest: Floats) -> tuple[Floats, Floats, NDArray[np.intp]]:
        """Return K', K'' and the cell index at the cosines `exact + rest` from `split.product`."""
        # `arccos` need not be accurate, since the offset from the cell's centre is checked below.
        angles = np.arccos(np.clip(exact + rest, -1, 1))
        cells = (angles * ((len(self.centres) - 1) / np.pi) + 0.5).astype(np.intp)
        offsets = (exact - self.centres.take(cells)) + rest
        if not (np.abs(offsets) <= self.reaches.take(cells)).all():
            raise NotProved("a cosine fell outside its cell")
        second = self.coefficients[-1].take(cells)
        first = second * offsets + self.coefficients[-2].take(cells)
        for coefficients in self.coefficients[-3::-1]:
            second *= offsets
            second += first
            first *= offsets
            first += coefficients.take(cells)
        return first, second, cells


def expand_kernel(
    degrees: range, terms: int, progress: Progress, *, integrated: bool = False
) -> KernelExpansion:
    """Tabulate K' for Gram entries that each sum `terms` terms. `degrees` must not be empty.

    With `integrated`, an integral of K takes its place, so the expansion yields K and K'.
    """
    half = _CELLS_PER_DEGREE * (degrees[-1] + 2) // 2
    bits = 2 * GRID_BITS
    upper = np.ldexp(np.rint(np.ldexp(np.cos(np.linspace(0, np.pi / 2, half + 1)), bits)), -bits)
    centres = np.concatenate([upper, -upper[-2::-1]]).clip(-1, 1)
    gaps = np.abs(np.diff(centres, prepend=1, append=-1))
    reaches = 0.51 * np.maximum(gaps[:-1], gaps[1:])

    series = sum((fmpq_poly.legendre_p(n) * _weight(n) for n in degrees), fmpq_poly())
    derivatives = [series if integrated else series.derivative()]
    for k in range(1, TAYLOR_DEGREE + 2):
        derivatives.append(derivatives[-1].derivative() / k)
    coefficients = np.empty((TAYLOR_DEGREE + 1, len(centres)))
    for k, polynomial in enumerate(derivatives[:-1]):
        progress("Expanding the kernel", k / (TAYLOR_DEGREE + 1))
        coefficients[k] = _values(polynomial, centres[: half + 1], degrees[-1])

    # Bound the first omitted Taylor coefficient c twice: |c| ≤ `anywhere`, and |c| sin(θ)^order ≤
    # `times_sine`.
    order = TAYLOR_DEGREE + (1 if integrated else 2)
    inside = sum((_weight(n) * fmpq(2 * n + 1, 2) ** order for n in degrees), fmpq(0))
    with ball_precision():
        anywhere = above(arb(derivatives[-1](1)))
        times_sine = above(arb(inside / math.factorial(TAYLOR_DEGREE + 1)))
    errors = _term_errors(centres, reaches, coefficients, anywhere, times_sine, order, terms)
    return KernelExpansion(centres, reaches, coefficients, errors)


def _weight(n: int) -> fmpq:
    return fmpq(2 * n + 1, n * (n + 1))


def _values(polynomial: fmpq_poly, cosines: Floats, degree: int) -> Floats:
    """Evaluate the polynomial at `cosines` (from 1 down to 0), then at their negatives to -1."""
    # Extra bits are needed: the monomial coefficients reach degree^24 2.42^degree, and cancel.
    with ball_precision(460 + 13 * degree // 10):
        coefficients = polynomial.coeffs()
        even, odd = arb_poly(coefficients[::2]), arb_poly(coefficients[1::2])
        pairs = [(even(c * c), c * odd(c * c)) for c in map(arb, cosines.tolist())]
        values = [a + b for a, b in pairs] + [a - b for a, b in pairs[-2::-1]]
        return np.array([nearest(value) for value in values])


def _term_errors(
    centres: Floats,
    reaches: Floats,
    coefficients: Floats,
    anywhere: float,
    times_sine: float,
    order: int,
    terms: int,
) -> Floats:
    """Return the bound e of "The entries" in docs/proof.md. Only numbers ≥ 0 are rounded here."""
    offset_error = 2 * EPSILON * reaches + _COSINE_ERROR
    width = inflated(reaches + offset_error)  # Bounds both the true and the computed offset.
    from_end, to_other_end = 1 - np.abs(centres), 1 + np.abs(centres)  # Both are exact.
    most_sine = np.sqrt(np.minimum(1, (from_end + width) * to_other_end))
    least_sine = np.sqrt(np.maximum(0, from_end - width) * to_other_end)
    with np.errstate(divide="ignore", over="ignore"):
        tail = np.minimum(anywhere, times_sine / _power(least_sine, order))

    def majorant(derivative: int) -> Floats:
        """Bound the absolute value of this derivative of the Taylor polynomial over each cell."""
        sizes = np.abs(coefficients) + 2 * WIDEST_BALL / EPSILON
        parts = [
            math.perm(k, derivative) * sizes[k] * _power(width, k - derivative)
            for k in range(derivative, TAYLOR_DEGREE + 1)
        ]
        total: Floats = np.sum(parts, axis=0)
        return total

    first, second, third = map(majorant, range(3))
    horner = gamma(2 * TAYLOR_DEGREE + 2)
    remainder = tail * _power(width, TAYLOR_DEGREE)
    first_error = remainder * width + horner * first + offset_error * second
    second_error = remainder * (TAYLOR_DEGREE + 1) + horner * second + offset_error * third
    aligned, towards = 1 + DOT_ERROR, most_sine + DOT_ERROR
    first, second = first + first_error, second + second_error
    return inflated(
        first_error * aligned
        + second_error * towards * towards
        + (first + 2 * second * towards) * DOT_ERROR
        + gamma(terms + 3) * (first * aligned + second * towards * towards)
    )


def _power(base: Floats, exponent: int) -> Floats:
    """Return base ** exponent by repeated multiplication, since `pow` guarantees no accuracy."""
    result = np.ones_like(base)
    for _ in range(exponent):
        result = result * base
    return result
