"""The base class of the named starts, and the starts that are random or made from a spiral."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from typing import ClassVar, NamedTuple

import numpy as np

from ..cost.objective import CostFunction
from ..cost.unknowns import Unknowns
from ..methods.quasi_newton import descend
from ..numerics.sphere import Floats, Points, from_angles, normalised
from ..support.progress import Progress, silent
from ..symmetry.counting import Plan
from ..symmetry.groups import Group, Mirror, images
from ..symmetry.orienting import least_rotation
from . import lattices

Lattice = Callable[[int], Points]

_RELAXED_RESIDUAL = 1e-6
_STEPS_BESIDE_MIRRORS = 8
_INSIDE_A_CELL = normalised(np.array([[0.21, 0.05, 1.0]]))[0]
"""A point that lies on no axis of T, O or I."""


class Start(NamedTuple):
    moving: Points
    """One point of each free orbit. Without a symmetry, that is every point that moves."""
    weights: Floats | None = None
    """The weight of each orbit, the free ones first. None stands for equal weights."""


class NamedStart(ABC):
    name: ClassVar[str]
    label: ClassVar[str]
    """The name in a menu."""
    group: ClassVar[Group | None] = None
    """The group that the start always has, if any."""

    def size_at_least(self, n_points: int) -> int:
        """Round the number of points up to one for which the start can be made."""
        return n_points

    def is_shipped(self, n_points: int) -> bool:
        """Whether the start with this many points is read from a file that comes with tdesign."""
        return False

    def check_size(self, n_points: int) -> None:  # noqa: B027  Most starts suit every size.
        """Raise an `InputError` if the start cannot be made with this many points."""

    def check(self, plan: Plan) -> None:  # noqa: B027  Most starts suit every plan.
        """Raise an `InputError` if the start cannot be made with this symmetry and orbit layout."""

    def suits_gradient_steps(self, degree: int, plan: Plan) -> bool:
        """Whether a gradient method converges soon from this start."""
        return plan.is_roomy(degree)

    @abstractmethod
    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Start: ...


def relaxed(moving: Points, plan: Plan, degree: int, steps: int, progress: Progress) -> Points:
    """Even out the points by some L-BFGS steps towards a design of this degree."""
    unknowns = Unknowns(replace(plan, with_weights=False))
    function = CostFunction.balanced(degree, unknowns)
    descent = descend(function(unknowns.position(moving)), function.natural_step)
    for step, (reached, _) in enumerate(islice(descent, steps)):
        progress("Evening out the start", step / steps)
        moving = reached.points
        if reached.residual < _RELAXED_RESIDUAL:
            break
    return moving


class Uniform(NamedStart):
    name = "random"
    label = "Random"

    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Start:
        return Start(lattices.uniform(plan.n_free, np.random.default_rng(seed)))


class Fibonacci(NamedStart):
    name = "fibonacci"
    label = "Fibonacci"

    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Start:
        return Start(orbit_lattice(lattices.fibonacci, plan, np.random.default_rng(seed)))


class Spiral(NamedStart):
    name = "spiral"
    label = "Spiral"

    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Start:
        return Start(orbit_lattice(lattices.spiral, plan, np.random.default_rng(seed)))


class Perturbed(NamedStart):
    name = "perturbed"
    label = "Perturbed lattice"

    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Start:
        rng = np.random.default_rng(seed)
        points = orbit_lattice(lattices.fibonacci, plan, rng)
        return Start(lattices.perturbed(points, self.disorder(degree, plan), rng, plan.n_points))

    def disorder(self, degree: int, plan: Plan) -> float:
        """Return how far to move each point, in mean spacings. More is faster but spaces worse."""
        if plan.is_roomy(degree):
            # A large set's closest pair is relatively closer, so large sets are perturbed less.
            return 0.12 if plan.n_points < 150_000 else 0.105
        # With few spare points Newton's method is used. It needs much disorder only in large sets.
        return (
            0.5
            if plan.n_free > 500 and plan.n_points > 1000 and plan.freedom(degree) < 1.2
            else 0.2
        )


class LightlyPerturbed(Perturbed):
    """A smaller perturbation, for sizes with so many spare points that the start hardly moves."""

    name = "lightly-perturbed"
    label = "Lightly perturbed lattice"

    def disorder(self, degree: int, plan: Plan) -> float:
        return 0.08


def orbit_lattice(lattice: Lattice, plan: Plan, rng: np.random.Generator) -> Points:
    """Return one point of each free orbit, such that the whole set looks like the lattice."""
    group = plan.group
    if plan.kept is not None:
        return _in_holes(plan.kept, lattice(plan.n_points), rng)
    if len(group.cosets) > 2 or group.mirrors:
        on_mirrors = [_along_mirror(plan, *each, rng) for each in plan.mirror_rows]
        taken = [plan.fixed_points, *(images(group.matrices, each) for each in on_mirrors)]
        inside = _deepest_in_a_cell(lattice(plan.n_points), plan, np.vstack(taken), rng)
        moving = np.vstack([inside, *on_mirrors])
        if not group.mirrors:
            return moving
        # The lattice ignores the points placed on mirrors, so a few steps even out the whole set.
        steps = _STEPS_BESIDE_MIRRORS if plan.n_points > 2000 else 4 * _STEPS_BESIDE_MIRRORS
        return relaxed(moving, plan, round(1.6 * plan.n_points**0.5), steps, silent)
    fold = group.axis_order
    if fold == 1:
        return lattice(plan.n_points)[: plan.n_free]
    # One arm of a spiral, wound `fold` times more slowly, over the sphere or its upper half.
    poles = np.abs(plan.fixed_points[:, 2]) == 1
    north = np.sum(plan.fixed_points[poles, 2] > 0)
    points_above = north + fold * (np.arange(plan.n_free) + 0.5)
    colatitude = np.arccos(1 - 2 * points_above / plan.n_points)
    if lattice is lattices.spiral:
        longitude = np.sqrt(plan.n_points * np.pi) * colatitude / fold
    else:
        longitude = lattices.GOLDEN_ANGLE * np.arange(plan.n_free) / fold
    return from_angles(colatitude, longitude + rng.uniform(0, 2 * np.pi))


def _in_holes(kept: Points, lattice: Points, rng: np.random.Generator) -> Points:
    """Rotate a lattice at random, and remove the nearest remaining point for each `kept` point."""
    from scipy.spatial import KDTree

    lattice = images(random_rotation(rng)[None], lattice)
    tree, is_left = KDTree(lattice), np.ones(len(lattice), dtype=bool)
    for point in kept:
        neighbours = 4
        # Where kept points are crowded, the nearest lattice points have been replaced already.
        while not is_left[near := tree.query(point, min(neighbours, len(lattice)))[1]].any():
            neighbours *= 4
        is_left[near[is_left[near].argmax()]] = False
    return lattice[is_left]


def random_rotation(rng: np.random.Generator) -> Floats:
    """Return a random orthogonal matrix, which may include a reflection."""
    return np.linalg.qr(rng.standard_normal((3, 3)))[0]


def _deepest_in_a_cell(
    points: Points, plan: Plan, taken: Points, rng: np.random.Generator
) -> Points:
    """Rotate a lattice at random, and return its points well inside one fundamental cell."""
    turned, count = images(random_rotation(rng)[None], points), plan.n_off_mirrors
    # Groups T, O and I have compact cells, so nearby points suffice. Other cells can be long.
    reach = 8 * plan.n_free if plan.group.name[0] in "TOI" else None
    near = turned[np.argsort(turned @ -_INSIDE_A_CELL)[:reach]]
    centres = images(plan.group.matrices[1:], _INSIDE_A_CELL[None])
    depth = (near @ normalised(_INSIDE_A_CELL - centres).T).min(axis=1)
    if len(taken):  # Avoid lattice points within about one spacing of a point in `taken`.
        from scipy.spatial import KDTree

        chords = KDTree(taken).query(near)[0]
        depth = np.minimum(depth, chords - lattices.spacing(plan.n_points) * 0.8)
    return near[np.argsort(-depth)[:count]]


def _along_mirror(plan: Plan, mirror: Mirror, rows: slice, rng: np.random.Generator) -> Points:
    """Space points evenly along one arc of the mirror, whose images fill the rest of its circle."""
    count, matrices = rows.stop - rows.start, plan.group.matrices
    frame = least_rotation(np.array([0.0, 0.0, 1.0]), mirror.normal)
    angles = np.linspace(0, 2 * np.pi, 16 * (count + 8) * plan.group.order, endpoint=False)
    circle = from_angles(np.full(len(angles), np.pi / 2), angles) @ frame.T
    centre = from_angles(np.pi / 2, 1.0) @ frame.T  # No axis of any group lies at this angle.
    keepers = matrices[np.abs(matrices @ mirror.normal @ mirror.normal) > 1 - 1e-9]
    in_arc = circle @ centre >= (circle @ (keepers @ centre).T).max(axis=1) - 1e-12
    arc = circle[in_arc][np.argsort((angles[in_arc] - 1 + np.pi) % (2 * np.pi))]
    # The arc ends at rotation axes. Leave a wider margin if the set has points on axes.
    margin = 0.9 if plan.fixed else 0.5
    places = (np.arange(count) + margin + rng.uniform(-0.1, 0.1)) / (count - 1 + 2 * margin)
    chosen: Points = arc[(places * len(arc)).astype(int)]
    return chosen
