"""Numbers in [-1, 1] to about 70 bits, as high + low floats. Products of high parts are exact."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from flint import arb

from ...numerics.sphere import Floats
from ..failure import NotProved
from .arithmetic import nearest

GRID_BITS = 22
MOST_TERMS = 256
"""A sum of up to this many products of high parts is exact in double precision."""
_GRID = 2.0**-GRID_BITS


class Split(NamedTuple):
    """The numbers high + low, with `high` a multiple of 2⁻²² and |low| ≤ 2⁻²²."""

    high: Floats
    low: Floats

    @classmethod
    def of(cls, balls: Iterable[arb], shape: tuple[int, ...]) -> "Split":
        """Convert balls to split numbers, each within 2⁻⁷³ of every number in its ball."""
        listed = list(balls)
        high = _on_grid(np.array([float(ball) for ball in listed]))
        low = np.array([nearest(b - h) for b, h in zip(listed, high.tolist(), strict=True)])
        return cls(high.reshape(shape), low.reshape(shape)).checked()

    def checked(self) -> "Split":
        if not ((np.abs(self.high) <= 1 + _GRID) & (np.abs(self.low) <= _GRID)).all():
            raise NotProved("a number left the range of the extended arithmetic")
        return self

    def rounded(self) -> Floats:
        return self.high + self.low

    def at(self, *index: object) -> "Split":
        return Split(self.high[index], self.low[index])  # type: ignore[index]


def product(left: Split, right: Split) -> tuple[Floats, Floats]:
    """Return the matrix product as an exact part (a multiple of 2⁻⁴⁴) and a rounded remainder.

    With an inner dimension n ≤ 256, the remainder is within (n + 2) n 2⁻⁷² of its true value.
    """
    if len(right.high) > MOST_TERMS:
        raise NotProved("a sum is too long to be exact")
    return left.high @ right.high, left.high @ right.low + left.low @ right.rounded()


def scaled(numbers: Split, factors: Split) -> Split:
    """Multiply entry by entry. Each result is within 13 × 2⁻⁷⁴ of the two numbers' product."""
    exact = numbers.high * factors.high
    rest = numbers.high * factors.low + numbers.low * factors.rounded()
    high = _on_grid(exact + rest)
    return Split(high, (exact - high) + rest).checked()


def circle_powers(unit: Split, highest: int) -> Split:
    """Return cos kθ and sin kθ for k = 0..highest, shape (2, highest + 1, n).

    `unit` holds cos θ and sin θ, shape (2, n). The error in exp(ikθ) is at most k 2⁻⁶⁸·⁹.
    """
    high, low = np.zeros((2, 2, highest + 1, unit.high.shape[1]))
    high[0, 0] = 1
    high[:, 1], low[:, 1] = unit
    powers, known = Split(high, low), 1
    while known < highest:
        count = min(known, highest - known)
        (a, b), (alpha, beta) = powers.at(slice(None), slice(1, count + 1))
        (c, d), (small_c, small_d) = powers.at(slice(None), known)
        whole_c, whole_d = c + small_c, d + small_d
        real = a * c - b * d, a * small_c - b * small_d + alpha * whole_c - beta * whole_d
        imaginary = a * d + b * c, a * small_d + b * small_c + alpha * whole_d + beta * whole_c
        new = slice(known + 1, known + count + 1)
        for part, (exact, rest) in enumerate((real, imaginary)):
            high[part, new] = _on_grid(exact + rest)
            low[part, new] = (exact - high[part, new]) + rest
        known += count
    return powers.checked()


def _on_grid(values: Floats) -> Floats:
    rounded: Floats = np.rint(values / _GRID) * _GRID
    return rounded
