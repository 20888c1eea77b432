"""Background tasks. Each has its own thread, which ends with the task."""

import atexit
import logging
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass, replace
from typing import Any, Generic, Literal, TypeVar

from solver.support.progress import Progress
from tdesign import Cancelled, InputError

from ..patches import no_visitors_document
from .budget import TurnQueue

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)
Load = Literal["instant", "light", "heavy"]
"""Instant work runs synchronously, light work in a thread, and heavy work after a `TurnQueue`."""

Guard = AbstractContextManager[object]
"""A lock or a semaphore."""

_THREAD_NAME = "tdesign"
_EXIT_SECONDS = 3
_log = logging.getLogger(__name__)
_exiting = threading.Event()


@atexit.register
def _end_tasks() -> None:
    """Stop the tasks at exit: a thread leaving native code during shutdown aborts the process."""
    _exiting.set()
    deadline = time.monotonic() + _EXIT_SECONDS
    for thread in threading.enumerate():
        if thread.name == _THREAD_NAME:
            thread.join(max(deadline - time.monotonic(), 0))


@dataclass(frozen=True)
class TaskState(Generic[T_co]):
    """How far a task had come at one moment."""

    stage: str = ""
    fraction: float | None = None
    is_waiting: bool = False
    """Whether it is in line for a turn at heavy work."""
    done: bool = False
    result: T_co | None = None
    error: Exception | None = None


class SessionTasks:
    """What the background tasks of one session share."""

    def __init__(self, budget: TurnQueue) -> None:
        self.budget = budget
        self.inline_progress: Progress | None = None
        """If set, all tasks run synchronously and report their progress to this callback."""
        self.is_served = False
        """Whether the process is a server, where heavy work must not slow other visitors."""
        self.has_news = False
        """Set by any thread that has something new to show, and cleared by the refresh."""
        self._running: set[object] = set()
        self._slots: dict[str, TaskSlot[Any]] = {}
        self._closed = False

    @property
    def are_busy(self) -> bool:
        return bool(self._running)

    def start(self, work: Callable[[Progress], T], load: Load, lock: Guard) -> "Task[T]":
        """Begin the work. Heavy work first takes `lock`, and then waits for its turn."""
        task = Task[T](self)
        self._running.add(task)
        if self.inline_progress:
            task.state = TaskState(done=True, result=work(self.inline_progress))
            self._running.discard(task)
        elif load == "instant":
            self._perform(task, work, None)
        else:
            arguments = task, work, lock if load == "heavy" else None
            threading.Thread(
                target=self._perform, args=arguments, name=_THREAD_NAME, daemon=True
            ).start()
        return task

    def slot(self, name: str) -> "TaskSlot[Any]":
        """Return the shared `TaskSlot` of this name, for work that several panels need."""
        return self._slots.setdefault(name, TaskSlot(self))

    def close(self) -> None:
        """Cancel all current and future tasks. Each ends at its next progress report."""
        self._closed = True
        self._slots.clear()

    @property
    def are_closed(self) -> bool:
        return self._closed or _exiting.is_set()

    def _perform(self, task: "Task[T]", work: Callable[[Progress], T], lock: Guard | None) -> None:
        result, failure = None, None
        try:
            with no_visitors_document(), ExitStack() as stack:
                if lock:
                    # Wait for a cancelled predecessor to stop, so that heavy tasks don't pile up.
                    stack.enter_context(lock)
                    stack.enter_context(self.budget.turn(self, task.report_waiting))
                task.report("", None)
                result = work(task.report)
        except Cancelled:
            pass
        except Exception as error:
            # Thread pools raise during interpreter shutdown. That is not a bug, so don't log it.
            if not isinstance(error, InputError) and "interpreter shutdown" not in str(error):
                _log.exception("Background work failed")
            # The traceback would keep the work's arrays alive.
            failure = error.with_traceback(None)
        task.state = replace(task.state, is_waiting=False, done=True, result=result, error=failure)
        self.has_news = True
        self._running.discard(task)


class Task(Generic[T]):
    """One background task. `state` is replaced atomically, so other threads can read it safely."""

    def __init__(self, workers: SessionTasks) -> None:
        self.state: TaskState[T] = TaskState()
        self.cancelled = False
        self._workers = workers

    def report(self, stage: str, fraction: float | None) -> None:
        self._publish(TaskState(stage, fraction))

    def report_waiting(self, stage: str, fraction: float | None) -> None:
        self._publish(TaskState(stage, fraction, is_waiting=True))

    def _publish(self, state: TaskState[T]) -> None:
        if self.cancelled or self._workers.are_closed:
            raise Cancelled
        if state != self.state:
            self.state, self._workers.has_news = state, True


class TaskSlot(Generic[T]):
    """One kind of work, of which only the newest request counts.

    A request with a new key drops the earlier task, so the answer to an old question can never be
    taken for the answer to a new one.
    """

    def __init__(self, workers: SessionTasks) -> None:
        self._workers = workers
        self._task: Task[T] | None = None
        self._key: Hashable = None
        self._one_heavy_task = threading.Lock()

    @property
    def state(self) -> TaskState[T] | None:
        return self._task.state if self._task else None

    def request(self, key: Hashable, work: Callable[[Progress], T], load: Load) -> TaskState[T]:
        """Start the work, unless it is already under way or done for this key."""
        if self._task is None or key != self._key:
            self.clear()
            self._task, self._key = self._workers.start(work, load, self._one_heavy_task), key
        return self._task.state

    def restore(self, key: Hashable, state: TaskState[T] | None) -> None:
        """Reuse an earlier task's `state` for this key, if that task produced a result."""
        if state and state.result is not None:
            self._task, self._key = Task[T](self._workers), key
            self._task.state = state

    def clear(self) -> None:
        if self._task:
            self._task.cancelled = True
        self._task = self._key = None
