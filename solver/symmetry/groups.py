"""The groups that a design can be built with, each in one standard orientation.

Names are Schoenflies'. The main axis is z. Dn has a half turn about x; T and O have their half or
quarter turns about the coordinate axes; I has a second fivefold axis in the plane y = 0, x > 0.
The catalogue stores one point of each orbit, so the order of the elements must never change.
"""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..numerics.sphere import Floats, Points, as_points
from ..support.errors import InputError
from ..support.wording import quoted

GROUP_LABELS = {
    "C1": "None",
    "Ci": "Ci, antipodal",
    "C2": "C2, a twofold axis",
    "C3": "C3, a threefold axis",
    "C5": "C5, a fivefold axis",
    "D2": "D2, three twofold axes",
    "D3": "D3, dihedral",
    "D5": "D5, dihedral",
    "S6": "S6, threefold and antipodal",
    "S10": "S10, fivefold and antipodal",
    "T": "T, tetrahedral",
    "O": "O, octahedral",
    "I": "I, icosahedral",
}
"""The groups worth offering in a menu. `group_named` takes axes of any order."""

_HIGHEST_AXIS = 100
_IDENTITY = np.eye(3)
_HALF_TURN_ABOUT_X = np.diag([1.0, -1.0, -1.0])
_POLE = (0.0, 0.0, 1.0)


@dataclass(frozen=True, eq=False)
class Group:
    """A finite group of orthogonal matrices with no mirror.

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
    """The short orbits, on the axes. Their points cannot move."""

    @property
    def order(self) -> int:
        return len(self.matrices)

    @property
    def has_inversion(self) -> bool:
        return self.has_rotoreflection and self.axis_order % 2 == 1

    @property
    def idle_rotations(self) -> int:
        """The dimension of the rotations that commute with the group: they change no design."""
        if len(self.cosets) > 1:
            return 0
        return 3 if self.axis_order == 1 else 1

    def axial_invariants(self, degrees: NDArray[np.intp], orders: NDArray[np.intp]) -> Floats:
        """1 for each harmonic Y_n^m that the axial subgroup leaves alone, and 0 if it cancels."""
        kept = orders % self.axis_order == 0
        if self.has_rotoreflection:
            kept &= (orders // self.axis_order + degrees + orders) % 2 == 0
        return np.where(kept, 1.0, 0.0)

    def __reduce__(self) -> tuple[Any, ...]:
        return group_named, (self.name,)


def group_named(name: object) -> Group:
    """The group Cn, Dn, S2n, Ci, T, O or I, in any letter case. "C1" is no symmetry."""
    spelled = name.strip().capitalize() if isinstance(name, str) else ""
    if spelled in ("Ci", "S2", "T", "O", "I"):
        return _group("Ci" if spelled == "S2" else spelled)
    if parts := re.fullmatch(r"([CDS])([1-9][0-9]{0,2})", spelled):
        family, number = parts[1], int(parts[2])
        least, step = {"C": (1, 1), "D": (2, 1), "S": (4, 2)}[family]
        if number in range(least, step * _HIGHEST_AXIS + 1, step):
            return _group(spelled)
    raise InputError(
        f"The symmetry must be Ci, T, O, I, or Cn, Dn or S2n with n up to {_HIGHEST_AXIS}, such "
        f"as C3, D5 or S6; got {quoted(str(name))}. For a group with mirrors, name its "
        "rotations: I for Ih, or D5 for D5d."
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
    fixed = []
    for axis in axes:
        orbit = images(matrices, as_points(np.array([axis])))
        first_alike = (orbit @ orbit.T > 1 - 1e-9).argmax(axis=1)
        fixed.append(orbit[np.unique(first_alike)] + 0.0)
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
    halves = np.round(2 * turns) / 2  # Entries that a float can hold exactly are made exact.
    return np.where(np.abs(turns - halves) < 1e-12, halves, turns)


def _products(left: ArrayLike, right: ArrayLike) -> Floats:
    a, b = np.asarray(left)[:, None, :, :, None], np.asarray(right)[None, :, None]
    products: Floats = (a * b).sum(axis=3).reshape(-1, 3, 3)
    return products
