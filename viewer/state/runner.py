"""Runs the solver on a background thread, at the user's chosen speed and never waiting to draw."""

import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solver.multistart.outcome import search_result
from solver.multistart.policy import Restarts
from solver.point_set import as_point_set
from solver.support.progress import Progress
from solver.symmetry.orbits import Orbits
from tdesign import Cancelled, Result, Run

from ..plots.convergence import RunCurves
from ..scene.model import SMALL_SET
from .budget import is_heavy, lower_thread_priority
from .history import TIMELINE_BYTES, Frame, History
from .posed import Posed
from .tasks import Guard, SessionTasks, Task, TaskState

SPEEDS = {
    "auto": "Auto speed",
    "0.5": "A step in 2 s",
    "1": "1 step/s",
    "3": "3 steps/s",
    "10": "10 steps/s",
    "full": "Full speed",
}
_GRADIENT_STRIDE = 12
"""Heavy runs compute the plain cost's gradient only every this many steps, if it is extra work."""
_QUICK_STEP_SECONDS = 0.03
_SHORTEST_REPLAY_PAUSE = 0.04
_WORKING_ARRAYS = 20
"""An unfinished optimiser holds about this many arrays as large as the array of points."""


def auto_pause(n_points: int, steps_taken: int) -> float:
    """Return the seconds between steps at auto speed. Early steps move most, so they go slowly."""
    return 0.6 / (1 + steps_taken / 10) ** 2 if n_points <= SMALL_SET else 0.0


@dataclass(frozen=True, eq=False)
class Track:
    """One method's run so far. A comparison has two, which take their steps in turn."""

    label: str
    history: History
    orbits: Orbits
    attempt: int = 1
    """The number of this start within a multi-start search, counting from 1."""
    result: Result | None = None
    final: Frame | None = None
    """The result's points, which are the best ones and not always the last."""
    best_index: int = 0
    """The iteration at which the result's points were reached."""
    wall_seconds: float = 0
    """The wall time of the run without its pauses. It includes the cost of updating the page."""

    def at(self, index: int | None) -> Frame:
        frame = self.history.at(index)
        return self.final if self.final and frame.index == self.final.index else frame

    def curves(self, index: int | None) -> RunCurves:
        """Return the convergence curves of the whole run, with a marker at iteration `index`."""
        trace, count, frame = self.history.trace, len(self.history), self.at(index)
        numbers = trace.objectives, trace.gradient_norms, trace.seconds
        objectives, norms, seconds = (np.array(each[:count]) for each in numbers)
        replaced = np.array(trace.replaced[:count], dtype=bool)
        on_show = self.best_index if frame is self.final else frame.index
        return RunCurves(self.label, objectives, norms, seconds, replaced, on_show)


@dataclass(frozen=True, eq=False)
class Search:
    """The results of a search's finished attempts."""

    attempts: int = 0
    steps: int = 0
    seconds: float = 0
    best: Track | None = None
    mesh_ratios: Mapping[int, float] = field(default_factory=dict)
    """The lowest mesh ratio found for each number of points at which a design was found."""

    def including(self, track: Track, result: Result, restarts: Restarts) -> "Search":
        """Return the search with one more attempt, which `restarts` has recorded already."""
        is_best = restarts.best is not None and restarts.best.number == self.attempts
        return Search(
            self.attempts + 1,
            self.steps + result.iterations,
            self.seconds + track.wall_seconds,
            track if is_best else self.best,
            dict(restarts.mesh_ratios),
        )


@dataclass(frozen=True, eq=False)
class RunState:
    """A run at one moment."""

    tracks: tuple[Track, ...]
    """One track for each method. It is empty until the starting points have been generated."""
    task: TaskState[None]
    playing: bool
    stepping: bool
    pause_between_steps: float
    """In seconds."""
    search: "Search | None"
    """The progress of a multi-start search, or None for a single run."""
    cursor: int | None = None
    """The earlier iteration that the user has moved the timeline to, or None for the newest."""
    shows_best: bool = False
    """Whether `tracks` holds the best design of a search that can still go on."""

    @property
    def best(self) -> Track | None:
        """The attempt that gave a search its best design or rule so far."""
        best = self.search.best if self.search else None
        return best if best and best.result and best.result.is_rule else None

    @property
    def has_progress(self) -> bool:
        """Whether work would be lost if the run were begun again."""
        has_attempts = self.search is not None and self.search.attempts > 0
        is_under_way = bool(self.tracks) and self.playing
        return self.last_index > 0 or self.is_finished or has_attempts or is_under_way

    def showing_best(self) -> "RunState":
        return replace(self, tracks=(self.best,), shows_best=True) if self.best else self

    @property
    def kept_iterations(self) -> set[int]:
        return {frame.index for track in self.tracks for frame in track.history.frames}

    @property
    def n_bytes(self) -> int:
        tracks = {*self.tracks, *([self.best] if self.best else [])}
        frames = [frame for track in tracks for frame in track.history.frames]
        working = [track.at(None) for track in tracks if not track.result] * _WORKING_ARRAYS
        return sum(frame.n_bytes for frame in (*frames, *working))

    @property
    def is_finished(self) -> bool:
        has_results = bool(self.tracks) and all(track.result for track in self.tracks)
        return has_results and not self.shows_best

    @property
    def last_index(self) -> int:
        return max((len(track.history) - 1 for track in self.tracks), default=0)


