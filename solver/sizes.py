"""Point counts and tolerances that follow from the degree."""

import math

_ANTIPODAL_EXCEPTIONS = {1: 2, 3: 6, 5: 12, 7: 32, 11: 70}
"""Where Womersley's tables leave the count of unknowns, for symmetry or for want of a design.

His 120 points at t = 15 are left out: they need a symmetry that no start here finds.
"""


def fewest_points(degree: int) -> int:
    """The Delsarte-Goethals-Seidel bound: no design of this degree has fewer points."""
    if degree % 2:
        return (degree + 1) * (degree + 3) // 4
    return (degree + 2) ** 2 // 4


def theorem_size(degree: int) -> int:
    """The fewest points for which the theorem of Xiao and An applies."""
    return (degree + 2) ** 2


def efficient_size(degree: int) -> int:
    """The size of Womersley's efficient designs: about as many unknowns as conditions."""
    if degree == 1:
        return 2
    counted = math.ceil((degree + 1) ** 2 / 2) + 1
    # Symmetry saves his tables one point at these degrees.
    return counted - 1 if degree % 2 and degree <= 15 else counted


def antipodal_size(degree: int) -> int:
    """The size of Womersley's antipodal designs. An even degree costs as much as the next."""
    odd = degree | 1
    return _ANTIPODAL_EXCEPTIONS.get(odd, 2 * math.ceil((odd**2 + odd + 4) / 4))


def freedom(degree: int, n_points: int, antipodal: bool) -> float:
    """Unknowns per condition, rotations aside: 2 at the theorem's size, 1 at Womersley's."""
    if antipodal:
        half = degree // 2
        return (n_points - 3) / max(1, half * (2 * half + 3))
    return (2 * n_points - 3) / (degree * (degree + 2))


def is_roomy(degree: int, n_points: int, antipodal: bool) -> bool:
    """Whether there are points enough for gradient steps to converge in about a hundred."""
    return freedom(degree, n_points, antipodal) >= 1.9


def default_tolerance(degree: int) -> float:
    """The residual that counts as a design: well above what rounding leaves at this degree."""
    return max(10, degree) / 1e13
