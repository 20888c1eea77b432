"""Near-extremal starts: shipped for the paper's sizes, otherwise computed and cached."""

import math
import os
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from ..numerics.sphere import Points, as_points
from ..support.atomic import atomic_path
from ..support.errors import InputError
from ..support.limits import require_memory
from ..support.progress import Progress
from ..symmetry.counting import Plan
from .determinant import maximise_determinant, memory_needed
from .named import NamedStart, Start, random_rotation

_LARGEST_QUICK = 22**2
"""Up to here a system takes about a second, and is never cached."""
_RECIPE = 1
"""The version number in the cache's file names. Raise it when the computation changes."""


class Extremal(NamedStart):
    name = "extremal"
    label = "Extremal"

    def check(self, plan: Plan) -> None:
        n_points = plan.n_points
        if plan.kept is not None:
            raise InputError("An extremal system cannot include kept points. Use another start.")
        if plan.group.order > 1:
            kind = "antipodal" if plan.group.name == "Ci" else "symmetric"
            raise InputError(f"An extremal system is never {kind}. Use another start.")
        if not _is_square(n_points):
            side = math.isqrt(n_points)
            raise InputError(
                f"An extremal start needs a square number of points, and N is {n_points:,}. "
                f"Use {side**2:,} or {(side + 1) ** 2:,}, or another start."
            )
        if not is_at_hand(n_points) and not _cached(n_points).exists():
            require_memory(memory_needed(n_points), f"an extremal start of {n_points:,} points")

    def make(self, degree: int, plan: Plan, seed: int, progress: Progress) -> Start:
        points = extremal(plan.n_points, progress)
        return Start(points @ random_rotation(np.random.default_rng(seed)) if seed else points)


def is_at_hand(n_points: int) -> bool:
    """Whether a system of this size is shipped or takes about a second. The cache is ignored."""
    return _is_square(n_points) and (n_points <= _LARGEST_QUICK or _shipped(n_points).exists())


def extremal(n_points: int, progress: Progress) -> Points:
    if _shipped(n_points).exists():
        return as_points(np.load(_shipped(n_points)))
    if n_points <= _LARGEST_QUICK:
        return _compute(n_points, progress)
    points = _load(_cached(n_points), n_points)
    if points is None:
        points = _compute(n_points, progress)
        # A cache that cannot be written costs time later, and nothing now.
        with suppress(OSError, InputError):
            _cached(n_points).parent.mkdir(parents=True, exist_ok=True)
            with atomic_path(_cached(n_points)) as temporary:
                np.savez(temporary, points=points)
    return points


def _compute(n_points: int, progress: Progress) -> Points:
    # Small systems settle sooner, and for large ones each step is slow.
    steps = min(60, 5 * math.isqrt(n_points) // 2) if n_points <= 64**2 else 35
    return maximise_determinant(n_points, steps, progress)[0]


def _load(path: Path, n_points: int) -> Points | None:
    """A cache entry, or None if it is missing or damaged. The archive's checksum covers it."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("points.npy") as member:
            points: Points = np.lib.format.read_array(member)
            member.read()  # The checksum is compared at the member's end.
    except (OSError, EOFError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return None
    sound = points.shape == (n_points, 3) and points.dtype == np.float64
    return points if sound and np.allclose(np.linalg.norm(points, axis=1), 1) else None


def _is_square(n_points: int) -> bool:
    return math.isqrt(n_points) ** 2 == n_points


def _shipped(n_points: int) -> Path:
    in_wheel = Path(__file__).with_name("shipped")
    folder = in_wheel if in_wheel.is_dir() else Path(__file__).parents[2] / "assets" / "starts"
    return folder / f"extremal-{n_points}.npy"


def _cached(n_points: int) -> Path:
    folder = os.environ.get("TDESIGN_CACHE") or user_cache_path("tdesign", appauthor=False)
    return Path(folder) / f"extremal-{n_points}-v{_RECIPE}.npz"
