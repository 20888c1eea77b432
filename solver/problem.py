"""A request for a design or a rule, checked and with every default settled."""

import os
from dataclasses import dataclass, replace

import numpy as np

from . import sizes
from .formats import read_points
from .methods import METHOD_NAMES, METHODS, automatic_method
from .methods.protocol import Method
from .methods.step_rule import OwnSteps, StepRule
from .numerics.sphere import Floats, Points
from .point_set import PointSet, PointSource, as_point_set
from .starts import START_NAMES, STARTS, automatic_start, icosahedral
from .starts.lattices import spacing
from .starts.named import NamedStart
from .support.checks import check_between, check_choice, check_whole
from .support.errors import InputError, Remedy
from .support.limits import require_memory
from .support.wording import counted
from .symmetry.counting import Plan, plan_of_size
from .symmetry.detection import find_point_group, standard_orientations
from .symmetry.groups import Group
from .symmetry.matching import LOOSEST_MATCH, Matcher
from .symmetry.orbits import Orbits

DEFAULT_MAX_ITERATIONS = 20_000

GivenStart = str | os.PathLike[str] | PointSource
"""The name of a start, a file, or points."""
MethodChoice = str | Method | StepRule
KeptPoints = str | os.PathLike[str] | PointSource

_SAME_POINT = 1e-12


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Everything that decides a run. `pose` makes one from a user's arguments."""

    degree: int
    orbits: Orbits
    method: Method
    start: str
    """The name of the start, or what to call the given points."""
    named_start: NamedStart | None
    """Makes the start, unless there are given points."""
    given_points: Points | None = None
    given_weights: Floats | None = None
    seed: int
    tolerance: float
    max_iterations: int
    threads: int | None
    patience: int | None = None
    """If set, the run gives up when this many steps hardly lower the residual."""

    @property
    def plan(self) -> Plan:
        return self.orbits.plan

    @property
    def n_points(self) -> int:
        return self.plan.n_points

    @property
    def group(self) -> Group:
        return self.plan.group


def pose(
    degree: int,
    n_points: int | None = None,
    *,
    method: MethodChoice = "auto",
    start: GivenStart = "auto",
    seed: int = 0,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    symmetry: str | None = None,
    antipodal: bool = False,
    size: str | None = None,
    threads: int | None = None,
    with_weights: bool = False,
    keep: KeptPoints | None = None,
) -> Problem:
    """Check the arguments of `construct` and settle their defaults, before any work is done."""
    degree = check_whole("The degree t", degree, 1, sizes.MAX_DEGREE)
    if n_points is not None:
        n_points = check_whole("The number of points N", n_points, 1, sizes.MAX_POINTS)
    given = given_start(start)
    kept = kept_points(keep, given)
    if size is not None:
        check_choice("The size", size, sizes.SIZES)
        if n_points is not None or given:
            source = "the start" if n_points is None else "its own argument"
            raise InputError(
                f"The size {size!r} chooses N, and so does {source}.", Remedy("size", omit=True)
            )
    antipodal = antipodal or size == "antipodal"
    group = sizes.chosen_group(symmetry, antipodal)
    if kept is not None and group.order > 1:
        raise InputError(
            "A symmetry would move the kept points onto its axes and orbits.",
            Remedy("symmetry" if symmetry else "antipodal", omit=True),
        )
    if given:
        named, orbits = None, _orbits_of(given, n_points, group, kept)
    else:
        asked = None if symmetry is None and not antipodal else group
        named = _named_start(str(start), n_points, size, asked, with_weights, kept)
        group = (named.group if named else None) or group
        n_points = n_points or named_size(size, degree, group, named, with_weights, kept)
        if named:
            named.check_size(n_points)
        orbits = Orbits.standard(_plan(group, n_points, kept))
    orbits = replace(orbits, plan=(plan := replace(orbits.plan, with_weights=bool(with_weights))))
    _check_enough_points(degree, plan)
    if not given:
        named = named or automatic_start(degree, plan)
        named.check(plan)
    if isinstance(method, type):
        raise InputError(f"The method {method.__name__} is a class. Pass {method.__name__}().")
    if callable(method):
        method = OwnSteps(method)
    if not isinstance(method, Method):
        name = check_choice("The method", method, METHOD_NAMES)
        is_easy = named.suits_gradient_steps(degree, plan) if named else plan.is_roomy(degree)
        method = automatic_method(degree, plan, is_easy) if name == "auto" else METHODS[name]
    method.check(plan)
    require_memory(
        _bytes_needed(degree, plan) + method.memory_needed(plan),
        f"the method {method.name} at degree {degree} with {plan.n_points:,} points",
    )
    if max_iterations is None:
        max_iterations = DEFAULT_MAX_ITERATIONS
    return Problem(
        degree=degree,
        orbits=orbits,
        method=method,
        start=given.name if given else named.name if named else "",
        named_start=named,
        given_points=given.points if given else None,
        given_weights=_positive_weights(given) if given and with_weights else None,
        seed=check_whole("The seed", seed, 0),
        tolerance=settle_tolerance(tolerance, degree),
        max_iterations=check_whole("The iteration limit", max_iterations, 0),
        threads=None if threads is None else check_whole("The thread count", threads, 1, 1024),
    )


