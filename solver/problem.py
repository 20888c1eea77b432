"""A request for a design, checked and with every default settled."""

import os
from dataclasses import dataclass

from . import sizes
from .formats import read_points
from .methods import METHOD_NAMES, METHODS, automatic_method
from .methods.protocol import Method
from .numerics.sphere import Points
from .point_set import PointSet, PointSource, as_point_set
from .sizes import MAX_DEGREE, MAX_POINTS
from .starts import START_NAMES, STARTS, automatic_start
from .starts.lattices import spacing
from .support.checks import check_between, check_choice, check_whole
from .support.errors import InputError, Remedy
from .support.limits import require_memory
from .support.wording import counted
from .symmetry.counting import plan_of_size
from .symmetry.detection import find_point_group, standard_orientations
from .symmetry.groups import Group
from .symmetry.matching import LOOSEST_MATCH, Matcher
from .symmetry.orbits import Orbits

DEFAULT_MAX_ITERATIONS = 20_000

Start = str | os.PathLike[str] | PointSource
"""The name of a start, a file, or points."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Everything that decides a run. `pose` makes one from a user's arguments."""

    degree: int
    orbits: Orbits
    method: Method
    start: str
    """The name of the start, or what to call the given points."""
    given_points: Points | None
    seed: int
    tolerance: float
    max_iterations: int
    threads: int | None
    patience: int | None = None
    """If set, the run gives up when this many steps hardly lower the residual."""

    @property
    def n_points(self) -> int:
        return self.orbits.plan.n_points

    @property
    def group(self) -> Group:
        return self.orbits.plan.group


def pose(
    degree: int,
    n_points: int | None = None,
    *,
    method: str | Method = "auto",
    start: Start = "auto",
    seed: int = 0,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    symmetry: str | None = None,
    antipodal: bool = False,
    size: str | None = None,
    threads: int | None = None,
) -> Problem:
    """Check the arguments of `construct` and settle their defaults, before any work is done."""
    degree = check_whole("The degree t", degree, 1, MAX_DEGREE)
    given_set = given_start(start)
    given = given_set.points if given_set else None
    if size is not None:
        check_choice("The size", size, sizes.SIZES)
    group = sizes.chosen_group(symmetry, antipodal or size == "antipodal")
    n_points = _settle_size(degree, n_points, size, given, group)
    if given_set is None:
        orbits = Orbits(plan_of_size(group, n_points))
        name = check_choice("The start", start, START_NAMES)
        if name == "auto" and size is not None:
            name = sizes.SIZES[size].start
        named = automatic_start(degree, orbits.plan) if name == "auto" else STARTS[name]
        named.check(orbits.plan)
        start_name = named.name
    else:
        orbits, start_name = _orbits_of(given_set.points, group), given_set.name
    if not isinstance(method, Method):
        name = check_choice("The method", method, METHOD_NAMES)
        method = automatic_method(degree, orbits.plan) if name == "auto" else METHODS[name]
    require_memory(
        350 * n_points + 250 * degree**2 + method.memory_needed(orbits.plan),
        f"the method {method.name} at degree {degree} with {n_points:,} points",
    )
    if max_iterations is None:
        max_iterations = DEFAULT_MAX_ITERATIONS
    return Problem(
        degree=degree,
        orbits=orbits,
        method=method,
        start=start_name,
        given_points=given,
        seed=check_whole("The seed", seed, 0),
        tolerance=settle_tolerance(tolerance, degree),
        max_iterations=check_whole("The iteration limit", max_iterations, 0),
        threads=None if threads is None else check_whole("The thread count", threads, 1, 1024),
    )


def given_start(start: Start) -> PointSet | None:
    """Return the points that the user gave as a start, or None for the name of a start."""
    if isinstance(start, str) and start in START_NAMES:
        return None
    return read_start(start) if isinstance(start, str | os.PathLike) else as_point_set(start)


def read_start(
    path: str | os.PathLike[str], *, key: str | None = None, columns: str | None = None
) -> PointSet:
    """Read a start file. Unlike `verify`, a run refuses a file in which some rows are unusable."""
    if not os.path.exists(path):  # noqa: PTH110  Path.exists raises on an overlong name.
        raise InputError(
            f"The start {os.fspath(path)!r} is neither a file nor one of {', '.join(START_NAMES)}."
        )
    found = read_points(path, key=key, columns=columns)
    if found.dropped:
        raise InputError(
            f"{found.name} has {counted(found.dropped, 'row')} of NaN or zeros, which cannot start "
            "a run. Correct the file, or convert it, which writes a copy without them."
        )
    return found


def settle_tolerance(tolerance: float | None, degree: int) -> float:
    if tolerance is None:
        return sizes.default_tolerance(degree)
    return check_between("The tolerance", tolerance, 0, 1)


def _settle_size(
    degree: int, n_points: int | None, size: str | None, given: Points | None, group: Group
) -> int:
    if size is not None and (n_points is not None or given is not None):
        source = "the start" if n_points is None else "its own argument"
        raise InputError(
            f"The size {size!r} chooses N, and so does {source}.", Remedy("size", omit=True)
        )
    if n_points is not None:
        n_points = check_whole("The number of points N", n_points, 1, MAX_POINTS)
    if given is not None:
        if n_points not in (None, len(given)):
            raise InputError(
                f"The start has {len(given):,} points, but N = {n_points:,} was asked for. "
                "Leave N out to use the start's size."
            )
        n_points = len(given)
    elif n_points is None:
        n_points = sizes.SIZES[size or "theorem"].n_points(degree, group)
    fewest = sizes.fewest_points(degree, group)
    if n_points < fewest:
        usual = sizes.efficient_size(degree, group)
        kind = "antipodal " if group.has_inversion else ""
        raise InputError(
            f"No {kind}{degree}-design has fewer than {fewest:,} "
            f"points (the Delsarte-Goethals-Seidel bound), and N is {n_points:,}. "
            f"Use more points, such as {usual:,}, or a lower degree."
        )
    return n_points


def _orbits_of(given: Points, group: Group) -> Orbits:
    if orbits := Orbits.found_in(given, group):
        return orbits
    matcher = Matcher(given)
    within = min(LOOSEST_MATCH, spacing(len(given)) / 8)
    for rotation in standard_orientations(find_point_group(matcher, within), group):
        if orbits := Orbits.found_in(given, group, rotation):
            return orbits
    lack = "is not antipodal" if group.name == "Ci" else f"lacks the symmetry {group.name}"
    raise InputError(
        f"The start {lack}: not every point has an image of its own. "
        "Use another start, or do not ask for that symmetry."
    )
