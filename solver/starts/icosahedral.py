"""A triangular lattice folded onto the icosahedron, which is nearly a design already.

With ω = exp(iπ/3), an edge of the icosahedron runs from 0 to h + kω in the lattice, for whole
numbers h ≥ k ≥ 0. That gives 10 T + 2 points with the group I, where T = h² + hk + k² (Caspar and
Klug). The flat faces are mapped to the sphere conformally, so that the small triangles stay
equilateral.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import count

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from ..numerics.sphere import Floats, Points
from ..support.errors import InputError, Remedy
from ..support.progress import Progress
from ..symmetry.counting import Plan
from ..symmetry.groups import group_named
from . import lattices
from .named import NamedStart, Start, relaxed

Complex = NDArray[np.complex128]

GROUP = group_named("I")
WELL_CONDITIONED = 1.3
"""From this many times (t+1)² points, gradient methods need about ten steps from a lattice."""

_OMEGA = np.exp(1j * np.pi / 3)
_SERIES_TERMS = 14
"""The number of terms of the conformal map's series. Each is under 1/20 of the one before."""
_EVENING_STEPS = 50


def lattices_of_size(n_points: int) -> list[tuple[int, int]]:
    """Return each lattice (h, k) with N points. Mirror-symmetric ones do worse and come last."""
    triangles, rest = divmod(n_points - 2, 10)
    pairs = []
    for k in range(math.isqrt(triangles // 3) + 1) if triangles > 0 and not rest else ():
        h = (math.isqrt(4 * triangles - 3 * k * k) - k) // 2
        if h * h + h * k + k * k == triangles:
            pairs.append((h, k))
    return sorted(pairs, key=lambda pair: pair[1] in (0, pair[0]))


def lattice_size_at_least(n_points: int) -> int:
    return next(n for n in count(n_points + (2 - n_points) % 10, 10) if lattices_of_size(n))


def lattice_size_at_most(n_points: int) -> int | None:
    sizes = range(n_points - (n_points - 2) % 10, 2, -10)
    return next((n for n in sizes if lattices_of_size(n)), None)


@dataclass(frozen=True)
class Icosahedral(NamedStart):
    """An icosahedral lattice. The seed picks one with N points; higher seeds also perturb it."""

    name = "icosahedral"
    label = "Icosahedral lattice"
    group = GROUP
    entropy: tuple[int, ...] = ()
    """Seeds from a search, used in place of `seed`. The last one chooses the lattice."""
    disorder: float = 0.0
    """How far to perturb each point, in mean spacings. It helps gradient methods at a small N."""

    def size_at_least(self, n_points: int) -> int:
        return lattice_size_at_least(n_points)

    def check_size(self, n_points: int) -> None:
        if not lattices_of_size(n_points):
            nearest = (lattice_size_at_most(n_points), lattice_size_at_least(n_points))
            raise InputError(
                f"No icosahedral lattice has {n_points:,} points.",
                Remedy("n_points", tuple(str(size) for size in nearest if size)),
            )

    def suits_gradient_steps(self, degree: int, plan: Plan) -> bool:
        is_large = not plan.with_weights and plan.n_points >= WELL_CONDITIONED * (degree + 1) ** 2
        return is_large or self.disorder > 0

    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Start:
        choices, seeds = lattices_of_size(plan.n_points), self.entropy or (seed,)
        seed = seeds[-1]
        h, k = choices[seed % len(choices)]
        points, areas = _to_sphere(_flat_points(h, k))
        rng = np.random.default_rng(seeds)
        if self.disorder:
            return Start(lattices.perturbed(points, self.disorder, rng, plan.n_points))
        if self.suits_gradient_steps(degree, plan):
            return Start(points)
        # Steps preserve mirror symmetry, which often rules out a small design, so break it.
        if k in (0, h) or seed >= len(choices):
            points = lattices.perturbed(
                points, 0.01 if seed < len(choices) else 0.1, rng, plan.n_points
            )
        if plan.with_weights:
            # The map's area factor is zero at a vertex, so it is evaluated slightly off the vertex.
            on_axes = np.array([0.2 / abs(h + k * _OMEGA), 0.5 + 0.5j / 3**0.5, 0.5])
            return Start(points, np.concatenate([areas, _to_sphere(on_axes)[1][list(plan.fixed)]]))
        # The map crowds points near the vertices. Steps towards a lower-degree design spread them.
        lower = min(degree, round(1.05 * math.sqrt(plan.n_points)))
        return Start(relaxed(points, plan, lower, _EVENING_STEPS, progress))


def _flat_points(h: int, k: int) -> Complex:
    """Return one lattice point of each free orbit, in units of the icosahedron's edge.

    They fill the triangle between the vertex at 0 and the two face centres beside the edge from 0
    to 1. The comparisons use integers, so that a point on the boundary is counted exactly once.
    """
    triangles = h * h + h * k + k * k
    reach = math.isqrt(triangles) + 1
    a, b = np.ogrid[-reach // 2 : reach, -reach // 2 : reach]
    # The point (a + bω) / (h + kω) is (p + qω) / T.
    p, q = a * (h + k) + b * k, b * h - a * k
    on_far_side = (2 * p + q == triangles) & (q > 0) & (q < p)
    inside = (q <= p) & (p + 2 * q > 0) & ((2 * p + q < triangles) | on_far_side)
    flat: Complex = (p[inside] + q[inside] * _OMEGA) / triangles
    return flat


def _to_sphere(flat: Complex) -> tuple[Points, Floats]:
    """Map flat points conformally to the sphere. Also return the map's area factor, in any scale.

    In the stereographic plane s, with u = s^(5/6), the flat coordinate is a constant times the
    integral of (1 - 11 u⁶ - u¹²)^(-1/6). Newton's method inverts that integral's power series.
    """
    integrand, integral, edge = _series()
    u = target = flat * edge
    for _ in range(4):
        u = u - (u * polynomial.polyval(u**6, integral) - target) / polynomial.polyval(
            u**6, integrand
        )
    s = u ** (6 / 5)
    squared = np.abs(s) ** 2
    points = np.column_stack([2 * s.real, 2 * s.imag, 1 - squared]) / (1 + squared)[:, None]
    stretch = np.abs(u) ** (1 / 5) / np.abs(polynomial.polyval(u**6, integrand)) / (1 + squared)
    return points, stretch**2


@cache
def _series() -> tuple[Floats, Floats, float]:
    """Return the series in u⁶ of the integrand and of the integral over u, and an edge's length."""
    terms = [1.0, 11 / 6]
    for n in range(2, _SERIES_TERMS):  # This follows from the integrand's differential equation.
        terms.append((11 * (n - 5 / 6) * terms[-1] + (n - 5 / 3) * terms[-2]) / n)
    integral = np.array(terms) / (6 * np.arange(_SERIES_TERMS) + 1)
    edge_middle = math.tan(math.atan(2) / 4) ** (5 / 6)
    return np.array(terms), integral, 2 * edge_middle * polynomial.polyval(edge_middle**6, integral)
