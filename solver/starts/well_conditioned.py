"""A start for N = (L+1)² points that makes the least singular value of Y_L large.

Let G = (4 pi / N) Y Yᵀ, whose mean eigenvalue is 1. The trace of (G + δ)⁻¹ is dominated by the
smallest eigenvalues, and a stochastic descent lowers it without forming a matrix. A *probe* draws
random coefficients z and solves (G + δ) p = z by conjugate gradients. The trace's gradient at a
point is a negative multiple of the expected value of p ∇p there. So each point climbs |p|, towards
the places where a polynomial can be large between the points.

The points keep a threefold axis. Every probe then gives three samples of each gradient, and only
a third of the points need to be stored. Such an axis allows Y_L full rank at every L.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..numerics import harmonics
from ..numerics.sphere import Floats, Points, TangentFrame, moved
from ..support.progress import Progress, silent
from ..symmetry.counting import plan_of_size
from ..symmetry.groups import group_named
from ..symmetry.orbits import Orbits
from .lattices import spacing
from .named import relaxed
from .square import SquareStart, evened_lattice

Coefficients = NDArray[np.complex64]

_PROBES_PER_STEP = 2
"""Random probes per descent step. It is fixed, so that any number of cores gives one result."""
_SHIFT = 1e-4
"""The shift δ in (G + δ)⁻¹, which keeps the matrix positive definite."""
_ACCURACY = 5e-2
"""The accuracy of the spherical harmonic transforms. The random probes are noisier than this."""
_FIRST_MOVE = 0.19
"""The typical move of the first step, in spacings. The moves then shrink linearly to nothing."""
_AVERAGED_STEPS = 33
_REPULSION, _REPULSION_REACH = 3, 0.9
"""Neighbours within this many spacings push each other apart, which lowers the mesh ratio."""
_STEPS_BETWEEN_DESIGNS = 4


class WellConditioned(SquareStart):
    name = "well-conditioned"
    label = "Well-conditioned"
    recipe = 1

    def compute(self, n_points: int, progress: Progress) -> Points:
        return self.unpack(minimise_inverse_trace(n_points, 700, progress), n_points)

    def memory_needed(self, n_points: int) -> int:
        return 3000 * n_points

    def unpack(self, shipped: Points, n_points: int) -> Points:
        return _orbits(n_points).whole(shipped)


def minimise_inverse_trace(n_points: int, steps: int, progress: Progress, seed: int = 0) -> Points:
    """Take this many steps of the descent, and return one point of each free orbit."""
    degree, orbits, rng = math.isqrt(n_points) - 1, _orbits(n_points), np.random.default_rng(seed)
    plan, stage = orbits.plan, f"Computing a well-conditioned start of {n_points:,} points"
    moving = evened_lattice(plan, rng, lambda: progress(stage, 0))
    mean_square = np.zeros(plan.n_free)
    with ThreadPoolExecutor(min(_PROBES_PER_STEP, harmonics.useful_threads(3 * degree))) as pool:
        for step in range(steps):
            progress(stage, step / steps)
            whole = orbits.whole(moving)
            probe = partial(_probe, angles=TangentFrame.at(whole).angles, degree=degree)
            draws = [_random_coefficients(degree, rng) for _ in range(_PROBES_PER_STEP)]
            # Rotation about z preserves south and east components, so an orbit's three are summed.
            pulls = np.array(list(pool.map(probe, draws)))[:, :, : 3 * plan.n_free]
            pull = pulls.reshape(_PROBES_PER_STEP, 2, 3, -1).sum(axis=(0, 2))
            # As in RMSprop, each point's pull is divided by its own running root mean square.
            mean_square += ((pull**2).sum(axis=0) - mean_square) / min(step + 1, _AVERAGED_STEPS)
            direction = TangentFrame.at(moving).vectors(*pull / np.sqrt(mean_square))
            length = _FIRST_MOVE * spacing(n_points) * (1 - step / steps)
            moving = moved(moving, direction + _repulsion(moving, whole), length)
            if (step + 1) % _STEPS_BETWEEN_DESIGNS == 0:
                # Staying near an L-design lets the solver finish with small moves.
                moving = relaxed(moving, plan, degree, 2, silent)
    return np.ascontiguousarray(moving)


def _orbits(n_points: int) -> Orbits:
    return Orbits(plan_of_size(group_named("C3"), n_points))


def _random_coefficients(degree: int, rng: np.random.Generator) -> Coefficients:
    """Draw a polynomial with independent coefficients of equal variance in the real harmonics."""
    drawn = rng.standard_normal((degree + 1) * (degree + 2), dtype=np.float32).view(np.complex64)
    drawn[: degree + 1] = math.sqrt(2) * drawn[: degree + 1].real
    return drawn


def _probe(right_side: Coefficients, angles: Floats, degree: int) -> Floats:
    """Solve (G + δ) p = z roughly, and return the south and east components of p ∇p."""

    def inner(a: Coefficients, b: Coefficients) -> float:
        # Each order m > 0 stands for -m too, so it counts twice.
        both = 2 * np.einsum("i,i", a.view(np.float32), b.view(np.float32))
        return float(both - np.einsum("i,i", a[: degree + 1].real, b[: degree + 1].real))

    solution, values = np.zeros_like(right_side), np.zeros(len(angles))
    residual = direction = right_side
    size = first_size = inner(residual, residual)
    # More iterations would resolve smaller eigenvalues, but more probes help more for the time.
    for _ in range(12 + degree // 6):
        at_points, product = harmonics.rough_values_and_sums(direction, angles, degree, _ACCURACY)
        product = (4 * np.pi / len(angles)) * product + _SHIFT * direction
        length = size / inner(direction, product)
        solution += length * direction
        values += length * at_points
        residual = residual - length * product
        size, size_before = inner(residual, residual), size
        if size < 1e-8 * first_size:
            break
        direction = residual + (size / size_before) * direction
    return values * harmonics.synthesise_gradient(solution, angles, degree, accuracy=_ACCURACY)


def _repulsion(moving: Points, whole: Points) -> Floats:
    """Return the push on each moving point from its two nearest neighbours."""
    from scipy.spatial import KDTree

    chords, nearest = KDTree(whole, balanced_tree=False).query(moving, [2, 3])
    overlaps = np.maximum(0, 1 - chords / (_REPULSION_REACH * spacing(len(whole))))
    push: Floats = np.einsum("ij,ijk->ik", overlaps / chords, moving[:, None] - whole[nearest])
    return _REPULSION * push
