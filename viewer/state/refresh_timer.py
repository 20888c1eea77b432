"""A periodic callback that runs only while there is work to watch: an idle page costs nothing."""

from collections.abc import Callable

import panel as pn
from panel.io.callbacks import PeriodicCallback

_SERVER_PERIOD_MS = 30
_NOTEBOOK_PERIOD_MS = 100
"""Jupyter drops a kernel's messages beyond a thousand a second."""


def page_is_loading() -> bool:
    """Whether a browser has connected and is not yet ready. Panel drops what changes meanwhile."""
    context = pn.state.curdoc.session_context if pn.state.curdoc else None
    served = getattr(context, "session", None)
    return bool(served and served.connection_count and not pn.state.loaded)


class RefreshTimer:
    """Calls `tick` on the event loop of the server or the notebook, until it returns False."""

    def __init__(self, tick: Callable[[], bool]) -> None:
        self._tick = tick
        self._callback: PeriodicCallback | None = None
        self._document: object = None

    def start(self) -> None:
        # A dashboard made before its page was opened has had no loop to run on until now.
        if self._callback and pn.state.curdoc in (None, self._document):
            return

        def tick() -> None:
            if self._callback is not callback:
                callback.stop()
            elif not self._tick():
                self._callback = None
                callback.stop()

        is_served = pn.state.curdoc and pn.state.curdoc.session_context
        period = _SERVER_PERIOD_MS if is_served else _NOTEBOOK_PERIOD_MS
        callback = PeriodicCallback(callback=tick, period=period, log=False, background=True)
        self._callback, self._document = callback, pn.state.curdoc
        if is_served:
            # Started sooner, it would keep a core busy asking whether the browser is ready.
            pn.state.onload(callback.start)
        else:
            callback.start()

    def stop(self) -> None:
        """It ends at its next tick, which is sure to be on the right thread."""
        self._callback = None
