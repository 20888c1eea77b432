"""Chooses between a lookup, a run and a search for `get`, `construct` and the dashboard."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from ..catalogue.choosing import best_row
from ..catalogue.storage import IndexRow, has_weights
from ..request import Request
from ..sizes import MAX_DEGREE, SEARCHED_SIZES
from ..support.errors import InputError
from .route import PATIENCE, Route

if TYPE_CHECKING:
    from ..problem import Problem


def best_routes(request: Request, at_most: float = math.inf) -> list[Route]:
    """List the lookups, runs or searches with N <= `at_most` that `get` should try, in order."""
    row = best_row(request, at_most)
    if row and (request.n_points or _is_made_for(row, request)):
        return [Route(entry=row, n_points=row.n_points)]
    if not request.n_points and _entry_exceeds(request, at_most):
        return []
    from . import computed

    if request.n_points:
        return computed.routes_of_one_size(request)
    return computed.routes_of_any_size(request, row, at_most)


def routes_by_degree(request: Request, at_most: int) -> Iterator[Route]:
    """Yield the quick lookups, runs or searches with N <= `at_most`, highest degree first."""

    def is_quick(route: Route) -> bool:
        return route.goal is None or route.seconds <= (request.seconds or PATIENCE)

    for degree in range(_highest_degree(request, at_most, is_quick), 0, -1):
        yield from filter(is_quick, _routes_at(degree, request, at_most))


def sure_degree(request: Request, at_most: int) -> int:
    """Return the highest degree that `at_most` points reach without a search, or 0."""
    return _highest_degree(request, at_most, lambda route: route.goal is None)


def watched_route(request: Request) -> Route:
    """Return what the dashboard should do: one run, or a search if one run is likely to fail."""
    from . import computed

    if request.is_automatic and request.size in SEARCHED_SIZES:
        return best_routes(request)[0]
    problem = one_run(request)
    has_room = problem.plan.is_roomy(request.degree) and request.keep is None
    if not request.is_automatic or has_room or not (request.size or request.n_points):
        return computed.run_route(problem)
    is_counted = request.size in ("efficient", "antipodal")
    sized = request if is_counted else request.replaced(size=None, n_points=problem.n_points)
    return computed.search_route(sized)


def one_run(request: Request) -> "Problem":
    """Return the run of `construct`. The sizes "fewest" and "even" mean the N that `get` gives."""
    from ..problem import planned_size, pose

    if request.size not in SEARCHED_SIZES:
        return pose(request)
    if request.given or request.n_points:
        return pose(request.replaced(size=None))
    automatic = request.replaced(start="auto", method="auto", max_iterations=None)
    sized = request.replaced(size=None, n_points=best_routes(automatic)[0].n_points)
    return pose(sized.replaced(n_points=planned_size(sized)))


def _is_made_for(row: IndexRow, request: Request) -> bool:
    """Whether the entry was computed for this degree. An antipodal one may have degree t + 1."""
    return row.degree <= request.degree + 1 and has_weights(row.series) == request.with_weights


def _entry_exceeds(request: Request, at_most: float) -> bool:
    """Whether the catalogue has an entry for this degree, but none with N <= `at_most`."""
    row = best_row(unsized := request.replaced(n_points=None))
    return row is not None and _is_made_for(row, request) and not best_row(unsized, at_most)


def _routes_at(degree: int, request: Request, at_most: int) -> list[Route]:
    asked = request.replaced(degree=degree)
    try:
        return [] if _entry_exceeds(asked, at_most) else best_routes(asked, at_most)
    except InputError:
        if degree == 1:  # There is no lower degree left to try.
            raise
        return []


def _highest_degree(request: Request, at_most: int, counts: Callable[[Route], bool]) -> int:
    def is_beyond(degree: int) -> bool:
        return not any(map(counts, _routes_at(degree, request, at_most)))

    # No design or rule of N points has a degree of 2 sqrt(N) or more.
    degrees = range(1, min(2 * math.isqrt(at_most) + 2, MAX_DEGREE + 1))
    return bisect_left(degrees, True, key=is_beyond)
