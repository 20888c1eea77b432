"""Which numbers of points a group allows, and which have as many unknowns as conditions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from itertools import accumulate, combinations, count, pairwise, product, starmap

import numpy as np
from numpy.typing import NDArray

from ..numerics.sphere import Floats, Points
from ..support.errors import InputError
from ..support.lazy import lazy
from ..support.wording import listed
from .groups import Group, Mirror, group_named, images
from .orienting import signs_angles_and_axes

_USUAL_SHARE_ON_MIRRORS = 0.7
"""An even design has about this share of the points that fit side by side along a mirror."""
_MIRROR_COUNTS_TO_TRY = 3
"""A `Plan` has up to this many orbits more or fewer on each mirror plane than is usual."""


@lru_cache(maxsize=256)
def conditions_by_degree(group: Group, degree: int) -> NDArray[np.intp]:
    """Count the harmonics of each degree 0..t that the group does not cancel. Degree 0 gets 0.

    That is the mean over the group of its character, det(g)^n (1 + 2 cos a + ... + 2 cos na),
    where a is the angle of the rotation det(g) g.
    """
    signs, angles, _ = signs_angles_and_axes(group.matrices)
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
    """The layout of a set: its group, how many orbits of each kind, and whether weights move."""

    group: Group
    n_free: int
    """The number of orbits that can move. The solver moves one point of each."""
    fixed: tuple[int, ...] = ()
    """The orbits on the group's axes that the set has, as indices into `group.fixed_orbits`."""
    with_weights: bool = False
    kept: Points | None = field(default=None, compare=False, repr=False)
    """The user's points that must stay where they are. Each is a fixed orbit of the group C1."""
    on_mirrors: tuple[int, ...] = ()
    """For each of `group.mirrors`, how many of the free orbits lie on it. They come last.

    Such an orbit has half as many points as the others, and moves only along its mirror.
    """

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
        """The number of points in each orbit that cannot move."""
        return [len(self.group.fixed_orbits[index]) for index in self.fixed] + [1] * self.n_kept

    @property
    def n_kept(self) -> int:
        return 0 if self.kept is None else len(self.kept)

    @property
    def n_off_mirrors(self) -> int:
        """The number of free orbits that have `group.order` points."""
        return self.n_free - sum(self.on_mirrors)

    @lazy
    def mirror_rows(self) -> list[tuple[Mirror, slice]]:
        """Each mirror that has orbits on it, with the slice of the free orbits that lie on it."""
        ends = list(accumulate(self.on_mirrors, initial=self.n_off_mirrors))
        rows = zip(self.group.mirrors, starmap(slice, pairwise(ends)), strict=False)
        return [(mirror, place) for mirror, place in rows if place.stop > place.start]

    @lazy
    def orbit_shares(self) -> Floats:
        """Each orbit's number of points over the group's order, the free orbits first."""
        free = np.repeat([1, 0.5], [self.n_off_mirrors, sum(self.on_mirrors)])
        return np.concatenate([free, np.array(self.fixed_sizes) / self.group.order])

    def onto_mirrors(self, vectors: Floats) -> Floats:
        """Project, in place, the rows of points or tangents that belong on a mirror."""
        for mirror, rows in self.mirror_rows:
            vectors[rows] += images(self.group.matrices[[mirror.element]], vectors[rows])
            vectors[rows] /= 2
        return vectors

    @property
    def n_orbits(self) -> int:
        return self.n_free + len(self.fixed) + self.n_kept

    @lazy
    def n_points(self) -> int:
        halves = self.n_free + self.n_off_mirrors
        return halves * self.group.order // 2 + sum(self.fixed_sizes)

    @lazy
    def orbit_count(self) -> float:
        """N over the group's order, so a fixed orbit counts as a fraction of a free one."""
        return (self.n_free + self.n_off_mirrors) / 2 + sum(self.fixed_sizes) / self.group.order

    @property
    def matrix_size(self) -> int:
        """The number of rows of Newton's normal matrix."""
        return 3 * self.n_orbits if self.with_weights else 2 * self.n_free

    @lazy
    def n_unknowns(self) -> int:
        """The number of movable coordinates and weights, less those that never change the cost.

        A rotation leaves A unchanged, and is possible if it commutes with the group and moves no
        `kept` point. Scaling all weights leaves A unchanged too.
        """
        idle = self.group.idle_rotations
        if self.kept is not None:
            idle = int(np.linalg.matrix_rank(self.kept) == 1)
        moves = self.n_free + self.n_off_mirrors
        return max(0, moves - idle) + (self.n_orbits - 1 if self.with_weights else 0)

    def spare_unknowns(self, degree: int) -> int:
        """Return unknowns minus conditions. If that is negative, a design is unlikely to exist."""
        spare = self.n_unknowns - conditions(self.group, degree)
        classes = range(len(self.group.mirrors))
        chosen = (each for count in classes for each in combinations(classes, count + 1))
        return min([spare, *(self._spare_off(each, degree) for each in chosen)])

    def _spare_off(self, classes: tuple[int, ...], degree: int) -> int:
        """Return unknowns minus conditions for only the polynomials that vanish on these mirrors.

        Those are the invariant polynomials times the squares of the mirrors' equations. Only
        orbits off these mirrors affect them, so only those orbits count as unknowns.
        """
        group = self.group
        mirrors = [group.mirrors[index] for index in classes]
        if (left := degree - 2 * sum(mirror.copies for mirror in mirrors)) < 0:
            return self.n_unknowns
        elsewhere = sum(n for index, n in enumerate(self.on_mirrors) if index not in classes)
        unknowns = 2 * self.n_off_mirrors + elsewhere
        if self.with_weights:
            normals = np.array([mirror.normal for mirror in mirrors]).T
            is_off = [np.abs(group.fixed_orbits[i] @ normals).min() > 1e-9 for i in self.fixed]
            unknowns += self.n_off_mirrors + elsewhere + sum(is_off)
        return unknowns - conditions(group, left) - 1

    def freedom(self, degree: int) -> float:
        """Return unknowns per condition: about 2 at N = (t+2)², and 1 for the smallest designs."""
        return self.n_unknowns / max(1, conditions(self.group, degree))

    def is_roomy(self, degree: int) -> bool:
        """Whether there are enough points for gradient methods to converge in about 100 steps."""
        return self.freedom(degree) >= 1.9


