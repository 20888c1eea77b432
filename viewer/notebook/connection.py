"""When a browser is listening, and how to send it a refresh as one message."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import panel as pn
from panel.custom import JSComponent
from panel.io.notebook import block_comm
from panel.viewable import Viewable

from ..scene.palette import PALETTES


class Presence(JSComponent):
    """Calls back when a browser has drawn it, with the theme around it, and when it is gone."""

    _esm = Path(__file__).with_name("presence.js").read_text(encoding="utf-8")

    def __init__(self, on_arrival: Callable[[str], None], on_leaving: Callable[[], None]) -> None:
        super().__init__(margin=0, width=0, height=0)
        self._on_arrival, self._on_leaving = on_arrival, on_leaving

    def fall_silent(self) -> None:
        """Ignore whatever its browser still sends."""
        self._on_arrival, self._on_leaving = lambda theme: None, lambda: None

    def _handle_msg(self, data: Any) -> None:
        match data:
            case {"arrived": str(theme)} if theme in PALETTES:
                self._on_arrival(theme)
            case {"left": True}:
                self._on_leaving()


@contextmanager
def one_message(views: Iterable[Viewable]) -> Iterator[None]:
    """Send the changes made meanwhile together.

    In a notebook Panel sends each by itself, and Jupyter drops messages beyond a thousand a second.
    """
    try:
        with pn.io.hold(), block_comm():
            yield
    finally:
        pn.io.push_notebook(*views)
