"""The routes that compute points, for a request that the catalogue does not answer directly."""

import math
from dataclasses import replace

from .. import sizes
from ..catalogue.choosing import best_row, fitting_rows
from ..catalogue.storage import IndexRow
from ..methods.costs import evaluation_seconds
from ..multistart.attempts import Candidate, start_seconds
from ..multistart.goal import Goal, settle_goal
from ..problem import Problem, pose
from ..request import Request
from ..starts import icosahedral
from ..support.display import a_rule_or_design
from ..support.errors import InputError, Note, Remedy
from ..support.wording import counted
from ..symmetry.counting import plan_of_size, size_at_least
from .route import PATIENCE, Route

_WORTH_A_SEARCH = 0.97
"""A search is tried only if it may reach this fraction of the N that needs no search."""
_EVALUATIONS_PER_EASY_RUN = 100
_STARTS_PER_DESIGN = 4
_SECONDS_FOR_A_SMALLER_LATTICE = 20
_ROOMIER_SHARES = (1.1, 1.25, 1.5)
"""A group may have no even design, or none at all, at its least N, so try these multiples too."""
_HIGHEST_DEGREE_TO_FAIL = 100
"""Up to this degree, a run with many spare points can still fail, so a fallback run is added."""
_MOST_SPREAD_POINTS = 3000
"""Up to this N, a search for the most evenly spaced design is quick enough to try before a run."""


def run_route(problem: Problem) -> Route:
    degree, plan = problem.degree, problem.plan
    seconds = _EVALUATIONS_PER_EASY_RUN * evaluation_seconds(degree, plan)
    if problem.method.name == "newton":
        seconds = max(seconds, start_seconds(degree, plan))
    return Route(problem=problem, n_points=problem.n_points, seconds=seconds)


def search_route(
    request: Request, at_most: float = math.inf, shares: tuple[float, ...] = ()
) -> Route:
    """Return a search over every N up to `at_most`, or over all N if none is that small."""
    goal = settle_goal(request)
    least, group = min(each.plan.n_points for each in goal.candidates), request.group
    roomier = (plan_of_size(group, size_at_least(group, round(each * least))) for each in shares)
    candidates = [Candidate(replace(plan, with_weights=request.with_weights)) for plan in roomier]
    candidates = list(dict.fromkeys([*goal.candidates, *candidates]))
    fitting = [each for each in candidates if each.plan.n_points <= at_most]
    return _route_to(replace(goal, candidates=fitting or goal.candidates))


def routes_of_any_size(request: Request, row: IndexRow | None, at_most: float) -> list[Route]:
    """Return the smaller of the entry `row` and a reliable run. A quick search goes first."""
    sure = [run for run in _easy_runs(request, is_needed=row is None) if run.n_points <= at_most]
    if row and not (sure and sure[0].n_points < row.n_points):
        sure = [Route(entry=row, n_points=row.n_points)]
    is_even = request.size == "even"
    if is_even and request.with_weights:  # No search optimises both the mesh ratio and weights.
        return sure
    # For even spacing, only a catalogue entry or a lattice run is good enough to cap the search.
    is_rival = bool(sure and (sure[0].entry or not is_even or _suits_lattice(request)))
    if is_rival and request.keep is None:
        at_most = _WORTH_A_SEARCH * sure[0].n_points
    search = search_route(request, at_most, _ROOMIER_SHARES if request.group.order > 1 else ())
    if search.n_points > at_most:
        return sure
    # For a plain request, or with an entry of nearly this degree, search only if `seconds` allows.
    is_near = bool(sure and sure[0].entry and sure[0].entry.degree <= request.degree + 2)
    is_served = is_near or (request.group.order == 1 and request.keep is None)
    if not sure or search.seconds <= (request.seconds or (0 if is_served else PATIENCE)):
        return [search, *sure]
    kind = "A long search" if search.seconds > PATIENCE else "A search"
    cause = f"{kind} could do with fewer points, perhaps about {search.n_points:,}."
    remedy = Remedy("seconds", (_round_up(search.seconds),), purpose="For that")
    return [replace(sure[0], notes=(Note(cause, remedy),)), *sure[1:]]


