"""The problem in force: settings that were found usable, and any points that were given."""

from dataclasses import dataclass

import numpy as np

from tdesign import CatalogueResult, InputError
from tdesign.frontend import Orbits, Points, as_points, group_named

from .attempts import Attempts
from .history import Frame
from .settings import Settings


@dataclass(frozen=True, eq=False)
class Posed:
    settings: Settings
    attempts: Attempts
    given: Frame | None = None
    """The points of a file or an array, or those that were dragged or looked up."""
    given_orbits: Orbits | None = None
    looked_up: CatalogueResult | None = None

    @property
    def start(self) -> Points | None:
        """The points that a run sets out from. A search does not begin at its own answer."""
        return self.given.points if self.given and not self.looked_up else None


def posed_from(settings: Settings, given: Frame | None = None) -> Posed:
    """Raises `InputError` for what cannot be used. `given` counts only if the settings ask."""
    attempts = Attempts(settings)
    if entry := settings.looked_up():
        orbits = Orbits.found_in(entry.points, group_named(entry.symmetry))
        return Posed(settings, attempts, Frame(entry.points), orbits, entry)
    if not settings.has_given_start:
        return Posed(settings, attempts)
    if given is None:
        raise InputError("There are no points of yours to start from. Open a file.")
    is_symmetric = settings.group.order > 1
    orbits = settings.problem(points=given.points).orbits if is_symmetric else None
    return Posed(settings, attempts, given, orbits)


def pose_dragged(
    settings: Settings, points: Points, orbits: Orbits | None, index: int, position: Points
) -> Posed:
    """The problem that starts from these points with one of them moved, and its orbit with it."""
    points, moved = np.array(points), as_points([position])[0]
    settings = settings.edited("start", "dragged")
    if orbits:
        points = orbits.with_point_at(points, index, moved)
        settings = settings.replaced(symmetry=orbits.plan.group.name).with_size_named()
    else:
        points[index] = moved
    return Posed(settings, Attempts(settings), Frame(points), orbits)
