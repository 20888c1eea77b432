"""`Problem`, the full description of one run, and `pose`, which fills in a request's defaults."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from . import sizes
from .methods import automatic_method, check_method
from .methods.protocol import Method
from .numerics.sphere import Floats, Points
from .point_set import PointSet
from .request import Request
from .starts import START_NAMES, STARTS, automatic_start, icosahedral
from .starts.lattices import spacing
from .starts.named import NamedStart
from .support.checks import check_choice
from .support.errors import InputError, Note, Remedy
from .support.limits import require_memory
from .symmetry.counting import Plan, plan_of_size, size_at_least
from .symmetry.detection import find_point_group, standard_orientations
from .symmetry.groups import Group, group_named
from .symmetry.matching import LOOSEST_MATCH, Matcher
from .symmetry.orbits import Orbits

DEFAULT_MAX_ITERATIONS = 20_000

_SAME_POINT = 1e-12


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """Everything that decides a run. `pose` makes one from a request."""

    degree: int
    orbits: Orbits
    method: Method
    start: str = ""
    """The name of the start, or what to call the given points."""
    named_start: NamedStart | None
    """The generator of the starting points. None if the user gave points."""
    given_points: Points | None = None
    given_weights: Floats | None = None
    seed: int
    tolerance: float
    max_iterations: int = DEFAULT_MAX_ITERATIONS
    threads: int | None = None
    patience: int | None = None
    """If set, the run stops as stalled when this many steps lower the residual by under 10 %."""
    request: Request | None = None
    """What the user asked for. None for a run that is part of a search."""
    notes: tuple[str, ...] = ()
    """Notes about the start, which are copied to the result if the run converges."""

    @property
    def plan(self) -> Plan:
        return self.orbits.plan

    @property
    def n_points(self) -> int:
        return self.plan.n_points

    @property
    def group(self) -> Group:
        return self.plan.group


def pose(request: Request) -> Problem:
    """Fill in the defaults of one run. Raise `InputError` if the run cannot work."""
    degree, given, named = request.degree, request.given, _named_start(request)
    if given:
        orbits = _orbits_of(given, request)
    else:
        n_points = request.n_points or planned_size(request)
        if named:
            named.check_size(n_points)
        orbits = Orbits.standard(_plan(_group_of(request), n_points, request.kept))
    orbits = replace(orbits, plan=(plan := replace(orbits.plan, with_weights=request.with_weights)))
    _check_enough_points(degree, plan)
    if not given:
        named = named or automatic_start(degree, plan)
        named.check(plan)
    is_easy = named.suits_gradient_steps(degree, plan) if named else plan.is_roomy(degree)
    method = check_method(request.method) or automatic_method(degree, plan, is_easy)
    method.check(plan)
    require_memory(
        _bytes_needed(degree, plan) + method.memory_needed(plan),
        f"the method {method.name} at degree {degree} with {plan.n_points:,} points",
    )
    limit = request.max_iterations
    return Problem(
        degree=degree,
        orbits=orbits,
        method=method,
        start=given.name if given else named.name if named else "",
        named_start=named,
        given_points=given.points if given else None,
        given_weights=_positive_weights(given) if given and plan.with_weights else None,
        seed=request.seed,
        tolerance=request.settled_tolerance,
        max_iterations=DEFAULT_MAX_ITERATIONS if limit is None else limit,
        threads=request.threads,
        request=request,
        notes=tuple(_conditioning_notes(request, named)),
    )


def _conditioning_notes(request: Request, start: NamedStart | None) -> Iterator[str]:
    """Warn if a default run has the N for Xiao and An's theorem, but may lack a full-rank basis."""
    is_default = request.size in (None, "theorem") and not (
        request.n_points or request.with_weights
    )
    is_plain = request.start == "auto" and request.group.order == 1 and request.keep is None
    if is_default and is_plain and start and start.name == "perturbed":
        yield Note(
            "No well-conditioned start of this size is shipped, so Y is likely to be nearly "
            "singular, and the theorem undecided.",
            Remedy("start", ("well-conditioned",), purpose="To compute one, in minutes or more"),
        )
        yield Note(
            "", Remedy("size", ("conditioned",), purpose="To add a third more points instead")
        )