def routes_of_one_size(request: Request) -> list[Route]:
    """Search for the most evenly spaced design of N points or, if N is very large, make one run."""
    assert request.n_points
    degree, n_points = request.degree, request.n_points
    smallest = best_row(request.replaced(n_points=None, size=None))
    fewest = request.replaced(n_points=None, size="fewest")
    if (
        not (smallest and smallest.n_points <= n_points)
        and n_points < search_route(fewest).n_points
    ):
        return []
    plain = request.replaced(size=None)
    goal = replace(settle_goal(request), spreads_starts=not request.with_weights)
    problem = pose(plain)
    if _suits_lattice(request) and icosahedral.lattices_of_size(n_points):
        problem = pose(plain.replaced(start="icosahedral"))
        if problem.plan.spare_unknowns(degree) >= 0:
            goal = replace(goal, candidates=[*goal.candidates, Candidate(problem.plan, True)])
    elif n_points >= sizes.conditioned_size(degree):
        problem = pose(plain.replaced(start="lightly-perturbed"))
    search, run = _route_to(goal), run_route(replace(problem, request=request))
    if problem.method.name == "newton" and not problem.plan.is_roomy(degree):
        return [search]
    return [search, run] if n_points <= _MOST_SPREAD_POINTS else [run, search]


def too_few_points(request: Request, n_points: int, argument: str) -> InputError:
    """Return the error for too few points, naming the nearest N and degree that work."""
    kind = a_rule_or_design(request.degree, request.with_weights)
    has_more = request.group.order > 1 or request.size == "even" or request.keep is not None
    is_impossible = n_points < sizes.fewest_points(request.degree, request.group)
    cause = (
        f"{kind.capitalize()} of {'at most ' if argument == 'at_most' else ''}"
        f"{counted(n_points, 'point')}{' with these properties' if has_more else ''} "
        f"{'cannot exist' if is_impossible else 'was not found'}."
    )
    lower = [row for row in fitting_rows(request.replaced(degree=1)) if row.n_points <= n_points]
    if lower and (best := max(lower, key=lambda row: row.degree)).degree < request.degree:
        cause += f" The catalogue reaches degree {best.degree} with {best.n_points:,} points."
    row = best_row(request.replaced(n_points=None))
    if row and row.degree <= request.degree + 2:
        return InputError(cause, Remedy(argument, (str(row.n_points),), purpose="For this degree"))
    return InputError(cause, Remedy(argument, omit=True, purpose="For a size that works"))


def _route_to(goal: Goal) -> Route:
    cheapest = min(start_seconds(goal.degree, each.plan) for each in goal.candidates)
    least = min(each.plan.n_points for each in goal.candidates)
    return Route(goal=goal, n_points=least, seconds=_STARTS_PER_DESIGN * cheapest)


def _easy_runs(request: Request, is_needed: bool) -> list[Route]:
    """Return a run that nearly always succeeds and, as a fallback, one with more points."""
    plain, degree = request.replaced(size=None), request.degree
    is_even = request.size == "even"
    problems = []
    try:
        if _suits_lattice(request) and not request.with_weights:
            problems.append(_lattice_run(plain, is_even))
        elif request.with_weights or not is_even:
            problems.append(pose(plain))
        if not problems or degree <= _HIGHEST_DEGREE_TO_FAIL:
            problems.append(pose(plain.replaced(size="conditioned")))
    except InputError:  # There is too little memory, but a catalogue entry may still do.
        if is_needed and not problems:
            raise
    return [run_route(replace(each, request=request)) for each in problems]


def _lattice_run(request: Request, is_even: bool) -> Problem:
    """Return a run from an icosahedral lattice: a smaller, perturbed one if that is quick."""
    degree, on_lattice = request.degree, request.replaced(start="icosahedral", method="bb")
    smaller = icosahedral.lattice_size_at_most(sizes.theorem_size(degree))
    if smaller and not is_even and smaller >= 0.96 * (degree + 1) ** 2:
        problem = pose(on_lattice.replaced(n_points=smaller))
        if run_route(problem).seconds <= _SECONDS_FOR_A_SMALLER_LATTICE:
            return replace(problem, named_start=icosahedral.Icosahedral(disorder=0.13))
    least = math.ceil(icosahedral.WELL_CONDITIONED * (degree + 1) ** 2)
    return pose(on_lattice.replaced(n_points=icosahedral.lattice_size_at_least(least)))


def _suits_lattice(request: Request) -> bool:
    is_open = request.symmetry is None and request.group.order == 1
    return request.keep is None and (is_open or request.group is icosahedral.GROUP)


def _round_up(seconds: float) -> str:
    """Return twice the time, rounded up to one significant digit and to at least 10 seconds."""
    unit = 10 ** math.floor(math.log10(max(10, 2 * seconds)))
    return str(max(1, math.ceil(2 * seconds / unit)) * unit)
