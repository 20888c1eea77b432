"""What a search looks for: the degree, the groups and sizes that it may try, and what is best."""

import math
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, takewhile

from .. import sizes
from ..numerics.sphere import Points
from ..problem import GivenStart, KeptPoints, Problem, given_start, kept_points, pose
from ..starts import icosahedral
from ..starts.lattices import spacing
from ..support.checks import check_whole
from ..support.errors import InputError, Remedy
from ..symmetry.counting import Plan, plan_if_any, plan_of_size
from ..symmetry.groups import Group, group_named
from ..symmetry.orbits import Orbits
from ..verification import measure_geometry
from .attempts import Attempt, Candidate, as_attempt, fresh_problem

EVEN_MESH_RATIO = 1.55
"""A design counts as even up to this mesh ratio."""
LEAST_WEIGHT = 0.1
"""A search prefers a larger rule to one with a weight below this share of the mean."""
_MESH_RATIO_AROUND_KEPT = 3.0
"""A search prefers adding more points to leaving a larger mesh ratio than this."""

FEWEST_GROUPS = tuple(map(group_named, ("I", "O", "T", "D5", "S10", "D3", "S6", "Ci")))
"""Counting allows as few points with axes of higher order, but starts with those rarely succeed."""
_SMALLER_GROUPS = tuple(map(group_named, ("D2", "C3", "C2")))
_RULE_GROUPS = (*FEWEST_GROUPS, *map(group_named, ("D4", "C4")))
_SMALL_RULE_DEGREE = 45
"""Up to this degree, starts with the smaller groups are cheap enough to try too."""
_PLANS_PER_GROUP = 4
_LATTICE_SIZES = 60
_SPARSE_LATTICE_DEGREE = 47
"""Up to this degree, the sizes of the lattices lie so far apart that other starts are tried too."""
_EXTRA_AROUND_KEPT = (0, 0.01, 0.02, 0.035, 0.05, 0.065, 0.079, 0.12, 0.2, 0.3, 0.5, 0.75, 1, 1.5)
"""The sizes to try around kept points, as the share by which they exceed the fewest added."""
_EVERY_SIZE_UP_TO = 64
"""Around a small rig every size is tried, since one more point can make a design far more even."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Goal:
    degree: int
    candidates: list[Candidate]
    """If they all have one size, the first has the group that was asked for."""
    tolerance: float
    seed: int
    given: Problem | None = None
    """The run from the user's own points, if any. It is the search's first attempt."""
    worst_unevenness: float = math.inf
    """A result that is more uneven than this ranks below every one that is not."""

    def attempt(self, number: int, candidate: Candidate, index: int) -> Attempt:
        """Make the candidate's start with this index, as attempt `number` of the whole search."""
        entropy: tuple[int, ...] = (self.seed,)
        if self.given and self.given.given_points is not None:
            # A continued search must not repeat the starts of the one before.
            entropy += (zlib.crc32(self.given.given_points.tobytes()),)
        wants_even = self.worst_unevenness < math.inf and not candidate.plan.with_weights
        is_spread = wants_even and index % 4 < 3
        problem = fresh_problem(self.degree, candidate, self.tolerance, entropy, index, is_spread)
        return Attempt(number, candidate, problem)

    def accepts(self, attempt: Attempt) -> bool:
        return attempt.has_converged and attempt.unevenness <= self.worst_unevenness

    def rank(self, attempt: Attempt) -> tuple[float, float, float, int]:
        """Rank an attempt; lower is better. Its number breaks ties, so that timing cannot."""
        size = attempt.plan.n_points if self.accepts(attempt) else math.inf
        residual = attempt.result.residual if attempt.result else math.inf
        return size, attempt.unevenness, 0 if attempt.has_converged else residual, attempt.number


def settle_goal(
    degree: int,
    n_points: int | None = None,
    *,
    start: GivenStart | None = None,
    symmetry: str | None = None,
    antipodal: bool = False,
    fewest: bool = False,
    even: bool = False,
    with_weights: bool = False,
    keep: KeptPoints | None = None,
    seed: int = 0,
    tolerance: float | None = None,
) -> Goal:
    """Check the arguments of `search` and settle their defaults, before any work is done."""
    degree = check_whole("The degree t", degree, 1, sizes.MAX_DEGREE)
    _refuse_conflicts(n_points, fewest, even, with_weights, keep)
    given = None if start is None else given_start(start)
    keep = kept_points(keep, given)
    if start is not None and given is None:
        raise InputError(f"A search makes its own starts, so {start!r} is no use. Leave it out.")
    chooses_size = n_points is None and (fewest or even or with_weights or keep is not None)
    group = sizes.chosen_group(symmetry, antipodal)
    groups = [group]
    if symmetry is None and keep is None:
        groups = _groups(degree, with_weights, not chooses_size or even, antipodal)
        if chooses_size:
            group = _first_group_of(given.points, groups) if given else groups[0]
    has_size = n_points is not None or given is not None
    problem = pose(
        degree,
        n_points,
        method="newton",
        start=given or "perturbed",
        seed=seed,
        tolerance=tolerance,
        symmetry=group.name,
        size=None if has_size else "efficient",
        with_weights=with_weights,
        keep=keep,
    )
    worst = 1 / LEAST_WEIGHT if with_weights else EVEN_MESH_RATIO if even else math.inf
    if (kept := problem.plan.kept) is not None:
        plans = _plans_around(problem.plan, kept, degree) if chooses_size else [problem.plan]
        candidates = list(map(Candidate, plans))
        worst = worst if with_weights else _worst_ratio_around(kept, problem.n_points)
    elif even:
        candidates = even_candidates(degree, groups)
    elif chooses_size or not (has_size or sizes.is_tabulated(group)):
        candidates = smallest_candidates(degree, groups, with_weights=with_weights)
    else:
        candidates = _candidates_of_one_size(degree, problem.plan, groups)
    return Goal(
        degree=degree,
        candidates=candidates,
        tolerance=problem.tolerance,
        seed=problem.seed,
        given=as_attempt(problem) if given else None,
        worst_unevenness=worst,
    )


