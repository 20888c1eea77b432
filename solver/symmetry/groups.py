"""The finite point groups, each in one standard orientation.

Names are Schoenflies'. The main axis is z. Dn has a half turn about x; T and O have their half or
quarter turns about the coordinate axes; I has a second fivefold axis in the plane y = 0, x > 0.
Cs and Cnv mirror left and right (y to -y), and Cnh and Dnh mirror top and bottom.
The catalogue stores one point of each orbit, so the order of the elements must never change.
"""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..numerics.sphere import Floats, Indices, Points, as_points
from ..support.errors import InputError
from ..support.lazy import lazy
from ..support.wording import quoted

GROUP_LABELS = {
    "C1": "None",
    "Ci": "Ci, antipodal",
    "Cs": "Cs, left and right alike",
    "C3": "C3, a threefold axis",
    "D2h": "D2h, three mirrors",
    "D5": "D5, dihedral",
    "S6": "S6, threefold and antipodal",
    "T": "T, tetrahedral",
    "O": "O, octahedral",
    "Oh": "Oh, all of the cube's",
    "I": "I, icosahedral",
}
"""The groups offered in menus. `group_named` also accepts all the other point groups."""

_HIGHEST_AXIS = 100
_OTHER_SPELLINGS = {"S1": "C1h", "S2": "Ci", "C1v": "Cs"}
_IDENTITY = np.eye(3)
_HALF_TURN_ABOUT_X = np.diag([1.0, -1.0, -1.0])
_POLE = (0.0, 0.0, 1.0)


class Mirror(NamedTuple):
    """A mirror plane that represents its conjugacy class: all the planes the group maps it to."""

    element: int
    """The index of the reflection among the group's matrices."""
    normal: Floats
    copies: int
    """The number of mirror planes in the class."""
    carriers: Indices
    """The indices of half of the elements, which give each image of a point on the mirror once."""


