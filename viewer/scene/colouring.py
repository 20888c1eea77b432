"""The numbers that colour the points, and their scale. The sphere and the map share them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.extras import NO_EXTRAS, Extras
from solver.numerics.sphere import Floats, Points
from solver.verification.point_measures import MEASURES, MeasuredPoints
from tdesign import InputError

from . import symmetry
from .model import Display
from .palette import Scale


@dataclass(frozen=True, eq=False)
class SphereContent:
    """What one sphere of a scene shows."""

    points: MeasuredPoints
    reference: MeasuredPoints
    """The points (such as a run's start) that set the scales of the error field and the arrows."""
    path: Sequence[Points] = ()
    group: symmetry.HasMatrices | None = None
    """The points' symmetry, for its axes and orbits."""
    tolerance: float = 1e-12
    """The residual at which the magnified error field is no longer painted."""
    extras: Extras = NO_EXTRAS
    """Extra per-point columns. The user's kept points and imaginary loudspeakers get a marker."""


@dataclass(frozen=True, eq=False)
class Colouring:
    name: str
    """One of `MEASURES`, or "orbit", for which the values are just labels of the orbits."""
    values: list[Floats]
    """For each sphere, a number per point."""
    scale: Scale


def colouring_of(contents: Sequence[SphereContent], display: Display) -> Colouring | None:
    """Return None for uncoloured points. Raise `InputError` if the colouring does not apply."""
    name = display.shown_colour
    if name == "plain":
        return None
    if name == "orbit":
        values = [_orbit_numbers(content) for content in contents]
        count = int(max(each.max() for each in values)) + 1
        title = "1 orbit" if count == 1 else f"{count:,} orbits, by colour"
        return Colouring(name, values, Scale.of_categories(title, count))
    values = [content.points.measure(name) for content in contents]
    own = contents[0].points.values if name == "values" else None
    scale = Scale.of_values(own[0] if own else MEASURES[name], values, *display.colour_range)
    limit = max(-scale.low, scale.high)
    # Centre the scale on zero only if the user's values are clearly of both signs.
    if own and min(-scale.low, scale.high) > 0.02 * limit and display.colour_range == (None, None):
        scale = Scale.of_signed_values(scale.title, limit)
    return Colouring(name, values, scale)


def _orbit_numbers(content: SphereContent) -> Floats:
    if content.group is None or len(content.group.matrices) == 1:
        raise InputError("There are no orbits to colour: no symmetry is set or found.")
    points = content.points.points
    within = min(0.02, float(np.sqrt(4 * np.pi / len(points))) / 4)
    orbits = symmetry.orbit_numbers(points, content.group.matrices, within)
    if orbits is None:
        raise InputError("There are no orbits to colour: these points lack the symmetry.")
    return orbits.astype(np.float64)
