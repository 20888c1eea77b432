"""The container for panels that are shown without the dashboard."""

import panel as pn

from ..components.base import Component
from ..components.browser_events import BrowserEvents
from ..components.markup import tag
from ..components.notices import Notices


class Panels(Component):
    """Some of the dashboard's panels, one above the other.

    `leads` is False if they follow another view's session. If True, they also show notices and
    handle keyboard shortcuts.
    """

    style = "panels"

    def __init__(self, *parts: Component, leads: bool, caption: str = "") -> None:
        session = parts[0].session
        self._parts = [Notices(session), *parts] if leads else parts
        self._leads, self._caption = leads, caption
        super().__init__(session)

    def build(self) -> pn.Column:
        caption = [self.html("caption", tag("small", self._caption))] if self._caption else []
        keys = [BrowserEvents(self.session).view] if self._leads else []
        return self.box("card alone", *(part.view for part in self._parts), *caption, *keys)
