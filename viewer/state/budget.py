"""Limits that protect a shared server: the size of a problem, and a queue for heavy work."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

from solver.support.progress import Progress

PAGE_MAX_DEGREE = 1_000
PAGE_MAX_POINTS = 2_000_000
PAGE_MAX_ITERATIONS = 100_000

HEAVY_POINTS = 2_000
HEAVY_DEGREE = 40
"""Work is heavy on more than `HEAVY_POINTS` points, or above `HEAVY_DEGREE`."""

_HEAVY_NICENESS = 10


def is_heavy(n_points: int, degree: int = 0) -> bool:
    return n_points > HEAVY_POINTS or degree > HEAVY_DEGREE


class TurnQueue:
    """Limits how many sessions run heavy work at once. All of a session's work shares a turn."""

    def __init__(self, turns: int) -> None:
        self.turns = turns
        self._changed = threading.Condition()
        self._claims: dict[object, int] = {}
        """Each visitor's number of running or waiting tasks, in order of arrival."""

    @contextmanager
    def turn(self, visitor: object, progress: Progress) -> Iterator[None]:
        """Wait for a turn, calling `progress` meanwhile so that the wait can be cancelled."""
        with self._changed:
            self._claims[visitor] = self._claims.get(visitor, 0) + 1
        try:
            with self._changed:
                while (ahead := list(self._claims).index(visitor)) >= self.turns:
                    progress(
                        f"The server is busy with other visitors, and you are number "
                        f"{ahead - self.turns + 1} in line. Your work will start by itself",
                        None,
                    )
                    self._changed.wait(0.2)
            yield
        finally:
            with self._changed:
                self._claims[visitor] -= 1
                if not self._claims[visitor]:
                    del self._claims[visitor]
                self._changed.notify_all()


def lower_thread_priority() -> None:
    """Lower the priority of this thread and its future children, to keep the page responsive.

    The thread pools of ducc0 and BLAS are lowered too. This cannot be undone, so it suits a
    server and not a notebook. Only Linux gives each thread a priority of its own.
    """
    if sys.platform != "linux":
        return
    with suppress(OSError, psutil.Error):  # A thread may have ended meanwhile.
        everyone = {each.id for each in psutil.Process().threads()}
        pools = everyone - {each.native_id for each in threading.enumerate()}
        niceness = os.getpriority(os.PRIO_PROCESS, os.getpid()) + _HEAVY_NICENESS
        for thread in (threading.get_native_id(), *pools - {os.getpid()}):
            os.setpriority(os.PRIO_PROCESS, thread, niceness)


def configured_turns() -> int:
    """Return how many sessions may run heavy work: TDESIGN_HEAVY_RUNS, or half the cores."""
    asked = os.environ.get("TDESIGN_HEAVY_RUNS", "")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    return max(2, (os.cpu_count() or 1) // 2)


SERVER_TURNS = TurnQueue(configured_turns())