@dataclass(frozen=True, eq=False)
class Group:
    """A finite group of orthogonal matrices.

    It is split into an *axial* subgroup, the powers of one rotation about z with or without a
    reflection in the equator, and one element of each coset. The axial part only multiplies each
    harmonic by a phase, so a sum over it costs nothing.
    """

    name: str
    axis_order: int
    """The order of the proper rotations about z."""
    has_rotoreflection: bool
    """Whether the axial subgroup is S2n, Ci included, and not Cn."""
    cosets: Floats = field(repr=False)
    """Shape (k, 3, 3), the identity first."""
    axial: Floats = field(repr=False)
    matrices: Floats = field(repr=False)
    """Shape (order, 3, 3), acting on columns: each of `axial` times each of `cosets`."""
    fixed_orbits: tuple[Points, ...] = field(repr=False)
    """The orbits of points on rotation axes. They have fewer points, which cannot move."""

    @property
    def order(self) -> int:
        return len(self.matrices)

    @lazy
    def has_inversion(self) -> bool:
        return bool((np.trace(self.matrices, axis1=1, axis2=2) < -3 + 1e-9).any())

    @lazy
    def idle_rotations(self) -> int:
        """The dimension (0, 1 or 3) of the space of rotations that commute with the group."""
        traces = np.trace(self.matrices, axis1=1, axis2=2)
        return round(float((np.linalg.det(self.matrices) * traces).mean()))

    @lazy
    def mirrors(self) -> tuple[Mirror, ...]:
        """One mirror plane from each conjugacy class of reflections."""
        flat, found = self.matrices.reshape(-1, 9), []
        is_left = (np.linalg.det(self.matrices) < 0) & (np.abs(flat[:, ::4].sum(axis=1) - 1) < 1e-9)
        while is_left.any():
            reflection = self.matrices[element := int(is_left.argmax())]
            conjugates = self.matrices @ reflection @ self.matrices.transpose(0, 2, 1)
            alike = list(set((conjugates.reshape(-1, 9) @ flat.T).argmax(axis=1).tolist()))
            is_left[alike] = False
            twins = ((self.matrices @ reflection).reshape(-1, 9) @ flat.T).argmax(axis=1)
            across = _IDENTITY - reflection
            normal = as_points([across[across.diagonal().argmax()]])[0]
            carriers = np.flatnonzero(np.arange(self.order) < twins)
            found.append(Mirror(element, normal, len(alike), carriers))
        return tuple(found)

    def axial_invariants(self, degrees: NDArray[np.intp], orders: NDArray[np.intp]) -> Floats:
        """Return 1 for each harmonic Y_n^m that is invariant under the axial subgroup, else 0."""
        kept = orders % self.axis_order == 0
        if self.has_rotoreflection:
            kept &= (orders // self.axis_order + degrees + orders) % 2 == 0
        return np.where(kept, 1.0, 0.0)

    def __reduce__(self) -> tuple[Any, ...]:
        return group_named, (self.name,)


def group_named(name: object) -> Group:
    """Return the group with this Schoenflies name, in any letter case. "C1" is no symmetry."""
    spelled = name.strip().capitalize() if isinstance(name, str) else ""
    spelled = _OTHER_SPELLINGS.get(spelled, spelled)
    if spelled in ("Ci", "Cs", "T", "Td", "Th", "O", "Oh", "I", "Ih"):
        return _group(spelled)
    if parts := re.fullmatch(r"(C|D|S)([1-9][0-9]{0,2})([vhd]?)", spelled):
        least, step, endings = {"C": (1, 1, "vh"), "D": (2, 1, "hd"), "S": (4, 2, "")}[parts[1]]
        if int(parts[2]) in range(least, step * _HIGHEST_AXIS + 1, step) and parts[3] in endings:
            return _group(spelled)
    raise InputError(
        "The symmetry must be Ci, Cs, T, Td, Th, O, Oh, I or Ih, or else Cn, Cnv, Cnh, Dn, Dnh, "
        f"Dnd or S2n with n up to {_HIGHEST_AXIS}, such as C3v or S6; got {quoted(str(name))}."
    )


def images(matrices: Floats, points: Points) -> Points:
    """Return every point under the first matrix, then every point under the second, and so on.

    Plain products and sums, without BLAS, so that every processor rounds alike.
    """
    x, y, z = points.T
    rows = matrices.transpose(1, 0, 2)[..., None]
    turned: Points = rows[:, :, 0] * x + rows[:, :, 1] * y + rows[:, :, 2] * z
    return turned.reshape(3, -1).T


@cache
def _group(name: str) -> Group:
    if name[-1] in "svhd":
        return _with_mirrors(name)
    if name in ("T", "O"):
        cycle = np.roll(_IDENTITY, 1, axis=0)
        cosets = _products([_IDENTITY, _HALF_TURN_ABOUT_X], [_IDENTITY, cycle, cycle.T])
        if name == "T":
            return _assemble(name, 2, cosets, [(1, 1, 1), (-1, -1, -1), _POLE])
        return _assemble(name, 4, cosets, [_POLE, (1, 1, 1), (1, 1, 0)])
    if name == "I":
        return _icosahedral()
    if name == "Ci":
        return _assemble(name, 1, [_IDENTITY], [], has_rotoreflection=True)
    n = int(name[1:])
    if name[0] == "S":
        return _assemble(name, n // 2, [_IDENTITY], [_POLE], has_rotoreflection=True)
    if name[0] == "D":
        between = (np.cos(np.pi / n), np.sin(np.pi / n), 0)
        return _assemble(name, n, [_IDENTITY, _HALF_TURN_ABOUT_X], [_POLE, (1, 0, 0), between])
    return _assemble(name, n, [_IDENTITY], [_POLE, (0, 0, -1)] if n > 1 else [])


def _with_mirrors(name: str) -> Group:
    """Double a group of rotations by one reflection, or by the inversion."""
    rotations = _group("C1" if name == "Cs" else name[:-1])
    # A mirror of Dnd or Td lies halfway between two neighbouring twofold axes.
    halfway = np.pi / (2 * rotations.axis_order)
    normal = {"h": _POLE, "d": (np.sin(halfway), -np.cos(halfway), 0)}.get(name[-1], (0, 1, 0))
    extra = _snapped(_IDENTITY - 2 * np.outer(normal, normal))
    if name in ("Th", "Oh", "Ih"):
        extra = -_IDENTITY
    cosets = np.vstack([rotations.cosets, _products(rotations.cosets, [extra])])
    axes = [orbit[0] for orbit in rotations.fixed_orbits]
    return _assemble(name, rotations.axis_order, cosets, axes)


def _icosahedral() -> Group:
    sine, cosine = 2 / 5**0.5, 1 / 5**0.5
    vertex, turns = np.array([sine, 0, cosine]), _turns_about_z(5, False)
    swap_with_pole = np.array([[-cosine, 0, sine], [0, -1, 0], [sine, 0, cosine]])
    upper = [_IDENTITY, *_products([swap_with_pole], turns)]
    cosets = _products([_IDENTITY, np.diag([-1.0, 1.0, -1.0])], upper)
    edge = vertex + _POLE
    return _assemble("I", 5, cosets, [_POLE, edge + images(turns, vertex[None])[1], edge])


def _assemble(
    name: str,
    axis_order: int,
    cosets: ArrayLike,
    axes: list[ArrayLike],
    *,
    has_rotoreflection: bool = False,
) -> Group:
    axial = _turns_about_z(axis_order, has_rotoreflection)
    matrices = _products(axial, cosets)
    fixed: list[Points] = []
    for axis in axes:
        orbit = images(matrices, as_points(np.array([axis])))
        first_alike = (orbit @ orbit.T > 1 - 1e-9).argmax(axis=1)
        # A mirror can join two orbits of the rotations, such as the two poles.
        if all((earlier @ orbit[0]).max() < 1 - 1e-9 for earlier in fixed):
            fixed.append(orbit[first_alike == np.arange(len(orbit))] + 0.0)
    return Group(
        name, axis_order, has_rotoreflection, np.array(cosets), axial, matrices, tuple(fixed)
    )


def _turns_about_z(axis_order: int, has_rotoreflection: bool) -> Floats:
    count = 2 * axis_order if has_rotoreflection else axis_order
    angles = 2 * np.pi * np.arange(count) / count
    turns = np.zeros((count, 3, 3))
    turns[:, 0, 0] = turns[:, 1, 1] = np.cos(angles)
    turns[:, 1, 0], turns[:, 0, 1] = np.sin(angles), -np.sin(angles)
    turns[:, 2, 2] = (-1) ** np.arange(count) if has_rotoreflection else 1
    return _snapped(turns)


def _snapped(matrices: Floats) -> Floats:
    """Round entries within 1e-12 of a multiple of 1/2 to exactly that multiple."""
    halves = np.round(2 * matrices) / 2
    return np.where(np.abs(matrices - halves) < 1e-12, halves, matrices)


def _products(left: ArrayLike, right: ArrayLike) -> Floats:
    a, b = np.asarray(left)[:, None, :, :, None], np.asarray(right)[None, :, None]
    products: Floats = (a * b).sum(axis=3).reshape(-1, 3, 3)
    return products
