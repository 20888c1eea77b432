"""What every named start offers, and the starts that are random or made from a spiral."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar

import numpy as np

from ..numerics.sphere import Points, from_angles, normalised
from ..support.progress import Progress
from ..symmetry.counting import Plan
from ..symmetry.groups import images
from . import lattices

Lattice = Callable[[int], Points]

_INSIDE_A_CELL = normalised(np.array([[0.21, 0.05, 1.0]]))[0]
"""A point that lies on no axis of T, O or I."""


class NamedStart(ABC):
    name: ClassVar[str]
    label: ClassVar[str]
    """The name in a menu."""

    def check(self, plan: Plan) -> None:  # noqa: B027  Most starts suit every plan.
        """Raise an `InputError` if the start cannot be made for this plan."""

    @abstractmethod
    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Points:
        """Return one point of each free orbit. Without a symmetry, that is all N points."""


class Uniform(NamedStart):
    name = "random"
    label = "Random"

    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Points:
        return lattices.uniform(plan.n_free, np.random.default_rng(seed))


class Fibonacci(NamedStart):
    name = "fibonacci"
    label = "Fibonacci"

    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Points:
        return orbit_lattice(lattices.fibonacci, plan, np.random.default_rng(seed))


class Spiral(NamedStart):
    name = "spiral"
    label = "Spiral"

    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Points:
        return orbit_lattice(lattices.spiral, plan, np.random.default_rng(seed))


class Perturbed(NamedStart):
    name = "perturbed"
    label = "Perturbed lattice"

    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Points:
        rng = np.random.default_rng(seed)
        points = orbit_lattice(lattices.fibonacci, plan, rng)
        return lattices.perturbed(points, self.disorder(degree, plan), rng, plan.n_points)

    def disorder(self, degree: int, plan: Plan) -> float:
        """Return how far each point is moved, in spacings. More converges sooner, less evenly."""
        if plan.is_roomy(degree):
            # Among very many points the closest pair is closer, so they get a little less.
            return 0.12 if plan.n_points < 150_000 else 0.105
        # With few points, dense Newton steps cope with order for as long as they are cheap.
        return (
            0.5
            if plan.n_free > 500 and plan.n_points > 1000 and plan.freedom(degree) < 1.2
            else 0.2
        )


class LightlyPerturbed(Perturbed):
    """For sizes with many spare points, where the design keeps the disorder of its start."""

    name = "lightly-perturbed"
    label = "Lightly perturbed lattice"

    def disorder(self, degree: int, plan: Plan) -> float:
        return 0.08


def orbit_lattice(lattice: Lattice, plan: Plan, rng: np.random.Generator) -> Points:
    """Return one point of each free orbit, such that the whole set looks like the lattice."""
    group = plan.group
    if len(group.cosets) > 2:
        return _deepest_in_a_cell(lattice(plan.n_points), plan, rng)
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


def _deepest_in_a_cell(points: Points, plan: Plan, rng: np.random.Generator) -> Points:
    """Rotate a lattice at random, and return its points well inside one fundamental cell."""
    turned = images(np.linalg.qr(rng.standard_normal((3, 3)))[0][None], points)
    nearest = np.argsort(turned @ -_INSIDE_A_CELL)[: 8 * plan.n_free]
    centres = images(plan.group.matrices[1:], _INSIDE_A_CELL[None])
    depth = (turned[nearest] @ normalised(_INSIDE_A_CELL - centres).T).min(axis=1)
    if plan.fixed:  # A fixed point leaves no room for others within about a spacing.
        chords = np.sqrt(np.abs(2 - 2 * (turned[nearest] @ plan.fixed_points.T).max(axis=1)))
        depth = np.minimum(depth, chords - lattices.spacing(plan.n_points) * 0.8)
    return turned[nearest[np.argsort(-depth)[: plan.n_free]]]
