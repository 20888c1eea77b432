"""Moving through a run: forwards by the solver, and back and forth along its timeline."""

import threading

from .posed import Posed
from .runner import Runner
from .snapshot import Snapshot
from .tasks import SessionTasks


class Playback:
    """A step goes from the snapshot that the user sees, though the run may be further on."""

    def __init__(self, posed: Posed, workers: SessionTasks) -> None:
        self.posed = posed
        self.runner: Runner | None = None
        self.cursor: int | None = None
        """The iteration scrubbed back to; None follows the newest."""
        self._workers, self._speed = workers, "auto"
        self._one_heavy_run = threading.Lock()

    def play(self, shown: Snapshot) -> None:
        if not shown.awaits_strength:
            if shown.is_over:
                self.reset()
            self.cursor = None
            self._running().play()

    def pause(self) -> None:
        if self.runner:
            self.runner.pause()

    def step_forward(self, shown: Snapshot) -> None:
        if (cursor := self.cursor) is not None:
            self.scrub(shown, min(index for index in _kept_iterations(shown) if index > cursor))
        elif not (shown.is_over or shown.awaits_strength):
            self._running().step()

    def step_back(self, shown: Snapshot) -> None:
        now = max((frame.index for frame in shown.frames), default=0)
        self.scrub(shown, max((each for each in _kept_iterations(shown) if each < now), default=0))

    def scrub(self, shown: Snapshot, index: int) -> None:
        if self.runner and shown.tracks:
            self.runner.pause()
            self.cursor = None if index >= shown.last_index else max(0, index)

    def set_speed(self, speed: str) -> None:
        self._speed = speed
        if self.runner:
            self.runner.set_speed(speed)

    def reset(self) -> None:
        """Given points get no run until they are played: a file may be one that no run accepts."""
        self.stop()
        if self.posed.given is None:
            self._running()

    def stop(self) -> None:
        if self.runner:
            self.runner.stop()
        self.runner = self.cursor = None

    def _running(self) -> Runner:
        if self.runner is None:
            self.runner = Runner(self.posed, self._speed, self._workers, self._one_heavy_run)
        return self.runner


def _kept_iterations(shown: Snapshot) -> set[int]:
    return {frame.index for track in shown.tracks for frame in track.history.frames}