def smallest_candidates(
    degree: int, groups: Iterable[Group], *, with_weights: bool = False
) -> list[Candidate]:
    """Return each group's first few sizes that counting allows. The first may hold no design."""
    by_group = (sizes.countable_plans(degree, group, with_weights=with_weights) for group in groups)
    return [Candidate(plan) for plans in by_group for plan in islice(plans, _PLANS_PER_GROUP)]


def even_candidates(degree: int, groups: list[Group]) -> list[Candidate]:
    """Return the lattices by rising size and, where those are sparse, each group's plans too."""
    found, most = [], 1.1 * sizes.efficient_size(degree) + 6
    if icosahedral.GROUP in groups:
        found = list(islice(lattice_candidates(degree), _LATTICE_SIZES))
        if degree > _SPARSE_LATTICE_DEGREE:
            return found
    for group in groups:
        plans = sizes.countable_plans(degree, group)
        within = [next(plans), *takewhile(lambda plan: plan.n_points <= most, plans)]
        found += map(Candidate, within[:: 1 + len(within) // 12])
    return found


def lattice_candidates(degree: int) -> Iterator[Candidate]:
    """Yield the icosahedral lattices that counting allows, the smallest first."""
    n_points = sizes.efficient_size(degree, icosahedral.GROUP)
    while True:
        n_points = icosahedral.lattice_size_at_least(n_points)
        yield Candidate(plan_of_size(icosahedral.GROUP, n_points), on_lattice=True)
        n_points += 1


def _refuse_conflicts(
    n_points: int | None, fewest: bool, even: bool, with_weights: bool, keep: object
) -> None:
    if (fewest or even) and n_points is not None:
        wanted = "the fewest points" if fewest else "an even design"
        raise InputError(f"A search for {wanted} chooses N.", Remedy("n_points", omit=True))
    if even and (fewest or with_weights or keep is not None):
        other = "with_weights" if with_weights else "fewest" if fewest else "keep"
        raise InputError(
            "An even design has equal weights, a few more points than the fewest, and no point "
            "that must stay.",
            Remedy(other, omit=True),
        )


def _groups(degree: int, with_weights: bool, with_smaller: bool, antipodal: bool) -> list[Group]:
    groups = _RULE_GROUPS if with_weights else FEWEST_GROUPS
    if with_smaller or (with_weights and degree <= _SMALL_RULE_DEGREE):
        groups += _SMALLER_GROUPS
    return [group for group in groups if group.has_inversion or not antipodal]


def _candidates_of_one_size(degree: int, asked: Plan, groups: Iterable[Group]) -> list[Candidate]:
    """Return the plan that was asked for, and those of its size with these groups.

    Symmetry makes each attempt much cheaper, and at some sizes it is the only way to a design.
    """
    others = (plan_if_any(group, asked.n_points) for group in groups if group is not asked.group)
    plans = (replace(plan, with_weights=asked.with_weights) for plan in others if plan)
    return [
        Candidate(asked),
        *(Candidate(plan) for plan in plans if plan.spare_unknowns(degree) >= 0),
    ]


def _plans_around(first: Plan, kept: Points, degree: int) -> list[Plan]:
    least = sizes.counted_size_around(kept, degree, with_weights=first.with_weights) - len(kept)
    added = {*range(least, least + 4), *(int(least * (1 + extra)) for extra in _EXTRA_AROUND_KEPT)}
    # Points on one side need about as many on the other, however few the conditions are.
    added |= {least + len(kept) * quarters // 4 for quarters in (1, 2, 3, 4, 6)}
    added |= set(range(least, min(max(added), _EVERY_SIZE_UP_TO - len(kept) + 1)))
    return [replace(first, n_free=n_free) for n_free in sorted(added)]


def _worst_ratio_around(kept: Points, n_points: int) -> float:
    """Kept points that are close together raise the mesh ratio, wherever the others go."""
    closest = measure_geometry(kept).separation
    if closest == 0:
        return math.inf
    return _MESH_RATIO_AROUND_KEPT * max(1, 0.7 * spacing(n_points) / (closest or math.inf))


def _first_group_of(points: Points, groups: list[Group]) -> Group:
    """Return the first of these groups that the points have in standard orientation, or C1."""
    return next((group for group in groups if Orbits.found_in(points, group)), group_named("C1"))
