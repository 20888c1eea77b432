"""A pool of local processes that leave signals to their parent and ignore the working folder.

Unlike `multiprocessing`, loky does not run the caller's script again in each worker, and can stop
a worker in the middle of a task.
"""

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psutil
from loky import ProcessPoolExecutor
from loky.backend.context import LokyContext
from loky.backend.process import LokyProcess

from ..support.limits import environment_variable

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_THREAD_VARIABLES = (
    *("OMP_NUM_THREADS", "DUCC0_NUM_THREADS"),
    *("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
)
_SAFE_PATH = "PYTHONSAFEPATH"
"""Setting this variable stops a worker from importing, say, a `random.py` in the working folder."""


class ProcessPool:
    """An executor of single-threaded workers, which remembers how they ended."""

    def __init__(self, count: int) -> None:
        self._context = _RecordingContext()
        with environment_variable(_SAFE_PATH, "1"):
            _start_resource_trackers()
        self.executor = ProcessPoolExecutor(
            count,
            context=self._context,
            initializer=_serve_parent,
            initargs=(os.getpid(),),
            env=dict.fromkeys((*_THREAD_VARIABLES, _SAFE_PATH), "1"),
        )

    def first_exit_code(self) -> int | None:
        """Return the exit code of the worker that broke the pool. Call this after shutdown.

        A signal gives a negative code. The pool kills the other workers, so -9 is chosen last.
        """
        codes = [process.exitcode for process in self._context.processes if process.exitcode]
        return min(codes, key=lambda code: code == -9, default=None)


class _ShieldedProcess(LokyProcess):  # type: ignore[misc]
    def start(self) -> None:
        # Ctrl-C and a batch system's SIGTERM go to every process of the job. The parent saves the
        # best points and ends the workers, which must not die first, even while Python loads.
        with _stop_signals_blocked():
            super().start()


class _RecordingContext(LokyContext):  # type: ignore[misc]
    def __init__(self) -> None:
        self.processes: list[_ShieldedProcess] = []

    def Process(self, **arguments: Any) -> _ShieldedProcess:
        self.processes.append(_ShieldedProcess(**arguments))
        return self.processes[-1]


def _start_resource_trackers() -> None:
    """Start the trackers early. Starting them with the first worker would unblock its signals."""
    from multiprocessing import resource_tracker as standard_tracker

    from loky.backend import resource_tracker

    resource_tracker.ensure_running()
    if os.name == "posix":
        standard_tracker.ensure_running()


@contextmanager
def _stop_signals_blocked() -> Iterator[None]:
    """Block SIGINT and SIGTERM, so that a child starts with them blocked. Windows cannot."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve_parent(parent: int) -> None:
    """Make a worker ignore signals, and start a thread that ends it when its parent ends."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)

    def end_with_parent() -> None:
        with suppress(psutil.NoSuchProcess):
            watched = psutil.Process(parent)
            while watched.is_running() and watched.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
