"""The callback through which long computations report progress and are cancelled."""

import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_SECONDS_BETWEEN_REPORTS = 0.1
_THREAD_NAME = "tdesign-cancellable"

Progress = Callable[[str, float | None], None]
"""Called with the stage in words and the fraction done, if known. Raise from it to stop."""


def silent(stage: str, fraction: float | None) -> None:
    """Ignore the report."""


def cancellably(work: Callable[[], T], stage: str, progress: Progress) -> T:
    """Run `work`, such as one long library call, and call `progress` regularly until it ends.

    The work runs on a thread, so it must release the GIL. If `progress` raises or Ctrl-C comes,
    the caller goes on at once, and the thread's result is dropped when it ends.
    """
    from concurrent.futures import ThreadPoolExecutor, wait

    progress(stage, None)
    executor = ThreadPoolExecutor(1, thread_name_prefix=_THREAD_NAME)
    future = executor.submit(work)
    executor.shutdown(wait=False)
    while not wait([future], _SECONDS_BETWEEN_REPORTS).done:
        progress(stage, None)
    executor.shutdown()
    return future.result()


def has_abandoned_work() -> bool:
    """Whether cancelled work is still running. Python would wait for it before exiting."""
    return any(thread.name.startswith(_THREAD_NAME) for thread in threading.enumerate())
