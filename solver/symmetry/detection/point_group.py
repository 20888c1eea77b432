"""The full point group of a set, mirrors included, by its Schoenflies name."""

from dataclasses import dataclass, field

import numpy as np

from ...numerics.sphere import Floats, Points, lengths
from ...support.progress import Progress, silent
from ..matching import Matcher
from ..orienting import least_rotation, signs_angles_and_axes
from .generators import Generators, best_fits, find_generators, sample_of

_PROBE_IMAGES = 100_000
"""The matrices are fitted to about this many images of points, summed over all elements."""
_TIGHTENINGS = 4


@dataclass(frozen=True, eq=False)
class PointGroup:
    """The orthogonal matrices that map a point set to itself.

    Attributes
    ----------
    name : str
        Schoenflies': C1, Cs, Ci, Cn, Cnv, Cnh, S2n, Dn, Dnd, Dnh, T, Td, Th, O, Oh, I or Ih.
        Points on one line have "Dinfh" if its ends are alike, and otherwise "Cinfv".
    matrices : ndarray, shape (order, 3, 3)
        In the points' own orientation, acting on columns, the identity first. For points on one
        line, whose group is infinite, those of a subgroup D2h or C2v.
    within : float
        The largest distance allowed between an image and its matching point, as a chord.
    line : ndarray, shape (3,), or None
        The direction of the line, for points on one line.
    complete : bool
        False if the search was cut short, since too many points look alike at this precision.
        The points then have this group, and perhaps a larger one.
    """

    name: str
    matrices: Floats = field(repr=False)
    within: float = field(repr=False)
    line: Floats | None = field(default=None, repr=False)
    complete: bool = True


def find_point_group(matcher: Matcher, within: float, progress: Progress = silent) -> PointGroup:
    """Find every symmetry: each image must be near a point that is repeated equally often.

    Parameters
    ----------
    matcher : Matcher
        The points.
    within : float
        The matching distance as a chord, such as `match_distance` returns.
    progress : callable
        Called with the stage. Raise from it to stop.
    """
    points = matcher.distinct
    if len(points) <= 2 and lengths(np.cross(points, points[0])).max() <= within:
        return _linear(points[0], matcher.is_antipodal(within), within)
    # Points nearer to each other than this could be mistaken for each other.
    within = min(within, float(matcher.spacing.min()) / 2)
    # Approximate symmetries may not form a group, since errors add up. If so, tighten and retry.
    for _ in range(_TIGHTENINGS):
        progress("Finding the symmetry", None)
        generators = find_generators(matcher, within, progress)
        matrices = _elements(points, generators, within)
        if matrices is not None and (name := _name(matrices)):
            return PointGroup(name, matrices, within, complete=generators.complete)
        within /= 4
    return PointGroup("C1", np.eye(3)[None], within, complete=False)


def highest_order(angles: Floats) -> int:
    """Return the highest order of any rotation in a group, given their angles, identity first."""
    if len(angles) == 1:
        return 1
    rough = 2 * np.pi / max(float(angles[1:].min()), 1e-9)
    # A small angle is too inexact to give the order, but the group is then cyclic or dihedral.
    if rough > 10:
        return len(angles) if rough > 0.75 * len(angles) else len(angles) // 2
    return round(rough)


def frame_around(axis: Floats) -> Floats:
    """Return the smallest rotation that takes a unit vector to the z axis."""
    return least_rotation(axis, np.array([0.0, 0.0, 1.0]))


def _linear(line: Floats, ends_alike: bool, within: float) -> PointGroup:
    heights = (1, -1) if ends_alike else (1,)
    flips = [np.diag([x, y, z]) for z in heights for y in (1, -1) for x in (1, -1)]
    frame = frame_around(line)
    return PointGroup("Dinfh" if ends_alike else "Cinfv", frame.T @ flips @ frame, within, line)


def _elements(points: Points, generators: Generators, within: float) -> Floats | None:
    """All products of the generators, or None if one of them is no symmetry.

    They are multiplied as permutations, which is exact, and each matrix is then fitted afresh.
    """
    if not generators.symmetries:
        return np.eye(3)[None]
    count = int(np.clip(_PROBE_IMAGES // generators.order, 2, 1000))
    probes = np.concatenate([generators.anchors, sample_of(len(points), count)])
    images, signs, known = probes[None], np.ones(1, dtype=int), 0
    while known < len(images):
        known = len(images)
        for permutation, determinant in generators.symmetries:
            while True:  # Squaring reaches all n powers in log n passes.
                before = len(images)
                images = np.vstack([images, permutation[images]])
                signs = np.concatenate([signs, determinant * signs])
                keys = (images[:, 0] * len(points) + images[:, 1]) * 2 + (signs < 0)
                kept = np.sort(np.unique(keys, return_index=True)[1])
                images, signs = images[kept], signs[kept]
                if len(images) > max(120, 4 * len(points)):
                    return None
                if len(images) == before or len(images) < 120:
                    break
                permutation, determinant = permutation[permutation], 1
    targets = points[images]
    matrices = best_fits(points[probes], targets, signs)
    misses = np.einsum("kjl,il->kij", matrices, points[probes]) - targets
    matrices[0] = np.eye(3)
    return matrices if lengths(misses.reshape(-1, 3)).max() <= within else None


def _name(matrices: Floats) -> str | None:
    """Name the group from its number of rotations, their highest order, and its mirrors."""
    signs, angles, _ = signs_angles_and_axes(matrices)
    proper, improper = angles[signs > 0], angles[signs < 0]
    n = highest_order(proper)
    # A reflection is -1 times a rotation by pi. Other angles differ from pi by at least pi / n.
    mirrors = int((improper > np.pi - np.pi / (2 * n)).sum())
    names: dict[int | None, str]
    if len(proper) == 1:
        names = {None: "C1", 0: "Ci", 1: "Cs"}
    elif len(proper) == n:
        names = {None: f"C{n}", 0: f"S{2 * n}", 1: f"C{n}h", n: f"C{n}v"}
    elif len(proper) == 2 * n:
        names = {None: f"D{n}", n: f"D{n}d", n + 1: f"D{n}h"}
    else:
        names = _POLYHEDRAL.get((len(proper), n), {})
    return names.get(mirrors if len(improper) else None)


_POLYHEDRAL: dict[tuple[int, int], dict[int | None, str]] = {
    (12, 3): {None: "T", 3: "Th", 6: "Td"},
    (24, 4): {None: "O", 9: "Oh"},
    (60, 5): {None: "I", 15: "Ih"},
}
