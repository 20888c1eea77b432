"""Converts between a whole symmetric set and the one point per orbit that the solver moves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..numerics.sphere import Floats, Indices, Points, as_points
from .counting import Plan
from .groups import Group, images
from .matching import LOOSEST_MATCH, Matcher


@dataclass(frozen=True, eq=False)
class Orbits:
    """How the moving points, in the group's standard orientation, make up the whole set.

    The standard order is all moving points under each element in turn, then likewise those on each
    mirror, and then the fixed orbits.
    A set that was given keeps its own order and orientation.
    """

    plan: Plan
    places: NDArray[np.intp] | None = None
    """For each point in the standard order, its index in the given set."""
    rotation: Floats | None = None
    """The matrix, acting on columns, that rotates the given set to the standard orientation."""

    @classmethod
    def found_in(
        cls, points: Points, group: Group, rotation: Floats | None = None
    ) -> "Orbits | None":
        """Find the orbits of the rotated points, or return None if they lack the symmetry."""
        if group.order == 1:
            return cls(Plan(group, len(points)))
        standard = points if rotation is None else images(rotation[None], points)
        image_of = _permutations(Matcher(standard), group)
        if image_of is None:
            return None
        index = np.arange(len(points))
        is_first = image_of.min(axis=0) == index
        is_free = (image_of[1:] != index).all(axis=0)
        places, fixed, on_mirrors = [image_of[:, is_first & is_free].ravel()], [], []
        is_on_one_mirror = np.zeros(len(points), dtype=bool)
        for mirror in group.mirrors:
            is_here = (image_of[mirror.element] == index) & ((image_of == index).sum(axis=0) == 2)
            here = np.flatnonzero(is_here)
            firsts = here[np.unique(image_of[:, here].min(axis=0), return_index=True)[1]]
            places.append(image_of[mirror.carriers][:, firsts].ravel())
            is_on_one_mirror[places[-1]] = True
            on_mirrors.append(len(firsts))
        for first in np.flatnonzero(is_first & ~is_free & ~is_on_one_mirror):
            members = np.unique(image_of[:, first])
            kind = int(np.argmax([(each @ standard[first]).max() for each in group.fixed_orbits]))
            fixed.append(kind)
            places.append(members[(group.fixed_orbits[kind] @ standard[members].T).argmax(axis=1)])
        order = np.concatenate(places)
        if not np.array_equal(np.sort(order), index):
            return None
        n_free = int((is_first & is_free).sum()) + sum(on_mirrors)
        return cls(Plan(group, n_free, tuple(fixed), on_mirrors=tuple(on_mirrors)), order, rotation)

    @classmethod
    def standard(cls, plan: Plan) -> "Orbits":
        """Return the standard order, except that any kept points come first."""
        if plan.kept is None:
            return cls(plan)
        return cls(plan, np.roll(np.arange(plan.n_points), -plan.n_kept))

    def orbit_means(self, values: Floats) -> Floats:
        """Return each orbit's mean of `values`, which has one value for each of the N points."""
        numbers = self.orbit_numbers()
        means: Floats = np.bincount(numbers, values) / np.bincount(numbers)
        return means

    def moving(self, whole: Points) -> Points:
        """The first point of each free orbit."""
        rows: slice | Indices = slice(self.plan.n_free)
        if self.plan.mirror_rows:
            rows = np.unique(self._standard_numbers(), return_index=True)[1][rows]
        points = whole[rows] if self.places is None else whole[self.places[rows]]
        return points if self.rotation is None else images(self.rotation[None], points)

    def whole(self, moving: Points) -> Points:
        """Return all N points, given one point of each free orbit."""
        return self._spread(moving, self.plan.fixed_points)

    def whole_vectors(self, tangents: Floats) -> Floats:
        """Share out a vector for each free orbit among its points. Points on an axis get zero."""
        if self.plan.mirror_rows:
            tangents = tangents / self.plan.orbit_shares[: self.plan.n_free, None]
        return self._spread(tangents, np.zeros_like(self.plan.fixed_points))

    def orbit_numbers(self) -> NDArray[np.intp]:
        """For each of the N points its orbit: the free ones from 0, then the fixed ones."""
        numbers = self._standard_numbers()
        return numbers if self.places is None else numbers[np.argsort(self.places)]

    def with_point_at(self, whole: Points, index: int, position: Floats) -> Points:
        """Move one point and its orbit. Points stay on their mirrors, and axis points are fixed."""
        orbit, matrices = self.orbit_numbers()[index], self.plan.group.matrices
        if orbit >= self.plan.n_free:
            return whole
        moving, rotation = self.moving(whole).copy(), self.rotation
        before, after = (
            each if rotation is None else rotation @ each for each in (whole[index], position)
        )
        moving[orbit] = matrices[(matrices @ moving[orbit] @ before).argmax()].T @ after
        return self.whole(as_points(self.plan.onto_mirrors(moving)))

    def blocks(self) -> list[tuple[Indices, slice]]:
        """Return (group elements, rows of moving points) for orbits off mirrors and on each one."""
        on_mirrors = [(mirror.carriers, rows) for mirror, rows in self.plan.mirror_rows]
        return [(np.arange(self.plan.group.order), slice(self.plan.n_off_mirrors)), *on_mirrors]

    def _standard_numbers(self) -> Indices:
        plan, numbers = self.plan, np.arange(self.plan.n_orbits)
        free = [np.tile(numbers[rows], len(elements)) for elements, rows in self.blocks()]
        return np.concatenate([*free, np.repeat(numbers[plan.n_free :], plan.fixed_sizes)])

    def _spread(self, moving: Floats, fixed: Floats) -> Floats:
        if self.plan.n_free == self.plan.n_points:
            return moving.view()
        matrices = self.plan.group.matrices
        parts = [images(matrices[elements], moving[rows]) for elements, rows in self.blocks()]
        whole = np.vstack([*parts, fixed])
        if self.rotation is not None:
            whole = images(self.rotation.T[None], whole)
        if self.places is not None:
            whole[self.places] = whole.copy()
        return whole


def _permutations(matcher: Matcher, group: Group) -> NDArray[np.intp] | None:
    """Row g holds the index of each point's image under element g."""
    generators = [group.axial[1 % len(group.axial)], *group.cosets[1:]]
    found = [matcher.permutation(matrix, LOOSEST_MATCH) for matrix in generators]
    permutations = [each for each in found if each is not None]
    if len(permutations) < len(generators):
        return None
    turn, *cosets = permutations
    rows = [np.array([np.arange(len(turn)), *cosets])]
    for _ in group.axial[1:]:
        rows.append(turn[rows[-1]])
    return np.vstack(rows) if np.array_equal(turn[rows[-1]], rows[0]) else None
