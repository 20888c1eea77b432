"""Point sets that are cheap to generate: spirals, random points and perturbed copies."""

import numpy as np

from ..numerics.sphere import Points, TangentFrame, from_angles, moved, normalised

GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def spacing(n_points: int) -> float:
    """Return the mean spacing in radians: the side of a square of area 4 pi / N."""
    return float(np.sqrt(4 * np.pi / n_points))


def fibonacci(n_points: int) -> Points:
    return from_angles(_equal_area_colatitudes(n_points), GOLDEN_ANGLE * np.arange(n_points))


def spiral(n_points: int) -> Points:
    """Bauer's spiral."""
    colatitude = _equal_area_colatitudes(n_points)
    return from_angles(colatitude, np.sqrt(n_points * np.pi) * colatitude)


def uniform(n_points: int, rng: np.random.Generator) -> Points:
    return normalised(rng.standard_normal((n_points, 3)))


def perturbed(
    points: Points, share: float, rng: np.random.Generator, n_points: int | None = None
) -> Points:
    """Move every point by the same share of the spacing, each in its own direction.

    On a regular lattice the Jacobian is nearly singular, and perturbing the points cures that. A
    fixed distance bounds how close two points come, which Gaussian noise would not. `n_points` is
    the size of the whole set, if these are only a part of it.
    """
    heading = rng.uniform(0, 2 * np.pi, len(points))
    directions = TangentFrame.at(points).vectors(np.cos(heading), np.sin(heading))
    return moved(points, directions, share * spacing(n_points or len(points)))


def _equal_area_colatitudes(n_points: int) -> np.typing.NDArray[np.float64]:
    return np.arccos(1 - (2 * np.arange(n_points) + 1) / n_points)
