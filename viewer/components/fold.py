"""A collapsible group of controls, which are built only when it is first opened."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
from panel.viewable import Viewable

from ..state.session import Session
from ..state.snapshot import Snapshot
from .base import Component
from .widgets import script


class Fold(Component):
    """A collapsible section whose open state the browser remembers, or a pop-up menu."""

    style = "fold"
    view: pn.Column

    def __init__(
        self,
        session: Session,
        title: str,
        fill: Callable[[], Sequence[Viewable]],
        *,
        note: Callable[[Snapshot], str] = lambda shown: "",
        is_menu: bool = False,
    ) -> None:
        self._fill, self._note = fill, note
        self._children: Sequence[Viewable] = ()
        self._state = {"title": title, "isMenu": is_menu, "isOpen": False}
        super().__init__(session)

    def build(self) -> pn.Column:
        self._opener = script("renderFold", self._on_message, "own_button")
        return self.box("pop-up" if self._state["isMenu"] else "fold", self._opener)

    def draw(self, shown: Snapshot) -> None:
        self._opener.state = {**self._state, "note": self._note(shown)}
        if self._state["isOpen"] and not self._children:
            self._children = self._fill()
        wanted = [self._opener, *(self._children if self._state["isOpen"] else ())]
        if wanted != self.view.objects:
            self.view.objects = wanted

    def _on_message(self, message: Any) -> None:
        match message:
            case {"isOpen": bool(is_open)}:
                with self.session.action(keeps_notices=True):
                    self._state["isOpen"] = is_open
