"""Point groups as exact matrices in ball arithmetic, and their numbers of design conditions."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq
from numpy.typing import NDArray

from ...numerics.sphere import Floats
from ..failure import NotProved
from .arithmetic import BALL_BITS, ball_precision, nearest

_SAME = 1e-6
"""Equality tolerance. Distinct elements, or fixed-orbit points, differ by over 0.01 in an entry."""


@dataclass(frozen=True, eq=False)
class ExactGroup:
    """A group in the standard orientation of `solver.symmetry.groups`."""

    elements: list[arb_mat]
    matrices: Floats
    """The elements rounded to floats, shape (order, 3, 3)."""
    axis_order: int
    """The order of its rotations about z."""
    has_inversion: bool
    paired: list[int]
    """The index of one element of each pair ±g or, without the inversion, of every element."""
    cosets: list[int]
    """The index of one element of each coset Hc.

    H is the group's rotations about z and, if the group contains the inversion, their negatives.
    """

    @property
    def order(self) -> int:
        return len(self.elements)

    def degrees(self, degree: int) -> range:
        """Return the degrees 1 to `degree`, without the odd ones if the inversion cancels them."""
        step = 2 if self.has_inversion else 1
        return range(step, degree + 1, step)


@lru_cache(maxsize=32)
def exact_group(name: str, bits: int = BALL_BITS) -> ExactGroup:
    """Build the group from exact generators. `name` must come from `group_named`."""
    with ball_precision(bits):
        axis_order, generators = _generators(name)
        elements, matrices = [_diagonal(1, 1, 1)], [np.eye(3)]
        for element in elements:  # The list grows until it is closed under multiplication.
            for generator in generators:
                product = generator * element
                if _place_of(floats_of(product), np.array(matrices)) is None:
                    elements.append(product)
                    matrices.append(floats_of(product))
        stacked = np.array(matrices)
        has_inversion = _place_of(-np.eye(3), stacked) is not None
        signs = np.array([np.eye(3), -np.eye(3)] if has_inversion else [np.eye(3)])
        turns = [floats_of(_turn(fmpq(2 * k, axis_order))) for k in range(axis_order)]
    axial = np.array([sign @ turn for sign in signs for turn in turns])
    paired, cosets = _transversal(stacked, signs), _transversal(stacked, axial)
    return ExactGroup(elements, stacked, axis_order, has_inversion, paired, cosets)


def count_conditions(group: ExactGroup, degree: int) -> int:
    """Count the invariant harmonics of degrees 1 to `degree`, as the group's mean character."""
    with ball_precision():
        total = arb(0)
        for element in group.elements:
            sign = _determinant(element)
            cosine = (sign * element.trace() - 1) / 2
            character = arb(1)
            for n in range(1, degree + 1):
                character += 2 * cosine.chebyshev_t(n)
                total += sign**n * character
        count = (total / group.order).unique_fmpz()
    if count is None:
        raise NotProved("the count of conditions is not a whole number")
    return int(count)


def fixed_orbit(group: ExactGroup, near: Floats) -> list[arb_mat]:
    """Return the exact orbit of the point on a rotation axis close to `near`, as columns."""
    turns = [k for k in range(1, group.order) if _determinant(group.elements[k]) == 1]
    if not turns:
        raise NotProved("two points are too close to be told apart")
    turn = group.elements[min(turns, key=lambda k: np.abs(group.matrices[k] @ near - near).max())]
    with ball_precision():
        # For a rotation by a about the unit vector n, this matrix is 2 (1 - cos a) n nᵀ.
        onto_axis = turn + turn.transpose() - _diagonal(1, 1, 1) * (turn.trace() - 1)
        end = unit(onto_axis * column(near))
        images = [element * end for element in group.elements]
        floats = np.array([floats_of(image) for image in images])
    return [image for k, image in enumerate(images) if _place_of(floats[k], floats) == k]


def reflection_near(group: ExactGroup, normal: Floats) -> tuple[arb_mat, list[int]]:
    """Return the exact normal of the group's mirror near `normal`, and half the element indices.

    Those elements take a point on the mirror to each point of its orbit once.
    """
    place = _place_of(np.eye(3) - 2 * np.outer(normal, normal), group.matrices)
    if place is None or abs(np.trace(group.matrices[place]) - 1) > _SAME:
        raise NotProved("the group has no such mirror")
    twins = [_place_of(each @ group.matrices[place], group.matrices) for each in group.matrices]
    carriers = [k for k, twin in enumerate(twins) if twin is not None and k < twin]
    with ball_precision():
        return unit(column(normal) - group.elements[place] * column(normal)), carriers


def column(vector: NDArray[Any]) -> arb_mat:
    return arb_mat(len(vector), 1, vector.tolist())


def unit(vector: arb_mat) -> arb_mat:
    return vector * sum((entry * entry for entry in vector.entries()), arb(0)).rsqrt()


def floats_of(matrix: arb_mat) -> Floats:
    return np.array([nearest(entry) for entry in matrix.entries()]).reshape(matrix.nrows(), -1)


def _generators(name: str) -> tuple[int, list[arb_mat]]:
    """The order of the rotations about z, and matrices that generate the group."""
    if name[-1] in "svhd":
        n, rotations = _generators("C1" if name == "Cs" else name[:-1])
        extra = _diagonal(1, 1, -1) if name[-1] == "h" else _diagonal(1, -1, 1)
        if name in ("Th", "Oh", "Ih"):
            extra = _diagonal(-1, -1, -1)
        return n, [*rotations, _turn(fmpq(1, n)) * extra if name[-1] == "d" else extra]
    if name in ("T", "O"):
        n = 2 if name == "T" else 4
        return n, [_turn(fmpq(2, n)), arb_mat([[0, 0, 1], [1, 0, 0], [0, 1, 0]])]
    if name == "I":
        cosine = arb(5).rsqrt()
        half_turn = arb_mat([[-cosine, 0, 2 * cosine], [0, -1, 0], [2 * cosine, 0, cosine]])
        return 5, [_turn(fmpq(2, 5)), half_turn]
    family, n = ("S", 2) if name == "Ci" else (name[0], int(name[1:]))
    if family == "S":
        return n // 2, [_turn(fmpq(2, n)) * _diagonal(1, 1, -1)]
    return n, [_turn(fmpq(2, n)), *([_diagonal(1, -1, -1)] if family == "D" else [])]


def _determinant(element: arb_mat) -> int:
    with ball_precision():
        return round(nearest(element.det()))


def _turn(half_turns: fmpq) -> arb_mat:
    sine, cosine = arb.sin_cos_pi_fmpq(half_turns)
    return arb_mat([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])


def _diagonal(x: int, y: int, z: int) -> arb_mat:
    return arb_mat([[x, 0, 0], [0, y, 0], [0, 0, z]])


def _place_of(matrix: Floats, among: Floats) -> int | None:
    same = np.flatnonzero(np.abs(among - matrix).max(axis=(1, 2)) < _SAME)
    return int(same[0]) if len(same) else None


def _transversal(matrices: Floats, subgroup: Floats) -> list[int]:
    """Return the index of the first element of each coset Hg, where H is `subgroup`."""
    chosen, covered = [], set[int | None]()
    for k, matrix in enumerate(matrices):
        if k not in covered:
            chosen.append(k)
            covered.update(_place_of(each @ matrix, matrices) for each in subgroup)
    if None in covered or len(chosen) * len(subgroup) != len(matrices):
        raise NotProved("the group does not split into cosets")
    return chosen
