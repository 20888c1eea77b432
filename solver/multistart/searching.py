"""Runs a search: it submits segments of each run to workers, and keeps the best result."""

import math
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager, suppress

from ..methods.newton import Newton
from ..support.checks import check_whole
from ..support.errors import Cancelled
from ..support.limits import available_cores, total_memory
from ..support.progress import Progress
from ..support.status import Status
from ..support.wording import counted
from .attempts import Attempt, run_segment
from .goal import Goal
from .outcome import SearchResult, search_result
from .policy import Restarts
from .workers import Workers, cluster_workers, local_workers

_SECONDS_BETWEEN_REPORTS = 0.25


def run_search(
    restarts: Restarts,
    progress: Progress,
    on_best: Callable[[SearchResult], None] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> SearchResult:
    """Run starts on workers until the starts or the time run out, or the search is cancelled."""
    began, seconds = time.perf_counter(), restarts.goal.request.seconds or math.inf
    running: set[Future[Attempt]] = set()

    def result(cut_short_by: Status | None = Status.CANCELLED) -> SearchResult:
        return search_result(restarts, time.perf_counter() - began, cut_short_by)

    with suppress(Cancelled), _workers(restarts.goal, jobs, scheduler) as workers:
        while (elapsed := time.perf_counter() - began) < seconds:
            count = workers.count()
            while len(running) < count and (attempt := restarts.next_attempt(is_idle=not running)):
                running.add(workers.submit(run_segment, attempt))
            if count and not running:
                return result(None)
            stage = _stage(restarts) if count else "Waiting for a worker to join the cluster"
            progress(stage, min(1.0, max(restarts.fraction_done, elapsed / seconds)))
            if not running:
                time.sleep(_SECONDS_BETWEEN_REPORTS)
            done, running = wait(running, _SECONDS_BETWEEN_REPORTS, FIRST_COMPLETED)
            for attempt in (future.result() for future in done):
                if not attempt.is_over:
                    running.add(workers.submit(run_segment, attempt))
                if restarts.record(attempt) and on_best:
                    on_best(result())
        return result(Status.OUT_OF_TIME)
    return result()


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


def _stage(restarts: Restarts) -> str:
    best, noun = restarts.best, "rule" if restarts.goal.request.with_weights else "design"
    stage = f"{counted(restarts.ended, 'start')} done, {counted(restarts.designs, noun)}"
    if best is None or best.result is None:
        return stage
    if best.has_converged:
        return f"{stage}, best {best.plan.n_points:,} points at mesh ratio {best.mesh_ratio:.3f}"
    return f"{stage}, least residual {best.result.residual:.1e}"
