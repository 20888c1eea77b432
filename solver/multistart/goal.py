"""What a search looks for: the degree, the groups and sizes that it may try, and what is best."""

import math
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, takewhile

import numpy as np

from .. import sizes
from ..cost.objective import evaluate
from ..methods.newton import Newton
from ..numerics.sphere import Points
from ..problem import Problem, pose
from ..request import Request
from ..starts import icosahedral
from ..starts.lattices import spacing
from ..starts.named import NamedStart
from ..symmetry.counting import Plan, plan_of_size, plans_of_size
from ..symmetry.groups import Group, group_named
from ..symmetry.orbits import Orbits
from ..verification import measure_geometry
from .attempts import Attempt, Candidate, Disordered, as_attempt

_MESH_RATIO_AROUND_KEPT = 3.0
"""With the user's kept points, a search adds more points rather than exceed this mesh ratio."""

FEWEST_GROUPS = tuple(map(group_named, ("I", "O", "T", "D5", "S10", "D3", "S6", "Ci")))
"""The groups tried for the fewest points. Starts with axes of higher order rarely succeed."""
_SMALLER_GROUPS = tuple(map(group_named, ("D2", "C3", "C2")))
_RULE_GROUPS = (*FEWEST_GROUPS, *map(group_named, ("D4", "C4")))
_SMALL_RULE_DEGREE = 45
"""Up to this degree, starts with the smaller groups are cheap enough to try too."""
_PLANS_PER_GROUP = 4
_PLANS_WITH_MIRRORS = 40
_LATTICE_SIZES = 60
_SPARSE_LATTICE_DEGREE = 47
"""Up to this degree, icosahedral lattice sizes are so far apart that other starts are tried too."""
_EXTRA_AROUND_KEPT = (0, 0.01, 0.02, 0.035, 0.05, 0.065, 0.079, 0.12, 0.2, 0.3, 0.5, 0.75, 1, 1.5)
"""With the user's kept points, a search tries adding `(1 + share)` times the fewest possible."""
_EVERY_SIZE_UP_TO = 64
"""With the user's kept points, every N up to this is tried: one more can improve the spacing."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Goal:
    request: Request
    candidates: list[Candidate]
    """The orbit layouts to try. If all have the same N, the first has the requested group."""
    given: Problem | None = None
    """The run from the user's own points, if any. It is the search's first attempt."""
    worst_unevenness: float = math.inf
    """The largest acceptable `Attempt.unevenness`. Results above it rank below all others."""
    spreads_starts: bool = False
    """Whether most starts first push their points apart, which gives more evenly spaced designs."""

    @property
    def degree(self) -> int:
        return self.request.degree

    def attempt(self, number: int, candidate: Candidate, index: int) -> Attempt:
        """Make the candidate's start with this index, as attempt `number` of the whole search."""
        entropy: tuple[int, ...] = (self.request.seed,)
        if self.given and self.given.given_points is not None:
            # A continued search must not repeat the starts of the one before.
            entropy += (zlib.crc32(self.given.given_points.tobytes()),)
        start: NamedStart = Disordered(entropy, index, self.spreads_starts and index % 4 < 3)
        if candidate.on_lattice:
            start = icosahedral.Icosahedral((*entropy, index))
        problem = Problem(
            degree=self.degree,
            orbits=Orbits.standard(candidate.plan),
            method=Newton(),
            named_start=start,
            seed=self.request.seed,
            tolerance=self.request.settled_tolerance,
        )
        return Attempt(number, candidate, as_attempt(problem))

    def accepts(self, attempt: Attempt) -> bool:
        return attempt.has_converged and attempt.unevenness <= self.worst_unevenness

    def rank(self, attempt: Attempt) -> tuple[float, float, float, int]:
        """Return a sort key; lower is better. `attempt.number` breaks ties reproducibly."""
        size = attempt.plan.n_points if self.accepts(attempt) else math.inf
        residual = attempt.result.residual if attempt.result else math.inf
        return size, attempt.unevenness, 0 if attempt.has_converged else residual, attempt.number


def settle_goal(request: Request) -> Goal:
    """Fill in the defaults of a search. Raise `InputError` if the search cannot work."""
    degree, given, kept = request.degree, request.given, request.kept
    with_weights, even = request.with_weights, request.size == "even" and not request.with_weights
    is_open = request.size in sizes.SEARCHED_SIZES or with_weights or kept is not None
    chooses_size = request.n_points is None and is_open
    groups = [request.group]
    if request.symmetry is None and kept is None:
        groups = _groups(degree, with_weights, not chooses_size or even, request.group)
    has_size = request.n_points is not None or given is not None
    first = request.replaced(
        method="newton", start=given or "perturbed", size=None if has_size else "efficient"
    )
    if chooses_size and len(groups) > 1:
        group = _first_group_of(given.points, groups) if given else groups[0]
        first = first.replaced(symmetry=group.name, antipodal=False)
    elif request.group.order > 1:
        first = first.replaced(symmetry=request.group.name)
    problem = pose(first)
    worst = 1 / sizes.LEAST_WEIGHT if with_weights else math.inf
    if kept is not None:
        plans = _plans_around(problem.plan, kept, request) if chooses_size else [problem.plan]
        candidates = list(map(Candidate, plans))
        worst = worst if with_weights else _worst_ratio_around(kept, problem.n_points)
    elif even and chooses_size:
        candidates, worst = even_candidates(degree, groups), sizes.even_ratio(request.group)
    elif chooses_size or not (has_size or sizes.is_tabulated(request.group)):
        candidates = smallest_candidates(degree, groups, with_weights=with_weights)
    else:
        candidates = _candidates_of_one_size(degree, problem.plan, groups)
    return Goal(
        request=request,
        candidates=candidates,
        given=as_attempt(problem) if given else None,
        worst_unevenness=worst,
        spreads_starts=worst < math.inf and not with_weights,
    )