def named_size(
    size: str | None,
    degree: int,
    group: Group,
    start: NamedStart | None = None,
    with_weights: bool = False,
    kept: Points | None = None,
) -> int:
    """Return N for a named size, or the default N, rounded to suit the group and the start."""
    if kept is not None:
        return sizes.size_around(kept, size, degree, with_weights=with_weights)
    if with_weights and size in ("efficient", "antipodal"):
        n_points = next(sizes.countable_plans(degree, group, with_weights=True)).n_points
    elif with_weights and size is None:
        least, most = sizes.rule_sizes(degree)
        fitting = icosahedral.lattice_size_at_most(most) if start and start.group else None
        n_points = sizes.usable_size(degree, group, max(least, fitting or most))
    else:
        n_points = sizes.SIZES[size or "theorem"].n_points(degree, group)
    return start.size_at_least(n_points) if start else n_points


def planned_size(
    size: str | int | None,
    degree: int,
    start: str,
    symmetry: str | None,
    with_weights: bool,
    kept: Points | None,
) -> int:
    """Return the N that `pose` gives a named size, or the next N from a number that it accepts."""
    group = sizes.chosen_group(symmetry)
    n_points, name = (size, None) if isinstance(size, int) else (None, size)
    named = _named_start(start, n_points, name, group if symmetry else None, with_weights, kept)
    group = (named.group if named else None) or group
    if n_points is None:
        return named_size(name, degree, group, named, with_weights, kept)
    usable = sizes.usable_size(degree, group, n_points)
    return named.size_at_least(usable) if named else usable


def given_start(start: GivenStart) -> PointSet | None:
    """Return the points that the user gave as a start, or None for the name of a start."""
    if isinstance(start, str) and start in START_NAMES:
        return None
    return read_start(start) if isinstance(start, str | os.PathLike) else as_point_set(start)


def kept_points(keep: KeptPoints | None, start: PointSet | None) -> Points | None:
    """Return the points to keep. An unfinished run that is continued keeps those that it kept."""
    if keep is None and start and start.record and not start.record.finished:
        return start.points[: start.record.n_kept] if start.record.n_kept > 0 else None
    if isinstance(keep, str | os.PathLike):
        keep = without_dropped_rows(read_points(keep))
    return None if keep is None else as_point_set(keep).points


def read_start(
    path: str | os.PathLike[str], *, key: str | None = None, columns: str | None = None
) -> PointSet:
    """Read a start file, whose name might also be a misspelt name of a start."""
    if not os.path.exists(path):  # noqa: PTH110  Path.exists raises on an overlong name.
        raise InputError(
            f"The start {os.fspath(path)!r} is neither a file nor one of {', '.join(START_NAMES)}."
        )
    return without_dropped_rows(read_points(path, key=key, columns=columns))


def without_dropped_rows(found: PointSet) -> PointSet:
    """Refuse a file in which some rows are unusable, since a run keeps the order of its points."""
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


