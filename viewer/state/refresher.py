"""Schedules a session's snapshots: after each user action, and as background work progresses."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Protocol
from weakref import WeakSet

import panel as pn
from panel.io.callbacks import PeriodicCallback

from ..patches import page_is_loading
from .notices import NoticeList
from .tasks import SessionTasks

_SERVER_PERIOD_MS = 30
_SPARING_PERIOD_MS = 100
_NOTEBOOK_PERIOD_MS = 100
"""Notebooks refresh more slowly, since Jupyter drops messages beyond a thousand a second."""
_LONGEST_WAIT_SECONDS = 10
"""The longest wait for a browser to draw, so that a hung one cannot freeze the other views."""


class Audience(Protocol):
    @property
    def is_behind(self) -> bool:
        """Whether a browser has yet to draw the last snapshot."""


class Refresher:
    """Publishes background progress only after every browser has drawn the last snapshot.

    So one update is in flight at most, and a slow browser skips some and never falls behind.
    """

    def __init__(
        self, publish: Callable[[], None], tasks: SessionTasks, notices: NoticeList
    ) -> None:
        self.lock = threading.RLock()
        self.batch: Callable[[], AbstractContextManager[object]] = pn.io.hold
        """The context manager that batches one refresh's changes. A notebook replaces it."""
        if tasks.inline_progress:  # A recording has no browser, so there is nothing to batch.
            self.batch = nullcontext
        self.audiences: WeakSet[Audience] = WeakSet()
        self.least_seconds_between = 0.0
        self._publish, self._tasks, self._notices = publish, tasks, notices
        self._depth, self._last_refresh = 0, 0.0
        self._timer: PeriodicCallback | None = None
        self._document: object = None

    @contextmanager
    def action(self, *, keeps_notices: bool = False, refreshes: bool = True) -> Iterator[None]:
        """Wrap what the user does, so that an error becomes a notice and one refresh follows."""
        with self.lock:
            if not (keeps_notices or self._depth):
                self._notices.texts = ()
            self._depth += 1
            try:
                yield
            except Exception as error:
                self._notices.report(error)
            finally:
                self._depth -= 1
            if not self._depth:
                (self.refresh if refreshes else self.watch)()

    def refresh(self) -> None:
        with self.lock:
            if self._tasks.are_closed:
                return
            if self._last_refresh and page_is_loading():
                self._tasks.has_news = True  # The timer first ticks once the page has loaded.
            else:
                self._tasks.has_news = False
                self._depth += 1  # Widget changes during a refresh are not user actions.
                try:
                    with self.batch():
                        self._publish()
                finally:
                    self._depth -= 1
                self._last_refresh = time.monotonic()
            self.watch()

    def watch(self) -> None:
        """Keep refreshing for as long as any task runs. An idle page has no timer."""
        # A timer made before the page was opened has no event loop, so it must be replaced.
        is_running = self._timer and pn.state.curdoc in (None, self._document)
        if is_running or self._tasks.inline_progress or not self._is_needed:
            return

        def tick() -> None:
            if self._timer is timer and self._is_due:
                self.refresh()
            if self._timer is not timer or not self._is_needed:
                self._timer = None if self._timer is timer else self._timer
                timer.stop()
            else:  # Tick less often during a heavy run, since even an idle tick slows the solver.
                timer.period = max(period, _SPARING_PERIOD_MS if self.least_seconds_between else 0)

        is_served = pn.state.curdoc and pn.state.curdoc.session_context
        period = _SERVER_PERIOD_MS if is_served else _NOTEBOOK_PERIOD_MS
        timer = PeriodicCallback(callback=tick, period=period, log=False, background=True)
        self._timer, self._document = timer, pn.state.curdoc
        if is_served:
            # Before the page has loaded, the timer would keep a core busy polling the browser.
            pn.state.onload(timer.start)
        else:
            timer.start()

    @property
    def _is_needed(self) -> bool:
        return (self._tasks.are_busy or self._tasks.has_news) and not self._tasks.are_closed

    @property
    def _is_due(self) -> bool:
        since = time.monotonic() - self._last_refresh
        if since < _LONGEST_WAIT_SECONDS and any(each.is_behind for each in self.audiences):
            return False
        return self._tasks.has_news and (
            since > self.least_seconds_between or not self._tasks.are_busy
        )
