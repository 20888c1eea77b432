"""Finds the subgroups of a detected point group that the solver supports, with orientations."""

from collections.abc import Iterator

import numpy as np

from ...numerics.sphere import Floats
from ..groups import Group, group_named
from ..orienting import candidate_rotations, signs_angles_and_axes
from .point_group import PointGroup, frame_around, highest_order


def buildable_subgroups(found: PointGroup) -> Iterator[tuple[Group, Floats]]:
    """Yield each subgroup, the largest first, with each of its orientations."""
    signs, angles, _ = signs_angles_and_axes(found.matrices)
    highest = highest_order(angles[signs > 0])
    orders = [n for n in range(2, min(highest, 100) + 1) if highest % n == 0 or n <= 5]
    names = ["I", "O", "T", "Ci", "C1"]
    names += [name for n in orders for name in (f"S{2 * n}", f"D{n}", f"C{n}")]
    if (signs < 0).any():
        names += ["Ih", "Oh", "Td", "Th", "Cs"]
        names += [name for n in orders for name in (f"D{n}h", f"D{n}d", f"C{n}v", f"C{n}h")]
    for group in sorted(map(group_named, names), key=lambda group: -group.order):
        for rotation in standard_orientations(found, group):
            yield group, rotation


def standard_orientations(found: PointGroup, group: Group) -> list[Floats]:
    """The rotations R for which `points @ R.T` has `group` in its standard orientation.

    The list is empty if the points lack that symmetry. It holds one rotation for each essentially
    different way in which they have it, the least rotation first: exactly the identity, if the
    points are in the standard orientation already.
    """
    from scipy.spatial import KDTree

    if found.line is not None:
        return _for_a_line(found.line, found.name == "Dinfh", group)
    order = len(found.matrices)
    if order % group.order:
        return []
    elements = KDTree(found.matrices.reshape(-1, 9))
    # Distinct elements differ by a rotation of at least 2 pi / order.
    near = min(0.1, 1 / order)
    orientations = []
    seen: set[frozenset[int]] = set()
    for rotation in candidate_rotations(found.matrices, group, near):
        turned = rotation.T @ group.matrices @ rotation
        misses, members = elements.query(turned.reshape(-1, 9))
        is_standard = np.array_equal(rotation, np.eye(3))
        if misses.max() > (found.within if is_standard else near) or frozenset(members) in seen:
            continue
        orientations.append(rotation)
        # Conjugating by a symmetry of the points gives an equivalent subgroup.
        for each in np.array_split(found.matrices, 1 + order * group.order // 100_000):
            conjugates = each[:, None] @ turned @ each.transpose(0, 2, 1)[:, None]
            seen.update(map(frozenset, elements.query(conjugates.reshape(len(each), -1, 9))[1]))
    return orientations


def _for_a_line(line: Floats, ends_alike: bool, group: Group) -> list[Floats]:
    """Orient points that lie on one line by rotating that line to the z axis."""
    heights = group.matrices[:, 2, 2]
    if (np.abs(heights) if ends_alike else heights).min() < 1 - 1e-9:
        return []
    return [np.eye(3) if group.axis_order == 1 else frame_around(line * (np.sign(line[2]) or 1))]
