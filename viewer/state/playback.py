"""The problem in force and its run, and the earlier ones that Undo brings back."""

import threading
from dataclasses import dataclass

from .budget import is_heavy
from .posed import Posed
from .runner import Runner, RunState
from .tasks import SessionTasks
from .teaching import Teaching

_MOST_UNDO_STEPS = 30
_MOST_UNDO_BYTES = 100_000_000
"""Beyond this the oldest steps are forgotten, though never the newest."""


@dataclass(frozen=True, eq=False)
class _Earlier:
    posed: Posed
    runner: Runner | None
    teaching: Teaching

    @property
    def n_bytes(self) -> int:
        given, frame = self.posed.settings.given, self.posed.frame
        upload = given.source.upload if given and given.source else None
        of_run = self.runner.state().n_bytes if self.runner else 0
        return of_run + (frame.n_bytes if frame else 0) + (upload.size if upload else 0)


class Playback:
    def __init__(self, posed: Posed, tasks: SessionTasks) -> None:
        self.posed = posed
        self.runner: Runner | None = None
        self._earlier: list[_Earlier] = []
        self._tasks, self._speed = tasks, "auto"
        self._one_heavy_run = threading.Lock()

    @property
    def state(self) -> RunState | None:
        return self.runner.state() if self.runner else None

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    def running(self) -> Runner:
        """Return the run, and begin it if there is none."""
        if self.runner is None:
            self.runner = Runner(self.posed, self._speed, self._tasks, self._one_heavy_run)
        return self.runner

    def begin(self, posed: Posed) -> None:
        """End the present run, and show the start of this problem."""
        if self.runner:
            self.runner.stop()
        self.posed, self.runner = posed, None
        if posed.frame is None:
            self.running()

    def remember(self, teaching: Teaching) -> None:
        """Set the present problem and run aside for `undo`. Call `begin` next."""
        runner, self.runner = self.runner, None
        if runner:
            state, settings = runner.state(), self.posed.settings
            is_busy = not state.is_finished and (state.playing or state.stepping)
            # One step of a heavy run can take minutes, so it is cancelled and not paused.
            if not state.last_index or (is_busy and is_heavy(settings.n_points, settings.t)):
                runner.stop()
                runner = None
            else:
                runner.pause()
        earlier = [*self._earlier, _Earlier(self.posed, runner, teaching)][-_MOST_UNDO_STEPS:]
        while len(earlier) > 1 and sum(each.n_bytes for each in earlier) > _MOST_UNDO_BYTES:
            del earlier[0]
        self._earlier = earlier

    def undo(self) -> Teaching:
        """Bring back what was last set aside, and return how it was being taught."""
        earlier = self._earlier.pop()
        if earlier.runner:
            if self.runner:
                self.runner.stop()
            self.posed, self.runner = earlier.posed, earlier.runner
            self.set_speed(self._speed)
        else:
            self.begin(earlier.posed)
        return earlier.teaching

    def set_speed(self, speed: str) -> None:
        self._speed = speed
        if self.runner:
            self.runner.set_speed(speed)

    def close(self, empty: Posed) -> None:
        """Stop the run, and let go of all points."""
        if self.runner:
            self.runner.stop()
        self.posed, self.runner, self._earlier = empty, None, []