def planned_size(request: Request) -> int:
    """Return the N that `request.size` names, or round a given N up to suit group and start."""
    degree, group, start = request.degree, _group_of(request), _named_start(request)
    size, with_weights = request.size, request.with_weights
    if request.n_points:
        n_points = sizes.usable_size(degree, group, request.n_points)
    elif request.kept is not None:
        n_points = sizes.size_around(request.kept, size, degree, with_weights=with_weights)
    elif with_weights and size in ("efficient", "antipodal"):
        n_points = next(sizes.countable_plans(degree, group, with_weights=True)).n_points
    elif with_weights and size is None:
        least, most = sizes.rule_sizes(degree)
        fitting = icosahedral.lattice_size_at_most(most) if start and start.group else None
        n_points = sizes.usable_size(degree, group, max(least, fitting or most))
        # Mirrors add conditions, so that a small rule needs more points.
        while group.mirrors and not _has_room_for_a_rule(plan_of_size(group, n_points), degree):
            n_points = size_at_least(group, n_points + 1)
    else:
        n_points = sizes.SIZES[size or "theorem"].n_points(degree, group)
    return start.size_at_least(n_points) if start else n_points


def _has_room_for_a_rule(plan: Plan, degree: int) -> bool:
    weighted = replace(plan, with_weights=True)
    return weighted.spare_unknowns(degree) >= 1 and weighted.freedom(degree) >= 1.3


def _group_of(request: Request) -> Group:
    """Return the symmetry to impose: the request's, or one that the start implies."""
    if request.given and (record := request.given.record) and not record.finished:
        is_open = request.symmetry is None and request.group.order == 1 and request.keep is None
        return group_named(record.symmetry) if is_open else request.group
    named = _named_start(request)
    return (named.group if named else None) or request.group


def _named_start(request: Request) -> NamedStart | None:
    """Return the named start to use. None means given points, or that `automatic_start` chooses."""
    if not isinstance(request.start, str):
        return None
    name, n_points = check_choice("The start", request.start, START_NAMES), request.n_points
    asked = request.group if request.symmetry or request.group.order > 1 else None
    if name == "auto" and request.size in sizes.SIZES:
        name = sizes.SIZES[request.size].start
    elif name == "auto" and request.with_weights and request.keep is None:
        fits = n_points is None or icosahedral.lattices_of_size(n_points)
        name = "icosahedral" if fits and asked in (None, icosahedral.GROUP) else name
    start, another = STARTS.get(name), Remedy("start", omit=True)
    if start and start.group and request.keep is not None:
        raise InputError(f"The {name} start cannot include kept points.", another)
    if start and start.group and asked and asked is not start.group:
        raise InputError(
            f"The {name} start has the symmetry {start.group.name}, and {asked.name} was asked "
            "for.",
            another,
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
        usual = next(sizes.countable_plans(degree, group, with_weights=plan.with_weights)).n_points
        if plan.kept is not None:
            usual = sizes.counted_size_around(plan.kept, degree, with_weights=plan.with_weights)
        elif not plan.with_weights:
            usual = sizes.efficient_size(degree, group)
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
    """Estimate a run's peak memory. Steps hold one point per orbit; the final check holds all N."""
    for_steps = (700 if plan.with_weights else 350) * plan.n_orbits
    return max(for_steps, 100 * plan.n_points) + 250 * degree**2


def _positive_weights(given: PointSet) -> Floats | None:
    """Scale the weights to mean 1. A run cannot change signs, so any weight <= 0 becomes 0.1."""
    if given.weights is None:
        return None
    scaled = given.weights / given.weights.mean()
    return np.where(scaled > 0, scaled, 0.1)


def _orbits_of(given: PointSet, request: Request) -> Orbits:
    points, n_points, kept, group = given.points, request.n_points, request.kept, _group_of(request)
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
