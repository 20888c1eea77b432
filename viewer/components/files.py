"""Opening a file from the visitor's computer."""

from collections.abc import Iterable
from typing import Any

from solver.formats.layout import Layout
from tdesign import InputError

from ..patches import Script
from ..state.upload import CHUNK_BYTES, MAX_UPLOAD_BYTES
from .base import Component
from .widgets import script


class FileOpener(Component):
    """The button "Open a file". It also takes any file that is dropped on the dashboard."""

    view: Script

    def build(self) -> Script:
        state = {"pieceBytes": CHUNK_BYTES, "megabytes": MAX_UPLOAD_BYTES // 1_000_000}
        return script("renderOpener", self._receive, "own_button", state=state)

    def _receive(self, message: Any) -> None:
        match message:
            case {"name": str(name), "size": int(size), "offset": int(offset), "piece": piece}:
                with self.session.action(keeps_notices=offset > 0):
                    if self.session.files.receive(name, size, offset, bytes(piece)):
                        self.view.send({"name": name, "offset": offset + CHUNK_BYTES})
            case {"unreadable": str()}:
                with self.session.action():
                    self.session.files.abandon()
                    raise InputError(
                        "The browser could not read that. Choose a file, not a folder."
                    )


def layout_menu(layouts: Iterable[str]) -> dict[str, str]:
    """Return a menu that maps each column layout's description to the layout."""
    return {Layout.parse(layout).described(): layout for layout in layouts}
