"""What a search looks for: the degree, and the groups and sizes that it may try."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from .. import sizes
from ..numerics.sphere import Points
from ..problem import Problem, Start, given_start, pose
from ..support.checks import check_whole
from ..support.errors import InputError, Remedy
from ..symmetry.counting import Plan, plan_if_any
from ..symmetry.groups import Group, group_named
from ..symmetry.orbits import Orbits
from .attempts import Attempt, fresh_problem, search_problem

FEWEST_GROUPS = tuple(map(group_named, ("I", "O", "T", "D5", "S10", "D3", "S6", "Ci")))
"""Counting allows as few points with axes of higher order, but starts with those rarely succeed."""
_SMALLER_GROUPS = tuple(map(group_named, ("D2", "C3", "C2")))
_PLANS_A_GROUP = 4


@dataclass(frozen=True, eq=False)
class Goal:
    degree: int
    plans: list[Plan]
    """If they all have one size, the first has the group that was asked for."""
    tolerance: float
    seed: int
    given: Problem | None
    """The run from the user's own points, if any. It is the search's first start."""

    def attempt(self, number: int, plan: Plan, index: int) -> Attempt:
        """Make the plan's start with this index, to be start `number` of the whole search."""
        entropy = [self.seed]
        if self.given and self.given.given_points is not None:
            # A continued search must not repeat the starts of the one before.
            entropy.append(zlib.crc32(self.given.given_points.tobytes()))
        return Attempt(number, fresh_problem(self.degree, plan, self.tolerance, entropy, index))


def settle_goal(
    degree: int,
    n_points: int | None = None,
    *,
    start: Start | None = None,
    symmetry: str | None = None,
    antipodal: bool = False,
    fewest: bool = False,
    seed: int = 0,
    tolerance: float | None = None,
) -> Goal:
    """Check the arguments of `search` and settle their defaults, before any work is done."""
    degree = check_whole("The degree t", degree, 1, sizes.MAX_DEGREE)
    if fewest and n_points is not None:
        raise InputError("A search for the fewest points chooses N.", Remedy("n_points", omit=True))
    given_set = None if start is None else given_start(start)
    if start is not None and given_set is None:
        raise InputError(f"A search makes its own starts, so {start!r} is no use. Leave it out.")
    group = sizes.chosen_group(symmetry, antipodal)
    groups = [group]
    if symmetry is None:
        groups = [each for each in FEWEST_GROUPS if each.has_inversion or not antipodal]
    if fewest and symmetry is None:
        group = _first_group_of(given_set.points, groups) if given_set else groups[0]
    has_size = n_points is not None or given_set is not None
    problem = pose(
        degree,
        n_points,
        method="newton",
        start=given_set or "perturbed",
        seed=seed,
        tolerance=tolerance,
        symmetry=group.name,
        size=None if has_size else "efficient",
    )
    if fewest or not (has_size or sizes.is_tabulated(group)):
        plans = candidate_plans(degree, groups)
    elif symmetry is None:
        helpful = groups if antipodal else [*groups, *_SMALLER_GROUPS]
        plans = _plans_of_one_size(degree, problem.orbits.plan, helpful)
    else:
        plans = [problem.orbits.plan]
    given = None
    if (points := problem.given_points) is not None:
        given = search_problem(degree, problem.orbits, points, problem.tolerance, problem.seed)
    return Goal(degree, plans, problem.tolerance, problem.seed, given)


def candidate_plans(degree: int, groups: Iterable[Group]) -> list[Plan]:
    """Return each group's first few sizes that counting allows. The first may hold no design."""
    by_group = (islice(sizes.countable_plans(degree, group), _PLANS_A_GROUP) for group in groups)
    return [plan for plans in by_group for plan in plans]


def _plans_of_one_size(degree: int, asked: Plan, groups: Iterable[Group]) -> list[Plan]:
    """Return the plan that was asked for, and those of its size with these groups.

    Symmetry makes each start much cheaper, and at some sizes it is the only way to a design.
    """
    others = (plan_if_any(group, asked.n_points) for group in groups if group is not asked.group)
    return [asked, *(plan for plan in others if plan and plan.spare_unknowns(degree) >= 0)]


def _first_group_of(points: Points, groups: list[Group]) -> Group:
    """Return the first of these groups that the points have in standard orientation, or C1."""
    return next((group for group in groups if Orbits.found_in(points, group)), group_named("C1"))
