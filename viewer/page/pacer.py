"""When the page is refreshed: at once for the visitor, and at a measured pace for the solver."""

import asyncio
import contextlib
import time
from collections.abc import Callable

from bokeh.document import Document


class Pacer:
    """Calls `refresh` on the event loop, holding the document's lock. Any thread may ask for it."""

    def __init__(self, document: Document, refresh: Callable[[], None]) -> None:
        self.interval = 0.0
        """The least time between two refreshes that the visitor did not cause."""
        self._document: Document | None = document
        self._refresh = refresh
        self._loop: asyncio.AbstractEventLoop | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._asked = self._queued = False
        self._last = 0.0
        # Panel may build a page on another thread; a callback is sure to run on the server's loop.
        document.add_next_tick_callback(self._attach)

    def soon(self) -> None:
        if self._loop and not self._asked:
            self._asked = True
            self._on_loop(self._wait)

    def now(self) -> None:
        self._on_loop(self._queue)

    def stop(self) -> None:
        self._document = None

    def _on_loop(self, callback: Callable[[], None]) -> None:
        # From the loop, because `add_next_tick_callback` from a thread races with Panel's `hold`.
        if self._loop and self._document:
            with contextlib.suppress(RuntimeError):  # The server has shut down.
                self._loop.call_soon_threadsafe(callback)

    def _attach(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._tick()

    def _wait(self) -> None:
        assert self._loop is not None
        if self._timer is None:
            delay = self._last + self.interval - time.monotonic()
            self._timer = self._loop.call_later(max(0, delay), self._queue)

    def _queue(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        if self._document and not self._queued:
            self._queued = True
            self._document.add_next_tick_callback(self._tick)

    def _tick(self) -> None:
        self._asked = self._queued = False
        if self._document:
            self._refresh()
        self._last = time.monotonic()
