"""The equations of a rule or a design with the cube's full symmetry, solved densely.

These systems are small but nearly singular, so each step takes a singular value decomposition of
the Jacobian itself. An orbit is one point (colatitude, longitude) of one of six kinds.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.spatial import KDTree
from scipy.special import hyp2f1, sph_legendre_p

from solver.numerics.sphere import from_angles, to_angles
from solver.symmetry.counting import conditions_by_degree
from solver.symmetry.groups import group_named, images

GROUP = group_named("Oh")
GENERAL, DIAGONAL, EQUATOR, FACE, CORNER, EDGE = range(6)
SIZES = np.array([48, 24, 24, 6, 8, 12])
_MOVES = np.array([(1, 1), (1, 0), (0, 1), (0, 0), (0, 0), (0, 0)], dtype=bool)
_HELD_ANGLES = np.array(
    [
        *((0, 0), (0, np.pi / 4), (np.pi / 2, 0)),
        *((0, 0), (np.arctan(2**0.5), np.pi / 4), (np.pi / 2, np.pi / 4)),
    ]
)


@dataclass(frozen=True)
class CubicSet:
    kinds: np.ndarray
    angles: np.ndarray
    weights: np.ndarray | None
    """The weight of each orbit's points, with a mean near 1. None stands for a design."""

    @classmethod
    def of(cls, kinds, points, weights) -> "CubicSet":
        """Put each point at the nearest place that its kind allows."""
        low, middle, high = np.sort(np.abs(points), axis=1).T
        is_upper = (kinds == DIAGONAL) & (high - middle < middle - low)
        shifted = (kinds == EQUATOR) | is_upper
        rows = np.where(shifted[:, None], np.c_[high, middle, low], np.c_[middle, low, high])
        return cls(kinds, np.where(_MOVES[kinds], to_angles(rows), _HELD_ANGLES[kinds]), weights)

    @property
    def n_points(self) -> int:
        return int(SIZES[self.kinds].sum())

    @property
    def points(self) -> np.ndarray:
        return from_angles(*self.angles.T)

    def whole(self) -> tuple[np.ndarray, np.ndarray]:
        """Return every distinct point, and its weight."""
        points = images(GROUP.matrices, self.points)
        repeats = KDTree(points).query_pairs(1e-9, output_type="ndarray")[:, 1]
        weights = np.tile(np.ones(len(self.kinds)) if self.weights is None else self.weights, 48)
        return np.delete(points, repeats, axis=0), np.delete(weights, repeats)


def solved(
    start: CubicSet, degree: int, steps: int = 100, patience: int = 6
) -> tuple[CubicSet, float]:
    """Take Levenberg-Marquardt steps. Return the set and its residual.

    The solution lies along a curved valley. So a bold step is followed by cautious ones, which
    lead back to the valley's floor, before it is judged.
    """

    def stepped(at: CubicSet, damping: float) -> CubicSet:
        residual, jacobian = _linearised(at, degree)
        left, values, right = np.linalg.svd(jacobian, full_matrices=False)
        gains = values / (values**2 + (damping * values[0]) ** 2 + 1e-300)
        return _stepped(at, -right.T @ (gains * (left.T @ residual)), degree)

    def size_of(at: CubicSet) -> float:
        return float(np.linalg.norm(_linearised(at, degree, with_jacobian=False)[0]))

    current, damping, sizes = start, 0.3, [size_of(start)]
    while len(sizes) <= steps and sizes[-1] > 3e-14 and damping < 1e3:
        if len(sizes) > patience and sizes[-1] > 0.9 * sizes[-patience]:
            break
        trial, best = stepped(current, damping), (sizes[-1], current)
        for _ in range(5):
            best = min(best, (size := size_of(trial), trial), key=lambda each: each[0])
            trial = stepped(trial, max(damping, size**0.5))
        damping *= 2 if best[1] is current else 0.6
        sizes.append(best[0])
        current = best[1]
    return current, sizes[-1]


