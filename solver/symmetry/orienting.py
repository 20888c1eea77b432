"""Rotations that bring a subgroup of a set's symmetries into its standard orientation."""

import numpy as np

from ..numerics.sphere import Floats, lengths
from .groups import Group


def candidate_rotations(matrices: Floats, group: Group, near: float) -> list[Floats]:
    """Return the rotations that take one or two axes of `matrices` to matching axes of `group`.

    The identity comes first, and then the smallest rotation. Angles within `near` count as equal.
    """
    own_signs, own_angles, own_axes = signs_angles_and_axes(group.matrices)
    turning = [k for k in np.argsort(own_angles.round(9), kind="stable") if own_angles[k] > 1e-9]
    if not turning:
        return [np.eye(3)]
    signs, angles, axes = signs_angles_and_axes(matrices)

    def axes_like(element: int) -> Floats:
        like = axes[(signs == own_signs[element]) & (np.abs(angles - own_angles[element]) < near)]
        return np.vstack([like, -like])

    first = turning[0]
    second = next((k for k in turning if abs(own_axes[k] @ own_axes[first]) < 1 - 1e-9), None)
    mains = axes_like(first)
    if second is None:
        rotations = [least_rotation(axis, own_axes[first]) for axis in mains]
    else:
        others, standard = axes_like(second), own_axes[[first, second]]
        pairs = np.argwhere(np.abs(mains @ others.T - standard[0] @ standard[1]) < near)
        found = frames(mains[pairs[:, 0]], others[pairs[:, 1]])
        rotations = list(frames(standard[:1], standard[1:])[0].T @ found)
    return [np.eye(3), *sorted(rotations, key=lambda each: -round(float(np.trace(each)), 9))]


def rotation_into(larger: Group, group: Group) -> Floats | None:
    """Return a rotation after which a set with the group `larger` also has `group`, or None."""
    if larger.order % group.order:
        return None
    elements = larger.matrices.reshape(-1, 9)
    for rotation in candidate_rotations(larger.matrices, group, 1e-6):
        rotated = (rotation.T @ group.matrices @ rotation).reshape(-1, 9)
        if (rotated @ elements.T).max(axis=1).min() > 3 - 1e-9:
            return rotation
    return None


def least_rotation(axis: Floats, target: Floats) -> Floats:
    """Return the smallest rotation that takes one unit vector to another."""
    normal = np.cross(axis, target)
    if np.linalg.norm(normal) < 1e-9:  # Any perpendicular serves as the rotation's axis.
        normal = np.eye(3)[np.abs(target).argmin()]
    before, after = frames(np.array([axis, target]), np.array([normal, normal]))
    rotation: Floats = after.T @ before
    return rotation


def signs_angles_and_axes(matrices: Floats) -> tuple[Floats, Floats, Floats]:
    """Write each matrix as a sign times a rotation. A mirror's axis is its normal."""
    signs = np.sign(np.linalg.det(matrices))
    rotations = matrices * signs[:, None, None]
    _, chords, directions = np.linalg.svd(rotations - np.eye(3))
    sums = np.einsum("kij,kj->ki", rotations + np.eye(3), directions[:, 0])
    return signs, 2 * np.arctan2(chords[:, 0], lengths(sums)), directions[:, 2]


def frames(firsts: Floats, seconds: Floats) -> Floats:
    """Return orthonormal bases as rows: `first`, the perpendicular towards `second`, the normal.

    `seconds` has shape (k, 3), and `firsts` that shape or (3,).
    """
    normals = np.cross(firsts, seconds)
    normals /= np.maximum(lengths(normals), 1e-300)[:, None]
    return np.stack(np.broadcast_arrays(firsts, np.cross(normals, firsts), normals), axis=1)