class Runner:
    """Generates the starting points at once, and iterates when asked. Read it through `state`."""

    def __init__(self, posed: Posed, speed: str, workers: SessionTasks, heavy_runs: Guard) -> None:
        settings = posed.settings
        self._settings, self._given, self._speed = settings, posed.start, speed
        self._workers, self._heavy_runs = workers, heavy_runs
        self._is_heavy = is_heavy(settings.n_points, settings.t)
        self._changed = threading.Condition()
        self._restarts = Restarts(posed.goal, work=posed.search_work) if posed.goal else None
        self._search = Search() if self._restarts else None
        self._coming: Iterator[Run] = iter(())
        if self._restarts:
            self._coming = self._restarts.runs(self._report, posed.enough_points)
        self._runs: list[Run] = []
        self._tracks: tuple[Track, ...] = ()
        self._steps_owed = 1  # Generating the start counts as the first step.
        self._playing = self._working = self._stopped = False
        self._last_step = 0.0
        self._cursor: int | None = None
        self._shows_best = self._is_ended = False
        self._progress: Progress | None = None
        self._task: Task[None]
        self._resume()

    def state(self) -> RunState:
        with self._changed:
            state = RunState(
                self._tracks,
                self._task.state,
                self._playing,
                self._steps_owed > 0,
                self._pause(),
                self._search,
                self._cursor,
            )
            return state.showing_best() if self._shows_best else state

    def show_best(self, *, ends_search: bool) -> None:
        """Pause and show the search's best design, until the next step unless `ends_search`."""
        with self._changed:
            if best := self.state().best:
                self.pause()
                self._cursor, self._steps_owed, self._shows_best = None, 0, not ends_search
                if ends_search:
                    self._tracks, self._is_ended = (best,), True

    def scrub(self, index: int) -> None:
        """Pause, and show the last stored iterate at or before `index`."""
        with self._changed:
            self.pause()
            self._cursor = None if index >= self.state().last_index else max(0, index)

    def play(self) -> None:
        """Play from the displayed iterate: replay the stored ones, then compute new ones."""
        with self._changed:
            self._playing, self._last_step = True, 0.0
            self._resume()

    def pause(self) -> None:
        with self._changed:
            self._playing = False
            self._changed.notify_all()

    def step(self) -> None:
        """Take one step. A quick one is awaited, so that the click's own snapshot shows it."""
        with self._changed:
            self._playing = False
            self._steps_owed += 1
            self._resume()
            if not self._is_heavy:
                self._changed.wait_for(lambda: not self._steps_owed, _QUICK_STEP_SECONDS)

    def set_speed(self, speed: str) -> None:
        with self._changed:
            self._speed = speed
            self._changed.notify_all()

    def stop(self) -> None:
        """Cancel the run without waiting. Its thread ends at the solver's next progress report."""
        with self._changed:
            self._stopped = self._task.cancelled = True
            self._changed.notify_all()

    def _pause(self) -> float:
        if self._speed == "auto":
            taken = max((len(track.history) - 1 for track in self._tracks), default=0)
            taken = taken if self._cursor is None else self._cursor
            return auto_pause(
                self._settings.n_points, taken + (self._search.steps if self._search else 0)
            )
        return 0.0 if self._speed == "full" else 1 / float(self._speed)

    def _resume(self) -> None:
        with self._changed:
            if self._shows_best:
                self._shows_best, self._cursor = False, None
            self._changed.notify_all()
            if not self._working:
                self._working = True
                self._task = self._workers.start(
                    self._work, "heavy" if self._is_heavy else "light", self._heavy_runs
                )

    def _work(self, progress: Progress) -> None:
        self._progress = progress
        # Lowering the priority is safe because a run mostly releases the GIL. A low-priority thread
        # that held the GIL would block the event loop for longer.
        if self._is_heavy and self._workers.is_served:
            lower_thread_priority()
        while self._await_step():
            tracks, search = self._tracks, self._search
            tracks = tuple(map(self._advanced, tracks, self._runs)) if tracks else self._started()
            if search and self._restarts and not self._is_ended:
                search, track = self._restarted(search, tracks[0], self._restarts)
                tracks = (track,)
            with self._changed:
                if self._is_ended:  # The user took the best design while this step was under way.
                    continue
                if self._tracks and tracks[0].attempt != self._tracks[0].attempt:
                    self._cursor = None  # The cursor pointed into the attempt that has just ended.
                self._tracks, self._search = tracks, search
                self._shows_best &= not tracks[0].result
                self._steps_owed = max(0, self._steps_owed - 1)
                self._workers.has_news = True
                self._changed.notify_all()

    def _await_step(self) -> bool:
        """Block until a solver step is due and return True, or return False to end the thread."""
        with self._changed:
            while not self._stopped and (self._playing or self._steps_owed):
                state, cursor = self.state(), self._cursor
                if state.is_finished and cursor is None:
                    break
                pause = (
                    self._pause() if cursor is None else max(self._pause(), _SHORTEST_REPLAY_PAUSE)
                )
                wait = self._last_step + pause - time.monotonic()
                if wait > 0 and not self._steps_owed:
                    self._changed.wait(wait)
                    continue
                self._last_step = time.monotonic() if self._tracks else 0.0
                if cursor is None:
                    return True
                following = min((k for k in state.kept_iterations if k > cursor), default=cursor)
                self._cursor = following if cursor < following < state.last_index else None
                self._steps_owed = max(0, self._steps_owed - 1)
                self._workers.has_news = True
            self._working, self._steps_owed = False, 0
            return False

    def _started(self) -> tuple[Track, ...]:
        if first := self._next_attempt(1):
            return (first,)
        methods, start = self._settings.methods, self._given
        tracks: list[Track] = []
        for method in methods:
            self._runs.append(Run(self._settings.problem(method, start), self._report))
            tracks.append(self._at_start(self._runs[-1], method, 1))
            start = as_point_set(tracks[0].at(0).points, tracks[0].at(0).weights)
        return tuple(tracks)

    def _restarted(self, search: Search, track: Track, restarts: Restarts) -> tuple[Search, Track]:
        """If `track` is finished, start the next attempt. After the last one, return the best."""
        while track.result:
            following = self._next_attempt(search.attempts + 2)
            search = search.including(track, track.result, restarts)
            if following is None:
                result = search_result(restarts, search.seconds)
                return search, replace(search.best or track, result=result)
            track = following
        return search, track

    def _next_attempt(self, number: int) -> Track | None:
        run = next(self._coming, None)
        if run is None:
            return None
        self._runs = [run]
        return self._at_start(run, "auto", number)

    def _at_start(self, run: Run, method: str, attempt: int) -> Track:
        label = self._settings.method_labels[run.method if method == "auto" else method]
        if method == "auto" and run.method in self._settings.methods:
            label += " (automatic)"  # Otherwise both compared runs would have the same label.
        # Halve the memory limit if two histories coexist: in a comparison, or a search's best.
        shared = len(self._settings.methods) > 1 or attempt > 1
        history = History(TIMELINE_BYTES // 2 if shared else TIMELINE_BYTES)
        return self._advanced(Track(label, history, run.problem.orbits, attempt), run)

    def _advanced(self, track: Track, run: Run) -> Track:
        if track.result:
            return track
        began, history = time.perf_counter(), track.history
        iterate = next(run, None)
        is_last = iterate is None or run.is_finished
        if iterate is not None:
            spares = (
                self._is_heavy and run.problem.method.weights_degrees and not self._settings.example
            )
            skips = spares and self._playing and iterate.index % _GRADIENT_STRIDE > 0
            history = history.extended(
                iterate,
                with_gradient=is_last or not skips,
                with_weights=self._settings.with_weights,
            )
        result = run.result() if is_last else None
        spent = time.perf_counter() - began if len(track.history) else 0.0
        track = replace(track, history=history, wall_seconds=track.wall_seconds + spent)
        if result is None:
            return track
        if self._restarts:  # A search's result lacks the extra columns of the user's kept points.
            result = replace(result, extras=self._settings.extras(result.n_points))
        last = history.at(None)
        weights = result.weights if result.with_weights else None
        final = replace(last, points=result.points, objective=result.objective, weights=weights)
        lowest = last.index if result.is_rule else np.argmin(history.trace.objectives.tolist())
        return replace(track, result=result, final=final, best_index=int(lowest))

    def _report(self, stage: str, fraction: float | None) -> None:
        if self._stopped or self._workers.are_closed:
            raise Cancelled
        if self._progress and not self._tracks:
            self._progress(stage, fraction)