def smallest_candidates(
    degree: int, groups: Iterable[Group], *, with_weights: bool = False
) -> list[Candidate]:
    """Return each group's first few N with enough unknowns. The smallest may have no design."""
    found: list[Plan] = []
    for group in groups:
        plans = sizes.countable_plans(degree, group, with_weights=with_weights)
        found += _spread_of(plans, 1.2) if group.mirrors else islice(plans, _PLANS_PER_GROUP)
    return list(map(Candidate, found))


def _spread_of(plans: Iterator[Plan], factor: float) -> list[Plan]:
    """Sample the orbit layouts with N <= `factor` * the smallest N, most densely at small N.

    With mirrors there are many layouts for each N, and most of the smallest have no design.
    """
    first = next(plans)
    most = factor * first.n_points + first.group.order
    within = [first, *islice(takewhile(lambda plan: plan.n_points <= most, plans), 2000)]
    places = np.unique(np.geomspace(1, len(within), _PLANS_WITH_MIRRORS).round().astype(int))
    return [within[place - 1] for place in places]


def even_candidates(degree: int, groups: list[Group]) -> list[Candidate]:
    """Return the icosahedral lattices by rising N and, at low degrees, each group's layouts."""
    found, most = [], 1.1 * sizes.efficient_size(degree) + 6
    if icosahedral.GROUP in groups:
        found = list(islice(lattice_candidates(degree), _LATTICE_SIZES))
        if degree > _SPARSE_LATTICE_DEGREE:
            return found
    else:  # Without icosahedral lattices, an evenly spaced design needs more points.
        most *= 1.3
    for group in groups:
        plans = sizes.countable_plans(degree, group)
        within = [next(plans), *takewhile(lambda plan: plan.n_points <= most, plans)]
        found += map(Candidate, within[:: 1 + len(within) // 12])
    return found


def lattice_candidates(degree: int) -> Iterator[Candidate]:
    """Yield the icosahedral lattices with at least as many unknowns as conditions, by rising N."""
    n_points = sizes.efficient_size(degree, icosahedral.GROUP)
    while True:
        n_points = icosahedral.lattice_size_at_least(n_points)
        yield Candidate(plan_of_size(icosahedral.GROUP, n_points), on_lattice=True)
        n_points += 1


def _groups(degree: int, with_weights: bool, with_smaller: bool, least: Group) -> list[Group]:
    groups = _RULE_GROUPS if with_weights else FEWEST_GROUPS
    if with_smaller or (with_weights and degree <= _SMALL_RULE_DEGREE):
        groups += _SMALLER_GROUPS
    return [group for group in groups if group.has_inversion or not least.has_inversion]


def _candidates_of_one_size(degree: int, asked: Plan, groups: Iterable[Group]) -> list[Candidate]:
    """Return the orbit layout that was asked for, and those with the same N in these groups.

    Symmetry makes each attempt much cheaper, and at some sizes it is the only way to a design.
    """
    others = (plan for group in groups for plan in plans_of_size(group, asked.n_points))
    plans = [replace(plan, with_weights=asked.with_weights) for plan in others]
    return [
        Candidate(asked),
        *(Candidate(plan) for plan in plans if plan != asked and plan.spare_unknowns(degree) >= 0),
    ]


def _plans_around(first: Plan, kept: Points, request: Request) -> list[Plan]:
    degree = request.degree
    if evaluate(kept, degree).residual <= 0.99 * request.settled_tolerance:
        return [replace(first, n_free=0)]
    least = sizes.counted_size_around(kept, degree, with_weights=first.with_weights) - len(kept)
    added = {*range(least, least + 4), *(int(least * (1 + extra)) for extra in _EXTRA_AROUND_KEPT)}
    # If the user's kept points fill one hemisphere, the other needs about as many, at any degree.
    added |= {least + len(kept) * quarters // 4 for quarters in (1, 2, 3, 4, 6)}
    added.add(sizes.size_around(kept, None, degree, with_weights=first.with_weights) - len(kept))
    added |= set(range(least, min(max(added), _EVERY_SIZE_UP_TO - len(kept) + 1)))
    return [replace(first, n_free=n_free) for n_free in sorted(added)]


def _worst_ratio_around(kept: Points, n_points: int) -> float:
    """Return the largest acceptable mesh ratio. It is higher if the user's kept points cluster."""
    closest = measure_geometry(kept).separation
    if closest == 0:
        return math.inf
    return _MESH_RATIO_AROUND_KEPT * max(1, 0.7 * spacing(n_points) / (closest or math.inf))


def _first_group_of(points: Points, groups: list[Group]) -> Group:
    """Return the first of these groups that the points have in standard orientation, or C1."""
    return next((group for group in groups if Orbits.found_in(points, group)), group_named("C1"))
