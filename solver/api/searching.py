"""`search`: many starts, of which the best design is kept."""

import math
from collections.abc import Callable

from ..multistart.goal import settle_goal
from ..multistart.outcome import SearchResult
from ..multistart.policy import Restarts
from ..multistart.searching import run_search
from ..support.checks import check_whole
from ..support.errors import InputError, Remedy
from ..support.progress import Progress, silent
from .arguments import GivenPoints, request_for


def search(
    degree: int,
    n_points: int | None = None,
    *,
    antipodal: bool = False,
    starts: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    start: GivenPoints | None = None,
    tolerance: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = silent,
    on_best: Callable[[SearchResult], None] | None = None,
    symmetry: str | None = None,
    fewest: bool = False,
    even: bool = False,
    with_weights: bool = False,
    keep: GivenPoints | None = None,
) -> SearchResult:
    """Search many starts for an evenly spaced design with few points. Check its `is_design`.

    Parameters
    ----------
    degree : int
        The degree t.
    n_points : int, optional
        By default the size of `start`, or of Womersley's tables. With a symmetry other than Ci,
        the first few sizes with at least as many unknowns as conditions are tried.
    symmetry : str, optional
        The one group to use, such as "O", or "C1" for none. By default every group that fits N is
        tried, and the result's `symmetry` names the one that won.
    antipodal : bool
        Use only groups that include the inversion.
    seed, tolerance
        As for `construct`.
    starts : int, optional
        Try at most this many. Unless `seconds` is given, the seed decides the answer, however many
        workers run. The default budget suits the size.
    seconds : float, optional
        Stop after this long.
    start : path, PointSet or array of shape (N, 3), optional
        Points to continue from, such as an unfinished search's. Fresh starts are tried too.
    jobs : int, optional
        How many starts run at once. By default one per core.
    scheduler : str, optional
        The address of a Dask scheduler to run them on.
    progress : callable, optional
        As for `construct`. Raising `Cancelled` ends the search with its best so far.
    on_best : callable, optional
        Called with each new best `SearchResult`, for instance to save it.
    fewest : bool
        Choose groups and sizes, and keep the smallest design. The catalogue is not consulted.
    even : bool
        Likewise, but keep the smallest design whose mesh ratio is at most 1.55.
    with_weights : bool
        Look for a rule with positive weights: without `n_points` the smallest, and of those the
        one whose least weight is largest. Check the result's `is_rule`.
    keep : path, PointSet, Result or array of shape (K, 3), optional
        Points that the result begins with, unchanged. Without `n_points`, as few are added as
        give a mesh ratio of about 3 or less.

    Returns
    -------
    SearchResult

    Examples
    --------
    >>> search(7, fewest=True, starts=20).n_points
    24
    """
    if (fewest or even) and n_points is not None:
        wanted = "the fewest points" if fewest else "an even design"
        raise InputError(f"A search for {wanted} chooses N.", Remedy("n_points", omit=True))
    if even and (fewest or with_weights or keep is not None):
        other = "with_weights" if with_weights else "fewest" if fewest else "keep"
        raise InputError(
            "An even design has equal weights, a few more points than the fewest, and no point "
            "that must stay.",
            Remedy(other, omit=True),
        )
    request = request_for(
        degree=degree,
        n_points=n_points,
        size="fewest" if fewest else "even" if even else None,
        start="auto" if start is None else start,
        symmetry=symmetry,
        antipodal=antipodal,
        with_weights=with_weights,
        keep=keep,
        seed=seed,
        tolerance=tolerance,
        seconds=seconds,
    )
    if request.given is None and request.start != "auto":
        raise InputError(
            f"A search makes its own starts, so {request.start!r} is no use.",
            Remedy("start", omit=True),
        )
    most = math.inf if request.seconds else None  # With `seconds` alone, the starts are unlimited.
    if starts is not None:
        most = check_whole("The number of starts", starts, 1)
    restarts = Restarts(settle_goal(request), most)
    return run_search(restarts, progress or silent, on_best, jobs, scheduler)
