"""What the starts for N = (L+1)² points share. They are slow to compute, so they are stored."""

import math
import os
import zipfile
import zlib
from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import ClassVar

import numpy as np
from numpy.polynomial import legendre
from platformdirs import user_cache_path

from ..cost.objective import CostFunction
from ..cost.unknowns import Unknowns
from ..methods.quasi_newton import descend
from ..numerics.sphere import Points, as_points
from ..support.atomic import atomic_path
from ..support.errors import InputError, Remedy
from ..support.limits import require_memory
from ..support.progress import Progress
from ..symmetry.counting import Plan
from . import lattices
from .named import NamedStart, Start, orbit_lattice, random_rotation

_LARGEST_QUICK = 22**2
"""Up to this many points a start takes about a second, and is never cached."""
_MOST_EVENING_STEPS = 100


class SquareStart(NamedStart):
    """A start that is shipped for some N, and is computed and cached for the others."""

    recipe: ClassVar[int]
    """The version number in the cache's file names. Raise it when the computation changes."""

    @abstractmethod
    def compute(self, n_points: int, progress: Progress) -> Points: ...

    @abstractmethod
    def memory_needed(self, n_points: int) -> int: ...

    def unpack(self, shipped: Points, n_points: int) -> Points:
        """Return all the points, given the ones in the shipped file."""
        return shipped

    def check(self, plan: Plan) -> None:
        n_points, another = plan.n_points, Remedy("start", omit=True)
        if plan.kept is not None:
            raise InputError(f"The {self.name} start cannot include kept points.", another)
        if plan.group.order > 1:
            kind = "antipodal" if plan.group.name == "Ci" else "given a symmetry"
            raise InputError(f"The {self.name} start cannot be {kind}.", another)
        if (side := math.isqrt(n_points)) ** 2 != n_points:
            raise InputError(
                f"The {self.name} start needs a square number of points, and N is {n_points:,}. "
                f"Use {side**2:,} or {(side + 1) ** 2:,}, or another start."
            )
        if not self.is_shipped(n_points) and not self._cache_path(n_points).exists():
            what = f"the {self.name} start of {n_points:,} points"
            require_memory(self.memory_needed(n_points), what)

    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Start:
        points = self.points(plan.n_points, progress)
        return Start(points @ random_rotation(np.random.default_rng(seed)) if seed else points)

    def is_shipped(self, n_points: int) -> bool:
        return self.shipped_path(n_points).exists()

    def shipped_path(self, n_points: int) -> Path:
        in_wheel = Path(__file__).with_name("shipped")
        folder = in_wheel if in_wheel.is_dir() else Path(__file__).parents[2] / "assets" / "starts"
        return folder / f"{self.name}-{n_points}.npy"

    def points(self, n_points: int, progress: Progress) -> Points:
        """Return the shipped or cached start with this many points, or else compute it."""
        if self.is_shipped(n_points):
            return self.unpack(as_points(np.load(self.shipped_path(n_points))), n_points)
        if n_points <= _LARGEST_QUICK:
            return self.compute(n_points, progress)
        cached = self._cache_path(n_points)
        points = _load(cached, n_points)
        if points is None:
            points = self.compute(n_points, progress)
            # Ignore a failure to write the cache: the start is just computed again next time.
            with suppress(OSError, InputError):
                cached.parent.mkdir(parents=True, exist_ok=True)
                with atomic_path(cached) as temporary:
                    np.savez(temporary, points=points)
        return points

    def _cache_path(self, n_points: int) -> Path:
        folder = os.environ.get("TDESIGN_CACHE") or user_cache_path("tdesign", appauthor=False)
        return Path(folder) / f"{self.name}-{n_points}-v{self.recipe}.npz"


def evened_lattice(plan: Plan, rng: np.random.Generator, report: Callable[[], None]) -> Points:
    """Perturb a Fibonacci lattice, then bring its Gram matrix G near a multiple of the identity.

    The sum of the squared entries of G is a weighted sum of Weyl sums up to degree 2L, so the
    fast spherical harmonic transforms can minimise it.
    """
    lattice = orbit_lattice(lattices.fibonacci, plan, rng)
    points = np.asfortranarray(lattices.perturbed(lattice, 0.4, rng, plan.n_points))
    series = (2 * np.arange(math.isqrt(plan.n_points)) + 1) / plan.n_points
    squared = legendre.legmul(series, series)
    degree = len(squared) - 1
    factors = squared / (2 * np.arange(degree + 1) + 1)
    function = CostFunction(degree, Unknowns(plan), degree_factors=factors)
    steps = descend(function(points), function.natural_step)
    for reached, _ in islice(steps, min(degree, _MOST_EVENING_STEPS)):
        report()
        points = reached.points
    return points


def _load(path: Path, n_points: int) -> Points | None:
    """Return a cache entry, or None if it is missing or fails the archive's checksum."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("points.npy") as member:
            points: Points = np.lib.format.read_array(member)
            member.read()  # The checksum is compared at the member's end.
    except (OSError, EOFError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return None
    sound = points.shape == (n_points, 3) and points.dtype == np.float64
    return points if sound and np.allclose(np.linalg.norm(points, axis=1), 1) else None