def plan_of_size(group: Group, n_points: int) -> Plan:
    """Return the first of `plans_of_size`. If there is none, raise and name the nearest valid N."""
    if plan := plan_if_any(group, n_points):
        return plan
    nearest = [
        f"{n:,}" for n in (size_at_most(group, n_points), size_at_least(group, n_points)) if n
    ]
    if group.name == "Ci":
        rule = "An antipodal set has an even number of points"
    else:
        rule = f"A set with the symmetry {group.name} is made of orbits of {group.order} points"
        rule += f" or, on a mirror, {group.order // 2}" if group.mirrors else ""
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
    """Yield every orbit layout with at least as many unknowns as conditions, by rising N."""
    needed = conditions(group, degree)
    least_free = (needed - len(group.fixed_orbits)) // 3 if with_weights else needed // 2
    least = least_free * group.order * (3 if with_weights and group.mirrors else 4) // 4
    for n_points in count(max(fewest_points, least)):
        plans = (
            replace(each, with_weights=with_weights) for each in plans_of_size(group, n_points)
        )
        yield from (plan for plan in plans if plan.spare_unknowns(degree) >= 0)


def plan_if_any(group: Group, n_points: int) -> Plan | None:
    """Return the first of `plans_of_size`, or None if whole orbits cannot make up N points."""
    return next(plans_of_size(group, n_points), None)


def plans_of_size(group: Group, n_points: int) -> Iterator[Plan]:
    """Yield the orbit layouts of `n_points` points that have the fewest points on the axes.

    Without mirrors there is one. With mirrors, those with a typical count per mirror come first.
    """
    unit = group.order // 2 if group.mirrors else group.order
    fitting = (each for each in _fixed_choices(group) if n_points >= each[0])
    choice = next((each for each in fitting if (n_points - each[0]) % unit == 0), None)
    if choice is None:
        return
    fixed, units = choice[1], (n_points - choice[0]) // unit
    if not group.mirrors:
        yield Plan(group, units, fixed)
        return
    along = _USUAL_SHARE_ON_MIRRORS * math.sqrt(math.pi * n_points) / unit
    usual = [along * mirror.copies for mirror in group.mirrors]
    reach = _MIRROR_COUNTS_TO_TRY
    ranges = [range(max(0, round(each) - reach), round(each) + reach + 1) for each in usual]
    for counts in sorted(product(*ranges), key=lambda each: math.dist(each, usual)):
        if (left := units - sum(counts)) >= 0 and left % 2 == 0:
            yield Plan(group, left // 2 + sum(counts), fixed, on_mirrors=counts)


@cache
def _fixed_choices(group: Group) -> list[tuple[int, tuple[int, ...]]]:
    """Return (number of points, orbit indices) for each subset of the on-axis orbits, by size."""
    sizes = [len(orbit) for orbit in group.fixed_orbits]
    choices = (
        chosen for k in range(len(sizes) + 1) for chosen in combinations(range(len(sizes)), k)
    )
    return sorted((sum(sizes[index] for index in chosen), chosen) for chosen in choices)
