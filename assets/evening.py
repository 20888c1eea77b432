"""Lowers a design's mesh ratio with its spare unknowns, by descent along the set of designs."""

import numpy as np
from scipy.spatial import ConvexHull
from scipy.special import softmax

import solver
from solver.numerics.sphere import Points, as_points, lengths
from solver.verification import mesh_ratio

_SHARPNESS = 40
"""The widest hole and the shortest side are replaced by norms of this power, which are smooth."""


def evened(design: solver.Result, steps: int) -> tuple[solver.Result, float]:
    """Return the most even design on the way, and its mesh ratio."""
    best, points = (design, mesh_ratio(design.points)), design.points
    velocity = np.zeros_like(points)
    for step in range(steps):
        push = _descent(points)
        push *= 0.4 * (1 - step / steps) / len(points) ** 0.5 / lengths(push).max()
        moved = solver.construct(
            design.degree,
            start=as_points(points + push + 0.6 * velocity),
            symmetry=design.symmetry,
            method="newton",
            max_iterations=12,
        )
        if not moved.is_design or lengths(moved.points - points).max() > len(points) ** -0.5:
            velocity *= 0
            continue
        velocity, points = moved.points - points, moved.points
        best = min(best, (moved, mesh_ratio(points)), key=lambda each: each[1])
    return best


def _descent(points: Points) -> Points:
    """Pull the corners of wide triangles in, and push the ends of short sides apart."""
    hull = ConvexHull(points)
    corners, centres = points[hull.simplices], hull.equations[:, None, :3]
    radii, sides = np.arccos(-hull.equations[:, 3]), corners - np.roll(corners, 1, axis=1)
    shares = np.linalg.solve(corners.mT, centres.mT)
    pulls = softmax(_SHARPNESS * np.log(radii))[:, None, None] * shares * centres
    squares = (sides**2).sum(axis=2, keepdims=True)
    pushes = softmax(-_SHARPNESS / 2 * np.log(squares)) * sides / squares
    forces = pulls / radii[:, None, None] ** 2 + pushes - np.roll(pushes, -1, axis=1)
    total = np.zeros_like(points)
    np.add.at(total, hull.simplices, forces)
    return total - points * (total * points).sum(axis=1, keepdims=True)