def lattice(h: int, k: int) -> CubicSet:
    """Fold the (h, k) triangular lattice conformally onto the octahedron. It needs k = 0 or h.

    With a vertex at 0 of the stereographic plane s and u = s^(2/3), the flat coordinate is the
    integral of (1 - u⁶)^(-1/3). The map's area factor gives the weights.
    """
    omega = np.exp(1j * np.pi / 3)
    a, b = np.ogrid[-2 * h : 2 * h + 1, -2 * h : 2 * h + 1]
    flat = ((a + b * omega) / (h + k * omega)).ravel()
    flat = flat[
        (flat.imag > -1e-9) & (flat.imag < flat.real / 3**0.5 + 1e-9) & (flat.real < 0.5001)
    ]

    def integral(u):
        return u * hyp2f1(1 / 3, 1 / 6, 7 / 6, u**6)

    u = target = flat * 2 * integral(np.tan(np.pi / 8) ** (2 / 3))
    for _ in range(6):
        u = u - (integral(u) - target) * (1 - u**6) ** (1 / 3)
    s = u**1.5
    points = np.c_[2 * s.real, 2 * s.imag, 1 - abs(s) ** 2] / (1 + abs(s) ** 2)[:, None]
    areas = np.maximum(abs(u), 0.2 / h) * abs(1 - u**6) ** (2 / 3) / (1 + abs(s) ** 2) ** 2
    low, middle, high = np.sort(abs(points), axis=1).T
    on = [middle < 1e-7, high - low < 1e-7, (low < 1e-7) & (high - middle < 1e-7), low < 1e-7]
    on.append(np.minimum(high - middle, middle - low) < 1e-7)
    kinds = np.select(on, [FACE, CORNER, EDGE, EQUATOR, DIAGONAL], GENERAL)
    return CubicSet.of(kinds, points, areas / np.average(areas, weights=SIZES[kinds]))


def _linearised(at: CubicSet, degree: int, with_jacobian: bool = True):
    series, in_theta, in_phi = _invariants(degree)
    theta, phi = np.outer(in_theta, at.angles[:, 0]), np.outer(in_phi, at.angles[:, 1])
    counts = SIZES[at.kinds] * (1 if at.weights is None else at.weights)
    counts = counts / counts.sum()

    def summed(rows, columns):
        return series @ (rows[:, None] * columns).reshape(-1, len(counts))

    values = summed(np.cos(theta), np.cos(phi))
    residual = values @ counts
    if not with_jacobian:
        return residual, None
    south = summed(-in_theta[:, None] * np.sin(theta), np.cos(phi))
    east = summed(np.cos(theta), -in_phi[:, None] * np.sin(phi)) / _sines(at)
    moves = _MOVES[at.kinds]
    blocks = [(south * counts)[:, moves[:, 0]], (east * counts)[:, moves[:, 1]]]
    if at.weights is not None:
        blocks.append(0.4 * degree * (values - residual[:, None]) * counts)
    return residual, np.hstack([*blocks, np.zeros((len(residual), 1))])


def _stepped(at: CubicSet, step: np.ndarray, degree: int) -> CubicSet:
    moves, change = _MOVES[at.kinds].T, np.zeros((2, len(at.kinds)))
    change[moves] = step[: moves.sum()]
    change[1] /= _sines(at)
    moved = replace(at, angles=at.angles + change.T)
    if at.weights is None:
        return moved
    weights = at.weights * np.exp(np.clip(0.4 * degree * step[moves.sum() : -1], -2, 2))
    return replace(moved, weights=weights / np.average(weights, weights=SIZES[at.kinds]))


def _sines(at: CubicSet) -> np.ndarray:
    return np.maximum(abs(np.sin(at.angles[:, 0])), 1e-3)


@cache
def _invariants(degree: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the invariant harmonics as double cosine series, and the series' frequencies."""
    in_theta, in_phi = np.arange(0, degree + 1, 2), np.arange(0, degree + 1, 4)
    theta = (np.arange(len(in_theta)) + 0.5) * np.pi / (2 * len(in_theta))
    samples = from_angles(*np.random.default_rng(0).uniform(0.3, 1.5, (2, 4 * len(in_phi) + 9)))
    rows = [np.zeros(len(in_theta) * len(in_phi))]
    for n in in_theta[1:]:
        orders = in_phi[in_phi <= n, None]
        norms = np.sqrt(4 * np.pi * np.where(orders, 2, 1))

        def harmonics(points, n=n, orders=orders, norms=norms):
            colatitude, longitude = to_angles(points).T
            return norms * sph_legendre_p(n, orders, colatitude)[0] * np.cos(orders * longitude)

        # These harmonics lack only the threefold axis, so the invariants ignore a cyclic shift.
        left = np.linalg.svd(harmonics(samples) - harmonics(np.roll(samples, 1, axis=1)))[0]
        count = conditions_by_degree(GROUP, degree)[n]
        profiles = norms * sph_legendre_p(n, orders, theta)[0]
        by_order = np.zeros((len(in_theta), len(in_phi)))
        for mixture in left.T[len(orders) - count :]:
            cosines = np.cos(np.outer(theta, in_theta))
            by_order[:, : len(orders)] = np.linalg.solve(cosines, profiles.T) * mixture
            rows.append(by_order.ravel() / np.hypot(n, 0.4 * degree))
    return np.array(rows), in_theta, in_phi
