"""Which sizes a group can make, and at which of them the unknowns can meet the conditions."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from itertools import combinations, count

import numpy as np
from numpy.typing import NDArray

from ..numerics.sphere import Points
from ..support.errors import InputError
from ..support.lazy import lazy
from ..support.wording import listed
from .groups import Group, group_named


@lru_cache(maxsize=64)
def conditions_by_degree(group: Group, degree: int) -> NDArray[np.intp]:
    """Count the harmonics of each degree 0..t that the group does not cancel. Degree 0 gets 0.

    That is the mean over the group of its character, det(g)^n (1 + 2 cos a + ... + 2 cos na),
    where a is the angle of the rotation det(g) g.
    """
    signs = np.sign(np.linalg.det(group.matrices))
    rotations = group.matrices * signs[:, None, None]
    sines = np.linalg.norm(rotations - rotations.transpose(0, 2, 1), axis=(1, 2)) / 8**0.5
    angles = np.arctan2(sines, (np.trace(rotations, axis1=1, axis2=2) - 1) / 2)
    n = np.arange(degree + 1)
    characters = signs[:, None] ** n * (2 * np.cumsum(np.cos(np.outer(angles, n)), axis=1) - 1)
    counts: NDArray[np.intp] = np.rint(characters.mean(axis=0)).astype(np.intp)
    counts[0] = 0
    return counts


def conditions(group: Group, degree: int) -> int:
    """How many equations a set with this symmetry must meet to be a design."""
    return int(conditions_by_degree(group, degree).sum())


@dataclass(frozen=True)
class Plan:
    """The orbits that a set is made of, and whether their weights may move."""

    group: Group
    n_free: int
    """The number of orbits of `group.order` points. The solver moves one point of each."""
    fixed: tuple[int, ...] = ()
    """The orbits on the group's axes that the set has, as indices into `group.fixed_orbits`."""
    with_weights: bool = False
    kept: Points | None = field(default=None, compare=False, repr=False)
    """The user's points that must stay where they are. Each is a fixed orbit of the group C1."""

    @classmethod
    def without_symmetry(cls, n_points: int, *, with_weights: bool = False) -> "Plan":
        return cls(group_named("C1"), n_points, with_weights=with_weights)

    @property
    def fixed_points(self) -> Points:
        """The points of all the orbits that cannot move, one orbit after another."""
        if self.kept is not None:
            return self.kept
        return np.vstack([np.empty((0, 3)), *(self.group.fixed_orbits[i] for i in self.fixed)])

    @property
    def fixed_sizes(self) -> list[int]:
        """The number of points in each of those orbits."""
        return [len(self.group.fixed_orbits[index]) for index in self.fixed] + [1] * self.n_kept

    @property
    def n_kept(self) -> int:
        return 0 if self.kept is None else len(self.kept)

    @property
    def n_orbits(self) -> int:
        return self.n_free + len(self.fixed) + self.n_kept

    @lazy
    def n_points(self) -> int:
        return self.n_free * self.group.order + sum(self.fixed_sizes)

    @lazy
    def orbit_count(self) -> float:
        """N over the group's order, so a fixed orbit counts as a fraction of a free one."""
        return self.n_free + sum(self.fixed_sizes) / self.group.order

    @property
    def matrix_size(self) -> int:
        """The number of rows of Newton's normal matrix."""
        return 3 * self.n_orbits if self.with_weights else 2 * self.n_free

    @lazy
    def n_unknowns(self) -> int:
        """Two for each free orbit and one for each free weight, less those that change nothing.

        Rotations change nothing if they commute with the group and move no kept point. Nor does
        scaling all weights.
        """
        idle = self.group.idle_rotations
        if self.kept is not None:
            idle = int(np.linalg.matrix_rank(self.kept) == 1)
        return max(0, 2 * self.n_free - idle) + (self.n_orbits - 1 if self.with_weights else 0)

    def spare_unknowns(self, degree: int) -> int:
        """Return unknowns less conditions. Below zero, a design can exist only by accident."""
        return self.n_unknowns - conditions(self.group, degree)

    def freedom(self, degree: int) -> float:
        """Return unknowns per condition: 2 at the theorem's size, 1 for the smallest designs."""
        return self.n_unknowns / max(1, conditions(self.group, degree))

    def is_roomy(self, degree: int) -> bool:
        """Whether there are enough points for gradient methods to converge in about 100 steps."""
        return self.freedom(degree) >= 1.9


def plan_of_size(group: Group, n_points: int) -> Plan:
    """The plan of this size with the most free orbits, or a refusal with the nearest sizes."""
    if plan := plan_if_any(group, n_points):
        return plan
    nearest = [
        f"{n:,}" for n in (size_at_most(group, n_points), size_at_least(group, n_points)) if n
    ]
    if group.name == "Ci":
        rule = "An antipodal set has an even number of points"
    else:
        rule = f"A set with the symmetry {group.name} is made of orbits of {group.order} points"
        if short := [len(orbit) for orbit in group.fixed_orbits]:
            rule += f", and at most one each of {listed(short)} on the axes"
    raise InputError(f"{rule}; got {n_points:,}. Use {listed(nearest, last='or')}.")


def size_at_least(group: Group, n_points: int) -> int:
    """Round a number of points up to one that is made of whole orbits."""
    return next(n for n in count(n_points) if plan_if_any(group, n))


def size_at_most(group: Group, n_points: int) -> int | None:
    """Round a number of points down to one that is made of whole orbits, if there is one."""
    return next((n for n in range(n_points, 0, -1) if plan_if_any(group, n)), None)


def possible_plans(
    group: Group, degree: int, fewest_points: int = 1, *, with_weights: bool = False
) -> Iterator[Plan]:
    """Yield every plan that has at least as many unknowns as conditions, the smallest first."""
    needed = conditions(group, degree)
    least_free = (needed - len(group.fixed_orbits)) // 3 if with_weights else needed // 2
    for n_points in count(max(fewest_points, least_free * group.order)):
        plan = plan_if_any(group, n_points)
        if plan and (plan := replace(plan, with_weights=with_weights)).n_unknowns >= needed:
            yield plan


def plan_if_any(group: Group, n_points: int) -> Plan | None:
    """The plan of this size with the most free orbits, if the group can make that size."""
    for short, fixed in _fixed_choices(group):
        if n_points >= short and (n_points - short) % group.order == 0:
            return Plan(group, (n_points - short) // group.order, fixed)
    return None


@cache
def _fixed_choices(group: Group) -> list[tuple[int, tuple[int, ...]]]:
    """Each set of fixed orbits with its number of points, the fewest first."""
    sizes = [len(orbit) for orbit in group.fixed_orbits]
    choices = (
        chosen for k in range(len(sizes) + 1) for chosen in combinations(range(len(sizes)), k)
    )
    return sorted((sum(sizes[index] for index in chosen), chosen) for chosen in choices)
