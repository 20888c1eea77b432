"""A symmetric set as the one point of each free orbit that the solver moves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..numerics.sphere import Floats, Points
from .counting import Plan
from .groups import Group, images
from .matching import LOOSEST_MATCH, Matcher


@dataclass(frozen=True, eq=False)
class Orbits:
    """How the moving points, in the group's standard orientation, make up the whole set.

    The standard order is all moving points under each element in turn, then the fixed orbits.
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
        """Find the orbits of points that nearly have the group after `rotation`, or return None."""
        if group.order == 1:
            return cls(Plan(group, len(points)))
        standard = points if rotation is None else images(rotation[None], points)
        image_of = _permutations(Matcher(standard), group)
        if image_of is None:
            return None
        index = np.arange(len(points))
        is_first = image_of.min(axis=0) == index
        is_free = (image_of[1:] != index).all(axis=0)
        places, fixed = [image_of[:, is_first & is_free].ravel()], []
        for first in np.flatnonzero(is_first & ~is_free):
            members = np.unique(image_of[:, first])
            kind = int(np.argmax([(each @ standard[first]).max() for each in group.fixed_orbits]))
            fixed.append(kind)
            places.append(members[(group.fixed_orbits[kind] @ standard[members].T).argmax(axis=1)])
        order = np.concatenate(places)
        if not np.array_equal(np.sort(order), index):
            return None
        return cls(Plan(group, int((is_first & is_free).sum()), tuple(fixed)), order, rotation)

    @classmethod
    def standard(cls, plan: Plan) -> "Orbits":
        """Return the standard order, except that any kept points come first."""
        if plan.kept is None:
            return cls(plan)
        return cls(plan, np.roll(np.arange(plan.n_points), -plan.n_kept))

    def orbit_means(self, values: Floats) -> Floats:
        """Return the mean over each orbit of a value that all N points have."""
        numbers = self.orbit_numbers()
        means: Floats = np.bincount(numbers, values) / np.bincount(numbers)
        return means

    def moving(self, whole: Points) -> Points:
        """The first point of each free orbit."""
        n_free = self.plan.n_free
        points = whole[:n_free] if self.places is None else whole[self.places[:n_free]]
        return points if self.rotation is None else images(self.rotation[None], points)

    def whole(self, moving: Points) -> Points:
        """Return all N points, given one point of each free orbit."""
        return self._spread(moving, self.plan.fixed_points)

    def whole_vectors(self, tangents: Floats) -> Floats:
        """Carry vectors at the moving points to all N points. Points on an axis get zero."""
        return self._spread(tangents, np.zeros_like(self.plan.fixed_points))

    def orbit_numbers(self) -> NDArray[np.intp]:
        """For each of the N points its orbit: the free ones from 0, then the fixed ones."""
        plan = self.plan
        free = np.tile(np.arange(plan.n_free), plan.group.order)
        fixed = np.repeat(plan.n_free + np.arange(len(plan.fixed_sizes)), plan.fixed_sizes)
        numbers = np.concatenate([free, fixed])
        return numbers if self.places is None else numbers[np.argsort(self.places)]

    def with_point_at(self, whole: Points, index: int, position: Floats) -> Points:
        """The set with one point moved, and its orbit with it. A point on an axis stays."""
        plan = self.plan
        standard = index if self.places is None else int(np.argmax(self.places == index))
        if standard >= plan.n_free * plan.group.order:
            return whole
        element, orbit = divmod(standard, plan.n_free)
        moving = self.moving(whole).copy()
        turned = position if self.rotation is None else self.rotation @ position
        moving[orbit] = plan.group.matrices[element].T @ turned
        return self.whole(moving)

    def _spread(self, moving: Floats, fixed: Floats) -> Floats:
        if self.plan.n_free == self.plan.n_points:
            return moving.view()
        whole = np.vstack([images(self.plan.group.matrices, moving), fixed])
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
