"""`search`: hands segments of starts to workers, and keeps the best of what comes back."""

import math
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace

from ..methods.newton import Newton
from ..problem import GivenStart, KeptPoints
from ..results import Result
from ..run import Run
from ..support.checks import check_between, check_whole
from ..support.errors import Cancelled
from ..support.limits import available_cores, total_memory
from ..support.progress import Progress, silent
from ..support.status import Status
from ..support.wording import counted
from .attempts import Attempt, run_segment
from .goal import Goal, settle_goal
from .policy import Restarts
from .workers import Workers, cluster_workers, local_workers

_SECONDS_BETWEEN_REPORTS = 0.25


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SearchResult(Result):
    """The smallest and then most even design found or, failing any, the points of least residual.

    It has the fields of `Result`. `iterations` and `evaluations` are those of the winning start,
    and `seconds` is the whole search.

    Attributes
    ----------
    mesh_ratio : float or None
        Twice the radius of the largest hole over the least distance. None unless converged.
    starts_tried : int
        The starts that were taken to their end.
    designs_found : int
        Those of them that became a design or, with weights, a rule, of any size.
    passed_over : tuple of (int, float)
        Around kept points, the size and the best mesh ratio of each smaller design that was found
        but was too uneven. Ask for that size to get one.
    """

    mesh_ratio: float | None
    starts_tried: int
    designs_found: int
    passed_over: tuple[tuple[int, float], ...] = ()

    def _rows(self) -> list[tuple[str, str]]:
        rows = [row for row in super()._rows() if row[0] not in ("Start", "Work")]
        if self.mesh_ratio is not None:
            rows.append(("Mesh ratio", f"{self.mesh_ratio:.4f}"))
        return [*rows, ("Work", self.work)]

    @property
    def work(self) -> str:
        """The starts, successes and seconds in words."""
        found = counted(self.designs_found, "rule" if self.with_weights else "design")
        return f"{counted(self.starts_tried, 'start')}, {found}, {self.seconds:.1f} s"


def search(
    degree: int,
    n_points: int | None = None,
    *,
    antipodal: bool = False,
    starts: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    start: GivenStart | None = None,
    tolerance: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = silent,
    on_best: Callable[[SearchResult], None] | None = None,
    symmetry: str | None = None,
    fewest: bool = False,
    even: bool = False,
    with_weights: bool = False,
    keep: KeptPoints | None = None,
) -> SearchResult:
    """Search many starts for an even design with few points. Check the result's `is_design`.

    Parameters
    ----------
    degree : int
        The degree t.
    n_points : int, optional
        By default the size of `start`, or of Womersley's tables. With a symmetry other than Ci,
        the first few sizes that counting allows are tried.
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
        Points to go on from, such as an unfinished search's, tried beside fresh starts.
    jobs : int, optional
        How many starts run at once. By default one a core.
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
    goal = settle_goal(
        degree,
        n_points,
        start=start,
        symmetry=symmetry,
        antipodal=antipodal,
        fewest=fewest,
        even=even,
        with_weights=with_weights,
        keep=keep,
        seed=seed,
        tolerance=tolerance,
    )
    state = _Search(goal, starts, seconds, on_best)
    with suppress(Cancelled), _workers(goal, jobs, scheduler) as workers:
        state.run(workers, progress or silent)
    return state.result()


def _workers(
    goal: Goal, jobs: int | None, scheduler: str | None
) -> AbstractContextManager[Workers]:
    if jobs is not None:
        jobs = check_whole("The number of jobs", jobs, 1, 1024)
    if scheduler is not None:
        return cluster_workers(scheduler, jobs)
    bytes_per_job = max(Newton().memory_needed(each.plan) for each in goal.candidates) + 150e6
    jobs_that_fit = max(1, int(0.7 * total_memory() / bytes_per_job))
    return local_workers(jobs or min(available_cores(), jobs_that_fit))


class _Search:
    """Keeps the workers supplied with the policy's starts, until those or the time run out."""

    def __init__(
        self,
        goal: Goal,
        starts: int | None,
        seconds: float | None,
        on_best: Callable[[SearchResult], None] | None,
    ) -> None:
        most_starts, self._seconds = None, math.inf
        if seconds is not None:
            most_starts = math.inf
            self._seconds = check_between("The time budget in seconds", seconds, 0, math.inf)
        if starts is not None:
            most_starts = check_whole("The number of starts", starts, 1)
        self._restarts, self._on_best = Restarts(goal, most_starts), on_best
        self._began = time.perf_counter()
        self._cut_short_by: Status | None = Status.CANCELLED
        self._mesh_ratios: dict[int, float] = {}
        """The best so far of each size, among the designs around kept points."""

    def run(self, workers: Workers, progress: Progress) -> None:
        restarts = self._restarts
        running: set[Future[Attempt]] = set()
        while self._elapsed < self._seconds:
            count = workers.count()
            while len(running) < count and (attempt := restarts.next_attempt(is_idle=not running)):
                running.add(workers.submit(run_segment, attempt))
            if count and not running:
                self._cut_short_by = None
                return
            stage = self._stage() if count else "Waiting for a worker to join the cluster"
            progress(stage, min(1.0, max(restarts.fraction_done, self._elapsed / self._seconds)))
            if not running:
                time.sleep(_SECONDS_BETWEEN_REPORTS)
            done, running = wait(running, _SECONDS_BETWEEN_REPORTS, FIRST_COMPLETED)
            for attempt in (future.result() for future in done):
                if not attempt.is_over:
                    running.add(workers.submit(run_segment, attempt))
                self._note_mesh_ratio(attempt)
                if restarts.record(attempt) and self._on_best:
                    self._on_best(self.result())
        self._cut_short_by = Status.OUT_OF_TIME

    def result(self) -> SearchResult:
        goal, attempt = self._restarts.goal, self._restarts.best
        if attempt and attempt.result:
            best = attempt.result
        else:  # The search was stopped within its first segment.
            first = goal.given or goal.attempt(0, goal.candidates[0], 0).problem
            best = Run(replace(first, max_iterations=0)).finish()
        if self._cut_short_by and not best.is_rule:
            best = replace(best, status=self._cut_short_by)
        return SearchResult(
            **vars(replace(best, seconds=self._elapsed)),
            mesh_ratio=attempt.mesh_ratio if attempt and best.is_rule else None,
            starts_tried=self._restarts.ended,
            designs_found=self._restarts.designs,
            passed_over=tuple(
                sorted(each for each in self._mesh_ratios.items() if each[0] < best.n_points)
            ),
        )

    def _note_mesh_ratio(self, attempt: Attempt) -> None:
        plan = attempt.plan
        if attempt.has_converged and plan.kept is not None and not plan.with_weights:
            so_far = self._mesh_ratios.get(plan.n_points, math.inf)
            self._mesh_ratios[plan.n_points] = min(so_far, attempt.mesh_ratio)

    @property
    def _elapsed(self) -> float:
        return time.perf_counter() - self._began

    def _stage(self) -> str:
        restarts, best = self._restarts, self._restarts.best
        noun = "rule" if restarts.goal.candidates[0].plan.with_weights else "design"
        stage = f"{counted(restarts.ended, 'start')} done, {counted(restarts.designs, noun)}"
        if best is None or best.result is None:
            return stage
        if best.has_converged:
            return (
                f"{stage}, best {best.plan.n_points:,} points at mesh ratio {best.mesh_ratio:.3f}"
            )
        return f"{stage}, least residual {best.result.residual:.1e}"
