"""Functions to average over the points, each with its true average in closed form."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from solver.numerics.sphere import Floats, Points, normalised

INTEGRANDS = {"degree-t": "Degree t", "next-degree": "Degree t + 1", "bump": "A bump"}
"""The label of each function, by its name in URLs."""

# These directions avoid the axes of the usual lattices and polyhedra, so that no symmetry makes
# an average exact by accident. Both are visible from the initial camera position.
FIRST_AXIS, SECOND_AXIS = normalised(np.array([[0.83, 0.17, 0.53], [0.41, 0.79, -0.46]]))
_BUMP_SHARPNESS = 4


@dataclass(frozen=True, eq=False)
class Integrand:
    """A function on the sphere whose cost at a point does not grow with its degree."""

    title: str
    formula: str
    """The formula, as plain text in which an underscore marks a subscript, as in T_5."""
    values: Callable[[Points], Floats]
    """From unit vectors, shape (n, 3), to shape (n,)."""
    true_average: float
    """Its integral over the sphere, divided by 4 pi."""
    degree: int | None
    """The polynomial degree, or None if the function is not a polynomial."""

    def average(self, points: Points, weights: Floats | None = None) -> float:
        return float(np.average(self.values(points), weights=weights))


def integrand_named(name: str, design_degree: int) -> Integrand:
    """One of `INTEGRANDS`, for designs of this degree."""
    if name == "bump":
        return _BUMP
    return _polynomial(design_degree + (name == "next-degree"))


def _polynomial(degree: int) -> Integrand:
    """Return T_degree(a·x) + T_(degree-1)(b·x) / 2, for Chebyshev polynomials T and axes a, b.

    One term is even, since antipodal points would average an odd function exactly. A power of
    a·x is close to a polynomial of lower degree, so it would be an easier test than T is.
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
    """Return the mean of T_degree(a·x) over the sphere, on which a·x is uniform on [-1, 1]."""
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
