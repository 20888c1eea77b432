"""Drawing a symmetry group's axes and mirror planes, and finding the orbits of the points."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Protocol

import numpy as np
from scipy.spatial import KDTree

from solver.numerics.sphere import Floats, Indices, Points, normalised
from solver.support.wording import counted

from . import meshes
from .model import KeyEntry, Layer
from .palette import Palette

_SYMBOLS = {2: "♦\ufe0e", 3: "▲", 4: "■", 5: "⬟", 6: "⬢"}
"""The legend symbol for a rotation axis of each order, as in crystallography."""
_AXIS_LENGTH = 1.13


class HasMatrices(Protocol):
    @property
    def matrices(self) -> Floats:
        """All the elements of a group, shape (order, 3, 3), oriented as the points are."""


def rotation_axes(matrices: Floats) -> dict[int, Points]:
    """Map each rotation order to the unit vectors at both ends of every axis of that order."""
    rotations = matrices[(np.linalg.det(matrices) > 0) & (np.einsum("kii", matrices) < 3 - 1e-6)]
    # The axis is the direction that the rotation leaves alone.
    directions = np.linalg.svd(rotations - np.eye(3))[2][:, -1]
    shared = np.abs(directions @ directions.T) > 1 - 1e-6
    ends: dict[int, list[Floats]] = defaultdict(list)
    for index in {int(row.argmax()) for row in shared}:
        ends[int(shared[index].sum()) + 1] += [directions[index], -directions[index]]
    return {order: normalised(np.array(ends[order])) for order in sorted(ends, reverse=True)}


def axis_layers(matrices: Floats, palette: Palette) -> Iterator[tuple[list[Layer], KeyEntry]]:
    """Yield layers and a legend entry for the axes of each order, and then for the mirrors."""
    for order, ends in rotation_axes(matrices).items():
        rods = meshes.polylines(np.stack([ends, _AXIS_LENGTH * ends], axis=1))
        marks = meshes.axis_marks(ends, order, min(0.05, 2.5 / len(ends)))
        layers = [
            Layer(f"axes {order}", "lines", rods, palette.text, 0.8, 2),
            Layer(f"axis marks {order}", "decal", marks, palette.text, 0.9),
        ]
        text = f"{len(ends) // 2} {'axis' if len(ends) == 2 else 'axes'} of order {order}"
        yield layers, KeyEntry(_SYMBOLS.get(order, "●"), palette.text, text)
    reflections = matrices[
        (np.linalg.det(matrices) < 0) & (abs(np.einsum("kii", matrices) - 1) < 1e-6)
    ]
    if len(reflections):
        # A reflection's two eigenvectors with the eigenvalue 1 span its mirror.
        planes = np.linalg.eigh(reflections)[1][:, :, 1:]
        angles = np.linspace(0, 2 * np.pi, 181)
        circles = 1.004 * (planes @ [np.cos(angles), np.sin(angles)]).transpose(0, 2, 1)
        layer = Layer("mirrors", "lines", meshes.polylines(circles), palette.text, 0.7, 2)
        yield [layer], KeyEntry("—", palette.text, counted(len(reflections), "mirror"))


def orbit_numbers(points: Points, matrices: Floats, within: float) -> Indices | None:
    """Number each point's orbit from 0. Return None if the symmetry fails by more than `within`."""
    tree = KDTree(points, balanced_tree=False)
    # Every orbit has a point in the group's fundamental region, so transform only those points.
    probe = normalised(np.array([[0.4113, 0.2871, 0.8651]]))[0]
    closest = np.max([points @ (matrix @ probe) for matrix in matrices], axis=0)
    seeds = np.flatnonzero(points @ probe >= closest - 4 * within)
    chords, images = tree.query(np.einsum("kij,nj->nki", matrices, points[seeds]))
    lowest = np.full(len(points), -1)
    lowest[images] = images.min(axis=1, keepdims=True)
    lowest = lowest[tree.query(points)[1]] if (lowest < 0).any() else lowest  # Repeated points.
    if chords.max() > within or (lowest < 0).any():
        return None
    numbers: Indices = np.unique(lowest, return_inverse=True)[1]
    return numbers
