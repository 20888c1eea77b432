"""A session that displays the iterations of a finished run, so that they can be recorded."""

import threading
import time
from dataclasses import replace

import numpy as np

from solver.support.progress import Progress

from .budget import TurnQueue
from .measurements import Measurements
from .posed import Posed
from .runner import Runner, RunState, Track
from .session import Session
from .snapshot import Snapshot
from .tasks import SessionTasks


class ReplaySession(Session):
    """A session whose tasks run synchronously, so each snapshot is complete when `show` returns."""

    is_recording = True

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._moment: Snapshot | None = None
        super().__init__(np.eye(3), degree=1)

    def show(self, moment: Snapshot) -> Snapshot:
        """Publish this snapshot with its verdict and its measurements, and return it."""
        if self._moment is None or self._moment.posed is not moment.posed:
            self._measurements = Measurements()
        self._moment = replace(moment, is_recording=True, incoming=None, notices=(), can_undo=False)
        self.refresh()
        if self.notices.texts:  # A panel that failed to draw must not be recorded half drawn.
            raise RuntimeError(self.notices.texts[0])
        return self.snapshot

    def _make_tasks(self, budget: TurnQueue) -> SessionTasks:
        tasks = SessionTasks(budget)
        tasks.inline_progress = self._progress
        return tasks

    def _look(self) -> Snapshot:
        return self._moment or super()._look()


def run_to_end(posed: Posed, progress: Progress) -> RunState:
    """Run the problem at full speed, block until it ends, and return its final state."""
    tasks = SessionTasks(TurnQueue(1))
    runner = Runner(posed, "full", tasks, threading.Lock())
    try:
        runner.play()
        while tasks.are_busy or not runner.state().is_finished:
            if error := runner.state().task.error:
                raise error
            progress(f"Solving, step {runner.state().last_index:,}", None)
            time.sleep(0.01)
        return replace(runner.state(), playing=False)
    finally:
        tasks.close()


def moments_of(run: RunState, most: int) -> list[RunState]:
    """Return the run's state at up to `most` iterations: the earliest, then evenly spaced ones."""
    kept = sorted(run.kept_iterations)
    if len(kept) > most:
        first = most // 3
        later = np.linspace(first, len(kept) - 1, most - first).round().astype(int)
        kept = [*kept[:first], *(kept[k] for k in np.unique(later))]
    still = replace(run, playing=False, stepping=False, cursor=None)
    return [replace(still, tracks=tuple(_until(t, index) for t in run.tracks)) for index in kept]


def _until(track: Track, index: int) -> Track:
    if index >= len(track.history) - 1:
        return track
    frames = tuple(frame for frame in track.history.frames if frame.index <= index)
    return replace(track, history=replace(track.history, frames=frames), result=None, final=None)
