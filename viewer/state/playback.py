"""The current problem and its run, with the Undo and Redo stacks."""

import threading
from dataclasses import dataclass

from .editing import inspecting
from .given import Given
from .notices import NoticeList
from .posed import Posed, posed_from
from .runner import Runner, RunState
from .tasks import SessionTasks
from .teaching import Teaching

_MOST_UNDO_STEPS = 30
_MOST_UNDO_BYTES = 200_000_000
"""Undo's memory limit. Above it, large runs lose their timelines, then old entries are dropped."""


@dataclass(frozen=True, eq=False)
class _SetAside:
    """An entry of the Undo or Redo stack: a problem, with its run if that had made progress."""

    posed: Posed
    runner: Runner | None
    teaching: Teaching
    has_lost_run: bool = False

    @property
    def n_bytes(self) -> int:
        given, frame = self.posed.settings.given, self.posed.frame
        upload = given.source.upload if given and given.source else None
        of_run = self.runner.state().n_bytes if self.runner else 0
        return of_run + (frame.n_bytes if frame else 0) + (upload.size if upload else 0)

    def without_run(self, runner: Runner) -> "_SetAside":
        """End the run to free its memory. Keep its best or newest points, like a loaded file."""
        runner.stop()
        state, settings = runner.state(), self.posed.settings
        track = state.best or state.tracks[0]
        points = track.result or settings.point_set(track.at(None))
        given = Given.of(points, "The points of an earlier run")
        opened = inspecting(given, settings.t).replaced(with_weights=settings.with_weights)
        return _SetAside(posed_from(opened), None, Teaching(), has_lost_run=True)


class Playback:
    def __init__(self, posed: Posed, tasks: SessionTasks, notices: NoticeList) -> None:
        self.posed = posed
        self.runner: Runner | None = None
        self._undoable: list[_SetAside] = []
        self._redoable: list[_SetAside] = []
        self._tasks, self._notices, self._speed = tasks, notices, "auto"
        # A replaced run still finishes its current iteration, which can take minutes. Allowing two
        # heavy runs lets the next one start at once, and keeps replaced runs from piling up.
        self._heavy_runs = threading.Semaphore(2)

    @property
    def state(self) -> RunState | None:
        return self.runner.state() if self.runner else None

    @property
    def can_undo(self) -> bool:
        return bool(self._undoable)

    @property
    def can_redo(self) -> bool:
        return bool(self._redoable)

    def running(self) -> Runner:
        """Return the run, and begin it if there is none."""
        if self.runner is None:
            self.runner = Runner(self.posed, self._speed, self._tasks, self._heavy_runs)
        return self.runner

    def begin(self, posed: Posed) -> None:
        """End the present run, and show the start of this problem."""
        if self.runner:
            self.runner.stop()
        self.posed, self.runner = posed, None
        if posed.frame is None:
            self.running()

    def remember(self, teaching: Teaching) -> None:
        """Push the current problem and run onto the Undo stack. Call `begin` next."""
        # A change clears the Redo stack. Its runs move to the Undo stack, so that none is lost.
        undone = [each for each in self._redoable if each.runner or each.has_lost_run]
        self._undoable = [*self._undoable, *undone, self._set_aside(teaching)][-_MOST_UNDO_STEPS:]
        self._redoable = []
        self._fit_into_memory()

    def undo(self, teaching: Teaching) -> Teaching:
        """Restore the last entry of the Undo stack, and return its `Teaching` options."""
        return self._exchange(self._undoable, self._redoable, teaching)

    def redo(self, teaching: Teaching) -> Teaching:
        """Restore the last entry of the Redo stack, and return its `Teaching` options."""
        return self._exchange(self._redoable, self._undoable, teaching)

    def set_speed(self, speed: str) -> None:
        self._speed = speed
        if self.runner:
            self.runner.set_speed(speed)

    def close(self, empty: Posed) -> None:
        """Stop the run, and drop all references to points so that their memory is freed."""
        if self.runner:
            self.runner.stop()
        self.posed, self.runner, self._undoable, self._redoable = empty, None, [], []

    def _set_aside(self, teaching: Teaching) -> _SetAside:
        runner, self.runner = self.runner, None
        if runner and runner.state().has_progress:
            runner.pause()
            return _SetAside(self.posed, runner, teaching)
        if runner:
            runner.stop()
        return _SetAside(self.posed, None, teaching)

    def _exchange(
        self, source: list[_SetAside], target: list[_SetAside], teaching: Teaching
    ) -> Teaching:
        wanted = source.pop()
        target.append(self._set_aside(teaching))
        if wanted.runner:
            self.posed, self.runner = wanted.posed, wanted.runner
            self.set_speed(self._speed)
        else:
            self.begin(wanted.posed)
        if wanted.has_lost_run:
            self._notices.add("Memory held only the points of this run. Play goes on from them.")
        self._fit_into_memory()
        return wanted.teaching

    def _fit_into_memory(self) -> None:
        """Shrink the stacks to `_MOST_UNDO_BYTES`: free the largest runs, then drop old entries.

        The top of each stack is exempt, so one Undo or Redo brings back a run of any size.
        """
        while True:
            sides = self._undoable, self._redoable
            places = [(side, index) for side in sides for index in range(len(side) - 1)]
            if sum(side[index].n_bytes for side, index in places) <= _MOST_UNDO_BYTES:
                return
            runs = [(side, index) for side, index in places if side[index].runner]
            side, index = max(runs, key=lambda at: at[0][at[1]].n_bytes, default=places[0])
            if runner := side[index].runner:
                side[index] = side[index].without_run(runner)
                self._notices.add(
                    f"To save memory, Undo now keeps only the points of your earlier run at "
                    f"degree {side[index].posed.settings.t}, and not its timeline."
                )
            else:
                del side[index]
                self._notices.add("To save memory, Undo has forgotten its oldest step.")
