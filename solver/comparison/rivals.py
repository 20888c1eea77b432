"""The well-known point sets that a design is compared with, each of about a given size."""

import math
from collections.abc import Callable

import numpy as np

from ..numerics.harmonics import gauss_rings
from ..numerics.sphere import from_angles
from ..point_set import PointSet, as_point_set
from ..starts import lattices

_LEBEDEV_DEGREES = (*range(3, 32, 2), *range(35, 132, 6))


def _fibonacci(n_points: int) -> PointSet:
    return as_point_set(lattices.fibonacci(n_points))


def _random(n_points: int) -> PointSet:
    return as_point_set(lattices.uniform(n_points, np.random.default_rng(0)))


def _gauss_product(n_points: int) -> PointSet:
    """Return Gauss-Legendre rings with twice as many points each as there are rings."""
    rings = max(1, round(math.sqrt(n_points / 2)))
    colatitudes, areas = gauss_rings(rings)
    longitudes = np.arange(2 * rings) * np.pi / rings
    points = from_angles(np.repeat(colatitudes, 2 * rings), np.tile(longitudes, rings))
    return as_point_set(points, np.repeat(areas, 2 * rings))


def _lebedev(n_points: int) -> PointSet:
    from scipy.integrate import lebedev_rule

    near = sorted(_LEBEDEV_DEGREES, key=lambda degree: abs((degree + 1) ** 2 / 3 - n_points))[:2]
    points, weights = min(map(lebedev_rule, near), key=lambda rule: abs(len(rule[1]) - n_points))
    return as_point_set(points.T, weights)


RIVALS: dict[str, tuple[str, Callable[[int], PointSet]]] = {
    "fibonacci": ("Fibonacci lattice", _fibonacci),
    "random": ("Random", _random),
    "gauss": ("Gauss product", _gauss_product),
    "lebedev": ("Lebedev", _lebedev),
}
"""The reference sets by name: each one's label, and a function that builds it for a given N."""

MOST_LEBEDEV_POINTS = 5810
