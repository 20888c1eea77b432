"""Settings that were found usable, with what is shown before Play and what Play then runs."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solver.methods.costs import evaluation_seconds
from solver.multistart.attempts import start_seconds
from solver.multistart.goal import Goal, settle_goal
from solver.multistart.policy import Restarts
from solver.numerics.sphere import Points, as_points
from solver.point_set import PointSource, as_point_set
from solver.symmetry.groups import group_named
from solver.symmetry.orbits import Orbits
from tdesign import CatalogueResult, InputError

from .editing import edited, with_size_named
from .given import Given
from .history import Frame
from .settings import SEARCHED_SIZES, Settings

_EVALUATIONS_PER_ROOMY_RUN = 100


@dataclass(frozen=True, eq=False)
class Posed:
    settings: Settings
    frame: Frame | None = None
    """The given or looked-up points. Without any, a run makes its start at once."""
    orbits: Orbits | None = None
    looked_up: CatalogueResult | None = None
    goal: Goal | None = None
    """If set, Play makes the starts of `search` one by one, and not a single run."""
    estimated_seconds: float = 0
    """How long Play may take, very roughly."""

    @property
    def start(self) -> PointSource | None:
        """The points that a run sets out from. A search does not begin at its own answer."""
        given = self.settings.given
        return as_point_set(given.frame.points, given.frame.weights) if given else None

    @property
    def enough_points(self) -> float:
        """A search ends as soon as it has found a design of at most this size."""
        if self.settings.size not in SEARCHED_SIZES:
            return math.inf
        if self.looked_up:
            return self.looked_up.n_points
        return self.settings.n if self.settings.kept else 0


def posed_from(settings: Settings) -> Posed:
    """Check the settings, or raise the solver's refusal.

    Given points are checked only when they are run, since a file may be one that no run accepts.
    """
    settings.check_limits()
    if settings.has_given_start:
        if (given := settings.given) is None:
            raise InputError("There are no points of yours to start from. Open a file.")
        orbits = (
            given.orbits if given.orbits and given.orbits.plan.group is settings.group else None
        )
        if orbits is None and settings.group.order > 1:
            orbits = settings.problem(points=given.frame.points).orbits
        return Posed(settings, given.frame, orbits)
    goal, seconds = _work_for(settings)
    posed = Posed(settings, goal=goal, estimated_seconds=seconds)
    if entry := settings.catalogue_entry(settings.size):
        frame = Frame(entry.points, weights=entry.weights if entry.with_weights else None)
        orbits = Orbits.found_in(entry.points, group_named(entry.symmetry))
        return replace(posed, frame=frame, orbits=orbits, looked_up=entry)
    return posed


def dragged(
    settings: Settings, frame: Frame, orbits: Orbits | None, index: int, position: Points
) -> Settings:
    """Return settings that start from these points with one moved, and its orbit with it."""
    if settings.kept and index < len(settings.kept.frame.points):
        raise InputError("That point is kept where it is. Drag one of those that were added.")
    points, place = np.array(frame.points), as_points([position])[0]
    if orbits:
        points = orbits.with_point_at(points, index, place)
    else:
        points[index] = place
    weights = frame.weights if settings.with_weights else None
    given = Given("Dragged points", Frame(points, weights=weights), points, orbits=orbits)
    settings = edited(settings.replaced(given=given, finds_degree=False), "start", "dragged")
    symmetry = orbits.plan.group.name if orbits else settings.symmetry
    return with_size_named(settings.replaced(n=len(points), symmetry=symmetry))


def _work_for(settings: Settings) -> tuple[Goal | None, float]:
    """Return the search that the settings call for, if any, and an estimate of Play's seconds."""
    # A search takes a tolerance, but chooses every other solver setting itself.
    is_automatic, seconds = not set(settings.chosen_solver_settings) - {"tol"}, 0.0
    if not (is_automatic and settings.size in SEARCHED_SIZES):
        plans = [settings.problem(method).plan for method in settings.methods]
        # Crowded kept points can need more points than counting says, so they get a search.
        if settings.size == "auto" or (plans[0].is_roomy(settings.t) and not settings.kept):
            each = _EVALUATIONS_PER_ROOMY_RUN * evaluation_seconds(settings.t, plans[0])
            return None, len(plans) * each
        seconds = 4 * start_seconds(settings.t, plans[0])
    if not is_automatic:
        return None, seconds
    goal = settle_goal(
        settings.t,
        None if settings.size in ("efficient", "antipodal", *SEARCHED_SIZES) else settings.n,
        symmetry=settings.chosen_symmetry,
        antipodal=settings.size == "antipodal",
        fewest=settings.size == "fewest",
        even=settings.size == "even",
        with_weights=settings.with_weights,
        keep=settings.kept_points,
        seed=settings.seed,
        tolerance=settings.tol,
    )
    return goal, Restarts(goal).seconds_to_a_design
