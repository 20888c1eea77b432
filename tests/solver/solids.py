"""Point sets whose properties are known in closed form."""

import itertools

import numpy as np
from scipy.spatial.transform import Rotation

_GOLDEN = (1 + 5**0.5) / 2

TETRAHEDRON = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) / 3**0.5
OCTAHEDRON = np.vstack([np.eye(3), -np.eye(3)])
CUBE = np.array(list(itertools.product((-1, 1), repeat=3))) / 3**0.5
ICOSAHEDRON = np.array(
    [np.roll([0, a, b * _GOLDEN], k) for k in range(3) for a in (-1, 1) for b in (-1, 1)]
) / np.hypot(1, _GOLDEN)


def turned(points, seed=0):
    return Rotation.random(rng=seed).apply(points)


def scattered(n_points, seed=0):
    vectors = np.random.default_rng(seed).standard_normal((n_points, 3))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def angles_of(points):
    """Azimuth, colatitude and elevation in radians, by the schoolbook formulas."""
    x, y, z = points.T
    z = z.clip(-1, 1)
    return {
        "azimuth": np.arctan2(y, x) % (2 * np.pi),
        "colatitude": np.arccos(z),
        "elevation": np.arcsin(z),
    }


def dome():
    """25 loudspeakers in rings of 12, 8, 4 and 1, from the horizon up."""
    rings = ((12, 0), (8, np.pi / 6), (4, np.pi / 3), (1, np.pi / 2))
    return np.array(
        [
            [np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)]
            for count, up in rings
            for around in np.arange(count) * 2 * np.pi / count
        ]
    )
