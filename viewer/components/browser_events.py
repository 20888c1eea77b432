"""Key presses, the page's theme and screen-reader announcements, which Panel's widgets lack."""

from typing import Any

from ..patches import Script
from ..scene.palette import PALETTES
from ..state.commands import perform, remote_commands
from ..state.examples import OPENING_EXAMPLE
from ..state.session import Session
from ..state.snapshot import Snapshot
from .base import Component
from .verdict import announcement
from .widgets import script


class BrowserEvents(Component):
    """Listens for browser events on its parent box or, if `is_page`, on the whole window."""

    view: Script

    def __init__(self, session: Session, *, is_page: bool = False) -> None:
        self._is_page = is_page
        super().__init__(session)

    def build(self) -> Script:
        return script("renderEvents", self._receive, "browser_events")

    def draw(self, shown: Snapshot) -> None:
        teaching = shown.teaching
        is_opening = shown.settings.example == OPENING_EXAMPLE and not shown.is_recording
        is_about_to_teach = teaching.projector and is_opening
        self.view.state = {
            "isPage": self._is_page,
            "theme": self.session.theme,
            "hearsRemote": teaching.lesson is not None or is_about_to_teach,
            "isOver": shown.is_over,
            "canHurry": shown.place is not None and remote_commands(shown)["next"] == "hurry",
            "announcement": announcement(shown),
        }

    def _receive(self, message: Any) -> None:
        session = self.session
        match message:
            case {"command": str(command)}:
                perform(session, command)
            case {"surroundingTheme": str(theme)} if theme in PALETTES:
                session.theme = session.theme or theme
                session.refresher.watch()
            case {"left": True}:  # Bokeh would notice the closed page only 30 s later.
                session.close()