def _named_start(
    name: str,
    n_points: int | None,
    size: str | None,
    group: Group | None,
    with_weights: bool,
    kept: Points | None,
) -> NamedStart | None:
    """Return the start that the arguments call for, or None if that depends on the plan."""
    if name == "auto" and size is not None:
        name = sizes.SIZES[size].start
    elif name == "auto" and with_weights and kept is None and group in (None, icosahedral.GROUP):
        name = "icosahedral" if n_points is None or icosahedral.lattices_of_size(n_points) else name
    start = STARTS.get(name)
    if start and start.group and kept is not None:
        raise InputError(
            f"The {name} start cannot include kept points.", Remedy("start", omit=True)
        )
    if start and start.group and group not in (None, start.group):
        raise InputError(
            f"The {name} start has the symmetry {start.group.name}, which is not antipodal. Ask "
            "for no other symmetry, or use another start."
        )
    return start


def _plan(group: Group, n_points: int, kept: Points | None) -> Plan:
    if kept is None:
        return plan_of_size(group, n_points)
    if n_points <= len(kept):
        raise InputError(
            f"N counts the {len(kept):,} kept points too, so it must be larger; got {n_points:,}.",
            Remedy("n_points", omit=True),
        )
    return Plan(group, n_points - len(kept), kept=kept)


def _check_enough_points(degree: int, plan: Plan) -> None:
    group, fewest = plan.group, sizes.fewest_points(degree, plan.group)
    noun = f"rule of degree {degree}" if plan.with_weights else f"{degree}-design"
    if plan.n_points < fewest:
        kind = "antipodal " if group.has_inversion else ""
        usual = named_size("efficient", degree, group, None, plan.with_weights, plan.kept)
        raise InputError(
            f"No {kind}{noun} has fewer than {fewest:,} points (the Delsarte-Goethals-Seidel "
            f"bound), and N is {plan.n_points:,}. Use more points, such as {usual:,}, or a lower "
            "degree."
        )
    if plan.kept is not None and not plan.with_weights:
        least = sizes.lower_bound_around(plan.kept, degree)
        if plan.n_points < least:
            raise InputError(
                f"The kept points are so crowded that no {noun} of fewer than {least:,} points "
                f"includes them, and N is {plan.n_points:,}.",
                Remedy("n_points", omit=True),
            )


def _bytes_needed(degree: int, plan: Plan) -> float:
    """The steps handle one point of each orbit. Only the last check needs all of them."""
    for_steps = (700 if plan.with_weights else 350) * plan.n_orbits
    return max(for_steps, 100 * plan.n_points) + 250 * degree**2


def _positive_weights(given: PointSet) -> Floats | None:
    """A weight keeps its sign during a run, so any that is not positive starts small instead."""
    if given.weights is None:
        return None
    scaled = given.weights / given.weights.mean()
    return np.where(scaled > 0, scaled, 0.1)


def _orbits_of(given: PointSet, n_points: int | None, group: Group, kept: Points | None) -> Orbits:
    points = given.points
    if n_points not in (None, len(points)):
        raise InputError(
            f"The start has {len(points):,} points, but N = {n_points:,} was asked for. "
            "Leave N out to use the start's size."
        )
    if kept is not None:
        if len(points) <= len(kept) or np.abs(points[: len(kept)] - kept).max() > _SAME_POINT:
            raise InputError(
                "The start must begin with the kept points, in their order, and have more. Use "
                "the unfinished file of a run that kept them, or a named start."
            )
        return Orbits.standard(_plan(group, len(points), kept))
    if orbits := Orbits.found_in(points, group):
        return orbits
    within = min(LOOSEST_MATCH, spacing(len(points)) / 8)
    for rotation in standard_orientations(find_point_group(Matcher(points), within), group):
        if orbits := Orbits.found_in(points, group, rotation):
            return orbits
    lack = "is not antipodal" if group.name == "Ci" else f"lacks the symmetry {group.name}"
    raise InputError(
        f"The start {lack}: not every point has an image of its own. "
        "Use another start, or do not ask for that symmetry."
    )
