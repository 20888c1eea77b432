"""Quantities measured at each point of a set, and its convex hull and Voronoi cells."""

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from ..cost.objective import Evaluation, evaluate
from ..numerics.sphere import Floats, Indices, Points, angle_between, lengths
from ..starts import lattices
from ..support.errors import InputError
from ..support.lazy import lazy
from ..symmetry.detection import PointGroup, find_point_group
from ..symmetry.matching import Matcher

MEASURES = {
    "spacing": "Distance to the nearest point (°)",
    "area": "Voronoi area (1 is the mean)",
    "gradient": "Gradient size",
    "moved": "Distance moved (°)",
    "weight": "Weight (1 is the mean)",
    "values": "Your values",
}
NO_CELLS = "The points lie in one plane, so their Voronoi cells have no corners."


@dataclass(frozen=True, eq=False)
class Triangulation:
    """The convex hull. Its outward normals are the corners of the Voronoi cells."""

    triangles: Indices
    normals: Points
    edges: Indices
    """The indices of the two points at the ends of each edge."""
    sides: Indices
    """For each edge, the two triangles that meet there."""

    @classmethod
    def of(cls, points: Points) -> "Triangulation | None":
        """Return the hull of the points, or None if they lie in one plane."""
        try:
            hull = ConvexHull(points)
        except QhullError:
            return None
        triangle, corner = np.nonzero(hull.neighbors > np.arange(len(hull.simplices))[:, None])
        edges = hull.simplices[triangle[:, None], (corner[:, None] + (1, 2)) % 3]
        sides = np.column_stack([triangle, hull.neighbors[triangle, corner]])
        # Qhull cuts a flat face into triangles. Drop the edges between such coplanar triangles.
        normals = hull.equations[:, :3]
        real = lengths(normals[sides[:, 0]] - normals[sides[:, 1]]) > 1e-7
        return cls(hull.simplices, normals, edges[real], sides[real])


@dataclass(frozen=True, eq=False)
class MeasuredPoints:
    """A point set with its measurements, each computed on first use and then cached."""

    points: Points
    degree: int
    start: Points
    """Where the points were before any step."""
    weights: Floats | None = None
    weights_count: bool = False
    """Whether the error field and the gradient are those of the rule with these weights."""
    values: tuple[str, Floats] | None = None
    """The user's own number for each point, with its label."""
    fields: dict[int, Floats] = field(default_factory=dict, repr=False)
    """A cache of the error field on the display grids, keyed by their number of meridians."""
    _groups: dict[float, PointGroup] = field(default_factory=dict, repr=False)

    @property
    def mean_spacing(self) -> float:
        return lattices.spacing(len(self.points))

    @lazy
    def evaluation(self) -> Evaluation:
        return evaluate(self.points, self.degree, self.weights if self.weights_count else None)

    @lazy
    def gradient(self) -> Floats:
        return self.evaluation.unknowns.moving(self.evaluation.gradient())

    @lazy
    def triangulation(self) -> Triangulation | None:
        return Triangulation.of(self.points)

    def point_group(self, within: float) -> PointGroup:
        """Return the point group, matching points up to the Euclidean distance `within`."""
        if within not in self._groups:
            self._groups[within] = find_point_group(self._matcher, within)
        return self._groups[within]

    def measure(self, name: str) -> Floats:
        """One of `MEASURES` at each point, or an `InputError` if this set does not have it."""
        match name:
            case "spacing":
                return self._spacing
            case "area":
                return self._area
            case "gradient":
                return lengths(self.gradient)
            case "weight":
                weights = np.ones(len(self.points)) if self.weights is None else self.weights
                return weights / float(weights.mean())
            case "values":
                if self.values is None:
                    raise InputError("Your values belong to the points as you gave them.")
                return self.values[1]
            case _:
                return np.degrees(angle_between(self.points, self.start))

    @lazy
    def _matcher(self) -> Matcher:
        return Matcher(self.points)

    @lazy
    def _spacing(self) -> Floats:
        if len(self.points) < 2:
            raise InputError("A single point has no neighbour.")
        matcher, chords = self._matcher, np.zeros(len(self.points))
        chords[np.unique(matcher.first)] = np.where(matcher.copies == 1, matcher.spacing, 0)
        spacing: Floats = np.degrees(2 * np.arcsin(np.minimum(1, chords / 2)))
        return spacing

    @lazy
    def _area(self) -> Floats:
        hull = self.triangulation
        if hull is None:
            raise InputError(NO_CELLS)
        # A Voronoi edge forms congruent spherical triangles with the points on its two sides. Add
        # that triangle's area to both cells.
        a = self.points[hull.edges[:, 0]]
        b, c = hull.normals[hull.sides[:, 0]], hull.normals[hull.sides[:, 1]]
        volume = np.abs(np.einsum("ij,ij->i", a, np.cross(b - a, c - a)))
        cosines = np.einsum("ij,ij->i", a, b + c) + np.einsum("ij,ij->i", b, c)
        wedges = np.repeat(2 * np.arctan2(volume, 1 + cosines), 2)
        areas = np.bincount(hull.edges.ravel(), wedges, minlength=len(self.points))
        return np.asarray(areas * len(self.points) / (4 * np.pi), dtype=np.float64)
