"""The Lipschitz constant, and the inequality that gives an exact design."""

from flint import arb, fmpq

from .arithmetic import above, ball_precision, below
from .exact_group import ExactGroup


def bound_lipschitz(group: ExactGroup, degree: int) -> float:
    """L, with ‖DF(u) - DF(v)‖ ≤ L ‖u - v‖ everywhere."""
    squared = sum((fmpq(n**3 * (2 * n + 1), n + 1) for n in group.degrees(degree)), fmpq(0))
    with ball_precision():
        return above(group.order * arb(squared).sqrt())


def bound_singular_value(eigenvalue: float, entry_error: float, scale: int) -> float:
    """s, from a bound on the computed Gram matrix's least eigenvalue. 0 if nothing is left."""
    with ball_precision():
        squared = scale * (arb(eigenvalue) - arb(entry_error))
        return below(squared.sqrt()) if squared > 0 else 0.0


def bound_correction(residual: float, singular_value: float, lipschitz: float) -> float | None:
    """How far an exact design is at most, or None unless 2 L r < s²."""
    with ball_precision():
        r, s = arb(residual), arb(singular_value)
        room = s * s - 2 * arb(lipschitz) * r
        return above(2 * r / (s + room.sqrt())) if s > 0 and room > 0 else None


def add_angles(one: float, other: float) -> float:
    """The sum, rounded upward."""
    with ball_precision():
        return above(arb(one) + arb(other))
