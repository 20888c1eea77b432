"""Functions to average over the points, each with its true average in closed form."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from solver.numerics.sphere import Floats, Points, normalised

INTEGRANDS = {"degree-t": "Degree t", "next-degree": "Degree t + 1", "bump": "A bump"}
"""Labels by the names that links use."""

# No axis of a standard orientation, a lattice or a polyhedron, so that no symmetry of the points
# gets an average right by accident. Both face the first view of the sphere.
FIRST_AXIS, SECOND_AXIS = normalised(np.array([[0.83, 0.17, 0.53], [0.41, 0.79, -0.46]]))
_BUMP_SHARPNESS = 4


@dataclass(frozen=True, eq=False)
class Integrand:
    """A function on the sphere whose cost at a point does not grow with its degree."""

    title: str
    formula: str
    """Plain text, in which T_5 has a subscript."""
    values: Callable[[Points], Floats]
    """From unit vectors, shape (n, 3), to shape (n,)."""
    true_average: float
    """Its integral over the sphere, divided by 4 pi."""
    degree: int | None
    """None if it is no polynomial."""

    def average(self, points: Points, weights: Floats | None = None) -> float:
        return float(np.average(self.values(points), weights=weights))


def integrand_named(name: str, design_degree: int) -> Integrand:
    """One of `INTEGRANDS`, for designs of this degree."""
    if name == "bump":
        return _BUMP
    return _polynomial(design_degree + (name == "next-degree"))


def _polynomial(degree: int) -> Integrand:
    """Two Chebyshev polynomials, each along an axis of its own.

    One of the two is even, since antipodal points would average an odd function exactly. Unlike a
    power of a·x, which is almost of lower degree, each has much of its size in its top degree.
    """
    exact = _chebyshev_average(degree) + _chebyshev_average(degree - 1) / 2
    return Integrand(
        f"A polynomial of degree {degree}",
        f"T_{degree}(a·x) + ½ T_{degree - 1}(b·x)",
        partial(_two_chebyshevs, degree),
        float(exact),
        degree,
    )


def _two_chebyshevs(degree: int, points: Points) -> Floats:
    first, second = (np.arccos(np.clip(points @ axis, -1, 1)) for axis in (FIRST_AXIS, SECOND_AXIS))
    values: Floats = np.cos(degree * first) + np.cos((degree - 1) * second) / 2
    return values


def _chebyshev_average(degree: int) -> Fraction:
    """Over the sphere a·x is uniform on [-1, 1], as Archimedes found."""
    return Fraction(0) if degree % 2 else Fraction(1, 1 - degree**2)


def _bump(points: Points) -> Floats:
    values: Floats = np.exp(_BUMP_SHARPNESS * (points @ FIRST_AXIS - 1))
    return values


_BUMP = Integrand(
    "A smooth bump",
    f"exp({_BUMP_SHARPNESS} a·x − {_BUMP_SHARPNESS})",
    _bump,
    -math.expm1(-2 * _BUMP_SHARPNESS) / (2 * _BUMP_SHARPNESS),
    None,
)
