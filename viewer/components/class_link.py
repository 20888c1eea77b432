"""The lecturer's button "Show to the class", which fills the screen with a link's QR code."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import segno

from ..patches import Script
from ..state.session import Session
from ..state.snapshot import Snapshot
from .base import Component
from .introduction import introduce
from .widgets import script

_WITHOUT_POINTS = (
    "A link cannot hold opened or dragged points, so the class will not see yours. To share a "
    "file, start the server with it: tdesign view FILE --share."
)


class ClassLink(Component):
    """The button and its QR code, which links to the current problem or lesson step."""

    view: Script

    def __init__(self, session: Session, link_to: Callable[[Snapshot], tuple[str, bool]]) -> None:
        """`link_to` returns a snapshot's link, and whether that restores the points on show."""
        self._link_to, self._is_open = link_to, False
        super().__init__(session)

    def build(self) -> Script:
        return script("renderClassLink", self._receive, "own_button")

    def draw(self, shown: Snapshot) -> None:
        if not self._is_open:
            self.view.state = {}
            return
        link, is_whole = self._link_to(shown)
        self.view.state = {
            "title": shown.place.step.title if shown.place else introduce(shown)[0],
            "link": link,
            "code": _qr_code(link),
            "warning": "" if is_whole else _WITHOUT_POINTS,
        }

    def _receive(self, message: Any) -> None:
        match message:
            case {"isOpen": bool(is_open)}:
                with self.session.action(keeps_notices=True):
                    self._is_open = is_open


@lru_cache(maxsize=1)
def _qr_code(link: str) -> str:
    """Return the QR code as a data URI. The lowest error correction gives the largest dots."""
    return segno.make_qr(link, error="l").svg_data_uri(light="white", omitsize=True)
