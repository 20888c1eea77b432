"""`get`: the best points for a request, from the catalogue, a single run or a search."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .. import sizes
from ..catalogue.choosing import entry_for
from ..request import Request, degree_of_order
from ..results import Result
from ..routes import Route, best_routes, routes_by_degree, sure_degree
from ..routes.route import QUICK_WORK
from ..support.checks import check_whole
from ..support.errors import Cancelled, InputError, Note, Remedy
from ..support.progress import Progress, silent
from ..support.status import Status
from .arguments import GivenPoints, request_for

if TYPE_CHECKING:
    from ..problem import Problem

Offer = Callable[[Callable[[], Result]], None]
"""A callback for new best points. Its argument is a function that returns their `Result`."""

_MOST_MEASURED_POINTS = 300_000


def get(
    degree: int | None = None,
    n_points: int | None = None,
    *,
    at_most: int | None = None,
    order: int | None = None,
    even: bool = False,
    with_weights: bool = False,
    symmetry: str | None = None,
    antipodal: bool = False,
    keep: GivenPoints | None = None,
    seconds: float | None = None,
    seed: int = 0,
    progress: Progress | None = silent,
) -> Result:
    """Return the best points that tdesign has or can compute: by default the fewest.

    Parameters
    ----------
    degree : int, optional
        The degree t. The points may have a higher one. Without it, the highest that N allows.
    n_points : int, optional
        Exactly this many points, spread as evenly as is quickly possible.
    at_most : int, optional
        At most this many points.
    order : int, optional
        An ambisonic order L in place of the degree, which is then 2L.
    even : bool
        Points with a mesh ratio of at most 1.55. That takes a few more.
    with_weights : bool
        A rule with positive weights, which takes a third fewer points. Use its `weights`.
    symmetry : str, optional
        A point group that the points must have in its standard orientation, such as "I" or "D5".
    antipodal : bool
        The opposite of every point must be among them.
    keep : path, PointSet, Result or array of shape (K, 3), optional
        Points that the result begins with, unchanged. N counts them too.
    seconds : float, optional
        The most time to spend on searching. By default a search takes some seconds.
    seed : int
        Chooses among the designs that are computed.
    progress : callable, optional
        As for `construct`.

    Returns
    -------
    Result
        A design or a rule, unless `progress` cancelled the work. Its `source` says whether it was
        looked up or computed, and its `notes` say what would give a better one.

    Raises
    ------
    InputError
        If there are no such points, or none were found. It names the nearest request that works.

    Examples
    --------
    >>> get(21).points.shape, get(21).source
    ((234, 3), 'catalogue')
    >>> get(n_points=32).degree, get(n_points=32, with_weights=True).degree
    (7, 9)
    """
    result = best_points(
        degree,
        n_points,
        at_most,
        order,
        even,
        progress or silent,
        with_weights=with_weights,
        symmetry=symmetry,
        antipodal=antipodal,
        keep=keep,
        seconds=seconds,
        seed=seed,
    )
    if result.is_rule or result.status is Status.CANCELLED:
        return result
    note = result.notes[0]
    raise InputError(note.cause, note.remedy) if isinstance(note, Note) else InputError(note)


def best_points(
    degree: int | None,
    n_points: int | None,
    at_most: int | None,
    order: int | None,
    even: bool,
    progress: Progress,
    offer: Offer = lambda best: None,
    **arguments: Any,
) -> Result:
    """Try each lookup, run or search until one succeeds. If none does, the note says why."""
    size = "even" if even else "fewest" if n_points is None else None
    degree = degree_of_order(degree, order)
    # Without a degree, the request gets 1, which `routes_by_degree` replaces.
    request = request_for(
        degree=1 if degree is None else degree, n_points=n_points, size=size, **arguments
    )
    if at_most is not None:
        at_most = check_whole("The most points", at_most, 1, sizes.MAX_POINTS)
        if request.n_points:
            raise InputError("N was chosen in two ways.", Remedy("at_most", omit=True))
    limit = request.n_points or at_most
    routes: Iterable[Route]
    if degree is not None:
        routes = best_routes(request, at_most or math.inf)
    elif limit:
        routes = routes_by_degree(request, limit)
    else:
        raise InputError("Neither a degree nor a number of points was given.", Remedy("degree"))
    result = _first_success(routes, request, progress, offer)
    if result and result.is_rule:
        notes = [*result.notes, *_evenness_notes(result, request)]
        if degree is None or order is not None:
            notes += _weight_notes(result, request, limit or result.n_points)
        return replace(result, notes=tuple(notes))
    if result and (not limit or result.status in (Status.CANCELLED, Status.OUT_OF_TIME)):
        return result
    from ..routes.computed import too_few_points

    refusal = too_few_points(request, limit or 0, "at_most" if at_most else "n_points")
    if result is None or refusal.remedy is None:
        raise refusal
    return replace(result, notes=(Note(refusal.cause, refusal.remedy),))


def run_offering(problem: "Problem", progress: Progress, offer: Offer) -> Result:
    """Run the problem to its end, and pass `offer` the best result so far after each step."""
    from ..run import Run

    run = Run(problem, progress)
    with suppress(Cancelled):
        for _ in run:
            if not run.is_finished:
                offer(run.result)
    return run.result()


def _first_success(
    routes: Iterable[Route], request: Request, progress: Progress, offer: Offer
) -> Result | None:
    """Return the first design or rule or, if every `Route` fails, the first failure."""
    failure, deadline = None, time.monotonic() + (request.seconds or math.inf)
    for route in routes:
        left = deadline - time.monotonic()
        if route.entry:
            result: Result = entry_for(route.entry, request)
        elif route.problem:
            result = run_offering(route.problem, progress, offer)
        elif left > 0 or failure is None:
            result = _searched(route, max(left, 1e-3), progress, offer)
        else:
            continue
        if result.is_rule or result.status is Status.CANCELLED:
            notes = [*result.notes, *route.notes]
            if failure and result.is_rule:
                notes.append(_shortfall_note(failure, result))
            return replace(result, notes=tuple(notes))
        failure = failure or result
    return failure


def _searched(route: Route, seconds: float, progress: Progress, offer: Offer) -> Result:
    from ..multistart.policy import Restarts
    from ..multistart.searching import run_search
    from ..support.limits import available_cores

    assert route.goal
    goal, work = route.goal, QUICK_WORK
    if seconds < math.inf:
        goal = replace(goal, request=goal.request.replaced(seconds=seconds))
        work = seconds * available_cores()
    return run_search(Restarts(goal, work=work), progress, lambda best: offer(lambda: best))


def _shortfall_note(failure: Result, result: Result) -> Note:
    aim = "fewer or more even points"
    if failure.degree > result.degree:
        aim = f"degree {failure.degree}"
    ending = "ran out of time" if failure.status is Status.OUT_OF_TIME else "found none"
    remedy = Remedy("seconds", purpose="To search for longer")
    return Note(f"A short search for {aim} {ending}.", remedy)


def _evenness_notes(result: Result, request: Request) -> Iterator[str]:
    """Warn if a single run gave uneven points. A run from an icosahedral lattice is trusted."""
    if request.size != "even" or result.source != "build" or result.start == "icosahedral":
        return
    from ..advice import unevenness_note
    from ..verification import mesh_ratio

    if result.n_points > _MOST_MEASURED_POINTS:
        yield "These points are probably not even: only an icosahedral lattice is, at this size."
    elif (ratio := mesh_ratio(result.points)) > (limit := sizes.even_ratio(request.group)):
        yield unevenness_note(ratio, limit)


def _weight_notes(result: Result, request: Request, n_points: int) -> Iterator[str]:
    if request.with_weights or request.keep is not None:
        return
    weighted = request.replaced(with_weights=True, n_points=None, size=request.size or "fewest")
    if (degree := sure_degree(weighted, n_points)) > result.degree:
        remedy = Remedy("with_weights", purpose="For a rule with weights")
        yield Note(f"With weights, {n_points:,} points are enough for degree {degree}.", remedy)
