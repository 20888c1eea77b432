"""Validated settings, with the points to show before Play and the run or search that it starts."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solver import sizes
from solver.catalogue.choosing import entry_for
from solver.multistart.goal import Goal
from solver.numerics.sphere import Points, as_points
from solver.point_set import PointSource
from solver.routes.computed import search_route
from solver.routes.route import QUICK_WORK
from solver.symmetry.groups import group_named
from solver.symmetry.orbits import Orbits
from tdesign import CatalogueResult, InputError

from .editing import edited, with_n
from .given import Given
from .history import Frame
from .settings import Settings


@dataclass(frozen=True, eq=False)
class Posed:
    settings: Settings
    frame: Frame | None = None
    """The user's or the catalogue's points. If None, a `Runner` generates a start at once."""
    orbits: Orbits | None = None
    looked_up: CatalogueResult | None = None
    goal: Goal | None = None
    """If set, the Play button runs a multi-start search for this goal, and not a single run."""
    estimated_seconds: float = 0
    """How long Play may take, very roughly."""

    @property
    def start(self) -> PointSource | None:
        """The points that a run sets out from. A looked-up design is only displayed."""
        given = self.settings.given
        return self.settings.point_set(given.frame) if given else None

    @property
    def enough_points(self) -> float:
        """A search ends as soon as it has found a design with at most this many points."""
        if self.settings.kept:
            return self.settings.n_points
        if self.settings.size not in sizes.SEARCHED_SIZES:
            return math.inf
        return self.looked_up.n_points if self.looked_up else 0

    @property
    def search_work(self) -> float | None:
        """A search's budget, or None for its usual one. A rig is completed as by `get`."""
        return QUICK_WORK if self.settings.kept and self.settings.size == "efficient" else None


def posed_from(settings: Settings) -> Posed:
    """Validate the settings and return them as a `Posed`, or raise `InputError`.

    The user's points are validated only when a run starts, so that any file can be inspected.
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
    route, best = settings.route, settings.best_route
    if route.entry:  # An entry is only displayed. The Play button starts a search for its size.
        route = search_route(settings.request())
    posed = Posed(
        settings, goal=route.goal, estimated_seconds=route.seconds * len(settings.methods)
    )
    if not (best and best.entry):
        return posed
    entry = entry_for(best.entry, settings.request())
    frame = Frame(entry.points, weights=entry.weights if entry.with_weights else None)
    orbits = Orbits.found_in(entry.points, group_named(entry.symmetry))
    return replace(posed, frame=frame, orbits=orbits, looked_up=entry)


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
    moved = Frame(points, weights=weights)
    given = Given("Dragged points", moved, settings.point_set(moved), orbits=orbits)
    settings = edited(settings.replaced(given=given, finds_degree=False), "start", "dragged")
    symmetry = orbits.plan.group.name if orbits else settings.symmetry
    return with_n(settings, len(points)).replaced(symmetry=symmetry)
